// The ways in which a job ends or goes without its worker.
import { columnOf, type Queryable } from "../client.js";
import { type Job, Prisma } from "../generated/client.js";

export type CancelTarget = [field: "id" | "batchId", id: string];

/**
 * A waiting job ends here. A running job is only marked, so that its worker can add its newest layout;
 * with `force` it ends too, and keeps the layout that was saved last. Rows are locked in the order of
 * their ids, which takes SQL.
 */
export async function cancelJobs(db: Queryable, [field, id]: CancelTarget, force: boolean): Promise<void> {
  await db.$executeRaw`
    UPDATE jobs SET
      cancel_requested = true,
      state = CASE WHEN state = 'QUEUED' OR ${force} THEN 'CANCELLED' ELSE state END,
      finished_at = CASE WHEN state = 'QUEUED' OR ${force} THEN now() END,
      remaining_ms = NULL
    WHERE id IN (
      SELECT id FROM jobs WHERE ${Prisma.raw(columnOf(field))} = ${id}::uuid AND state IN ('QUEUED', 'RUNNING')
      ORDER BY id FOR NO KEY UPDATE
    )`;
}

const MAX_CRASHES = 3;
const REASON = `Its worker died or fell silent ${MAX_CRASHES} times while running this job. It may need more memory than the machine has.`;

/**
 * Puts on record that a running job's worker has fallen silent: the job waits again, or ends. It is SQL for
 * `SKIP LOCKED`, and for the database's clock.
 */
export function expireLeases(db: Queryable, leaseSeconds: number): Promise<Pick<Job, "id" | "state">[]> {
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
        WHEN cancel_requested THEN 'CANCELLED'
        -- Sending a webhook kills no worker.
        WHEN crashes + 1 >= ${MAX_CRASHES} AND kind <> 'NOTIFY' THEN 'FAILED' ELSE 'QUEUED'
      END)::job_status AS state
      FROM jobs
      WHERE state = 'RUNNING' AND lease_ends_at < now()
        -- No worker could renew its lease while Postgres was down.
        AND pg_postmaster_start_time() < now() - make_interval(secs => ${leaseSeconds})
      FOR NO KEY UPDATE SKIP LOCKED
    ) expired
    WHERE jobs.id = expired.id
    RETURNING jobs.id, jobs.state`;
}

const JOBS_PER_DELETE = 1000;

/** Deletes the solves that ended before a moment, but for those of maps, and the batches that this leaves empty. Gives the jobs' number. */
export async function deleteJobsEndedBefore(db: Queryable, moment: Date, stop: AbortSignal): Promise<number> {
  const where = { kind: "SOLVE", finishedAt: { lt: moment } };
  let deleted = 0;
  // In small statements, so that none holds many locks for long.
  while (!stop.aborted) {
    const jobs = await db.job.findMany({
      where: { ...where, map: null },
      select: { id: true },
      take: JOBS_PER_DELETE,
    });
    if (jobs.length === 0) break;
    deleted += (await db.job.deleteMany({ where: { id: { in: jobs.map(({ id }) => id) } } })).count;
  }
  // A library's runs are its record. No comparison shows the others.
  await db.run.deleteMany({
    where: { ...where, instance: { libraryId: null }, batchId: null, imported: false },
  });
  await db.batch.deleteMany({
    where: { createdAt: { lt: moment }, jobs: { none: {} }, runs: { none: {} } },
  });
  return deleted;
}
