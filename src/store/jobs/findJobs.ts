import type { Queryable } from "../client.js";
import type { Job } from "../generated/client.js";
import { JOB_COLUMNS } from "./columns.js";

export function findJobs(db: Queryable, ids: string[]): Promise<Job[]> {
  return db.$queryRaw`SELECT ${JOB_COLUMNS} FROM jobs WHERE id = ANY(${ids}::uuid[])`;
}

export async function findJobsByKey(db: Queryable, workspace: string, keys: string[]): Promise<Job[]> {
  if (keys.length === 0) return [];
  return db.$queryRaw`
    SELECT ${JOB_COLUMNS} FROM jobs WHERE workspace = ${workspace} AND idempotency_key = ANY(${keys}::text[])`;
}
