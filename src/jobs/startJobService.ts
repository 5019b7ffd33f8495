import { once } from "node:events";
import { type BatchOptions, type BatchProgress, findBatches } from "../store/jobs/batches.js";
import { cancelJobs, type CancelTarget } from "../store/jobs/endJobs.js";
import { type JobChange, listenForChanges } from "../store/jobs/changes.js";
import { findJobs, isFinal, type SolveJob } from "../store/jobs/findJobs.js";
import { bulkTransaction } from "../store/transactions.js";
import { groupCommit } from "./groupCommit.js";
import type { JobContext } from "./jobContext.js";
import type { Job } from "../store/generated/client.js";
import type { JobRequest } from "../store/jobs/insertJobs.js";
import { OutageLog } from "./outageLog.js";
import { enqueue, submitBatch, submitJobs } from "./submitJobs.js";
import { lastOf, LATE, within } from "./waiting.js";
import { Watchers } from "./watchers.js";
import { WorkspaceFeeds } from "./workspaceFeeds.js";

/** How long a cancel waits for a worker's newest layout. */
const CANCEL_WAIT_MS = 5000;
/** Watched rows are also read this often, for the changes that a broken connection swallows. */
const REREAD_MS = 2000;
const BATCH_GAP_MS = 50;
const GATHER_MS = 2;

type ChangeListener = (change: JobChange) => void;

export interface JobServiceOptions {
  /** The most jobs that a workspace may have waiting. */
  quota: number;
  /** Hears of each change to any job, whichever process made it. */
  onChange: ChangeListener;
}

export type JobService = ReturnType<typeof startJobService>;

/**
 * What the API asks of the job system, for jobs and batches that it has found to be the caller's own. A watch gives
 * the row as it stands, then each change, and ends after a final state.
 */
export function startJobService(context: JobContext, { quota, onChange }: JobServiceOptions) {
  const { db, log } = context;
  const onError = (error: unknown) => log.debug({ err: error }, "Could not read what subscribers follow");
  const jobs = new Watchers<Job>({
    read: (ids) => findJobs(db, ids),
    isFinal,
    // A subscriber waits for a final state, also when the job goes with its instance.
    whenDeleted: (seen) => ({ ...seen, state: "CANCELLED", finishedAt: new Date(), remainingMs: null }),
    gapMs: 0,
    onError,
  });
  const batches = new Watchers<BatchProgress>({
    read: (ids) => findBatches(db, ids),
    isFinal: (batch) => batch.finished,
    gapMs: BATCH_GAP_MS,
    onError,
  });

  const workspaces = new WorkspaceFeeds(db);

  const closing = new AbortController();
  const rereading = setInterval(() => [jobs, batches, workspaces].forEach((all) => all.markAll()), REREAD_MS);
  const following = followChanges(context, closing.signal, workspaces, (change) => {
    jobs.mark(change.jobId);
    if (change.kind === "SOLVE") workspaces.mark(change.workspace, change.jobId);
    if (change.batchId) batches.mark(change.batchId);
    // A trigger has made it, and can add no ticket.
    if (change.kind === "NOTIFY" && change.state === "QUEUED")
      void context.queues.add([{ id: change.jobId, queue: "notify", turn: 1 }]);
    onChange(change);
  });

  /** Resolves once the jobs have ended. One that has ended already stays as it is. */
  async function cancel(target: CancelTarget, watch: AsyncIterableIterator<unknown>): Promise<void> {
    const send = (force: boolean) => bulkTransaction(db, (tx) => cancelJobs(tx, target, { force }));
    try {
      await send(false);
      if ((await within(CANCEL_WAIT_MS, lastOf(watch))) === LATE) await send(true);
    } finally {
      await watch.return?.();
    }
  }

  return {
    /** Resolves once the job is stored: from then on it reaches exactly one final state. */
    submit: groupCommit<JobRequest, SolveJob>(
      (workspace, group) => submitJobs(context, workspace, quota, group),
      GATHER_MS,
    ),
    submitBatch: (workspace: string, requests: JobRequest[], options: BatchOptions) =>
      submitBatch(context, workspace, quota, requests, options),
    enqueue: enqueue.bind(null, context),
    cancel: (job: Job) => cancel({ jobId: job.id }, jobs.watch(job)),
    cancelBatch: (batch: BatchProgress) => cancel({ batchId: batch.id }, batches.watch(batch)),
    watch: (job: Job) => jobs.watch(job),
    watchBatch: (batch: BatchProgress) => batches.watch(batch),
    watchWorkspace: (workspace: string) => workspaces.watch(workspace),
    watcherCount: () => jobs.size + batches.size + workspaces.feeds.size,
    async close() {
      clearInterval(rereading);
      closing.abort();
      await following;
    },
  };
}

function followChanges(
  { address, log }: JobContext,
  stop: AbortSignal,
  workspaces: WorkspaceFeeds,
  onChange: ChangeListener,
) {
  const outages = new OutageLog(log, "listen for changes");
  const stopped = once(stop, "abort");
  let deafSince = Date.now();
  return outages.repeat(500, stop, async () => {
    const feed = await listenForChanges(address, onChange);
    try {
      await workspaces.catchUp(deafSince);
      outages.worked();
      await Promise.race([feed.ended, stopped]);
      deafSince = Date.now();
    } finally {
      await feed.close();
    }
  });
}
