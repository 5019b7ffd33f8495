// A run is what one solver achieved on one instance. Those of jobs are written by the trigger `record_ended_job`,
// and outlive their jobs; the others are handed in, or come with a library file.
import { v7 as uuidv7 } from "uuid";
import type { Solution } from "../core/model/solution.js";
import { VERSION } from "../package.js";
import { type NewResult, recordResults } from "./bestResults.js";
import { asTable, bulkTransaction, type Database, type Queryable } from "./client.js";
import type { Batch, Run as StoredRun } from "./generated/client.js";
import { type Measures, objectiveKey } from "./results.js";

/** The fields of the solution are null where it failed. */
export interface SolverRun extends Omit<StoredRun, "history"> {
  status: Solution["status"] | null;
}

export type NewRun = Pick<SolverRun, "solver" | "objective"> &
  Partial<Omit<SolverRun, "id" | "instanceId" | "finishedAt">> &
  Pick<Measures, "history"> & { finishedAt?: Date | string };

export type NewBatch = Pick<Batch, "id" | "name" | "createdAt">;

/** Oldest first. */
export async function findRuns(db: Queryable, instanceIds: string[], batchIds?: string[]) {
  const where = { instanceId: { in: instanceIds }, batchId: batchIds && { in: batchIds } };
  return (await db.run.findMany({ where, omit: { history: true }, orderBy: { id: "asc" } })) as SolverRun[];
}

/** Those of deleted instances are dropped.  */
export async function insertRuns(db: Queryable, runs: (NewRun & { instanceId: string })[]): Promise<void> {
  if (runs.length === 0) return;
  const defaults = { fresh: true, answeredFromStore: false, imported: false, productVersion: VERSION };
  const filled = runs.map((run) => ({ ...defaults, finishedAt: new Date(), ...run, id: uuidv7() }));
  await db.$executeRaw`
    INSERT INTO runs SELECT * FROM ${asTable("runs", filled).rows}
    WHERE EXISTS (SELECT FROM instances WHERE instances.id = instance_id FOR KEY SHARE)`;
}

/** The batches that have runs on a library's instances, oldest first. */
export function findBatchesWithRuns(db: Queryable, libraryId: string, workspace: string): Promise<Batch[]> {
  return db.batch.findMany({
    where: { workspace, runs: { some: { instance: { libraryId } } } },
    orderBy: [{ createdAt: "asc" }, { id: "asc" }],
  });
}

/**
 * For a counted layout from a solver that is not ours; what it took is the sender's word. Keeps the layout if it is
 * the best, and records the run if there is one. Resolves to whether it was kept.
 */
export function handIn(db: Database, result: NewResult, run?: Omit<NewRun, "objective">): Promise<boolean> {
  const { instanceId, cost } = result;
  const outcome = { cost, lowerBound: 0, status: cost === 0 ? "OPTIMAL" : "FEASIBLE" } as const;
  return bulkTransaction(db, async (tx) => {
    const improved = await recordResults(tx, [{ ...result, foundBy: run?.solver }]);
    if (run) await insertRuns(tx, [{ ...run, ...outcome, instanceId, objective: objectiveKey(result) }]);
    return improved > 0;
  });
}
