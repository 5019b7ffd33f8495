import type { Queryable } from "../client.js";
import type { Job } from "../generated/client.js";

const MAX_CRASHES = 3;
const REASON = `Its worker died or fell silent ${MAX_CRASHES} times while running this job. It may need more memory than the machine has.`;

/**
 * Takes running jobs from workers that have fallen silent: back to the queue, or to their end. It is SQL for
 * `SKIP LOCKED`, and for the database's clock.
 */
export function expireLeases(
  db: Queryable,
  leaseSeconds: number,
): Promise<Pick<Job, "id" | "turn" | "state">[]> {
  return db.$queryRaw`
    UPDATE jobs SET
      state = expired.state,
      crashes = crashes + 1,
      remaining_ms = NULL,
      finished_at = CASE WHEN expired.state <> 'QUEUED' THEN now() END,
      error_code = CASE WHEN expired.state = 'FAILED' THEN 'WORKER_LOST' END,
      error_message = CASE WHEN expired.state = 'FAILED' THEN ${REASON} END
    FROM (
      SELECT id, (CASE
        WHEN cancel_requested THEN 'CANCELLED' WHEN crashes + 1 >= ${MAX_CRASHES} THEN 'FAILED' ELSE 'QUEUED'
      END)::job_state AS state
      FROM jobs
      WHERE state = 'RUNNING' AND lease_ends_at < now()
        -- No worker could renew its lease while Postgres was down.
        AND pg_postmaster_start_time() < now() - make_interval(secs => ${leaseSeconds})
      FOR NO KEY UPDATE SKIP LOCKED
    ) expired
    WHERE jobs.id = expired.id
    RETURNING jobs.id, jobs.turn, jobs.state`;
}
