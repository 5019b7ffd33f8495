-- BullMQ has a type `job_state` of its own, and may share this schema.
ALTER TYPE "job_state" RENAME TO "job_status";

-- Where it does so already, earlier releases gave its type another name. Its later migrations need the real one.
DO $$
DECLARE
    home regnamespace := quote_ident(current_schema());
    definition text;
BEGIN
    IF NOT EXISTS (SELECT FROM pg_type WHERE typnamespace = home AND typname = 'ticket_state') THEN RETURN; END IF;
    ALTER TYPE "ticket_state" RENAME TO "job_state";
    FOR definition IN SELECT pg_get_functiondef(oid) FROM pg_proc WHERE pronamespace = home AND prosrc LIKE '%ticket\_state%'
    LOOP
        EXECUTE replace(definition, 'ticket_state', 'job_state');
    END LOOP;
END $$;

ALTER TABLE "jobs"
    ADD COLUMN "kind" TEXT NOT NULL DEFAULT 'SOLVE',
    ADD COLUMN "queue" TEXT NOT NULL DEFAULT 'solve',
    ADD COLUMN "input" TEXT,
    ADD COLUMN "priority" INTEGER NOT NULL DEFAULT 0,
    ADD COLUMN "tags" TEXT[] DEFAULT ARRAY[]::TEXT[],
    ADD COLUMN "webhook" TEXT,
    ADD COLUMN "traceparent" TEXT,
    ALTER COLUMN "instance_id" DROP NOT NULL,
    ALTER COLUMN "model" SET DEFAULT '',
    ALTER COLUMN "algorithm" SET DEFAULT '',
    ALTER COLUMN "threads" SET DEFAULT 1,
    ALTER COLUMN "fresh" SET DEFAULT false;
ALTER TABLE "jobs" RENAME COLUMN "side_tries" TO "short_tries";

DROP INDEX "jobs_state_turn_idx", "jobs_state_workspace_turn_idx";
CREATE INDEX "jobs_state_queue_turn_idx" ON "jobs"("state", "queue", "turn");
CREATE INDEX "jobs_state_queue_workspace_turn_idx" ON "jobs"("state", "queue", "workspace", "turn");

-- The payload is a `JobChange`. It has the batch's id only if that batch's counts have changed.
CREATE OR REPLACE FUNCTION announce_job() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM pg_notify('uncross_jobs_' || md5(TG_TABLE_SCHEMA), json_build_object(
        'jobId', coalesce(NEW.id, OLD.id),
        'kind', coalesce(NEW.kind, OLD.kind),
        'workspace', coalesce(NEW.workspace, OLD.workspace),
        'state', coalesce(NEW.state::text, 'DELETED'),
        'solveMs', CASE WHEN NOT NEW.answered_from_store THEN NEW.elapsed_ms END,
        'batchId', CASE WHEN NEW.state IS DISTINCT FROM OLD.state THEN OLD.batch_id END)::text);
    RETURN NULL;
END $$;

CREATE TRIGGER announce_new_job AFTER INSERT ON "jobs" FOR EACH ROW EXECUTE FUNCTION announce_job();
