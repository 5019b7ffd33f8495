import type { Queryable } from "../client.js";
import type { Job } from "../generated/client.js";

export function findJobs(db: Queryable, ids: string[]): Promise<Job[]> {
  return db.job.findMany({ where: { id: { in: ids } } });
}

export async function findJobsByKey(db: Queryable, workspace: string, keys: string[]): Promise<Job[]> {
  if (keys.length === 0) return [];
  return db.job.findMany({ where: { workspace, idempotencyKey: { in: keys } } });
}
