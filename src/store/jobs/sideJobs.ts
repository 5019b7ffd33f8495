import type { Queryable } from "../client.js";
import type { Job } from "../generated/client.js";

/**
 * Picks a waiting job that belongs to no batch and has been tried fewer than `mostTries` times, and counts the
 * try. Those tried least come first, and among them workspaces take turns. No two callers get the same try.
 */
export async function takeSideTry(
  db: Queryable,
  { mostTries, submittedBefore }: { mostTries: number; submittedBefore: Date },
): Promise<Pick<Job, "id" | "sideTries"> | undefined> {
  const waiting = { state: "QUEUED", batchId: null, attempts: 0 } as const;
  const job = await db.job.findFirst({
    where: { ...waiting, sideTries: { lt: mostTries }, createdAt: { lt: submittedBefore } },
    orderBy: [{ sideTries: "asc" }, { turn: "asc" }],
    select: { id: true, sideTries: true },
  });
  if (!job) return undefined;
  const { count } = await db.job.updateMany({
    where: { ...waiting, ...job },
    data: { sideTries: { increment: 1 } },
  });
  return count > 0 ? job : undefined;
}
