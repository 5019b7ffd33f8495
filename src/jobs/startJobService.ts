import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { bulkTransaction } from "../store/client.js";
import type { Job, StoredMap } from "../store/generated/client.js";
import { type BatchProgress, findBatches } from "../store/jobs/batches.js";
import { findJobs, isFinal, isSolve } from "../store/jobs/findJobs.js";
import { cancelJobs, type CancelTarget } from "../store/jobs/updateJobs.js";
import { groupRead } from "./groupCommit.js";
import type { JobContext } from "./queues.js";
import { submitting } from "./submitJobs.js";
import { type Change, type JobChange, listenForChanges, Subscriptions } from "./subscriptions.js";
import { lastOf, LATE, OutageLog, within } from "./waiting.js";

/** How long a cancel waits for a worker's newest layout. */
const CANCEL_WAIT_MS = 5000;
/** Watched rows are also read this often, for the changes that a broken connection swallows. */
const REREAD_MS = 2000;
/** For the clocks of this machine and the database, and for the time that it takes to notice a broken connection. */
const DEAF_MARGIN_MS = 30_000;
const BATCH_GAP_MS = 50;

const isFinished = ({ finished }: BatchProgress) => finished;

export type JobService = ReturnType<typeof startJobService>;

/**
 * What the API asks of the job system, for jobs and batches that it has found to be the caller's own. `onChange`
 * hears of each change to any job, whichever process made it.
 */
export function startJobService(context: JobContext, quota: number, onChange: (change: JobChange) => void) {
  const { db, address, queues, log } = context;
  /** Jobs, batches and maps, by their ids. */
  const rows = new Subscriptions();
  const workspaces = new Subscriptions();
  const closing = new AbortController();
  const reading = new OutageLog(log, "read what subscribers follow");
  const reader = <Row extends { id: string }>(query: (ids: string[]) => Promise<Row[]>) =>
    groupRead((ids) => reading.persist(closing.signal, () => query(ids)));
  const readJob = reader((ids) => findJobs(db, ids));
  const readMap = reader((ids) => db.storedMap.findMany({ where: { id: { in: ids } } }));
  const readBatch = reader(async (ids) => {
    const began = performance.now();
    const batches = await findBatches(db, { where: { id: { in: ids } } });
    // Counting a large batch may take only a share of the time.
    if (!batches.every(isFinished)) await sleep(Math.max(BATCH_GAP_MS, 4 * (performance.now() - began)));
    return batches;
  });
  // A subscriber waits for a final state, also when the job goes with its instance.
  const asDeleted = (job: Job): Job => ({
    ...job,
    state: "CANCELLED",
    finishedAt: new Date(),
    remainingMs: null,
  });
  const watch = (job: Job) =>
    rows.followRow(job, async (seen) => (await readJob(seen.id)) ?? asDeleted(seen), isFinal);
  const watchBatch = (batch: BatchProgress) => rows.followRow(batch, ({ id }) => readBatch(id), isFinished);

  const hear = (change: Change) => ("mapId" in change ? rows.mark(change.mapId) : hearOfJob(change));

  function hearOfJob(change: JobChange): void {
    rows.mark(change.jobId);
    if (change.kind === "SOLVE") workspaces.mark(change.workspace, change.jobId);
    if (change.batchId) rows.mark(change.batchId);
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

  const rereading = setInterval(() => rows.byKey.forEach((_, id) => rows.mark(id)), REREAD_MS);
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
  async function cancel(target: CancelTarget, changes: AsyncIterableIterator<unknown>): Promise<void> {
    const send = (force: boolean) => bulkTransaction(db, (tx) => cancelJobs(tx, target, force));
    try {
      await send(false);
      if ((await within(CANCEL_WAIT_MS, lastOf(changes))) === LATE) await send(true);
    } finally {
      await changes.return?.();
    }
  }

  return {
    ...submitting(context, quota),
    queues,
    cancel: (job: Job) => cancel(["id", job.id], watch(job)),
    cancelBatch: (batch: BatchProgress) => cancel(["batchId", batch.id], watchBatch(batch)),
    watch,
    watchBatch,
    watchMap: (map: StoredMap) => rows.followRow(map, ({ id }) => readMap(id)),
    watchWorkspace: (workspace: string) =>
      workspaces.follow(workspace, async function* (changes) {
        for await (const ids of changes)
          yield* (await Promise.all(ids.map(readJob))).filter((job) => job && isSolve(job));
      }),
    watcherCount: () => rows.size + workspaces.size,
    async close() {
      clearInterval(rereading);
      closing.abort();
      await listening;
    },
  };
}
