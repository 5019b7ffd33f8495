import type { Logger } from "pino";
import { pause } from "../jobs/waiting.js";
import type { Database } from "../store/client.js";
import { deleteUnusedFiles } from "../store/files.js";
import { deleteOrphanedDeliveries } from "../store/jobs/deliveries.js";
import { deleteJobsEndedBefore } from "../store/jobs/endJobs.js";
import { deleteOldPictures } from "../store/pictures.js";
import type { Limits } from "./limits.js";

const DAY_MS = 86_400_000;
const UNUSED_FILE_DAYS = 1;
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
  while (!stop.aborted) {
    try {
      const jobs = keepJobsDays === undefined ? 0 : await deleteJobsEndedBefore(db, ago(keepJobsDays), stop);
      const files = await deleteUnusedFiles(db, ago(UNUSED_FILE_DAYS));
      if (jobs + files > 0) log.info({ jobs, files }, "Deleted old jobs and unused files");
      await deleteOldPictures(db, limits.keptPictureBytes);
      await deleteOrphanedDeliveries(db);
    } catch (error) {
      log.warn({ err: error }, "Could not delete old jobs and unused files; will try again");
    }
    await pause(periodMs, stop);
  }
}
