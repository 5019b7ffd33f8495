import { groupCommit } from "../src/jobs/groupCommit.js";
import type { JobContext } from "../src/jobs/jobContext.js";
import { OutageLog } from "../src/jobs/outageLog.js";
import { pause } from "../src/jobs/waiting.js";
import { loadWork } from "../src/store/jobs/loadWork.js";
import { type JobUpdate, updateJobs } from "../src/store/jobs/updateJobs.js";
import { isOutage } from "../src/store/outage.js";
import { bulkTransaction } from "../src/store/transactions.js";

export const RETRY_MS = 500;
const GATHER_MS = 25;
/** A larger instance is read only once its job has begun. */
const SMALL_INSTANCE_BYTES = 256 * 1024;

/** What the parts of one worker share. */
export type Workplace = ReturnType<typeof workplace>;

/** Most jobs take less time than a transaction, so those that are under way together share their reads and writes. */
export function workplace(context: JobContext, stop: AbortSignal) {
  const { db, log, leaseSeconds } = context;
  const outages = new OutageLog(log, "reach Postgres");

  /** Waits for Postgres while it is away, unless the worker is stopping. */
  async function persist<Result>(call: () => Promise<Result>): Promise<Result> {
    for (;;) {
      try {
        const result = await call();
        outages.worked();
        return result;
      } catch (error) {
        if (!isOutage(error) || stop.aborted) throw error;
        outages.failed(error);
        await pause(RETRY_MS, stop);
      }
    }
  }

  function grouped<Item, Row extends { id: string }>(
    idOf: (item: Item) => string,
    query: (items: Item[]) => Promise<Row[]>,
  ) {
    const call = groupCommit<Item, Row | undefined>(async (_, items) => {
      const rows = new Map((await persist(() => query(items))).map((row) => [row.id, row]));
      return items.map((item) => rows.get(idOf(item)));
    }, GATHER_MS);
    return (item: Item) => call("", item);
  }

  return {
    ...context,
    stop,
    persist,
    /** Nothing, if the job has ended or is gone. */
    load: grouped(
      (id: string) => id,
      (ids) => loadWork(db, ids, SMALL_INSTANCE_BYTES),
    ),
    /** Nothing, if the job has ended, is gone or is in other hands. */
    write: grouped(
      (update: JobUpdate) => update.job.id,
      (updates) => bulkTransaction(db, (tx) => updateJobs(tx, updates, leaseSeconds)),
    ),
  };
}
