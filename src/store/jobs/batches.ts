import { v7 as uuidv7 } from "uuid";
import { groupBy } from "../../core/model/collections.js";
import type { Queryable } from "../client.js";
import type { Batch, JobState, Prisma } from "../generated/client.js";
import { parseObjectiveKey } from "../objectiveKey.js";

export type BatchProgress = Awaited<ReturnType<typeof withCounts>>[number];

export async function findBatches(db: Queryable, ids: string[]): Promise<BatchProgress[]> {
  return withCounts(db, await db.batch.findMany({ where: { id: { in: ids } } }));
}

export function findBatchByKey(
  db: Queryable,
  workspace: string,
  idempotencyKey: string,
): Promise<Batch | null> {
  return db.batch.findUnique({ where: { workspace_idempotencyKey: { workspace, idempotencyKey } } });
}

export function insertBatch(db: Queryable, batch: Partial<Batch> & Pick<Batch, "workspace">): Promise<Batch> {
  return db.batch.create({ data: { ...batch, id: uuidv7() } });
}

export type BatchOptions = Partial<Pick<Batch, "libraryId" | "name" | "warnings">> & {
  idempotencyKey?: string;
  requestHash?: string;
};

/** Newest first. */
export async function listBatches(
  db: Queryable,
  where: Prisma.BatchWhereInput,
  take: number,
  after?: [time: number, id: string],
): Promise<BatchProgress[]> {
  const older = after && {
    createdAt: { lte: new Date(after[0]) },
    OR: [{ createdAt: { lt: new Date(after[0]) } }, { id: { lt: after[1] } }],
  };
  const orderBy = [{ createdAt: "desc" as const }, { id: "desc" as const }];
  return withCounts(db, await db.batch.findMany({ where: { ...where, ...older }, orderBy, take }));
}

/** An imported batch has runs in place of jobs. */
async function withCounts(db: Queryable, batches: Batch[]) {
  const where = { batchId: { in: batches.map(({ id }) => id) } };
  const jobs = await db.job.groupBy({ by: ["batchId", "state"], where, _count: true });
  const runs = batches.some(({ imported }) => imported)
    ? await db.importedRun.groupBy({ by: ["batchId", "status"], where, _count: true })
    : [];
  const ended = runs.map((group) => ({ ...group, state: group.status === null ? "FAILED" : "SUCCEEDED" }));
  const groupsOf = groupBy([...jobs, ...ended], ({ batchId }) => batchId);
  return batches.map((batch) => {
    const counts = { total: 0, queued: 0, running: 0, succeeded: 0, failed: 0, cancelled: 0 };
    for (const { state, _count } of groupsOf.get(batch.id) ?? []) {
      counts[state.toLowerCase() as Lowercase<JobState>] += _count;
      counts.total += _count;
    }
    return { ...batch, ...counts, finished: counts.queued + counts.running === 0 };
  });
}

const SETTING = ["batchId", "algorithm", "timeLimitSeconds", "threads"] as const;

/** Each way in which the jobs of these batches were asked to run. */
export async function findBatchSettings(db: Queryable, ids: string[]) {
  const where = { batchId: { in: ids } };
  const jobs = await db.job.groupBy({ by: [...SETTING, "model"], where });
  const runs = await db.importedRun.groupBy({ by: [...SETTING, "objective"], where });
  const settings = [...jobs, ...runs.map((run) => ({ ...run, ...parseObjectiveKey(run.objective) }))];
  return settings.map((setting) => ({ ...setting, batchId: setting.batchId ?? "" }));
}
