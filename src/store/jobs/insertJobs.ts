import type { Model, Weights } from "../../core/model/costModel.js";
import type { Algorithm } from "../../core/solvers/engines/table.js";
import { VERSION } from "../../package.js";
import { asTable, type Queryable, selecting } from "../client.js";
import { type Job, Prisma } from "../generated/client.js";

/** The content hash of each of these instances that exists. None can be deleted until the transaction ends. */
export async function holdInstances(db: Queryable, workspace: string, ids: string[]) {
  const rows = await db.$queryRaw<{ id: string; hash: string; workspace: string }[]>`
    SELECT id, content_hash AS hash, workspace FROM instances WHERE id = ANY(${ids}::uuid[])
    ORDER BY id FOR KEY SHARE`;
  return new Map(rows.filter((row) => row.workspace === workspace).map((row) => [row.id, row.hash]));
}

/** One solve, with its options checked and its defaults filled in. The instance is the workspace's own. */
export interface JobRequest {
  instanceId: string;
  model: Model;
  /** Present under `WEIGHTED`. */
  weights?: Weights;
  algorithm: Algorithm;
  timeLimitSeconds: number;
  memoryLimitBytes: number;
  threads: number;
  /** Neither answer from the store nor start from the best known layout. */
  fresh: boolean;
  keep?: Keep;
  warnings?: string[];
  tags?: string[];
  priority?: number;
  webhook?: string;
  traceparent?: string;
  batchId?: string;
  idempotencyKey?: string;
  /** Of the request before its defaults were filled in, which may be others next time. It goes with a key. */
  requestHash?: string;
}

export type NewJob = JobRequest & Pick<Job, "id" | "turn">;

/** An earlier map to stay close to. */
export interface Keep {
  /** The `keep` option of `solve`, or the sections `solve` and `keep` of a map's document, as JSON text. */
  json: string;
  jobId?: string;
  changePrice?: number;
}

/** Makes an insert give rows of the type `Job`. */
const RETURNING_JOBS = Prisma.sql`RETURNING ${selecting(Object.keys(Prisma.JobScalarFieldEnum))}`;

/** Gives the stored rows, which saves their submitters a query, unless they are a batch's. */
export async function insertJobs(db: Queryable, workspace: string, jobs: NewJob[]): Promise<Job[]> {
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
