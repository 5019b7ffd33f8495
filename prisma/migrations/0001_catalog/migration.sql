CREATE TABLE "libraries" (
    "id" UUID NOT NULL,
    "workspace" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "description" TEXT NOT NULL DEFAULT '',
    "instance_count" INTEGER NOT NULL DEFAULT 0,
    "solved_count" INTEGER NOT NULL DEFAULT 0,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    CONSTRAINT "libraries_pkey" PRIMARY KEY ("id")
);
CREATE UNIQUE INDEX "libraries_workspace_name_key" ON "libraries"("workspace", "name");

CREATE TABLE "instances" (
    "id" UUID NOT NULL,
    "workspace" TEXT NOT NULL,
    "library_id" UUID,
    "name" TEXT NOT NULL,
    "tags" TEXT[],
    "source" TEXT NOT NULL DEFAULT '',
    "sort_name" TEXT NOT NULL,
    "search_text" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "station_count" INTEGER NOT NULL,
    "track_count" INTEGER NOT NULL,
    "line_count" INTEGER NOT NULL,
    "multiplicity" INTEGER NOT NULL,
    "pin_count" INTEGER NOT NULL,
    "content_hash" TEXT NOT NULL,
    "content" TEXT NOT NULL,
    "version" INTEGER NOT NULL DEFAULT 1,
    "warnings" TEXT[],
    "solved" BOOLEAN NOT NULL DEFAULT false,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    CONSTRAINT "instances_pkey" PRIMARY KEY ("id"),
    CONSTRAINT "instances_library_id_fkey" FOREIGN KEY ("library_id")
        REFERENCES "libraries"("id") ON DELETE SET NULL ON UPDATE CASCADE
);
CREATE INDEX "instances_workspace_id_idx" ON "instances"("workspace", "id");
CREATE INDEX "instances_workspace_solved_id_idx" ON "instances"("workspace", "solved", "id");
CREATE INDEX "instances_workspace_sort_name_id_idx" ON "instances"("workspace", "sort_name", "id");
CREATE INDEX "instances_workspace_station_count_id_idx" ON "instances"("workspace", "station_count", "id");
CREATE INDEX "instances_workspace_line_count_id_idx" ON "instances"("workspace", "line_count", "id");
CREATE INDEX "instances_workspace_multiplicity_id_idx" ON "instances"("workspace", "multiplicity", "id");
CREATE INDEX "instances_library_id_id_idx" ON "instances"("library_id", "id");
CREATE INDEX "instances_library_id_solved_id_idx" ON "instances"("library_id", "solved", "id");
CREATE INDEX "instances_library_id_sort_name_id_idx" ON "instances"("library_id", "sort_name", "id");
CREATE INDEX "instances_library_id_station_count_id_idx" ON "instances"("library_id", "station_count", "id");
CREATE INDEX "instances_library_id_line_count_id_idx" ON "instances"("library_id", "line_count", "id");
CREATE INDEX "instances_library_id_multiplicity_id_idx" ON "instances"("library_id", "multiplicity", "id");
CREATE INDEX "instances_tags_idx" ON "instances" USING GIN ("tags");

-- Search works without this index, only slower, so a server that cannot offer pg_trgm is not refused.
DO $$
BEGIN
    CREATE EXTENSION IF NOT EXISTS pg_trgm;
    CREATE INDEX "instances_search_text_idx" ON "instances" USING GIN ("search_text" gin_trgm_ops);
EXCEPTION WHEN OTHERS THEN
    RAISE WARNING 'Search has no index: %', SQLERRM;
END $$;

-- Once per statement, so that a large import updates its library once.
CREATE FUNCTION "count_instances"() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    "ids" UUID[];
    "proven" BOOLEAN[];
    "signs" INTEGER[];
    "change" RECORD;
BEGIN
    IF TG_OP <> 'DELETE' THEN
        SELECT array_agg("library_id"), array_agg("solved"), array_agg(1)
        INTO "ids", "proven", "signs" FROM "added";
    END IF;
    IF TG_OP <> 'INSERT' THEN
        SELECT "ids" || array_agg("library_id"), "proven" || array_agg("solved"), "signs" || array_agg(-1)
        INTO "ids", "proven", "signs" FROM "removed";
    END IF;
    -- In the order of the libraries' ids, so that two statements cannot deadlock on them.
    FOR "change" IN
        SELECT "library", sum("sign") AS "total", sum("sign" * "solved"::INTEGER) AS "solved"
        FROM unnest("ids", "proven", "signs") AS "changes"("library", "solved", "sign")
        WHERE "library" IS NOT NULL GROUP BY "library" ORDER BY "library"
    LOOP
        UPDATE "libraries"
        SET "instance_count" = "instance_count" + "change"."total",
            "solved_count" = "solved_count" + "change"."solved"
        WHERE "id" = "change"."library";
    END LOOP;
    RETURN NULL;
END $$;
CREATE TRIGGER "count_inserted" AFTER INSERT ON "instances" REFERENCING NEW TABLE AS "added"
    FOR EACH STATEMENT EXECUTE FUNCTION "count_instances"();
CREATE TRIGGER "count_deleted" AFTER DELETE ON "instances" REFERENCING OLD TABLE AS "removed"
    FOR EACH STATEMENT EXECUTE FUNCTION "count_instances"();
CREATE TRIGGER "count_updated" AFTER UPDATE ON "instances" REFERENCING OLD TABLE AS "removed" NEW TABLE AS "added"
    FOR EACH STATEMENT EXECUTE FUNCTION "count_instances"();

CREATE TABLE "best_results" (
    "instance_id" UUID NOT NULL,
    "objective" TEXT NOT NULL,
    "workspace" TEXT NOT NULL,
    "content_hash" TEXT NOT NULL,
    "cost" DOUBLE PRECISION NOT NULL,
    "lower_bound" DOUBLE PRECISION NOT NULL,
    "claimed_lower_bound" DOUBLE PRECISION,
    "solution" TEXT NOT NULL,
    "version" INTEGER NOT NULL DEFAULT 1,
    "product_version" TEXT NOT NULL,
    "origin" TEXT NOT NULL,
    "job_id" UUID,
    "found_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    CONSTRAINT "best_results_pkey" PRIMARY KEY ("instance_id", "objective"),
    CONSTRAINT "best_results_instance_id_fkey" FOREIGN KEY ("instance_id")
        REFERENCES "instances"("id") ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE INDEX "best_results_problem_idx"
    ON "best_results"("workspace", "content_hash", "objective", "cost", "lower_bound" DESC);

CREATE TABLE "api_keys" (
    "id" TEXT NOT NULL,
    "workspace" TEXT NOT NULL,
    "label" TEXT NOT NULL DEFAULT '',
    "hash" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "revoked_at" TIMESTAMPTZ(3),
    CONSTRAINT "api_keys_pkey" PRIMARY KEY ("id")
);
CREATE UNIQUE INDEX "api_keys_hash_key" ON "api_keys"("hash");

CREATE TABLE "setup_steps" (
    "name" TEXT NOT NULL,
    "done_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    CONSTRAINT "setup_steps_pkey" PRIMARY KEY ("name")
);
