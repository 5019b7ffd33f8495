// How the queue and its workers stand. These are SQL for the database's clock.
import type { Queryable } from "../client.js";

/** True for one caller in each period, however many processes ask. */
export async function takeQueueCheck(db: Queryable, periodSeconds: number): Promise<boolean> {
  const taken = await db.$executeRaw`
    UPDATE queue SET checked_at = now()
    WHERE abs(extract(epoch FROM now() - checked_at)) > ${periodSeconds}::float8`;
  return taken > 0;
}

type QueueFigures = Record<"queued" | "running" | "due" | "oldestQueuedSeconds", number>;

/** `due` counts the open jobs that must have a ticket by now. Those of the newest may be on their way. */
export async function queueFigures(db: Queryable, queue = "solve"): Promise<QueueFigures> {
  const [figures] = await db.$queryRaw<[QueueFigures]>`
    SELECT
      count(*) FILTER (WHERE state = 'QUEUED')::int AS queued,
      count(*) FILTER (WHERE state = 'RUNNING')::int AS running,
      count(*) FILTER (WHERE created_at < now() - interval '1 second')::int AS due,
      coalesce(extract(epoch FROM now() - min(created_at) FILTER (WHERE state = 'QUEUED')), 0)::float8
        AS "oldestQueuedSeconds"
    FROM jobs WHERE state IN ('QUEUED', 'RUNNING') AND queue = ${queue}`;
  return figures;
}

/**
 * Each worker says now and then that it can take jobs, and counts as live for so many seconds from now. The rows of
 * workers that have gone are cleared on the way.
 */
export async function markLive(db: Queryable, id: string, seconds: number): Promise<void> {
  await db.$executeRaw`
    WITH cleared AS (DELETE FROM workers WHERE live_until < now() - interval '1 hour' AND id <> ${id}::uuid)
    INSERT INTO workers VALUES (${id}::uuid, now() + make_interval(secs => ${seconds}))
    ON CONFLICT (id) DO UPDATE SET live_until = excluded.live_until`;
}

export async function countLiveWorkers(db: Queryable): Promise<number> {
  const [{ count }] = await db.$queryRaw<[{ count: number }]>`
    SELECT count(*)::int FROM workers WHERE live_until > now()`;
  return count;
}
