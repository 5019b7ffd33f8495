import type { Model, Weights } from "../../core/model/costModel.js";
import type { Algorithm } from "../../core/solvers/engines/table.js";
import { findBestResults, type KnownResult } from "../bestResults.js";
import { type Queryable, selecting } from "../client.js";
import type { Job } from "../generated/client.js";
import type { JobKind } from "./findJobs.js";

const OF_ANY_KIND = ["id", "workspace", "input", "traceparent"] as const;
const IN_THE_QUEUE = ["state", "queue", "turn", "attempts"] as const;
const LIMITS = ["timeLimitSeconds", "memoryLimitBytes", "threads"] as const;
const OF_A_SOLVE = ["batchId", "fresh", "keeps", "changePrice", "shortTries"] as const;
const FIELDS = [...OF_ANY_KIND, ...IN_THE_QUEUE, ...LIMITS, ...OF_A_SOLVE];

/** An open job with what running it takes. */
export interface Work extends Pick<Job, (typeof FIELDS)[number]> {
  kind: JobKind;
  /** Empty for a job that has no instance. */
  instanceId: string;
  model: Model;
  weights?: Weights;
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
  const rows = await db.$queryRaw<(Omit<Work, "weights"> & { weights: Weights | null })[]>`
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
