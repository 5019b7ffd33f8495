import { v7 as uuidv7 } from "uuid";
import { groupBy } from "../../core/model/collections.js";
import type { Model } from "../../core/model/costModel.js";
import { bulkTransaction, type Database, type Queryable } from "../client.js";
import type { Batch, JobState, Prisma } from "../generated/client.js";
import type { SolverRun } from "../runs.js";

export type BatchProgress = Awaited<ReturnType<typeof findBatches>>[number];
export type BatchOptions = Partial<Batch> & Pick<Batch, "workspace">;

export function insertBatch(db: Queryable, batch: BatchOptions): Promise<Batch> {
  return db.batch.create({ data: { ...batch, id: uuidv7() } });
}

/** What has ended is counted by its runs, which outlive their jobs. One statement, so that none is counted twice. */
export async function findBatches(db: Queryable, query: Prisma.BatchFindManyArgs) {
  const batches: Batch[] = await db.batch.findMany(query);
  const ids = batches.map(({ id }) => id);
  const groups = await db.$queryRaw<{ id: string; state: JobState; count: number }[]>`
    SELECT batch_id AS id, state::text, count(*)::int FROM jobs
    WHERE batch_id = ANY(${ids}::uuid[]) AND state IN ('QUEUED', 'RUNNING', 'CANCELLED') GROUP BY 1, 2
    UNION ALL SELECT batch_id, CASE WHEN status IS NULL THEN 'FAILED' ELSE 'SUCCEEDED' END, count(*)::int FROM runs
    WHERE batch_id = ANY(${ids}::uuid[]) GROUP BY 1, 2`;
  const groupsOf = groupBy(groups, ({ id }) => id);
  return batches.map((batch) => {
    const counts = { total: 0, queued: 0, running: 0, succeeded: 0, failed: 0, cancelled: 0 };
    for (const { state, count } of groupsOf.get(batch.id) ?? []) {
      counts[state.toLowerCase() as Lowercase<JobState>] += count;
      counts.total += count;
    }
    return { ...batch, ...counts, finished: counts.queued + counts.running === 0 };
  });
}

type BatchSetting = Pick<SolverRun, "solver" | "timeLimitSeconds" | "threads"> & { id: string; model: Model };

/** Each way in which the jobs and runs of these batches were asked for. */
export function findBatchSettings(db: Queryable, ids: string[]): Promise<BatchSetting[]> {
  return db.$queryRaw`
    SELECT batch_id AS id, algorithm AS solver, model, time_limit_seconds AS "timeLimitSeconds", threads
    FROM jobs WHERE batch_id = ANY(${ids}::uuid[])
    UNION SELECT batch_id, solver, split_part(objective, ' ', 1), time_limit_seconds, threads
    FROM runs WHERE batch_id = ANY(${ids}::uuid[]) ORDER BY solver`;
}

/** Jobs go first, so that none ends meanwhile. Their workers stop at the next heartbeat. */
export function deleteBatch(db: Database, id: string): Promise<boolean> {
  return bulkTransaction(db, async (tx) => {
    await tx.job.deleteMany({ where: { batchId: id } });
    await tx.run.deleteMany({ where: { batchId: id } });
    return (await tx.batch.deleteMany({ where: { id } })).count > 0;
  });
}
