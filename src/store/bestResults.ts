// A best result belongs to a problem: to all of a workspace's instances with one hash, while there is any.
import { groupBy } from "../core/model/collections.js";
import { VERSION } from "../package.js";
import { jsonTexts, type Queryable, selecting } from "./client.js";
import { type BestResult, type Certificate, Prisma } from "./generated/client.js";
import { type KnownResult, objectiveKey, type StoredObjective } from "./results.js";

export type ResultOrigin = "JOB" | "HANDED_IN" | "IMPORT" | "EXAMPLE";

/** A layout that has been checked and counted, with a bound that this service has proven. */
export interface NewResult extends StoredObjective {
  instanceId: string;
  cost: number;
  lowerBound: number;
  /** A `Solution` as JSON text. */
  json: string;
  jobId?: string;
  /** Default: `JOB`. */
  origin?: ResultOrigin;
  claimedLowerBound?: number | null;
  /** Default: the job's algorithm, and now. */
  foundBy?: string;
  foundAt?: Date | string;
  /** Default: as for the layout. */
  boundBy?: string;
  boundAt?: Date | string;
}

export type BestResultRow = Omit<BestResult, "solution"> & { instanceId: string; certified: boolean };

/** Conditions on a row of `instances` and a row `best`. */
export const IS_ITS_BEST = Prisma.sql`(best.workspace, best.content_hash) = (instances.workspace, instances.content_hash)`;
/** An instance counts as solved under its default model, or with pins under the one that honours them. */
const SOLVES_IT = Prisma.sql`${IS_ITS_BEST} AND best.lower_bound >= best.cost AND best.objective =
  CASE WHEN kind = 'corridor' OR pin_count > 0 THEN 'PERIPHERY' ELSE ${objectiveKey({ model: "WEIGHTED" })} END`;
export const IS_SOLVED = Prisma.sql`EXISTS (SELECT FROM best_results best WHERE ${SOLVES_IT})`;

/**
 * Keeps the least cost and the greatest bound of each problem and objective. It is one statement that
 * compares under the row's lock, so a worse result cannot replace a better one however calls overlap.
 * On a tie the first finder stays, but a job's later solution replaces its own earlier one.
 * Results of deleted instances are dropped. Resolves to the number of best results that improved.
 */
export async function recordResults(db: Queryable, results: NewResult[]): Promise<number> {
  if (results.length === 0) return 0;
  const column = <Value>(pick: (result: NewResult) => Value) => results.map(pick);
  const [{ improved }] = await db.$queryRaw<[{ improved: number }]>`
    WITH incoming AS (
      SELECT t.*, coalesce(solver, (SELECT algorithm FROM jobs WHERE id = job_id)) AS found_by FROM unnest(
        ${column((result) => result.instanceId)}::uuid[], ${column(objectiveKey)}::text[],
        ${column((result) => result.cost)}::float8[], ${column((result) => result.lowerBound)}::float8[],
        ${column((result) => result.claimedLowerBound ?? null)}::float8[],
        ${jsonTexts(column((result) => result.json))}, ${column((result) => result.origin ?? "JOB")}::text[],
        ${column((result) => result.jobId ?? null)}::uuid[],
        ${column((result) => result.foundBy ?? null)}::text[], ${column((result) => result.foundAt ?? null)}::timestamptz[],
        ${column((result) => result.boundBy ?? null)}::text[], ${column((result) => result.boundAt ?? null)}::timestamptz[]
      ) AS t(instance_id, objective, cost, lower_bound, claim, solution, origin, job_id, solver, found_at, bound_by, bound_at)
    ), owners AS (
      SELECT id, workspace, content_hash FROM instances
      WHERE id = ANY(ARRAY(SELECT instance_id FROM incoming)) ORDER BY id FOR KEY SHARE
    ), offered AS (
      SELECT DISTINCT ON (workspace, content_hash, objective)
        workspace, content_hash, objective, cost, max(lower_bound) OVER same AS lower_bound, max(claim) OVER same,
        solution, ${VERSION}::text, origin, job_id, found_by, coalesce(found_at, now()),
        first_value(CASE WHEN lower_bound > 0 THEN coalesce(bound_by, found_by) END) OVER same,
        first_value(CASE WHEN lower_bound > 0 THEN coalesce(bound_at, now()) END) OVER same
      FROM incoming JOIN owners ON owners.id = instance_id
      WINDOW same AS (PARTITION BY workspace, content_hash, objective ORDER BY lower_bound DESC
                      ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING)
      ORDER BY workspace, content_hash, objective, cost, found_at, incoming.lower_bound DESC
    ), kept AS (
      INSERT INTO best_results AS best (workspace, content_hash, objective, cost, lower_bound, claimed_lower_bound,
                                        solution, product_version, origin, job_id, found_by, found_at, bound_by, bound_at)
      SELECT * FROM offered
      ON CONFLICT (workspace, content_hash, objective) DO UPDATE SET
        claimed_lower_bound = (
          SELECT max(claim) FROM unnest(ARRAY[best.claimed_lower_bound, excluded.claimed_lower_bound]) AS claim
          WHERE claim <= least(best.cost, excluded.cost)),
        (lower_bound, bound_by, bound_at) = (
          SELECT lower_bound, bound_by, bound_at
          FROM (SELECT best.*, 0 AS rank UNION ALL SELECT excluded.*, 1) AS both_results
          ORDER BY lower_bound DESC, rank LIMIT 1),
        (cost, solution, version, product_version, origin, job_id, found_by, found_at) = (
          SELECT cost, solution, version, product_version, origin, job_id, found_by, found_at
          FROM (SELECT best.*, 0 AS rank
                UNION ALL SELECT excluded.*, CASE WHEN excluded.job_id = best.job_id THEN -1 ELSE 1 END) AS both_results
          ORDER BY cost, rank LIMIT 1)
      WHERE excluded.cost < best.cost OR excluded.lower_bound > best.lower_bound
        OR excluded.claimed_lower_bound > greatest(best.claimed_lower_bound, best.lower_bound)
        OR (excluded.cost = best.cost AND excluded.job_id = best.job_id)
      RETURNING workspace, content_hash, objective, cost, lower_bound
    ), marked AS (
      -- Also for what improves nothing: an instance may have been stored while the proof was.
      UPDATE instances SET solved = true
      FROM (SELECT * FROM kept UNION SELECT workspace, content_hash, objective, cost, lower_bound FROM offered) AS best
      WHERE NOT solved AND ${SOLVES_IT}
    )
    SELECT count(*)::int AS improved FROM kept`;
  return improved;
}

/** The best result of each problem. Prisma cannot look up a list of compound keys but by a long `OR`. */
export async function findBestResults(
  db: Queryable,
  problems: (StoredObjective & { workspace: string; contentHash: string })[],
): Promise<(KnownResult | undefined)[]> {
  if (problems.length === 0) return [];
  const rows = await db.$queryRaw<(KnownResult & { position: number })[]>`
    SELECT position::int, cost, lower_bound AS "lowerBound", solution AS json
    FROM unnest(${problems.map((problem) => problem.workspace)}::text[],
                ${problems.map((problem) => problem.contentHash)}::text[],
                ${problems.map(objectiveKey)}::text[])
      WITH ORDINALITY AS wanted(workspace, content_hash, objective, position)
    JOIN best_results USING (workspace, content_hash, objective)`;
  const found = new Map(rows.map(({ position, ...result }) => [position - 1, result]));
  return problems.map((_, index) => found.get(index));
}

function bestResultsOf(instanceIds: string[], fields: string[]): Prisma.Sql {
  return Prisma.sql`
    SELECT id AS "instanceId", ${selecting(fields)}, objective = 'PERIPHERY' AND EXISTS (
      SELECT FROM certificates WHERE instance_id = id AND lower_bound >= best.lower_bound) AS certified
    FROM (SELECT id, workspace, content_hash FROM instances WHERE id = ANY(${instanceIds}::uuid[])) AS wanted
    JOIN best_results best USING (workspace, content_hash) ORDER BY objective`;
}

const FIELDS = Object.keys(Prisma.BestResultScalarFieldEnum);
const WITHOUT_LAYOUT = FIELDS.filter((field) => field !== "solution");

export const listBestResults = (db: Queryable, instanceIds: string[]) =>
  db.$queryRaw<BestResultRow[]>(bestResultsOf(instanceIds, WITHOUT_LAYOUT));

/** The same, to be looked up. */
export async function bestResultFinder(db: Queryable, instanceIds: string[]) {
  const results = groupBy(await listBestResults(db, instanceIds), ({ instanceId }) => instanceId);
  return (id: string, key: string) => results.get(id)?.find(({ objective }) => objective === key);
}

export const listBestResultsWithLayouts = (db: Queryable, instanceIds: string[]) =>
  db.$queryRaw<(BestResultRow & BestResult)[]>(bestResultsOf(instanceIds, FIELDS));

/** Each is kept if it holds for a higher bound than its instance's own. Those of deleted instances are dropped. */
export async function saveCertificates(db: Queryable, certificates: Certificate[]): Promise<void> {
  if (certificates.length === 0) return;
  await db.$executeRaw`
    INSERT INTO certificates (instance_id, lower_bound, json)
    SELECT * FROM unnest(${certificates.map(({ instanceId }) => instanceId)}::uuid[],
      ${certificates.map(({ lowerBound }) => lowerBound)}::float8[], ${jsonTexts(certificates.map(({ json }) => json))}) AS t(instance_id)
    WHERE EXISTS (SELECT FROM instances WHERE id = instance_id FOR KEY SHARE)
    ON CONFLICT (instance_id) DO UPDATE SET (lower_bound, json) = (excluded.lower_bound, excluded.json)
    WHERE excluded.lower_bound > certificates.lower_bound`;
}
