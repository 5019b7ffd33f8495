-- A schematic is laid out by a job, which has its state and progress. One that was under way waits anew.
ALTER TABLE "schematics" ADD COLUMN "job_id" UUID NOT NULL DEFAULT gen_random_uuid();

INSERT INTO "jobs" ("id", "workspace", "instance_id", "kind", "queue", "turn", "product_version", "time_limit_seconds",
    "memory_limit_bytes", "state", "fraction", "error_code", "error_message", "finished_at")
SELECT "job_id", "workspace", "instance_id", 'LAY_OUT', 'slow', 1, '0.2.0', 600, 2 ^ 31,
    CASE WHEN "is_open" THEN 'QUEUED' ELSE "state" END, CASE WHEN "is_open" THEN 0 ELSE "fraction" END,
    "error_code", "error_message", CASE WHEN NOT "is_open" THEN now() END
FROM "schematics" JOIN "instances" ON "instances"."id" = "instance_id",
    LATERAL (SELECT "state" IN ('QUEUED', 'RUNNING') AS "is_open") AS "open";

ALTER TABLE "schematics"
    ALTER COLUMN "job_id" DROP DEFAULT,
    DROP COLUMN "state",
    DROP COLUMN "lease_ends_at",
    DROP COLUMN "fraction",
    DROP COLUMN "error_code",
    DROP COLUMN "error_message",
    ADD CONSTRAINT "schematics_job_id_fkey" FOREIGN KEY ("job_id")
        REFERENCES "jobs"("id") ON DELETE CASCADE ON UPDATE CASCADE;

CREATE UNIQUE INDEX "schematics_job_id_key" ON "schematics"("job_id");

CREATE TABLE "pictures" (
    "job_id" UUID NOT NULL,
    "key" TEXT NOT NULL,
    "callers" INTEGER NOT NULL DEFAULT 1,
    "request" TEXT,
    "size" INTEGER NOT NULL DEFAULT 0,
    "tag" TEXT,
    "warnings" TEXT[] DEFAULT ARRAY[]::TEXT[],
    "faults" TEXT,
    CONSTRAINT "pictures_pkey" PRIMARY KEY ("job_id"),
    CONSTRAINT "pictures_job_id_fkey" FOREIGN KEY ("job_id")
        REFERENCES "jobs"("id") ON DELETE CASCADE ON UPDATE CASCADE
);

CREATE UNIQUE INDEX "pictures_key_key" ON "pictures"("key");

CREATE TABLE "picture_chunks" (
    "job_id" UUID NOT NULL,
    "position" INTEGER NOT NULL,
    "data" BYTEA NOT NULL,
    CONSTRAINT "picture_chunks_pkey" PRIMARY KEY ("job_id", "position"),
    CONSTRAINT "picture_chunks_job_id_fkey" FOREIGN KEY ("job_id")
        REFERENCES "pictures"("job_id") ON DELETE CASCADE ON UPDATE CASCADE
);

-- The large ones are compressed already.
ALTER TABLE "picture_chunks" ALTER COLUMN "data" SET STORAGE EXTERNAL;

ALTER TABLE "jobs" ADD COLUMN "about_id" UUID;

CREATE INDEX "jobs_about_id_idx" ON "jobs"("about_id");

-- The job that delivers a webhook is written in the transaction that ends the job which it is about, whichever
-- statement does that. It holds all that it sends, so it outlives that job and its instance. An open job that is
-- deleted counts as cancelled, as it does for a subscriber.
CREATE FUNCTION queue_webhook() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format($insert$
        INSERT INTO %I.jobs (id, kind, queue, state, turn, time_limit_seconds, memory_limit_bytes,
            workspace, product_version, traceparent, about_id, input)
        VALUES (gen_random_uuid(), 'NOTIFY', 'notify', 'QUEUED', 1, 0, 0, $1, $2, $3, $4, $5)
    $insert$, TG_TABLE_SCHEMA)
    USING OLD.workspace, OLD.product_version, OLD.traceparent, OLD.id, json_build_object(
        'url', OLD.webhook,
        'type', 'job.ended',
        'timestamp', coalesce(NEW.finished_at, now()),
        'data', json_build_object('id', OLD.id, 'state', coalesce(NEW.state::text, 'CANCELLED'),
            'workspace', OLD.workspace, 'instanceId', OLD.instance_id, 'errorCode', NEW.error_code))::text;
    RETURN NULL;
END $$;

CREATE TRIGGER webhook_of_ended_job AFTER UPDATE OF "state" ON "jobs" FOR EACH ROW
    WHEN (OLD.webhook IS NOT NULL AND OLD.state IN ('QUEUED', 'RUNNING') AND NEW.state NOT IN ('QUEUED', 'RUNNING'))
    EXECUTE FUNCTION queue_webhook();

CREATE TRIGGER webhook_of_deleted_job AFTER DELETE ON "jobs" FOR EACH ROW
    WHEN (OLD.webhook IS NOT NULL AND OLD.state IN ('QUEUED', 'RUNNING'))
    EXECUTE FUNCTION queue_webhook();

CREATE TABLE "workers" (
    "id" UUID NOT NULL,
    "live_until" TIMESTAMPTZ(3) NOT NULL,
    CONSTRAINT "workers_pkey" PRIMARY KEY ("id")
);
