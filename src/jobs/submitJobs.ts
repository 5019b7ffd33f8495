import { randomUUID } from "node:crypto";
import { ensureBatch } from "../store/jobs/batches.js";
import type { Ticket } from "../store/jobs/columns.js";
import { lockQueue } from "../store/jobs/insertJobs.js";
import { retryOnDeadlock } from "../store/jobs/retryOnDeadlock.js";
import { admitJobs, type Submission } from "./admitJobs.js";
import type { JobContext } from "./jobContext.js";
import { type Job, JobRefusal, type JobRequest } from "./jobService.js";

const JOBS_PER_STATEMENT = 200;

function ticketsOf(outcomes: (Job | JobRefusal)[]): Ticket[] {
  return outcomes.flatMap((job) =>
    job instanceof JobRefusal || job.state !== "QUEUED" ? [] : [{ id: job.id, turn: job.turn }],
  );
}

/** The rows are the promise to the caller, so nobody waits for the tickets. */
export async function submitJobs(
  { db, tickets }: JobContext,
  workspace: string,
  quota: number,
  submissions: Submission[],
): Promise<(Job | JobRefusal)[]> {
  const outcomes = await retryOnDeadlock(() =>
    db.$transaction(async (tx) => {
      const place = await lockQueue(tx, workspace, { quota, wanted: submissions.length });
      return admitJobs(tx, workspace, submissions, place);
    }),
  );
  void tickets.add(ticketsOf(outcomes));
  return outcomes;
}

/** Stores all of the jobs or none, and gives the batch's id. */
export async function submitBatch(
  { db, tickets }: JobContext,
  workspace: string,
  quota: number,
  requests: JobRequest[],
  { libraryId, idempotencyKey }: { libraryId?: string; idempotencyKey?: string },
): Promise<string> {
  const batch = {
    id: randomUUID(),
    workspace,
    libraryId: libraryId ?? null,
    idempotencyKey: idempotencyKey ?? null,
  };
  const { id, waiting } = await retryOnDeadlock(() =>
    db.$transaction(async (tx) => {
      const place = await lockQueue(tx, workspace, { quota, wanted: requests.length });
      const { id, created } = await ensureBatch(tx, batch);
      const waiting: Ticket[] = [];
      for (let first = 0; created && first < requests.length; first += JOBS_PER_STATEMENT) {
        const part = requests
          .slice(first, first + JOBS_PER_STATEMENT)
          .map((request) => ({ ...request, batchId: id }));
        const outcomes = await admitJobs(tx, workspace, part, place);
        const refusal = outcomes.find((outcome) => outcome instanceof JobRefusal);
        if (refusal) throw refusal;
        waiting.push(...ticketsOf(outcomes));
      }
      return { id, waiting };
    }),
  );
  void tickets.add(waiting);
  return id;
}
