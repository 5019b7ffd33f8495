import type { Queryable } from "../client.js";
import type { Job } from "../generated/client.js";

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
