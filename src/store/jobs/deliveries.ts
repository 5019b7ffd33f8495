// The jobs that deliver webhooks. Their `warnings` say why each try has failed.
import type { Queryable } from "../client.js";
import type { Job } from "../generated/client.js";

export const findDeliveries = (db: Queryable, jobIds: string[]) =>
  db.job.findMany({ where: { aboutId: { in: jobIds } } }) as Promise<(Job & { aboutId: string })[]>;

/** Deletes those that have ended, and whose job is gone, so that nobody can ask how they went. */
export function deleteOrphanedDeliveries(db: Queryable): Promise<number> {
  return db.$executeRaw`
    DELETE FROM jobs delivery WHERE about_id IS NOT NULL AND finished_at IS NOT NULL
      AND NOT EXISTS (SELECT FROM jobs WHERE id = delivery.about_id)`;
}
