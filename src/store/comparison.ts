import type { Algorithm, Solution } from "../model/solution.js";
import type { Queryable } from "./client.js";
import type { StoredObjective } from "./objectiveKey.js";

/** The fields of the solution are null where the job failed. */
export interface Run {
  instanceId: string;
  algorithm: Algorithm;
  jobId: string;
  fresh: boolean;
  errorCode: string | null;
  status: Solution["status"] | null;
  cost: number | null;
  lowerBound: number | null;
  solveMs: number | null;
}

/** For each instance, the latest job of each algorithm that really ran to its end under the objective. */
export async function findRuns(
  db: Queryable,
  problems: (StoredObjective & { instanceId: string })[],
): Promise<Run[][]> {
  const runs = await db.$queryRaw<Run[]>`
    SELECT DISTINCT ON (jobs.instance_id, jobs.algorithm)
      jobs.instance_id AS "instanceId", jobs.algorithm, jobs.id AS "jobId", fresh, error_code AS "errorCode",
      status, cost, solutions.lower_bound AS "lowerBound", solve_ms AS "solveMs"
    FROM unnest(${problems.map(({ instanceId }) => instanceId)}::uuid[],
                ${problems.map(({ model }) => model)}::text[],
                ${problems.map(({ weights }) => JSON.stringify(weights ?? {}))}::text[])
      AS wanted(instance_id, model, weights)
    JOIN jobs ON (jobs.instance_id, jobs.model) = (wanted.instance_id, wanted.model)
      AND (jobs.model <> 'WEIGHTED' OR jobs.weights = wanted.weights::jsonb)
    LEFT JOIN solutions ON solutions.job_id = jobs.id AND state = 'SUCCEEDED'
    WHERE state IN ('SUCCEEDED', 'FAILED') AND NOT answered_from_store
    ORDER BY jobs.instance_id, jobs.algorithm, sequence DESC`;
  const byInstance = new Map(problems.map(({ instanceId }) => [instanceId, [] as Run[]]));
  for (const run of runs) byInstance.get(run.instanceId)?.push(run);
  return problems.map(({ instanceId }) => byInstance.get(instanceId) ?? []);
}
