// The tries that a busy worker gives to waiting jobs: see workers/sideLane.ts.
import type { Queryable } from "../client.js";
import type { Job } from "../generated/client.js";

type SideJob = Pick<Job, "id" | "sideTries">;

const WAITING = { state: "QUEUED", batchId: null, attempts: 0 } as const;

/** A waiting job that belongs to no batch. Those tried least come first, and among them workspaces take turns. */
export function nextSideJob(
  db: Queryable,
  mostTries: number,
  submittedBefore: Date,
): Promise<SideJob | null> {
  return db.job.findFirst({
    where: { ...WAITING, sideTries: { lt: mostTries }, createdAt: { lt: submittedBefore } },
    orderBy: [{ sideTries: "asc" }, { turn: "asc" }],
    select: { id: true, sideTries: true },
  });
}

/** As `nextSideJob`, and counts the try. No two callers get the same one. */
export async function takeSideTry(
  db: Queryable,
  mostTries: number,
  submittedBefore: Date,
): Promise<SideJob | undefined> {
  const job = await nextSideJob(db, mostTries, submittedBefore);
  if (!job) return undefined;
  const { count } = await db.job.updateMany({
    where: { ...WAITING, ...job },
    data: { sideTries: { increment: 1 } },
  });
  return count > 0 ? job : undefined;
}

export async function returnSideTry(db: Queryable, id: string): Promise<void> {
  await db.job.updateMany({ where: { id }, data: { sideTries: { decrement: 1 } } });
}
