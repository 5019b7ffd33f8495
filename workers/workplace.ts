import { groupCommit, groupRead, inOrderOf } from "../src/jobs/groupCommit.js";
import type { JobContext } from "../src/jobs/jobContext.js";
import { OutageLog } from "../src/jobs/outageLog.js";
import { loadWork } from "../src/store/jobs/loadWork.js";
import { type JobUpdate, updateJobs } from "../src/store/jobs/updateJobs.js";
import { bulkTransaction } from "../src/store/transactions.js";

const GATHER_MS = 25;
/** A larger instance is read only once its job has begun. */
const SMALL_INSTANCE_BYTES = 256 * 1024;

/** What the parts of one worker share. */
export type Workplace = ReturnType<typeof workplace>;

/** Most jobs take less time than a transaction, so those that are under way together share their reads and writes. */
export function workplace(context: JobContext, stop: AbortSignal) {
  const { db, log, leaseSeconds } = context;
  const outages = new OutageLog(log, "reach Postgres");
  const persist = <Result>(call: () => Promise<Result>) => outages.persist(stop, call);
  /** Gives nothing for a job that has ended or is gone. */
  const load = groupRead((ids) => persist(() => loadWork(db, ids, SMALL_INSTANCE_BYTES)), GATHER_MS);
  /** Nor does this, and for one that is in other hands. */
  const write = groupCommit(async (_, updates: JobUpdate[]) => {
    const rows = await persist(() => bulkTransaction(db, (tx) => updateJobs(tx, updates, leaseSeconds)));
    const ids = updates.map(({ job }) => job.id);
    return inOrderOf(ids, rows);
  }, GATHER_MS).bind(null, "");
  return { ...context, stop, persist, load, write };
}
