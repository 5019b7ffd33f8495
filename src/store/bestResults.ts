import type { Solution } from "../core/model/solution.js";
import { VERSION } from "../package.js";
import { jsonTexts, type Queryable } from "./client.js";
import type { BestResult } from "./generated/client.js";
import { objectiveKey, type StoredObjective } from "./objectiveKey.js";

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
  claimedLowerBound?: number;
}

export interface KnownResult {
  cost: number;
  lowerBound: number;
  /** The solution as it was found. Its own bound may be older than `lowerBound`: see `withBound`. */
  json: string;
}

export type BestResultRow = Omit<BestResult, "solution">;

/**
 * Keeps the least cost and the greatest bound of each instance and objective. It is one statement that
 * compares under the row's lock, so a worse result cannot replace a better one however calls overlap.
 * On a tie the first finder stays, but a job's later solution replaces its own earlier one.
 * An instance counts as `solved` under its default model, or with pins under the one that honours them.
 * Results of deleted instances are dropped. Resolves to the number of best results that improved.
 */
export async function recordResults(db: Queryable, results: NewResult[]): Promise<number> {
  if (results.length === 0) return 0;
  const column = <Value>(pick: (result: NewResult) => Value) => results.map(pick);
  const [{ improved }] = await db.$queryRaw<[{ improved: number }]>`
    WITH incoming AS (
      SELECT * FROM unnest(
        ${column((result) => result.instanceId)}::uuid[], ${column(objectiveKey)}::text[],
        ${column((result) => result.cost)}::float8[], ${column((result) => result.lowerBound)}::float8[],
        ${column((result) => result.claimedLowerBound ?? null)}::float8[],
        ${jsonTexts(column((result) => result.json))}, ${column((result) => result.origin ?? "JOB")}::text[],
        ${column((result) => result.jobId ?? null)}::uuid[]
      ) AS t(instance_id, objective, cost, lower_bound, claim, solution, origin, job_id)
    ), owners AS (
      SELECT id, workspace, content_hash FROM instances
      WHERE id = ANY(ARRAY(SELECT instance_id FROM incoming)) ORDER BY id FOR NO KEY UPDATE
    ), kept AS (
      INSERT INTO best_results AS best (instance_id, objective, workspace, content_hash, cost, lower_bound,
                                        claimed_lower_bound, solution, product_version, origin, job_id)
      SELECT DISTINCT ON (instance_id, objective)
        instance_id, objective, workspace, content_hash, cost, max(lower_bound) OVER same,
        max(claim) OVER same, solution, ${VERSION}::text, origin, job_id
      FROM incoming JOIN owners ON owners.id = instance_id
      WINDOW same AS (PARTITION BY instance_id, objective)
      ORDER BY instance_id, objective, cost, lower_bound DESC
      ON CONFLICT (instance_id, objective) DO UPDATE SET
        lower_bound = greatest(best.lower_bound, excluded.lower_bound),
        (cost, solution, version, product_version, origin, job_id, found_at) = (
          SELECT cost, solution, version, product_version, origin, job_id, found_at
          FROM (SELECT best.*, 0 AS rank
                UNION ALL SELECT excluded.*, CASE WHEN excluded.job_id = best.job_id THEN -1 ELSE 1 END) AS both_results
          ORDER BY cost, rank LIMIT 1)
      WHERE excluded.cost < best.cost OR excluded.lower_bound > best.lower_bound
        OR (excluded.cost = best.cost AND excluded.job_id = best.job_id)
      RETURNING instance_id, objective, cost, lower_bound
    ), marked AS (
      UPDATE instances SET solved = true FROM kept
      WHERE id = kept.instance_id AND NOT solved AND kept.lower_bound >= kept.cost
        AND kept.objective = CASE WHEN kind = 'corridor' OR pin_count > 0 THEN 'PERIPHERY' ELSE ${objectiveKey({ model: "WEIGHTED" })} END
    )
    SELECT count(*)::int AS improved FROM kept`;
  return improved;
}

/**
 * For each problem, the best result of any instance of the workspace that has the same content. Prisma has no
 * lateral join, and would fetch the layout of every copy.
 */
export async function findBestResults(
  db: Queryable,
  problems: (StoredObjective & { workspace: string; contentHash: string })[],
): Promise<(KnownResult | undefined)[]> {
  if (problems.length === 0) return [];
  const rows = await db.$queryRaw<(KnownResult & { position: number })[]>`
    SELECT position::int, best.*
    FROM unnest(${problems.map((problem) => problem.workspace)}::text[],
                ${problems.map((problem) => problem.contentHash)}::text[],
                ${problems.map(objectiveKey)}::text[])
      WITH ORDINALITY AS wanted(workspace, content_hash, objective, position),
    LATERAL (
      SELECT cost, lower_bound AS "lowerBound", solution AS json FROM best_results
      WHERE (workspace, content_hash, objective) = (wanted.workspace, wanted.content_hash, wanted.objective)
      ORDER BY cost, lower_bound DESC LIMIT 1
    ) best`;
  const found = new Map(rows.map(({ position, ...result }) => [position - 1, result]));
  return problems.map((_, index) => found.get(index));
}

/** A stored solution under the best bound known, which a later job may have raised. */
export function withBound<Stored extends Pick<Solution, "cost" | "lowerBound" | "status" | "stoppedBy">>(
  solution: Stored,
  lowerBound: number,
): Stored {
  if (lowerBound < solution.cost) return { ...solution, lowerBound, status: "FEASIBLE" };
  return { ...solution, lowerBound, status: "OPTIMAL", stoppedBy: undefined };
}

export function listBestResultsWithLayouts(db: Queryable, instanceIds: string[]): Promise<BestResult[]> {
  return db.bestResult.findMany({
    where: { instanceId: { in: instanceIds } },
    orderBy: { objective: "asc" },
  });
}

/** An imported bound, while it is neither proven nor refuted by a cheaper layout. */
export function standingClaim(result: {
  cost: number;
  lowerBound: number;
  claimedLowerBound?: number | null;
}): number | undefined {
  const claim = result.claimedLowerBound ?? 0;
  return claim > result.lowerBound && claim <= result.cost ? claim : undefined;
}
