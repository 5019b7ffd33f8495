// A waiting job has a turn, which is its priority in BullMQ: the lowest runs next. A workspace's jobs get turns one
// after another, starting no earlier than the job that runs next. So a newcomer's first job is served at once,
// however long the others' queues, and from then on all take turns.
import type { Queryable } from "../client.js";
import type { Ticket } from "./findJobs.js";

interface QueuePlace {
  /** The turn of the workspace's next job. */
  turn: number;
  /** It has no more waiting jobs than this. */
  mostWaiting: number;
  /** Of its last waiting job. */
  priority: number | null;
  /** Whether a worker runs a long job that is not a batch's. */
  isBusy: boolean;
}

/** Locks a workspace's part of a queue until the transaction ends, and finds its end. */
export async function lockQueue(db: Queryable, workspace: string, queue: string): Promise<QueuePlace> {
  await db.$executeRaw`SELECT pg_advisory_xact_lock(hashtext(${queue}), hashtext(${workspace}))`;
  // One statement, so that both ends are of the same moment.
  const [place] = await db.$queryRaw<[QueuePlace]>`
    SELECT coalesce(last.turn + 1, head, 1) AS turn, coalesce(last.turn + 1 - head, 0) AS "mostWaiting", priority,
      (SELECT min(turn) FROM jobs WHERE state = 'RUNNING' AND queue = ${queue} AND batch_id IS NULL) IS NOT NULL AS "isBusy"
    FROM (SELECT min(turn) AS head FROM jobs WHERE state = 'QUEUED' AND queue = ${queue}) first
    LEFT JOIN (SELECT turn, priority FROM jobs WHERE state = 'QUEUED' AND queue = ${queue} AND workspace = ${workspace}
               ORDER BY turn DESC LIMIT 1) last ON true`;
  return place;
}

/**
 * Deals a workspace's turns out anew among its waiting solves, by their priority. It holds the same turns as before,
 * so no other workspace waits longer. Gives those that have moved forward.
 */
export async function sortByPriority(db: Queryable, workspace: string): Promise<Ticket[]> {
  return db.$queryRaw`
    WITH waiting AS (
      SELECT id, turn, row_number() OVER (ORDER BY turn, sequence) AS place,
        row_number() OVER (ORDER BY priority DESC, turn, sequence) AS due
      FROM jobs WHERE state = 'QUEUED' AND queue = 'solve' AND workspace = ${workspace}
    ), moved AS (
      UPDATE jobs SET turn = taken.turn FROM waiting mover JOIN waiting taken ON taken.place = mover.due
      WHERE jobs.id = mover.id AND taken.turn <> mover.turn
      RETURNING jobs.id, queue, jobs.turn, mover.turn AS earlier
    )
    SELECT id, queue, turn FROM moved WHERE turn < earlier`;
}

/** For those of these solves that wait: 1 for the next to run, of all workspaces. */
export function queuePositions(db: Queryable, ids: string[]): Promise<{ id: string; position: number }[]> {
  return db.$queryRaw`
    SELECT * FROM (
      SELECT id, row_number() OVER (ORDER BY turn, sequence)::int AS position FROM jobs
      WHERE state = 'QUEUED' AND queue = 'solve' AND turn <= (SELECT max(turn) FROM jobs WHERE id = ANY(${ids}::uuid[]))
    ) waiting WHERE id = ANY(${ids}::uuid[])`;
}

/** Waiting solves that belong to no batch. Those tried least come first, and among them workspaces take turns. */
export function findUntried(db: Queryable, mostTries: number, take: number) {
  return db.job.findMany({
    where: { state: "QUEUED", queue: "solve", batchId: null, attempts: 0, shortTries: { lt: mostTries } },
    orderBy: [{ shortTries: "asc" }, { turn: "asc" }],
    select: { id: true, queue: true, turn: true, shortTries: true },
    take,
  });
}

/** Turns only rise while a queue is never empty. Once the first is past `highest`, all move down at one stroke. */
export async function renumberTurns(db: Queryable, queue: string, highest: number): Promise<boolean> {
  const moved = await db.$executeRaw`
    UPDATE jobs SET turn = greatest(turn - ${highest}, 1) WHERE state IN ('QUEUED', 'RUNNING') AND queue = ${queue}
      AND (SELECT min(turn) FROM jobs WHERE state = 'QUEUED' AND queue = ${queue}) > ${highest}`;
  return moved > 0;
}

// How the queue and its workers stand. These are SQL for the database's clock.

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
