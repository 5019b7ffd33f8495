CREATE TABLE "files" (
    "id" UUID NOT NULL,
    "workspace" TEXT NOT NULL,
    "name" TEXT NOT NULL,
    "bytes" DOUBLE PRECISION NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    CONSTRAINT "files_pkey" PRIMARY KEY ("id")
);
CREATE INDEX "files_workspace_idx" ON "files"("workspace");

CREATE TABLE "file_chunks" (
    "file_id" UUID NOT NULL,
    "position" INTEGER NOT NULL,
    "data" BYTEA NOT NULL,
    CONSTRAINT "file_chunks_pkey" PRIMARY KEY ("file_id", "position"),
    CONSTRAINT "file_chunks_file_id_fkey" FOREIGN KEY ("file_id")
        REFERENCES "files"("id") ON DELETE CASCADE ON UPDATE CASCADE
);

ALTER TABLE "instances"
    ADD COLUMN "parent_id" UUID,
    ADD COLUMN "original_id" UUID,
    ADD COLUMN "edits" TEXT,
    ADD COLUMN "edit_warnings" TEXT[] DEFAULT ARRAY[]::TEXT[],
    ADD COLUMN "file_id" UUID,
    ADD COLUMN "read_options" TEXT,
    ADD CONSTRAINT "instances_file_id_fkey" FOREIGN KEY ("file_id")
        REFERENCES "files"("id") ON DELETE SET NULL ON UPDATE CASCADE;
CREATE INDEX "instances_parent_id_idx" ON "instances"("parent_id");
CREATE INDEX "instances_file_id_idx" ON "instances"("file_id");

CREATE TABLE "schematics" (
    "instance_id" UUID NOT NULL,
    "state" "job_state" NOT NULL,
    "attempt" INTEGER NOT NULL,
    "lease_ends_at" TIMESTAMPTZ(3) NOT NULL,
    "fraction" DOUBLE PRECISION NOT NULL DEFAULT 0,
    "shape_hash" TEXT,
    "json" TEXT,
    "warnings" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "error_code" TEXT,
    "error_message" TEXT,
    CONSTRAINT "schematics_pkey" PRIMARY KEY ("instance_id"),
    CONSTRAINT "schematics_instance_id_fkey" FOREIGN KEY ("instance_id")
        REFERENCES "instances"("id") ON DELETE CASCADE ON UPDATE CASCADE
);
CREATE INDEX "schematics_shape_hash_idx" ON "schematics"("shape_hash");

-- Every job so far was run by the only release so far.
ALTER TABLE "jobs"
    ADD COLUMN "request_hash" TEXT,
    ADD COLUMN "warnings" TEXT[] DEFAULT ARRAY[]::TEXT[],
    ADD COLUMN "product_version" TEXT NOT NULL DEFAULT '0.1.0',
    ADD COLUMN "side_tries" INTEGER NOT NULL DEFAULT 0,
    ADD COLUMN "keeps" BOOLEAN NOT NULL DEFAULT false,
    ADD COLUMN "keep_job_id" UUID,
    ADD COLUMN "change_price" INTEGER;

CREATE TABLE "earlier_maps" (
    "job_id" UUID NOT NULL,
    "json" TEXT NOT NULL,
    CONSTRAINT "earlier_maps_pkey" PRIMARY KEY ("job_id"),
    CONSTRAINT "earlier_maps_job_id_fkey" FOREIGN KEY ("job_id")
        REFERENCES "jobs"("id") ON DELETE CASCADE ON UPDATE CASCADE
);

ALTER TABLE "batches"
    ADD COLUMN "name" TEXT NOT NULL DEFAULT '',
    ADD COLUMN "request_hash" TEXT,
    ADD COLUMN "warnings" TEXT[] DEFAULT ARRAY[]::TEXT[],
    ADD COLUMN "imported" BOOLEAN NOT NULL DEFAULT false;
CREATE INDEX "batches_workspace_created_at_id_idx" ON "batches"("workspace", "created_at", "id");

CREATE TABLE "imported_runs" (
    "id" UUID NOT NULL,
    "instance_id" UUID NOT NULL,
    "batch_id" UUID,
    "objective" TEXT NOT NULL,
    "algorithm" TEXT NOT NULL,
    "time_limit_seconds" DOUBLE PRECISION NOT NULL,
    "memory_limit_bytes" DOUBLE PRECISION NOT NULL,
    "threads" INTEGER NOT NULL,
    "fresh" BOOLEAN NOT NULL,
    "answered_from_store" BOOLEAN NOT NULL,
    "product_version" TEXT NOT NULL,
    "status" TEXT,
    "cost" DOUBLE PRECISION,
    "lower_bound" DOUBLE PRECISION,
    "solve_ms" DOUBLE PRECISION,
    "error_code" TEXT,
    "finished_at" TIMESTAMPTZ(3) NOT NULL,
    CONSTRAINT "imported_runs_pkey" PRIMARY KEY ("id"),
    CONSTRAINT "imported_runs_instance_id_fkey" FOREIGN KEY ("instance_id")
        REFERENCES "instances"("id") ON DELETE CASCADE ON UPDATE CASCADE,
    CONSTRAINT "imported_runs_batch_id_fkey" FOREIGN KEY ("batch_id")
        REFERENCES "batches"("id") ON DELETE SET NULL ON UPDATE CASCADE
);
CREATE INDEX "imported_runs_instance_id_idx" ON "imported_runs"("instance_id");
CREATE INDEX "imported_runs_batch_id_idx" ON "imported_runs"("batch_id");

-- All schemas of a database share its channels, so each schema's name goes into that of its channel.
CREATE OR REPLACE FUNCTION announce_job() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM pg_notify('uncross_jobs_' || md5(TG_TABLE_SCHEMA), concat_ws(' ', OLD.id,
        coalesce(NEW.state::text, 'DELETED'), CASE WHEN NEW.state IS DISTINCT FROM OLD.state THEN OLD.batch_id END));
    RETURN NULL;
END $$;
