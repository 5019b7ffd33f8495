CREATE TYPE "job_state" AS ENUM ('QUEUED', 'RUNNING', 'SUCCEEDED', 'FAILED', 'CANCELLED');

CREATE TABLE "batches" (
    "id" UUID NOT NULL,
    "workspace" TEXT NOT NULL,
    "library_id" UUID,
    "idempotency_key" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "batches_pkey" PRIMARY KEY ("id")
);

CREATE UNIQUE INDEX "batches_workspace_idempotency_key_key" ON "batches"("workspace", "idempotency_key");

CREATE TABLE "jobs" (
    "id" UUID NOT NULL,
    "sequence" BIGSERIAL NOT NULL,
    "workspace" TEXT NOT NULL,
    "instance_id" UUID NOT NULL,
    "batch_id" UUID,
    "idempotency_key" TEXT,
    "model" TEXT NOT NULL,
    "weights" JSONB,
    "algorithm" TEXT NOT NULL,
    "time_limit_seconds" DOUBLE PRECISION NOT NULL,
    "memory_limit_bytes" DOUBLE PRECISION NOT NULL,
    "threads" INTEGER NOT NULL,
    "fresh" BOOLEAN NOT NULL,
    "state" "job_state" NOT NULL,
    "turn" INTEGER NOT NULL,
    "attempts" INTEGER NOT NULL DEFAULT 0,
    "crashes" INTEGER NOT NULL DEFAULT 0,
    "lease_ends_at" TIMESTAMPTZ(3),
    "cancel_requested" BOOLEAN NOT NULL DEFAULT false,
    "answered_from_store" BOOLEAN NOT NULL DEFAULT false,
    "fraction" DOUBLE PRECISION NOT NULL DEFAULT 0,
    "best_cost" DOUBLE PRECISION,
    "lower_bound" DOUBLE PRECISION,
    "elapsed_ms" DOUBLE PRECISION,
    "remaining_ms" DOUBLE PRECISION,
    "error_code" TEXT,
    "error_message" TEXT,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,
    "started_at" TIMESTAMPTZ(3),
    "finished_at" TIMESTAMPTZ(3),

    CONSTRAINT "jobs_pkey" PRIMARY KEY ("id"),
    CONSTRAINT "jobs_instance_id_fkey" FOREIGN KEY ("instance_id") REFERENCES "instances"("id") ON DELETE CASCADE ON UPDATE CASCADE,
    CONSTRAINT "jobs_batch_id_fkey" FOREIGN KEY ("batch_id") REFERENCES "batches"("id") ON DELETE SET NULL ON UPDATE CASCADE
);

CREATE UNIQUE INDEX "jobs_workspace_idempotency_key_key" ON "jobs"("workspace", "idempotency_key");
CREATE INDEX "jobs_workspace_sequence_idx" ON "jobs"("workspace", "sequence");
CREATE INDEX "jobs_workspace_state_sequence_idx" ON "jobs"("workspace", "state", "sequence");
CREATE INDEX "jobs_instance_id_sequence_idx" ON "jobs"("instance_id", "sequence");
CREATE INDEX "jobs_batch_id_state_idx" ON "jobs"("batch_id", "state");
CREATE INDEX "jobs_state_turn_idx" ON "jobs"("state", "turn");
CREATE INDEX "jobs_state_workspace_turn_idx" ON "jobs"("state", "workspace", "turn");

CREATE TABLE "solutions" (
    "job_id" UUID NOT NULL,
    "status" TEXT NOT NULL,
    "algorithm" TEXT NOT NULL,
    "cost" DOUBLE PRECISION NOT NULL,
    "lower_bound" DOUBLE PRECISION NOT NULL,
    "crossings" DOUBLE PRECISION NOT NULL,
    "solve_ms" DOUBLE PRECISION NOT NULL,
    "product_version" TEXT NOT NULL,
    "version" INTEGER NOT NULL DEFAULT 1,
    "json" TEXT NOT NULL,
    "created_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "solutions_pkey" PRIMARY KEY ("job_id"),
    CONSTRAINT "solutions_job_id_fkey" FOREIGN KEY ("job_id") REFERENCES "jobs"("id") ON DELETE CASCADE ON UPDATE CASCADE
);

CREATE TABLE "queue" (
    "name" TEXT NOT NULL,
    "checked_at" TIMESTAMPTZ(3) NOT NULL DEFAULT CURRENT_TIMESTAMP,

    CONSTRAINT "queue_pkey" PRIMARY KEY ("name")
);

INSERT INTO "queue" ("name") VALUES ('uncross-' || left(gen_random_uuid()::text, 8));

-- Announces each change in the transaction that makes it, so that no writer can forget to.
-- The payload is the job's id, its state, and its batch's id if that batch's counts have changed.
CREATE FUNCTION announce_job() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM pg_notify('uncross_jobs', concat_ws(' ', OLD.id, coalesce(NEW.state::text, 'DELETED'),
        CASE WHEN NEW.state IS DISTINCT FROM OLD.state THEN OLD.batch_id END));
    RETURN NULL;
END $$;

CREATE TRIGGER announce_job AFTER UPDATE OF "state" OR DELETE ON "jobs"
    FOR EACH ROW WHEN (OLD.state IN ('QUEUED', 'RUNNING')) EXECUTE FUNCTION announce_job();
