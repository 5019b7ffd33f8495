import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { Job, StoredMap } from "../store/generated/client.js";
import { type BatchProgress, findBatches } from "../store/jobs/batches.js";
import { type Change, type JobChange, listenForChanges } from "../store/jobs/changes.js";
import { cancelJobs, type CancelTarget } from "../store/jobs/endJobs.js";
import { findJobs, isFinal, isSolve, type SolveJob } from "../store/jobs/findJobs.js";
import type { JobRequest } from "../store/jobs/insertJobs.js";
import { bulkTransaction } from "../store/transactions.js";
import { groupCommit, groupRead } from "./groupCommit.js";
import type { JobContext } from "./jobContext.js";
import { OutageLog } from "./outageLog.js";
import { enqueue, submitAlongside, submitBatch, submitJobs } from "./submitJobs.js";
import { Subscriptions } from "./subscriptions.js";
import { lastOf, LATE, within } from "./waiting.js";

/** How long a cancel waits for a worker's newest layout. */
const CANCEL_WAIT_MS = 5000;
/** Watched rows are also read this often, for the changes that a broken connection swallows. */
const REREAD_MS = 2000;
/** For the clocks of this machine and the database, and for the time that it takes to notice a broken connection. */
const DEAF_MARGIN_MS = 30_000;
const BATCH_GAP_MS = 50;
const GATHER_MS = 2;

export interface JobServiceOptions {
  /** The most jobs that a workspace may have waiting. */
  quota: number;
  /** Hears of each change to any job, whichever process made it. */
  onChange: (change: JobChange) => void;
}

export type JobService = ReturnType<typeof startJobService>;

/** What the API asks of the job system, for jobs and batches that it has found to be the caller's own. */
export function startJobService(context: JobContext, { quota, onChange }: JobServiceOptions) {
  const { db, address, queues, log } = context;
  const [jobs, batches, workspaces] = [new Subscriptions(), new Subscriptions(), new Subscriptions()];
  const maps = new Subscriptions();
  const closing = new AbortController();
  const reading = new OutageLog(log, "read what subscribers follow");
  const readJob = groupRead((ids) => reading.persist(closing.signal, () => findJobs(db, ids)));
  const readBatch = groupRead(async (ids) => {
    const began = performance.now();
    const rows = await reading.persist(closing.signal, () => findBatches(db, ids));
    // Counting a large batch may take only a share of the time.
    if (rows.some(({ finished }) => !finished))
      await sleep(Math.max(BATCH_GAP_MS, 4 * (performance.now() - began)));
    return rows;
  });
  const readMap = groupRead((ids) =>
    reading.persist(closing.signal, () => db.storedMap.findMany({ where: { id: { in: ids } } })),
  );
  // A subscriber waits for a final state, also when the job goes with its instance.
  const asDeleted = (seen: Job): Job => ({
    ...seen,
    state: "CANCELLED",
    finishedAt: new Date(),
    remainingMs: null,
  });
  const watch = (job: Job) =>
    jobs.followRow(job, async (seen) => (await readJob(seen.id)) ?? asDeleted(seen), isFinal);
  const isFinished = ({ finished }: BatchProgress) => finished;
  const watchBatch = (batch: BatchProgress) =>
    batches.followRow(batch, ({ id }) => readBatch(id), isFinished);

  const hear = (change: Change) => ("mapId" in change ? maps.mark(change.mapId) : hearOfJob(change));

  function hearOfJob(change: JobChange): void {
    jobs.mark(change.jobId);
    if (change.kind === "SOLVE") workspaces.mark(change.workspace, change.jobId);
    if (change.batchId) batches.mark(change.batchId);
    // A trigger has made it, and can add no ticket.
    if (change.kind === "NOTIFY" && change.state === "QUEUED")
      void queues.add([{ id: change.jobId, queue: "notify", turn: 1 }]);
    onChange(change);
  }

  /** Marks the jobs that may have changed unheard. */
  async function catchUp(deafSince: number): Promise<void> {
    for (const [workspace, group] of workspaces.byKey) {
      const since = Math.max(deafSince - DEAF_MARGIN_MS, Math.min(...[...group].map((one) => one.since)));
      const where = { workspace, OR: [{ finishedAt: null }, { finishedAt: { gte: new Date(since) } }] };
      for (const { id } of await db.job.findMany({ where, select: { id: true } }))
        workspaces.mark(workspace, id);
    }
  }

  const rereading = setInterval(() => {
    for (const rows of [jobs, batches, maps]) for (const id of rows.byKey.keys()) rows.mark(id);
  }, REREAD_MS);
  const closed = once(closing.signal, "abort");
  const outages = new OutageLog(log, "listen for changes");
  let deafSince = Date.now();
  const listening = outages.repeat(500, closing.signal, () =>
    listenForChanges(address, hear, async (ended) => {
      await catchUp(deafSince);
      outages.worked();
      await Promise.race([ended, closed]);
      deafSince = Date.now();
    }),
  );

  /** Resolves once the jobs have ended. One that has ended already stays as it is. */
  async function cancel(target: CancelTarget, rows: AsyncIterableIterator<unknown>): Promise<void> {
    const send = (force: boolean) => bulkTransaction(db, (tx) => cancelJobs(tx, target, force));
    try {
      await send(false);
      if ((await within(CANCEL_WAIT_MS, lastOf(rows))) === LATE) await send(true);
    } finally {
      await rows.return?.();
    }
  }

  return {
    /** Resolves once the job is stored: from then on it reaches exactly one final state. */
    submit: groupCommit<JobRequest, SolveJob>(submitJobs.bind(null, context, quota), GATHER_MS),
    submitBatch: submitBatch.bind(null, context, quota),
    submitAlongside: <Result>(workspace: string, work: Parameters<typeof submitAlongside<Result>>[3]) =>
      submitAlongside(context, quota, workspace, work),
    enqueue: enqueue.bind(null, context),
    cancel: (job: Job) => cancel(["id", job.id], watch(job)),
    cancelBatch: (batch: BatchProgress) => cancel(["batchId", batch.id], watchBatch(batch)),
    watch,
    watchBatch,
    watchMap: (map: StoredMap) =>
      maps.followRow(
        map,
        ({ id }) => readMap(id),
        () => false,
      ),
    watchWorkspace: (workspace: string) =>
      workspaces.follow(workspace, async function* (changes) {
        for await (const ids of changes)
          yield* (await Promise.all(ids.map(readJob))).filter((job) => job && isSolve(job));
      }),
    watcherCount: () => jobs.size + batches.size + workspaces.size + maps.size,
    async close() {
      clearInterval(rereading);
      closing.abort();
      await listening;
    },
  };
}
