// A run is what one solver achieved on one instance. Those of jobs are written by the trigger `record_ended_job`,
// and outlive their jobs; the others are handed in, or come with a library file.
import { v7 as uuidv7 } from "uuid";
import type { Solution } from "../core/model/solution.js";
import { VERSION } from "../package.js";
import { asTable, type Queryable } from "./client.js";
import type { Batch, Run as StoredRun } from "./generated/client.js";

/** What a run took. `history` says how its cost and bound moved. */
export interface Measures {
  cpuMs?: number;
  peakMemoryBytes?: number;
  machine?: string;
  history?: [ms: number, cost: number, lowerBound: number][];
}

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

/** Why a run is impossible beside a layout of this cost and this bound, if it is. */
export function contradiction(
  { cost, lowerBound }: Pick<NewRun, "cost" | "lowerBound">,
  known: { cost: number; lowerBound: number },
): string | undefined {
  if (cost != null && cost < known.lowerBound)
    return `a cost of ${cost} is below the bound of ${known.lowerBound}`;
  if (lowerBound != null && lowerBound > known.cost)
    return `a bound of ${lowerBound} is above a layout that costs ${known.cost}`;
  return undefined;
}
