// Layouts from solvers that are not ours. The layout is counted here; what it took is the sender's word.
import { type NewResult, recordResults } from "../store/bestResults.js";
import type { Database } from "../store/client.js";
import { objectiveKey } from "../store/objectiveKey.js";
import { insertRuns, type NewRun } from "../store/runs.js";
import { bulkTransaction } from "../store/transactions.js";

/** Keeps the layout if it is the best, and records the run if there is one. Resolves to whether it was kept. */
export function handIn(db: Database, result: NewResult, run?: Omit<NewRun, "objective">): Promise<boolean> {
  const { instanceId, cost } = result;
  const outcome = { cost, lowerBound: 0, status: cost === 0 ? "OPTIMAL" : "FEASIBLE" } as const;
  return bulkTransaction(db, async (tx) => {
    const improved = await recordResults(tx, [{ ...result, foundBy: run?.solver }]);
    if (run) await insertRuns(tx, [{ ...run, ...outcome, instanceId, objective: objectiveKey(result) }]);
    return improved > 0;
  });
}
