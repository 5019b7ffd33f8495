import { randomUUID } from "node:crypto";
import { once, setMaxListeners } from "node:events";
import { DelayedError, type Job as Ticket, WaitingError } from "bullmq";
import { readWebhookSettings, type WebhookSettings } from "../src/catalog/webhooks.js";
import { type AnyWorker, type JobContext, priorityOf, QUEUE_NAMES, QUEUES } from "../src/jobs/queues.js";
import { inTrace } from "../src/jobs/trace.js";
import { OutageLog, pause, RETRY_MS, within } from "../src/jobs/waiting.js";
import { createLog } from "../src/service/log.js";
import type { Settings } from "../src/service/settings.js";
import { withJobContext } from "../src/service/withJobContext.js";
import type { JobKind, Work } from "../src/store/jobs/findJobs.js";
import { markLive } from "../src/store/jobs/turns.js";
import { attempt, type Kind, workplace } from "./attempt.js";
import { drawing } from "./drawing.js";
import { notifying } from "./notifying.js";
import { Solving } from "./solving.js";

/** Past this, a stopping worker gives up on saving, and its jobs come back as those of a dead one do. */
const HAND_BACK_MS = 8000;

/** Runs a BullMQ worker on each queue, until `stop`. */
export async function runWorker(context: JobContext, webhooks: WebhookSettings, stop: AbortSignal) {
  const { queues, log, leaseSeconds } = context;
  setMaxListeners(0, stop);
  const place = workplace(context, stop);
  const solving = new Solving(place);
  /** What each kind of job does. All else is the same for every kind. */
  const kinds: Record<JobKind, Kind> = {
    SOLVE: (job, attempt) => solving.solve(job, attempt),
    ...drawing(place),
    NOTIFY: notifying(place.db, webhooks),
  };

  async function take(worker: AnyWorker, ticket: Ticket): Promise<void> {
    const job = await place.load(String(ticket.id));
    if (!job) return;
    if (job.state === "RUNNING") {
      // Its worker may have lost only the lock. The row will tell.
      await ticket.moveToDelayed(Date.now() + RETRY_MS, ticket.token);
      throw new DelayedError();
    }
    // A job of higher priority has taken its turn.
    if (ticket.priority < priorityOf(job)) await ticket.changePriority({ priority: priorityOf(job) });
    else if (await inTrace(job.traceparent, () => run(worker, ticket, job))) return;
    await ticket.moveToWait(ticket.token);
    throw new WaitingError();
  }

  /** True if the job has ended. If not, its ticket goes back, and the next to take it looks again. */
  async function run(worker: AnyWorker, ticket: Ticket, job: Work): Promise<boolean> {
    const isSuspect = job.attempts > 0 || ticket.stalledCounter > 0;
    const isLast = ticket.attemptsMade + 1 >= (ticket.opts.attempts ?? 1);
    const begin = (onLong?: () => void) =>
      attempt(place, kinds[job.kind], job, { isSuspect, isLast, onLong });
    const outcome = await (job.kind === "SOLVE" ? solving.inTurn(worker, job, begin) : begin());
    const row = outcome && (await place.write(outcome));
    if (!row) return false;
    const { state } = row;
    const level = state === "FAILED" ? "warn" : outcome.claims && !job.traceparent ? "debug" : "info";
    log[level](
      { jobId: job.id, kind: job.kind, state, ...outcome.progress, ...outcome.error },
      state === "QUEUED" ? "Handed a job back" : "A job ended",
    );
    if (state === "QUEUED" && outcome.retry) throw outcome.retry as Error;
    return state !== "QUEUED";
  }

  await solving.prepare();
  const outages = new OutageLog(log, "take jobs");
  const workers = QUEUE_NAMES.map((name) => {
    const worker: AnyWorker = queues.work(
      name,
      (ticket) => (name === "short" ? solving.tryShort(String(ticket.id)) : take(worker, ticket)),
      {
        concurrency: QUEUES[name].concurrency,
        lockDuration: leaseSeconds * 500,
        stalledInterval: leaseSeconds * 250,
        // The row counts the deaths, since the queue may forget them.
        maxStalledCount: 2 ** 30,
        runRetryDelay: RETRY_MS,
      },
    );
    // After most errors BullMQ would ask again at once.
    const rest = async (error: Error) => {
      outages.failed(error);
      if (worker.isPaused()) return;
      await worker.pause(true);
      await pause(RETRY_MS, stop);
      if (!stop.aborted) await worker.resume();
    };
    worker.on("error", (error) => void rest(error)).on("active", () => outages.worked());
    return worker.on("failed", (ticket, error) => ticket?.opts.attempts || void rest(error));
  });
  const live = showLive(context, stop);
  log.info("The worker is ready");

  if (!stop.aborted) await once(stop, "abort");
  await within(HAND_BACK_MS, Promise.allSettled([live, ...workers.map((worker) => worker.close())]));
  await solving.close();
}

/** For the metrics, and for requests that wait for a picture. One that cannot reach the queue is of no use to them. */
async function showLive({ db, queues, log, leaseSeconds }: JobContext, stop: AbortSignal): Promise<void> {
  const id = randomUUID();
  await new OutageLog(log, "show that this worker lives").repeat(leaseSeconds * 250, stop, async () => {
    await queues.get("quick").isPaused();
    await markLive(db, id, leaseSeconds);
  });
  await markLive(db, id, 0);
}

/** The life of a worker process. */
export function work(settings: Settings, stop: AbortSignal): Promise<void> {
  const webhooks = readWebhookSettings(process.env);
  const log = createLog("worker", settings.logLevel);
  return withJobContext({ settings, log, stop, connections: 3 }, (context) =>
    runWorker(context, webhooks, stop),
  );
}
