import type { Queryable } from "../client.js";

const JOBS_PER_DELETE = 1000;

/** Its worker, if it has one, stops at its next heartbeat. Resolves to false if it was gone already. */
export async function deleteJob(db: Queryable, id: string): Promise<boolean> {
  return (await db.job.deleteMany({ where: { id } })).count > 0;
}

/** Deletes the jobs that ended before a moment, and the batches that this leaves empty. Gives the jobs' number. */
export async function deleteJobsEndedBefore(db: Queryable, moment: Date, stop: AbortSignal): Promise<number> {
  const where = { finishedAt: { lt: moment } };
  let deleted = 0;
  // In small statements, so that none holds many locks for long.
  while (!stop.aborted) {
    const jobs = await db.job.findMany({ where, select: { id: true }, take: JOBS_PER_DELETE });
    if (jobs.length === 0) break;
    deleted += (await db.job.deleteMany({ where: { id: { in: jobs.map(({ id }) => id) } } })).count;
  }
  await db.batch.deleteMany({
    where: { createdAt: { lt: moment }, jobs: { none: {} }, importedRuns: { none: {} } },
  });
  return deleted;
}
