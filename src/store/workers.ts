// Each worker says now and then that it can take jobs. These are SQL for the database's clock.
import type { Queryable } from "./client.js";

/** It counts as live for so many seconds from now. The rows of workers that have gone are cleared on the way. */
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
