CREATE TABLE "Library" (
    "id" TEXT NOT NULL,
    "workspaceId" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "description" TEXT NOT NULL DEFAULT '',
    "instanceCount" INTEGER NOT NULL DEFAULT 0,
    "solvedCount" INTEGER NOT NULL DEFAULT 0,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    CONSTRAINT "Library_pkey" PRIMARY KEY ("id")
);
CREATE UNIQUE INDEX "Library_workspaceId_name_key" ON "Library"("workspaceId", "name");

CREATE TABLE "Instance" (
    "id" TEXT NOT NULL,
    "workspaceId" TEXT NOT NULL,
    "libraryId" TEXT,
    "name" TEXT NOT NULL,
    "tags" TEXT[],
    "source" TEXT NOT NULL DEFAULT '',
    "sortName" TEXT NOT NULL,
    "searchText" TEXT NOT NULL,
    "kind" TEXT NOT NULL,
    "stationCount" INTEGER NOT NULL,
    "trackCount" INTEGER NOT NULL,
    "lineCount" INTEGER NOT NULL,
    "multiplicity" INTEGER NOT NULL,
    "pinCount" INTEGER NOT NULL,
    "contentHash" TEXT NOT NULL,
    "content" TEXT NOT NULL,
    "version" INTEGER NOT NULL DEFAULT 1,
    "warnings" TEXT[],
    "solved" BOOLEAN NOT NULL DEFAULT false,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    CONSTRAINT "Instance_pkey" PRIMARY KEY ("id"),
    CONSTRAINT "Instance_libraryId_fkey" FOREIGN KEY ("libraryId")
        REFERENCES "Library"("id") ON DELETE SET NULL ON UPDATE CASCADE
);
CREATE INDEX "Instance_workspaceId_contentHash_idx" ON "Instance"("workspaceId", "contentHash");
CREATE INDEX "Instance_workspaceId_id_idx" ON "Instance"("workspaceId", "id");
CREATE INDEX "Instance_workspaceId_solved_id_idx" ON "Instance"("workspaceId", "solved", "id");
CREATE INDEX "Instance_workspaceId_sortName_id_idx" ON "Instance"("workspaceId", "sortName", "id");
CREATE INDEX "Instance_workspaceId_stationCount_id_idx" ON "Instance"("workspaceId", "stationCount", "id");
CREATE INDEX "Instance_workspaceId_lineCount_id_idx" ON "Instance"("workspaceId", "lineCount", "id");
CREATE INDEX "Instance_workspaceId_multiplicity_id_idx" ON "Instance"("workspaceId", "multiplicity", "id");
CREATE INDEX "Instance_libraryId_id_idx" ON "Instance"("libraryId", "id");
CREATE INDEX "Instance_libraryId_solved_id_idx" ON "Instance"("libraryId", "solved", "id");
CREATE INDEX "Instance_libraryId_sortName_id_idx" ON "Instance"("libraryId", "sortName", "id");
CREATE INDEX "Instance_libraryId_stationCount_id_idx" ON "Instance"("libraryId", "stationCount", "id");
CREATE INDEX "Instance_libraryId_lineCount_id_idx" ON "Instance"("libraryId", "lineCount", "id");
CREATE INDEX "Instance_libraryId_multiplicity_id_idx" ON "Instance"("libraryId", "multiplicity", "id");
CREATE INDEX "Instance_tags_idx" ON "Instance" USING GIN ("tags");

-- Search works without this index, only slower, so a server that cannot offer pg_trgm is not refused.
DO $$
BEGIN
    CREATE EXTENSION IF NOT EXISTS pg_trgm;
    CREATE INDEX "Instance_searchText_idx" ON "Instance" USING GIN ("searchText" gin_trgm_ops);
EXCEPTION WHEN OTHERS THEN
    RAISE WARNING 'Search has no index: %', SQLERRM;
END $$;

-- Once per statement, so that a large import updates its library once.
CREATE FUNCTION "count_instances"() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    sign INTEGER := CASE TG_OP WHEN 'INSERT' THEN 1 ELSE -1 END;
BEGIN
    UPDATE "Library"
    SET "instanceCount" = "instanceCount" + sign * change.total,
        "solvedCount" = "solvedCount" + sign * change.solved
    FROM (
        SELECT "libraryId", count(*) AS total, count(*) FILTER (WHERE "solved") AS solved
        FROM changed GROUP BY "libraryId"
    ) change
    WHERE "id" = change."libraryId";
    RETURN NULL;
END $$;
CREATE TRIGGER "count_inserted" AFTER INSERT ON "Instance" REFERENCING NEW TABLE AS changed
    FOR EACH STATEMENT EXECUTE FUNCTION "count_instances"();
CREATE TRIGGER "count_deleted" AFTER DELETE ON "Instance" REFERENCING OLD TABLE AS changed
    FOR EACH STATEMENT EXECUTE FUNCTION "count_instances"();

CREATE FUNCTION "recount_instance"() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    -- In a fixed order, so that two opposite moves cannot deadlock.
    PERFORM FROM "Library" WHERE "id" IN (OLD."libraryId", NEW."libraryId") ORDER BY "id" FOR NO KEY UPDATE;
    UPDATE "Library"
    SET "instanceCount" = "instanceCount" - 1, "solvedCount" = "solvedCount" - OLD."solved"::INTEGER
    WHERE "id" = OLD."libraryId";
    UPDATE "Library"
    SET "instanceCount" = "instanceCount" + 1, "solvedCount" = "solvedCount" + NEW."solved"::INTEGER
    WHERE "id" = NEW."libraryId";
    RETURN NULL;
END $$;
CREATE TRIGGER "count_updated" AFTER UPDATE ON "Instance" FOR EACH ROW
    WHEN (OLD."libraryId" IS DISTINCT FROM NEW."libraryId" OR OLD."solved" <> NEW."solved")
    EXECUTE FUNCTION "recount_instance"();

CREATE TABLE "BestResult" (
    "instanceId" TEXT NOT NULL,
    "objective" TEXT NOT NULL,
    "cost" DOUBLE PRECISION NOT NULL,
    "lowerBound" DOUBLE PRECISION NOT NULL,
    "claimedLowerBound" DOUBLE PRECISION,
    "solution" TEXT NOT NULL,
    "version" INTEGER NOT NULL DEFAULT 1,
    "productVersion" TEXT NOT NULL,
    "origin" TEXT NOT NULL,
    "jobId" TEXT,
    "foundAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    CONSTRAINT "BestResult_pkey" PRIMARY KEY ("instanceId", "objective"),
    CONSTRAINT "BestResult_instanceId_fkey" FOREIGN KEY ("instanceId")
        REFERENCES "Instance"("id") ON DELETE CASCADE ON UPDATE CASCADE
);

CREATE TABLE "ApiKey" (
    "id" TEXT NOT NULL,
    "workspaceId" TEXT NOT NULL,
    "label" TEXT NOT NULL DEFAULT '',
    "hash" TEXT NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "revokedAt" TIMESTAMPTZ(3),
    CONSTRAINT "ApiKey_pkey" PRIMARY KEY ("id")
);
CREATE UNIQUE INDEX "ApiKey_hash_key" ON "ApiKey"("hash");

CREATE TABLE "SetupStep" (
    "name" TEXT NOT NULL,
    "doneAt" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    CONSTRAINT "SetupStep_pkey" PRIMARY KEY ("name")
);
