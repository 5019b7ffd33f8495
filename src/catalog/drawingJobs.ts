// What schematics and pictures share: a request makes a job, and waits for its end.
import { randomUUID } from "node:crypto";
import { type ErrorCode, type Fault, UncrossError } from "../core/model/errors.js";
import type { QueueName } from "../jobs/queues.js";
import { Refusal, STATUS } from "../jobs/refusal.js";
import type { JobService } from "../jobs/startJobService.js";
import { instanceDeleted } from "../jobs/submitJobs.js";
import { currentTraceparent } from "../jobs/trace.js";
import { lastOf, LATE, within } from "../jobs/waiting.js";
import { VERSION } from "../package.js";
import { bulkTransaction, isDuplicate, isMissingParent, type Queryable } from "../store/client.js";
import type { Job } from "../store/generated/client.js";
import type { Asker } from "../store/instanceSearch.js";
import type { JobKind } from "../store/jobs/findJobs.js";
import { countLiveWorkers, lockQueue } from "../store/jobs/turns.js";
import { type Limits, MIB } from "./limits.js";

/** A request of a workspace. `gone` aborts when nobody waits for its answer any more. */
export interface Requester extends Asker {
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

/** `alongside` runs in the same transaction. Resolves to undefined if it finds that another request has stored the same first. */
export async function enqueueDrawing(
  { db, jobs, limits, workspace }: Requester,
  wanted: { kind: JobKind; queue: QueueName; instanceId?: string; input?: string },
  alongside: (tx: Queryable, jobId: string) => Promise<unknown>,
): Promise<Job | undefined> {
  const budget = { timeLimitSeconds: limits.taskSeconds, memoryLimitBytes: limits.taskMemoryMiB * MIB };
  const origin = { id: randomUUID(), workspace, traceparent: currentTraceparent(), productVersion: VERSION };
  try {
    const job = await bulkTransaction(db, async (tx) => {
      const { turn } = await lockQueue(tx, workspace, wanted.queue);
      const row = await tx.job.create({ data: { ...wanted, ...budget, ...origin, state: "QUEUED", turn } });
      await alongside(tx, row.id);
      return row;
    });
    void jobs.queues.add([job]);
    return job;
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
