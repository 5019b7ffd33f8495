import type { Algorithm } from "../../core/solvers/engines/table.js";
import { findBestResults } from "../bestResults.js";
import { type Queryable, selecting } from "../client.js";
import type { Job } from "../generated/client.js";
import type { KnownResult, StoredObjective } from "../results.js";

export type JobKind = "SOLVE" | "LAY_OUT" | "DRAW" | "NOTIFY";

/** The one kind that users see as a job. */
export type SolveJob = Job & { instanceId: string };
export const isSolve = (job: Job): job is SolveJob => job.kind === "SOLVE";

/** What BullMQ carries of a job. */
export type Ticket = Pick<Job, "id" | "queue" | "turn">;

/** The condition on a job that has not ended. */
export const IS_OPEN = { state: { in: ["QUEUED" as const, "RUNNING" as const] } };

export function isFinal({ state }: Pick<Job, "state">): boolean {
  return state !== "QUEUED" && state !== "RUNNING";
}

export function findJobs(db: Queryable, ids: string[]): Promise<Job[]> {
  return db.job.findMany({ where: { id: { in: ids } } });
}

export async function findJobsByKey(db: Queryable, workspace: string, keys: string[]): Promise<SolveJob[]> {
  if (keys.length === 0) return [];
  return (await db.job.findMany({ where: { workspace, idempotencyKey: { in: keys } } })).filter(isSolve);
}

const OF_ANY_KIND = ["id", "workspace", "input", "traceparent"] as const;
const IN_THE_QUEUE = ["state", "queue", "turn", "attempts"] as const;
const LIMITS = ["timeLimitSeconds", "memoryLimitBytes", "threads"] as const;
const OF_A_SOLVE = ["batchId", "fresh", "keeps", "changePrice", "shortTries"] as const;
const FIELDS = [...OF_ANY_KIND, ...IN_THE_QUEUE, ...LIMITS, ...OF_A_SOLVE];

/** An open job with what running it takes. */
export interface Work extends StoredObjective, Pick<Job, (typeof FIELDS)[number]> {
  kind: JobKind;
  /** Empty for a job that has no instance. */
  instanceId: string;
  algorithm: Algorithm;
  contentHash: string;
  /** A solve's instance as JSON text; null if it is larger than was asked for. */
  content: string | null;
  /** The `keep` option of `solve`, as JSON text, if it has one and `content` is there. */
  earlierMap: string | null;
  /** The best result in the store, unless the job is fresh. */
  known?: KnownResult;
}

/** It is SQL because Prisma cannot leave out a column by its size. */
export async function loadWork(db: Queryable, ids: string[], maxContentBytes = 2 ** 30): Promise<Work[]> {
  const rows = await db.$queryRaw<(Omit<Work, "weights"> & { weights: Work["weights"] | null })[]>`
    SELECT job.*, coalesce(instance_id::text, '') AS "instanceId", content_hash AS "contentHash",
      CASE WHEN fits THEN content END AS content, CASE WHEN fits THEN earlier.json END AS "earlierMap"
    FROM (SELECT ${selecting(FIELDS)}, kind, model, weights, algorithm, instance_id
          FROM jobs WHERE id = ANY(${ids}::uuid[]) AND finished_at IS NULL) job
    LEFT JOIN instances ON instances.id = instance_id AND job.kind = 'SOLVE'
    LEFT JOIN earlier_maps earlier ON keeps AND earlier.job_id = job.id,
    LATERAL (SELECT octet_length(content) + coalesce(octet_length(earlier.json), 0) <= ${maxContentBytes} AS fits) size`;
  const work = rows.map((row): Work => ({ ...row, weights: row.weights ?? undefined }));
  const asking = work.filter(({ fresh, content }) => !fresh && content !== null);
  (await findBestResults(db, asking)).forEach((known, index) => (asking[index].known = known));
  return work;
}
