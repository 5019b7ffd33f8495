import type { Queryable } from "../client.js";
import type { Batch, JobState } from "../generated/client.js";

export interface BatchProgress extends Batch {
  counts: Record<JobState, number>;
  finished: boolean;
}

export async function findBatches(db: Queryable, ids: string[]): Promise<BatchProgress[]> {
  const batches = await db.batch.findMany({ where: { id: { in: ids } } });
  const groups = await db.job.groupBy({
    by: ["batchId", "state"],
    where: { batchId: { in: ids } },
    _count: true,
  });
  return batches.map((batch) => {
    const counts = { QUEUED: 0, RUNNING: 0, SUCCEEDED: 0, FAILED: 0, CANCELLED: 0 };
    for (const group of groups) if (group.batchId === batch.id) counts[group.state] = group._count;
    return { ...batch, counts, finished: counts.QUEUED + counts.RUNNING === 0 };
  });
}

/** The new batch, or the one that has its idempotency key already. The workspace's queue must be locked. */
export async function ensureBatch(
  db: Queryable,
  batch: Omit<Batch, "createdAt">,
): Promise<{ id: string; created: boolean }> {
  const { workspace, idempotencyKey } = batch;
  const earlier =
    idempotencyKey !== null && (await db.batch.findFirst({ where: { workspace, idempotencyKey } }));
  if (earlier) return { id: earlier.id, created: false };
  await db.batch.create({ data: batch });
  return { id: batch.id, created: true };
}
