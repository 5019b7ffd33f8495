-- One table holds every run, whether a job made it, or it was handed in or imported.
ALTER TABLE "imported_runs" RENAME TO "runs";
ALTER TABLE "runs" RENAME CONSTRAINT "imported_runs_pkey" TO "runs_pkey";
ALTER TABLE "runs" RENAME CONSTRAINT "imported_runs_instance_id_fkey" TO "runs_instance_id_fkey";
ALTER TABLE "runs" RENAME CONSTRAINT "imported_runs_batch_id_fkey" TO "runs_batch_id_fkey";
ALTER INDEX "imported_runs_instance_id_idx" RENAME TO "runs_instance_id_idx";
ALTER INDEX "imported_runs_batch_id_idx" RENAME TO "runs_batch_id_idx";
ALTER TABLE "runs" RENAME COLUMN "algorithm" TO "solver";
ALTER TABLE "runs"
    ADD COLUMN "imported" BOOLEAN NOT NULL DEFAULT true,
    ADD COLUMN "cpu_ms" DOUBLE PRECISION,
    ADD COLUMN "peak_memory_bytes" DOUBLE PRECISION,
    ADD COLUMN "machine" TEXT,
    ADD COLUMN "history" JSONB,
    ALTER COLUMN "time_limit_seconds" DROP NOT NULL,
    ALTER COLUMN "memory_limit_bytes" DROP NOT NULL,
    ALTER COLUMN "threads" DROP NOT NULL;
ALTER TABLE "runs" ALTER COLUMN "imported" DROP DEFAULT;

ALTER TABLE "solutions" ADD COLUMN "measures" JSONB;

-- Cancelled jobs are no runs, nor are those that stayed close to an earlier map. The objective is written as by
-- `objectiveKey`. An answer from the store has the solution of an earlier solve, but not its time.
CREATE FUNCTION record_run(job jobs) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    IF job.kind <> 'SOLVE' OR job.keeps OR job.state NOT IN ('SUCCEEDED', 'FAILED') THEN RETURN; END IF;
    INSERT INTO runs (id, instance_id, batch_id, solver, objective, time_limit_seconds, memory_limit_bytes, threads,
                      fresh, answered_from_store, imported, product_version, error_code, finished_at,
                      status, cost, lower_bound, solve_ms, cpu_ms, peak_memory_bytes, machine, history)
    SELECT job.id, job.instance_id, job.batch_id, job.algorithm,
        concat_ws(' ', job.model, job.weights->>'junctionSwap', job.weights->>'junctionSplit',
            job.weights->>'junctionSeparation', job.weights->>'stationSwap', job.weights->>'stationSplit',
            job.weights->>'stationSeparation'),
        job.time_limit_seconds, job.memory_limit_bytes, job.threads, job.fresh, job.answered_from_store, false,
        job.product_version, job.error_code, coalesce(job.finished_at, job.created_at),
        status, cost, lower_bound, CASE WHEN NOT job.answered_from_store THEN solve_ms END,
        (measures->>'cpuMs')::float8, (measures->>'peakMemoryBytes')::float8, measures->>'machine', measures->'history'
    FROM (SELECT) AS one LEFT JOIN solutions ON job_id = job.id AND job.state = 'SUCCEEDED'
    ON CONFLICT DO NOTHING;
END $$;

SELECT count(record_run("jobs")) FROM "jobs";

-- A trigger, so that no way of ending a job can forget it; deferred, so that it finds the job's solution.
CREATE FUNCTION record_ended_job() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM record_run(NEW);
    RETURN NULL;
END $$;

CREATE CONSTRAINT TRIGGER record_ended_job AFTER UPDATE OF "state" ON "jobs" INITIALLY DEFERRED
    FOR EACH ROW WHEN (NEW.state IN ('SUCCEEDED', 'FAILED')) EXECUTE FUNCTION record_ended_job();

-- A best result now belongs to a problem, and so to all of a workspace's instances with that hash.
ALTER TABLE "best_results"
    ADD COLUMN "found_by" TEXT,
    ADD COLUMN "bound_by" TEXT,
    ADD COLUMN "bound_at" TIMESTAMPTZ(3);

UPDATE "best_results" AS best SET
    "lower_bound" = problem."lower_bound",
    "claimed_lower_bound" = problem."claim",
    "found_by" = CASE WHEN "origin" = 'EXAMPLE' THEN 'AUTO' ELSE (SELECT "algorithm" FROM "jobs" WHERE "id" = "job_id") END,
    ("bound_by", "bound_at") = (
        SELECT "solver", "finished_at" FROM "runs"
        WHERE "instance_id" = ANY(problem."instance_ids") AND "objective" = best."objective"
          AND "lower_bound" = problem."lower_bound" AND "lower_bound" > 0 AND NOT "imported" AND NOT "answered_from_store"
        ORDER BY "finished_at" LIMIT 1)
FROM (
    SELECT "workspace", "content_hash", "objective", max("lower_bound") AS "lower_bound",
        max("claimed_lower_bound") AS "claim", array_agg("instance_id" ORDER BY "cost", "found_at", "instance_id") AS "instance_ids"
    FROM "best_results" GROUP BY 1, 2, 3
) AS problem
WHERE (best."instance_id", best."objective") = (problem."instance_ids"[1], problem."objective");

DELETE FROM "best_results" WHERE ("instance_id", "objective") IN (
    SELECT "instance_id", "objective" FROM (
        SELECT "instance_id", "objective", row_number() OVER (
            PARTITION BY "workspace", "content_hash", "objective" ORDER BY "cost", "found_at", "instance_id") AS "place"
        FROM "best_results") AS ranked
    WHERE "place" > 1);

DROP INDEX "best_results_problem_idx";
ALTER TABLE "best_results" DROP COLUMN "instance_id";
ALTER TABLE "best_results" ADD CONSTRAINT "best_results_pkey" PRIMARY KEY ("workspace", "content_hash", "objective");
CREATE INDEX "instances_workspace_content_hash_solved_idx" ON "instances"("workspace", "content_hash", "solved");

UPDATE "instances" SET "solved" = true FROM "best_results" AS best
WHERE NOT "solved" AND (best."workspace", best."content_hash") = ("instances"."workspace", "instances"."content_hash")
  AND "lower_bound" >= "cost"
  AND "objective" = CASE WHEN "kind" = 'corridor' OR "pin_count" > 0 THEN 'PERIPHERY' ELSE 'WEIGHTED 4 1 3 12 3 9' END;

CREATE TABLE "certificates" (
    "instance_id" UUID NOT NULL,
    "lower_bound" DOUBLE PRECISION NOT NULL,
    "json" TEXT NOT NULL,
    CONSTRAINT "certificates_pkey" PRIMARY KEY ("instance_id"),
    CONSTRAINT "certificates_instance_id_fkey" FOREIGN KEY ("instance_id")
        REFERENCES "instances"("id") ON DELETE CASCADE ON UPDATE CASCADE
);

ALTER TABLE "api_keys" ADD COLUMN "library_id" UUID;
