// What schematics and pictures share: a request makes a job, and waits for its end.
import { type ErrorCode, type Fault, UncrossError } from "../core/model/errors.js";
import { Refusal, STATUS } from "../jobs/refusal.js";
import type { JobService } from "../jobs/startJobService.js";
import { instanceDeleted, type OtherJob } from "../jobs/submitJobs.js";
import { currentTraceparent } from "../jobs/trace.js";
import { lastOf, LATE, within } from "../jobs/waiting.js";
import type { Database, Queryable } from "../store/client.js";
import type { Job } from "../store/generated/client.js";
import { countLiveWorkers } from "../store/jobs/queueState.js";
import { isDuplicate, isMissingParent } from "../store/transactions.js";
import type { Limits } from "./limits.js";

/** A request of a workspace. `gone` aborts when nobody waits for its answer any more. */
export interface Requester {
  db: Database;
  jobs: JobService;
  limits: Limits;
  workspace: string;
  gone: AbortSignal;
}

/** Long enough for a worker to be restarted. */
const WITHOUT_WORKER_MS = 10_000;
const NO_WORKER = 'Workers draw the pictures, and none is alive. Start "uncross worker", or see /readyz.';
const LOOK_MS = 500;
/** What a request waits for its turn, beyond the time that the work may take. */
const TURN_MS = 600_000;

/** Resolves to undefined if `alongside` finds that another request has stored the same first. */
export async function enqueueDrawing(
  { jobs, limits, workspace }: Requester,
  job: Pick<OtherJob, "kind" | "queue" | "instanceId" | "input">,
  alongside: (tx: Queryable, job: Job) => Promise<unknown>,
): Promise<Job | undefined> {
  const budget = { timeLimitSeconds: limits.taskSeconds, memoryLimitBytes: limits.taskMemoryMiB * 2 ** 20 };
  try {
    return await jobs.enqueue({ ...job, ...budget, workspace, traceparent: currentTraceparent() }, alongside);
  } catch (error) {
    if (isDuplicate(error)) return undefined;
    throw isMissingParent(error) ? instanceDeleted() : error;
  }
}

/** The job in its final state. It throws once the caller has gone, or the end is not in sight. */
export async function awaitEnd({ db, jobs, gone }: Requester, job: Job): Promise<Job> {
  const watch = jobs.watch(job);
  const deadline = Date.now() + TURN_MS + job.timeLimitSeconds * 1000;
  const ending = lastOf(watch);
  try {
    for (let workerSeen = Date.now(); !gone.aborted && Date.now() < deadline;) {
      const ended = await within(LOOK_MS, ending);
      if (ended !== LATE) return ended ?? job;
      if ((await countLiveWorkers(db)) > 0) workerSeen = Date.now();
      if (Date.now() - workerSeen > WITHOUT_WORKER_MS) throw new Refusal("UNAVAILABLE", NO_WORKER, 10);
    }
  } finally {
    await watch.return();
  }
  throw new Refusal("UNAVAILABLE", "The workers are too busy to draw this. Try again later.", 60);
}

/** What a job has failed with, to be thrown again. */
export function failureOf({ errorCode, errorMessage }: Job, faults?: string | null): Error {
  if (faults) return new UncrossError(errorCode as ErrorCode, JSON.parse(faults) as Fault[]);
  const code = errorCode !== null && errorCode in STATUS ? (errorCode as Refusal["code"]) : "UNAVAILABLE";
  return new Refusal(code, errorMessage ?? "");
}
