import type { Logger } from "pino";
import { OutageLog } from "../jobs/waiting.js";
import type { Database, Queryable } from "../store/client.js";
import type { Limits } from "./limits.js";

const DAY_MS = 86_400_000;
const UNUSED_FILE_DAYS = 1;
const JOBS_PER_DELETE = 1000;
/** What a picture counts at least, so that the limit bounds their number too. */
const LEAST_PICTURE_BYTES = 2 ** 16;
/** The sweep comes ten times in the life of a job, within these bounds. */
const PERIOD_MS = { least: 1000, most: 60_000 };

/** Deletes what has been kept long enough, until `stop`. Several processes may do so at once. */
export async function keepHouse(
  { db, log, limits, keepJobsDays }: { db: Database; log: Logger; limits: Limits; keepJobsDays?: number },
  stop: AbortSignal,
): Promise<void> {
  const ago = (days: number) => new Date(Math.max(0, Date.now() - days * DAY_MS));
  const lifeMs = (keepJobsDays ?? Infinity) * DAY_MS;
  const periodMs = Math.max(PERIOD_MS.least, Math.min(lifeMs / 10, PERIOD_MS.most));
  await new OutageLog(log, "delete old jobs and unused files").repeat(periodMs, stop, async () => {
    const jobs = keepJobsDays === undefined ? 0 : await deleteJobsEndedBefore(db, ago(keepJobsDays), stop);
    const files = await deleteUnusedFiles(db, ago(UNUSED_FILE_DAYS));
    if (jobs + files > 0) log.info({ jobs, files }, "Deleted old jobs and unused files");
    await deleteOldPictures(db, limits.keptPictureBytes);
    // Nobody can ask how the webhook of a job went that is gone.
    await db.$executeRaw`
      DELETE FROM jobs delivery WHERE about_id IS NOT NULL AND finished_at IS NOT NULL
        AND NOT EXISTS (SELECT FROM jobs WHERE id = delivery.about_id)`;
  });
}

/** Deletes the solves that ended before a moment, but for those of maps, and the batches that this leaves empty. Gives the jobs' number. */
async function deleteJobsEndedBefore(db: Queryable, moment: Date, stop: AbortSignal): Promise<number> {
  const where = { kind: "SOLVE", finishedAt: { lt: moment } };
  let deleted = 0;
  // In small statements, so that none holds many locks for long.
  while (!stop.aborted) {
    const { count } = await db.job.deleteMany({ where: { ...where, map: null }, limit: JOBS_PER_DELETE });
    if (count === 0) break;
    deleted += count;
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

/** Deletes the files from before a moment that no instance was made from, and that are no map's typeface. */
export async function deleteUnusedFiles(db: Queryable, before: Date): Promise<number> {
  const maps = await db.storedMap.findMany({
    where: { look: { contains: '"typeface"' } },
    select: { look: true },
  });
  const notIn = maps.flatMap(({ look }) => (JSON.parse(look) as { typeface?: string[] }).typeface ?? []);
  const where = { createdAt: { lt: before }, instances: { none: {} }, id: { notIn } };
  return (await db.file.deleteMany({ where })).count;
}

/**
 * Deletes the pictures that are a day old, and the oldest of a workspace that has more than `mostBytes`. Those of the
 * last minute stay, since their callers are still reading them.
 */
export function deleteOldPictures(db: Queryable, mostBytes: number): Promise<number> {
  return db.$executeRaw`
    DELETE FROM jobs WHERE id IN (
      SELECT id FROM (
        SELECT id, now() - finished_at AS age,
          sum(greatest(size, ${LEAST_PICTURE_BYTES})) OVER (PARTITION BY workspace ORDER BY finished_at DESC, id) AS bytes
        FROM pictures JOIN jobs ON id = job_id
      ) kept
      WHERE age > interval '1 day' OR (bytes > ${mostBytes}::float8 AND age > interval '1 minute')
    )`;
}
