// One attempt at a job of any kind: its claim, progress, cancel and hand-back. Most jobs are over before their first
// tick. They are never marked as running, and cost one write.
import { UncrossError } from "../src/core/model/errors.js";
import { groupCommit, groupRead, inOrderOf } from "../src/jobs/groupCommit.js";
import type { JobContext } from "../src/jobs/queues.js";
import { Refusal } from "../src/jobs/refusal.js";
import { LATE, OutageLog, within } from "../src/jobs/waiting.js";
import { bulkTransaction } from "../src/store/client.js";
import { loadWork, type Work } from "../src/store/jobs/findJobs.js";
import { type JobUpdate, type Report, updateJobs } from "../src/store/jobs/updateJobs.js";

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

export interface Attempt {
  /** Its reason is `CANCEL`, or `HAND_BACK` if the job goes on elsewhere or is no longer ours. */
  signal: AbortSignal;
  /** Each field replaces what was reported before. With an `error`, the job will fail. */
  report: (news: Report) => void;
  /** BullMQ will not try again if this one throws. */
  isLast?: boolean;
}

/** It fails its job by a `Refusal` or an `UncrossError`. After any other error BullMQ tries again, if the queue allows. */
export type Kind = (job: Work, attempt: Attempt) => Promise<void>;

export interface Circumstances {
  /** It may have killed a worker. So it is claimed before it begins, and the next death counts against it. */
  isSuspect: boolean;
  isLast: boolean;
  onLong?: () => void;
}

/** The write that ends the attempt, and the error for which BullMQ is to try again. None if the job is no longer ours. */
export type Outcome = (JobUpdate & { retry?: unknown }) | undefined;

const FIRST_TICK_MS = 100;
// Someone is likely to be watching a young job. An old one need only show that it lives, and notice a cancel.
const YOUNG_MS = 10_000;
const YOUNG_TICK_MS = 200;
const OLD_TICK_MS = 1000;

export async function attempt(
  { write, log, stop }: Workplace,
  kind: Kind,
  job: Work,
  { isSuspect, isLast, onLong }: Circumstances,
): Promise<Outcome> {
  let began = performance.now();
  const interrupt = new AbortController();
  const handBack = () => interrupt.abort("HAND_BACK");
  const news: Report = {};
  // Widened, since `tick` changes it.
  let claims = true as boolean;
  const holder = () => ({ job, claims, attempts: job.attempts + (claims ? 0 : 1) });

  /** False once the job has ended, is gone or is in other hands. */
  async function tick(): Promise<boolean> {
    const { progress, solution } = news;
    delete news.solution;
    const row = await write({ ...holder(), state: "RUNNING", progress, solution });
    if (row && claims)
      log.info(
        { jobId: job.id, kind: job.kind, workspace: job.workspace, attempt: job.attempts + 1 },
        "Running a job",
      );
    claims = false;
    if (row?.cancelRequested) interrupt.abort("CANCEL");
    return row !== undefined;
  }

  if (stop.aborted || (isSuspect && !(await tick()))) return undefined;
  stop.addEventListener("abort", handBack);
  if (stop.aborted as boolean) handBack();
  const { signal } = interrupt;
  function report(more: Report): void {
    if (news.isWaiting) began = performance.now();
    Object.assign(news, more);
  }
  const running = kind(job, { signal, isLast, report }).then(
    () => undefined,
    (error: unknown) => ({ error }),
  );
  try {
    let waitMs = FIRST_TICK_MS;
    let thrown;
    while ((thrown = await within(waitMs, running)) === LATE) {
      if (news.isWaiting || performance.now() - began < FIRST_TICK_MS / 2) continue;
      onLong?.();
      if (!(await tick())) return undefined;
      waitMs = performance.now() - began < YOUNG_MS ? YOUNG_TICK_MS : OLD_TICK_MS;
    }
    if (news.isWaiting && claims) return undefined;
    if (news.isWaiting || signal.aborted) return { ...holder(), ...news, state: "QUEUED", error: undefined };
    if (!thrown) return { ...holder(), ...ended(news) };
    const { error } = thrown;
    if (error instanceof Refusal || error instanceof UncrossError)
      return { ...holder(), ...ended({ ...news, error: { code: error.code, message: error.message } }) };
    log.warn({ err: error, jobId: job.id }, "An attempt at a job failed");
    if (!isLast) return { ...holder(), state: "QUEUED", retry: error };
    const message = "Something went wrong in the service. Its log has the cause.";
    return { ...holder(), ...ended({ ...news, error: { code: "INTERNAL_SERVER_ERROR", message } }) };
  } finally {
    stop.removeEventListener("abort", handBack);
    // Whatever it works on must be free for the next job.
    handBack();
    await running;
  }
}

/** The final state of a job that has run to its end. */
export function ended(news: Report): Report & Pick<JobUpdate, "state"> {
  return news.error
    ? { ...news, state: "FAILED" }
    : { ...news, state: "SUCCEEDED", progress: { ...news.progress, fraction: 1 } };
}
