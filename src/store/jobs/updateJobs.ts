import { VERSION } from "../../package.js";
import { recordResults } from "../bestResults.js";
import { columnOf, jsonTexts, type Queryable } from "../client.js";
import { type Job, type JobState, Prisma } from "../generated/client.js";
import type { JobProgress, StoredObjective, StoredSolution } from "../results.js";
import { storable } from "../text.js";

const MAX_CRASHES = 3;
const REASON = `Its worker died or fell silent ${MAX_CRASHES} times while running this job. It may need more memory than the machine has.`;

export interface JobError {
  code: string;
  message: string;
}

/** What an attempt has to show. */
export interface Report {
  /** It has not begun. If it ends so, it goes back to the queue. */
  isWaiting?: boolean;
  progress?: Partial<JobProgress>;
  solution?: StoredSolution;
  error?: JobError;
  /** They are added to the job's own when it succeeds. */
  warnings?: string[];
  answeredFromStore?: boolean;
}

export interface JobUpdate extends Report {
  job: StoredObjective & { id: string; instanceId: string };
  /** The update holds only while the job is open and has had exactly this many attempts. */
  attempts: number;
  /** Begins the next attempt, and so shuts out everyone else. */
  claims: boolean;
  state: Exclude<JobState, "CANCELLED">;
}

type UpdatedJob = Pick<Job, "id" | "state" | "cancelRequested">;

/**
 * Every write of a worker: claim, heartbeat, hand-back and end. Each is conditional, so a job that runs twice
 * still ends once. Gives the jobs whose update held. With solutions, it must be called in a transaction.
 * It is SQL because one statement gives each of many rows values of its own.
 */
export async function updateJobs(db: Queryable, updates: JobUpdate[], leaseSeconds: number) {
  if (updates.length === 0) return [];
  const changes = updates.map(
    ({ job, attempts, claims, state, progress, error, warnings, answeredFromStore = false }) => ({
      id: job.id,
      ...{ attempts, claims, state, answeredFromStore, ...progress, code: error?.code },
      notes: state === "SUCCEEDED" ? warnings?.map(storable) : undefined,
      message: error && storable(error.message),
    }),
  );
  const updated = await db.$queryRaw<UpdatedJob[]>`
    UPDATE jobs SET
      state = CASE WHEN cancel_requested AND change.state <> 'RUNNING' THEN 'CANCELLED' ELSE change.state END,
      attempts = jobs.attempts + claims::int,
      -- A worker that was given up for dead, and writes again, was only slow.
      crashes = greatest(crashes - (jobs.state = 'QUEUED' AND NOT claims)::int, 0),
      lease_ends_at = now() + make_interval(secs => ${leaseSeconds}),
      product_version = ${VERSION},
      answered_from_store = "answeredFromStore",
      warnings = warnings || notes,
      fraction = greatest(jobs.fraction, change.fraction),
      best_cost = least(best_cost, "bestCost"),
      lower_bound = greatest(lower_bound, "lowerBound"),
      elapsed_ms = coalesce("elapsedMs", elapsed_ms),
      remaining_ms = CASE WHEN change.state = 'RUNNING' THEN "remainingMs" END,
      error_code = CASE WHEN NOT cancel_requested THEN code END,
      error_message = CASE WHEN NOT cancel_requested THEN message END,
      started_at = coalesce(started_at, greatest(created_at, now() - coalesce("elapsedMs", 0) * interval '1 ms')),
      finished_at = CASE WHEN change.state IN ('SUCCEEDED', 'FAILED') OR (cancel_requested AND change.state = 'QUEUED')
                    THEN now() END
    FROM json_to_recordset(${JSON.stringify(changes)}::json) AS change(
      id uuid, attempts int, claims boolean, state job_status, "answeredFromStore" boolean, fraction float8,
      "bestCost" float8, "lowerBound" float8, "elapsedMs" float8, "remainingMs" float8, code text, message text, notes text[])
    WHERE jobs.id = ANY(${changes.map(({ id }) => id)}::uuid[]) AND jobs.id = change.id
      AND jobs.attempts = change.attempts AND jobs.finished_at IS NULL
    RETURNING jobs.id, jobs.state, cancel_requested AS "cancelRequested"`;

  const held = new Set(updated.map(({ id }) => id));
  const results = updates.flatMap(({ job: { id, ...problem }, solution }) =>
    solution && held.has(id) ? [{ ...problem, ...solution, jobId: id }] : [],
  );
  await saveSolutions(db, results);
  const plain = results.map((result) => ({ ...result, ...result.plain }));
  await recordResults(db, plain);
  return updated;
}

/** Wipes out what earlier attempts at a job have found. The instance keeps it, as its best known result. */
export async function forgetAttempts(db: Queryable, id: string): Promise<void> {
  await db.solution.deleteMany({ where: { jobId: id } });
  const data = { fraction: 0, bestCost: null, lowerBound: null, elapsedMs: null, startedAt: new Date() };
  await db.job.updateMany({ where: { id, state: "RUNNING" }, data });
}

/** A bulk upsert, which Prisma lacks. Where changes have a price, a better layout may cost more. */
async function saveSolutions(db: Queryable, solutions: (StoredSolution & { jobId: string })[]) {
  if (solutions.length === 0) return;
  const column = (name: Exclude<keyof (typeof solutions)[number], "plain">) =>
    solutions.map((solution) => solution[name]);
  await db.$executeRaw`
    INSERT INTO solutions (product_version, job_id, status, algorithm, cost, lower_bound, crossings, solve_ms, json, measures)
    SELECT ${VERSION}, * FROM unnest(
      ${column("jobId")}::uuid[], ${column("status")}::text[], ${column("algorithm")}::text[],
      ${column("cost")}::float8[], ${column("lowerBound")}::float8[], ${column("crossings")}::float8[],
      ${column("solveMs")}::float8[], ${jsonTexts(solutions.map(({ json }) => json))},
      ${solutions.map(({ measures }) => (measures ? JSON.stringify(measures) : null))}::jsonb[])
    ON CONFLICT (job_id) DO UPDATE SET
      (product_version, status, algorithm, cost, lower_bound, crossings, solve_ms, version, json, measures, created_at) =
      (excluded.product_version, excluded.status, excluded.algorithm, excluded.cost, excluded.lower_bound,
       excluded.crossings, excluded.solve_ms, excluded.version, excluded.json, excluded.measures, excluded.created_at)
    WHERE excluded.cost <= solutions.cost
      OR EXISTS (SELECT FROM jobs WHERE id = excluded.job_id AND change_price IS NOT NULL)`;
}

// The ways in which a job ends without its worker.

export type CancelTarget = [field: "id" | "batchId", id: string];

/**
 * A waiting job ends here. A running job is only marked, so that its worker can add its newest layout;
 * with `force` it ends too, and keeps the layout that was saved last. Rows are locked in the order of
 * their ids, which takes SQL.
 */
export async function cancelJobs(db: Queryable, [field, id]: CancelTarget, force: boolean): Promise<void> {
  await db.$executeRaw`
    UPDATE jobs SET
      cancel_requested = true,
      state = CASE WHEN state = 'QUEUED' OR ${force} THEN 'CANCELLED' ELSE state END,
      finished_at = CASE WHEN state = 'QUEUED' OR ${force} THEN now() END,
      remaining_ms = NULL
    WHERE id IN (
      SELECT id FROM jobs WHERE ${Prisma.raw(columnOf(field))} = ${id}::uuid AND state IN ('QUEUED', 'RUNNING')
      ORDER BY id FOR NO KEY UPDATE
    )`;
}

/**
 * Puts on record that a running job's worker has fallen silent: the job waits again, or ends. It is SQL for
 * `SKIP LOCKED`, and for the database's clock.
 */
export function expireLeases(db: Queryable, leaseSeconds: number): Promise<Pick<Job, "id" | "state">[]> {
  return db.$queryRaw`
    UPDATE jobs SET
      state = expired.state,
      crashes = crashes + 1,
      remaining_ms = NULL,
      finished_at = CASE WHEN expired.state <> 'QUEUED' THEN now() END,
      error_code = CASE WHEN expired.state = 'FAILED' THEN 'WORKER_LOST' END,
      error_message = CASE WHEN expired.state = 'FAILED' THEN ${REASON} END
    FROM (
      SELECT id, (CASE
        WHEN cancel_requested THEN 'CANCELLED'
        -- Sending a webhook kills no worker.
        WHEN crashes + 1 >= ${MAX_CRASHES} AND kind <> 'NOTIFY' THEN 'FAILED' ELSE 'QUEUED'
      END)::job_status AS state
      FROM jobs
      WHERE state = 'RUNNING' AND lease_ends_at < now()
        -- No worker could renew its lease while Postgres was down.
        AND pg_postmaster_start_time() < now() - make_interval(secs => ${leaseSeconds})
      FOR NO KEY UPDATE SKIP LOCKED
    ) expired
    WHERE jobs.id = expired.id
    RETURNING jobs.id, jobs.state`;
}
