// The rows are the promise to the caller, so nobody waits for the tickets.
import { randomUUID } from "node:crypto";
import { VERSION } from "../package.js";
import { findBestResults } from "../store/bestResults.js";
import type { Queryable } from "../store/client.js";
import type { Job, Prisma } from "../store/generated/client.js";
import { type BatchOptions, findBatchByKey, insertBatch } from "../store/jobs/batches.js";
import { findJobs, findJobsByKey, type JobKind, type SolveJob, type Ticket } from "../store/jobs/findJobs.js";
import { holdInstances, insertJobs, type JobRequest, type NewJob } from "../store/jobs/insertJobs.js";
import { storedAnswer } from "../store/jobs/storedSolution.js";
import { lockQueue, type QueuePlace, sortByPriority } from "../store/jobs/turns.js";
import { type JobUpdate, updateJobs } from "../store/jobs/updateJobs.js";
import { bulkTransaction } from "../store/transactions.js";
import { differenceFrom, isRepeatOf, keyConflict, type KeyedJob } from "./idempotency.js";
import type { JobContext } from "./jobContext.js";
import { type QueueName, shortTicket } from "./queues.js";
import { Refusal } from "./refusal.js";

const JOBS_PER_STATEMENT = 500;
const NO_ROOM = "The workspace's queue has no room for this. Wait for jobs to end, or cancel some.";

export const instanceDeleted = () => new Refusal("NOT_FOUND", "The instance has been deleted.");

/** Gives each request its job or its refusal. */
export async function submitJobs(
  { db, queues, shortSeconds }: JobContext,
  quota: number,
  workspace: string,
  requests: JobRequest[],
) {
  const { outcomes, jobs, tickets, isBusy } = await bulkTransaction(db, async (tx) => {
    const place = await lockQueue(tx, workspace, "solve");
    const admitted = await admit(tx, workspace, quota, requests, place);
    const stale = admitted.outcomes
      .filter((id) => typeof id === "string")
      .filter((id) => !admitted.jobs.has(id));
    if (stale.length > 0) for (const job of await findJobs(tx, stale)) admitted.jobs.set(job.id, job);
    return { ...admitted, ...place };
  });
  void queues.add(withShortTickets(tickets, isBusy && shortSeconds > 0));
  return outcomes.map((outcome) =>
    typeof outcome === "string"
      ? ((jobs.get(outcome) as SolveJob | undefined) ?? instanceDeleted())
      : outcome,
  );
}

/** Stores all of the jobs or none, and gives the batch's id. */
export async function submitBatch(
  { db, queues }: JobContext,
  quota: number,
  workspace: string,
  requests: JobRequest[],
  options: BatchOptions,
): Promise<string> {
  const { idempotencyKey, requestHash } = options;
  const { id, tickets } = await bulkTransaction(db, async (tx) => {
    const place = await lockQueue(tx, workspace, "solve");
    const earlier = await findBatchByKey(tx, workspace, idempotencyKey);
    if (isRepeatOf(earlier, requestHash)) return { id: earlier.id, tickets: [] };
    const { id } = await insertBatch(tx, { ...options, workspace });
    const inBatch = requests.map((one) => ({ ...one, batchId: id }));
    const { outcomes, tickets } = await admit(tx, workspace, quota, inBatch, place);
    const refusal = outcomes.find((outcome) => outcome instanceof Refusal);
    if (refusal) throw refusal;
    return { id, tickets };
  });
  void queues.add(tickets);
  return id;
}

/** Runs `work` in a transaction, in which `submit` stores a solve and gives its id. */
export async function submitAlongside<Result>(
  { db, queues, shortSeconds }: JobContext,
  quota: number,
  workspace: string,
  work: (tx: Queryable, submit: (request: JobRequest) => Promise<string>) => Promise<Result>,
): Promise<Result> {
  let tickets: Ticket[] = [];
  const result = await bulkTransaction(db, (tx) => {
    tickets = [];
    return work(tx, async (request) => {
      const place = await lockQueue(tx, workspace, "solve");
      const admitted = await admit(tx, workspace, quota, [request], place);
      const [outcome] = admitted.outcomes;
      if (outcome instanceof Refusal) throw outcome;
      tickets.push(...withShortTickets(admitted.tickets, place.isBusy && shortSeconds > 0));
      return outcome;
    });
  });
  void queues.add(tickets);
  return result;
}

const withShortTickets = (tickets: Ticket[], mayTry: boolean) =>
  mayTry ? [...tickets, ...tickets.map(shortTicket)] : tickets;

export type OtherJob = Omit<Prisma.JobCreateManyInput, "id" | "state" | "turn" | "productVersion"> & {
  kind: JobKind;
  queue: QueueName;
};

/** Stores a job that is no solve. `alongside` runs in the same transaction. */
export async function enqueue(
  { db, queues }: JobContext,
  job: OtherJob,
  alongside?: (tx: Queryable, job: Job) => Promise<unknown>,
): Promise<Job> {
  const stored = await bulkTransaction(db, async (tx) => {
    const { turn } = await lockQueue(tx, job.workspace, job.queue);
    const row = await tx.job.create({
      data: { ...job, id: randomUUID(), state: "QUEUED", turn, productVersion: VERSION },
    });
    await alongside?.(tx, row);
    return row;
  });
  void queues.add([stored]);
  return stored;
}

/** Stores the solves that can be taken. Gives each its id or its refusal, and the rows of the new ones that wait. */
async function admit(
  db: Queryable,
  workspace: string,
  quota: number,
  requests: JobRequest[],
  place: QueuePlace,
) {
  const mayFillUp = place.mostWaiting + requests.length > quota;
  const room =
    quota - (mayFillUp ? await db.job.count({ where: { workspace, queue: "solve", state: "QUEUED" } }) : 0);
  const keys = requests.flatMap(({ idempotencyKey }) => idempotencyKey ?? []);
  const earlier = await findJobsByKey(db, workspace, keys);
  const byKey = new Map<unknown, KeyedJob & { id: string }>(earlier.map((job) => [job.idempotencyKey, job]));
  const outcomes: (string | Refusal)[] = [];
  const tickets = new Map<string, Ticket>();
  const jobs = new Map<string, Job>();

  for (let first = 0; first < requests.length; first += JOBS_PER_STATEMENT) {
    const group = requests.slice(first, first + JOBS_PER_STATEMENT);
    const hashes = await holdInstances(db, workspace, [...new Set(group.map((one) => one.instanceId))]);
    const asking = group.filter(({ fresh }) => !fresh);
    const best = await findBestResults(
      db,
      asking.map((one) => ({ ...one, workspace, contentHash: hashes.get(one.instanceId) ?? "" })),
    );
    const known = new Map(asking.map((one, index) => [one, best[index]]));
    const newJobs: NewJob[] = [];
    const answers: JobUpdate[] = [];

    const outcomeOf = (request: JobRequest) => {
      const { idempotencyKey: key } = request;
      const repeated = byKey.get(key);
      if (repeated && key !== undefined) {
        const difference = differenceFrom(repeated, request);
        return difference ? keyConflict(key, "job", repeated.id, difference) : repeated.id;
      }
      if (!hashes.has(request.instanceId)) return instanceDeleted();
      const job = { ...request, id: randomUUID(), turn: place.turn + tickets.size };
      const answer = storedAnswer(known.get(request));
      if (answer) answers.push({ job, attempts: 0, claims: false, state: "SUCCEEDED", ...answer });
      else if (tickets.size < room) tickets.set(job.id, { id: job.id, queue: "solve", turn: job.turn });
      else return new Refusal("QUEUE_FULL", NO_ROOM);
      newJobs.push(job);
      if (key !== undefined) byKey.set(key, { ...job, keeps: job.keep !== undefined });
      return job.id;
    };
    outcomes.push(...group.map(outcomeOf));
    for (const job of await insertJobs(db, workspace, newJobs))
      if (tickets.has(job.id)) jobs.set(job.id, job);
    await updateJobs(db, answers, 0);
  }

  const priorities = [place.priority ?? Infinity, ...requests.map(({ priority = 0 }) => priority)];
  // A job that moves back keeps its ticket, until a worker finds that it has come too soon.
  if (priorities.some((priority, index) => priority > priorities[index - 1]))
    for (const ticket of await sortByPriority(db, workspace)) tickets.set(ticket.id, ticket);
  return { outcomes, jobs, tickets: [...tickets.values()] };
}
