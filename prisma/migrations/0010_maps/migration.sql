CREATE TABLE "maps" (
    "id" UUID NOT NULL,
    "workspace" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "search_text" TEXT NOT NULL,
    "revision" INTEGER NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "updated_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "instance_id" UUID,
    "former_id" UUID,
    "job_id" UUID,
    "problem_key" TEXT NOT NULL DEFAULT '',
    "keep_key" TEXT NOT NULL DEFAULT '',
    "shape_key" TEXT NOT NULL DEFAULT '',
    "is_placed" BOOLEAN NOT NULL DEFAULT false,
    "look" TEXT NOT NULL DEFAULT '{}',
    "migrated_order" TEXT,
    "warnings" TEXT[] DEFAULT ARRAY[]::TEXT[],

    CONSTRAINT "maps_pkey" PRIMARY KEY ("id"),
    CONSTRAINT "maps_instance_id_fkey" FOREIGN KEY ("instance_id") REFERENCES "instances"("id") ON DELETE NO ACTION ON UPDATE CASCADE,
    CONSTRAINT "maps_former_id_fkey" FOREIGN KEY ("former_id") REFERENCES "instances"("id") ON DELETE SET NULL ON UPDATE CASCADE,
    CONSTRAINT "maps_job_id_fkey" FOREIGN KEY ("job_id") REFERENCES "jobs"("id") ON DELETE SET NULL ON UPDATE CASCADE
);

CREATE UNIQUE INDEX "maps_instance_id_key" ON "maps"("instance_id");
CREATE UNIQUE INDEX "maps_former_id_key" ON "maps"("former_id");
CREATE UNIQUE INDEX "maps_job_id_key" ON "maps"("job_id");
CREATE INDEX "maps_workspace_updated_at_id_idx" ON "maps"("workspace", "updated_at", "id");

CREATE TABLE "map_revisions" (
    "map_id" UUID NOT NULL,
    "revision" INTEGER NOT NULL,
    "name" TEXT NOT NULL,
    "document" TEXT NOT NULL,
    "settled" TEXT,
    "given_id" UUID NOT NULL,
    "source_id" UUID NOT NULL,
    "undo_to" INTEGER,
    "redo_to" INTEGER,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "map_revisions_pkey" PRIMARY KEY ("map_id", "revision"),
    CONSTRAINT "map_revisions_map_id_fkey" FOREIGN KEY ("map_id") REFERENCES "maps"("id") ON DELETE CASCADE ON UPDATE CASCADE,
    CONSTRAINT "map_revisions_given_id_fkey" FOREIGN KEY ("given_id") REFERENCES "instances"("id") ON DELETE NO ACTION ON UPDATE CASCADE,
    CONSTRAINT "map_revisions_source_id_fkey" FOREIGN KEY ("source_id") REFERENCES "instances"("id") ON DELETE NO ACTION ON UPDATE CASCADE
);

CREATE INDEX "map_revisions_given_id_idx" ON "map_revisions"("given_id");
CREATE INDEX "map_revisions_source_id_idx" ON "map_revisions"("source_id");

-- The source and the document of the map that an instance amounts to: its original with its edits, the options that
-- it was read with, and the objective of its last job. Edits are joined as text, since jsonb refuses some that are valid.
-- If that job stayed close to an earlier map, no new solve would find its order, so the order is taken along.
CREATE VIEW "instances_as_maps" AS
SELECT "version"."id", "source"."id" AS "source_id", "job"."kept_job_id", '{' || concat_ws(', ',
    '"read": ' || nullif("source"."read_options", '{}'),
    '"solve": ' || coalesce("job"."objective",
        CASE WHEN "version"."kind" = 'network' AND "version"."pin_count" > 0 THEN '{"model": "periphery"}' END),
    CASE WHEN "version"."original_id" IS NOT NULL THEN substring("version"."edits" FROM '\{\s*(".*)\}') END) || '}' AS "document"
FROM "instances" AS "version"
JOIN "instances" AS "source" ON "source"."id" = coalesce("version"."original_id", "version"."id")
LEFT JOIN LATERAL (
    SELECT json_strip_nulls(json_build_object('model', lower("model"), 'weights', "weights"))::TEXT AS "objective",
        CASE WHEN "keeps" THEN "id" END AS "kept_job_id"
    FROM "jobs" WHERE "instance_id" = "version"."id" AND "kind" = 'SOLVE' ORDER BY "sequence" DESC LIMIT 1
) AS "job" ON true;

-- The latest version of each chain becomes a map, unless it is an unedited instance in a library. The 100 versions up
-- to it are its history. The instances stay as they are.
WITH RECURSIVE "chains" AS (
    SELECT gen_random_uuid() AS "map_id", "id", "parent_id", 0 AS "age" FROM "instances" AS "latest"
    WHERE NOT "unlisted" AND ("library_id" IS NULL OR "edits" IS NOT NULL OR "parent_id" IS NOT NULL)
      AND NOT EXISTS (SELECT FROM "instances" WHERE "parent_id" = "latest"."id" AND NOT "unlisted")
    UNION ALL
    SELECT "map_id", "parent"."id", "parent"."parent_id", "age" + 1
    FROM "chains" JOIN "instances" AS "parent" ON "parent"."id" = "chains"."parent_id" WHERE "age" < 99
), "versions" AS (
    SELECT "map_id", "id", "age", "workspace", "name", "sort_name", "created_at", "source_id", "document", "kept_job_id",
        count(*) OVER "chain" - "age" AS "revision", min("created_at") OVER "chain" AS "begun_at"
    FROM "chains" JOIN "instances" USING ("id") JOIN "instances_as_maps" USING ("id")
    WINDOW "chain" AS (PARTITION BY "map_id")
), "made" AS (
    INSERT INTO "maps" ("id", "workspace", "name", "search_text", "revision", "created_at", "updated_at", "migrated_order")
    SELECT "map_id", "workspace", "name", "sort_name", "revision", "begun_at", "created_at",
        (SELECT "json" FROM "solutions" WHERE "job_id" = "kept_job_id")
    FROM "versions" WHERE "age" = 0
)
INSERT INTO "map_revisions" ("map_id", "revision", "name", "document", "given_id", "source_id", "undo_to", "created_at")
SELECT "map_id", "revision", "name", "document", "source_id", "source_id", nullif("revision" - 1, 0), "created_at" FROM "versions";

DROP VIEW "instances_as_maps";

-- On the channel of the jobs, so that one connection hears both.
CREATE FUNCTION announce_map() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM pg_notify('uncross_jobs_' || md5(TG_TABLE_SCHEMA), json_build_object('mapId', OLD.id)::text);
    RETURN NULL;
END $$;

CREATE TRIGGER announce_map AFTER UPDATE OR DELETE ON "maps" FOR EACH ROW EXECUTE FUNCTION announce_map();
