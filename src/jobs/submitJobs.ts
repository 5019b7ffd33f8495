// The rows are the promise to the caller, so nobody waits for the tickets.
import { randomUUID } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { quote } from "../core/model/errors.js";
import type { Algorithm } from "../core/solvers/engines/table.js";
import { VERSION } from "../package.js";
import { findBestResults } from "../store/bestResults.js";
import { asTable, bulkTransaction, type Queryable, selecting } from "../store/client.js";
import { type Job, Prisma } from "../store/generated/client.js";
import { type BatchOptions, insertBatch } from "../store/jobs/batches.js";
import { findJobs, findJobsByKey, type SolveJob, type Ticket } from "../store/jobs/findJobs.js";
import { lockQueue, sortByPriority } from "../store/jobs/turns.js";
import { type JobUpdate, updateJobs } from "../store/jobs/updateJobs.js";
import { storedAnswer, type StoredObjective } from "../store/results.js";
import { groupCommit } from "./groupCommit.js";
import { type JobContext, shortTicket } from "./queues.js";
import { Refusal } from "./refusal.js";

type Budget = "timeLimitSeconds" | "memoryLimitBytes" | "threads";
type Notes = "warnings" | "tags" | "webhook" | "traceparent" | "batchId" | "idempotencyKey" | "requestHash";

/** One solve, with its options checked and its defaults filled in. The instance is the workspace's own. */
export interface JobRequest extends StoredObjective, Pick<Job, Budget | "fresh">, Partial<Pick<Job, Notes>> {
  instanceId: string;
  algorithm: Algorithm;
  priority?: number;
  keep?: Keep;
}

/** An earlier map to stay close to. */
export interface Keep {
  /** The `keep` option of `solve`, or the sections `solve` and `keep` of a map's document, as JSON text. */
  json: string;
  jobId?: string;
  changePrice?: number;
}

type NewJob = JobRequest & Pick<Job, "id" | "turn">;
type Admit = (requests: JobRequest[]) => ReturnType<typeof admit>;

const JOBS_PER_STATEMENT = 500;
const GATHER_MS = 2;
const NO_ROOM = "The workspace's queue has no room for this. Wait for jobs to end, or cancel some.";
/** Makes an insert give rows of the type `Job`. */
const RETURNING_JOBS = Prisma.sql`RETURNING ${selecting(Object.keys(Prisma.JobScalarFieldEnum))}`;

export const instanceDeleted = () => new Refusal("NOT_FOUND", "The instance has been deleted.");

/** A workspace may have `quota` jobs waiting. */
export function submitting({ db, queues, shortSeconds }: JobContext, quota: number) {
  /** Runs `work` in a transaction, in which it may admit solves. Their tickets follow the commit. */
  async function transaction<Result>(
    workspace: string,
    work: (tx: Queryable, admit: Admit) => Promise<Result>,
  ) {
    let tickets: Ticket[] = [];
    const result = await bulkTransaction(db, (tx) => {
      tickets = [];
      return work(tx, async (requests) => {
        const admitted = await admit(tx, workspace, quota, requests);
        const mayTry = admitted.isBusy && shortSeconds > 0 && !requests.at(0)?.batchId;
        tickets = tickets.concat(admitted.tickets, mayTry ? admitted.tickets.map(shortTicket) : []);
        return admitted;
      });
    });
    void queues.add(tickets);
    return result;
  }

  const submitEach = (workspace: string, requests: JobRequest[]) =>
    transaction(workspace, async (tx, admit) => {
      const { outcomes, jobs } = await admit(requests);
      const stale = outcomes.filter((id) => typeof id === "string").filter((id) => !jobs.has(id));
      if (stale.length > 0) for (const job of await findJobs(tx, stale)) jobs.set(job.id, job);
      const jobOf = (id: string) => (jobs.get(id) as SolveJob | undefined) ?? instanceDeleted();
      return outcomes.map((outcome) => (outcome instanceof Refusal ? outcome : jobOf(outcome)));
    });

  /** Stores all of the jobs or none, and gives the batch's id. */
  const submitBatch = (batch: BatchOptions, requests: JobRequest[]) =>
    transaction(batch.workspace, async (tx, admit) => {
      await lockQueue(tx, batch.workspace, "solve");
      const earlier = await findRepeated(tx, batch);
      if (earlier) return earlier.id;
      const { id } = await insertBatch(tx, batch);
      idsOf(await admit(requests.map((one) => ({ ...one, batchId: id }))));
      return id;
    });

  /** `submit` resolves once the job is stored: from then on it reaches exactly one final state. */
  return { submit: groupCommit<JobRequest, SolveJob>(submitEach, GATHER_MS), submitBatch, transaction };
}

/** Throws the first refusal, and so takes the transaction back. */
export function idsOf({ outcomes }: { outcomes: (string | Refusal)[] }): string[] {
  for (const outcome of outcomes) if (outcome instanceof Refusal) throw outcome;
  return outcomes as string[];
}

/** Stores the solves that can be taken. Gives each its id or its refusal, and the rows of the new ones that wait. */
async function admit(db: Queryable, workspace: string, quota: number, requests: JobRequest[]) {
  const place = await lockQueue(db, workspace, "solve");
  const mayFillUp = place.mostWaiting + requests.length > quota;
  const room =
    quota - (mayFillUp ? await db.job.count({ where: { workspace, queue: "solve", state: "QUEUED" } }) : 0);
  const keys = requests.flatMap(({ idempotencyKey }) => idempotencyKey ?? []);
  const earlier = await findJobsByKey(db, workspace, keys);
  const byKey = new Map<unknown, KeyedJob>(earlier.map((job) => [job.idempotencyKey, job]));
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
      if (repeated && key != null) {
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
      if (key != null) byKey.set(key, { ...job, keeps: job.keep !== undefined });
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
  return { outcomes, jobs, tickets: [...tickets.values()], isBusy: place.isBusy };
}

/** The content hash of each of these instances that exists. None can be deleted until the transaction ends. */
async function holdInstances(db: Queryable, workspace: string, ids: string[]) {
  const rows = await db.$queryRaw<{ id: string; hash: string; workspace: string }[]>`
    SELECT id, content_hash AS hash, workspace FROM instances WHERE id = ANY(${ids}::uuid[])
    ORDER BY id FOR KEY SHARE`;
  return new Map(rows.filter((row) => row.workspace === workspace).map((row) => [row.id, row.hash]));
}

/** Gives the stored rows, which saves their submitters a query, unless they are a batch's. */
async function insertJobs(db: Queryable, workspace: string, jobs: NewJob[]): Promise<Job[]> {
  if (jobs.length === 0) return [];
  const filled = jobs.map(({ keep, warnings = [], tags = [], priority = 0, ...job }) => {
    const keeping = { keeps: keep !== undefined, keepJobId: keep?.jobId, changePrice: keep?.changePrice };
    return { ...job, ...keeping, warnings, tags, priority };
  });
  const { columns, rows } = asTable("jobs", filled);
  const stored = await db.$queryRaw<Job[]>`
    INSERT INTO jobs (workspace, state, product_version, ${columns})
    SELECT ${workspace}, 'QUEUED', ${VERSION}, ${columns} FROM ${rows}
    ${jobs[0].batchId === undefined ? RETURNING_JOBS : Prisma.empty}`;
  const earlierMaps = jobs.flatMap(({ id, keep }) => (keep ? { jobId: id, json: keep.json } : []));
  if (earlierMaps.length > 0) await db.earlierMap.createMany({ data: earlierMaps });
  return stored;
}

// A key that comes again must come with the same request. A request is the same if it was written the same,
// which its hash tells even after the service's defaults have changed, or if it comes to the same settings.
const SETTING_NAMES = {
  model: "model",
  weights: "weights",
  algorithm: "algorithm",
  timeLimitSeconds: "time limit",
  memoryLimitBytes: "memory limit",
  threads: "number of threads",
  fresh: "value of fresh",
  priority: "priority",
  tags: "tags",
  webhook: "webhook",
};

type Setting = keyof typeof SETTING_NAMES;
type KeyedJob = Partial<Record<Setting | "instanceId" | "requestHash", unknown>> & Pick<Job, "id" | "keeps">;

/** What sets a request apart from the job that has its key, if anything does. */
function differenceFrom(earlier: KeyedJob, request: JobRequest): string | undefined {
  if (earlier.requestHash && earlier.requestHash === request.requestHash) return undefined;
  if (earlier.instanceId !== request.instanceId) return "instance";
  const names = Object.keys(SETTING_NAMES) as Setting[];
  const other = names.find((name) => !isDeepStrictEqual(earlier[name] ?? null, request[name] ?? null));
  if (other) return SETTING_NAMES[other];
  return earlier.keeps || request.keep ? "earlier map" : undefined;
}

/** The batch that has the request's key, if one does. Throws if it was made by another request. */
export async function findRepeated(db: Queryable, { workspace, idempotencyKey, requestHash }: BatchOptions) {
  if (idempotencyKey == null) return null;
  const earlier = await db.batch.findFirst({ where: { workspace, idempotencyKey } });
  if (!earlier || earlier.requestHash === requestHash) return earlier;
  throw keyConflict(idempotencyKey, "batch", earlier.id, "library or options");
}

function keyConflict(key: string, kind: "job" | "batch", id: string, difference: string): Refusal {
  return new Refusal(
    "IDEMPOTENCY_CONFLICT",
    `The idempotency key ${quote(key)} belongs to ${kind} ${id}, which differs from this request in its ${difference}. Use a new key for each new request.`,
  );
}
