// A run is what one algorithm achieved on one instance: a job that came to its end here, or a report of one
// that came with a library file.
import { v7 as uuidv7 } from "uuid";
import type { Model, Weights } from "../core/model/costModel.js";
import type { Solution } from "../core/model/solution.js";
import type { Algorithm } from "../core/solvers/engines/table.js";
import type { Queryable } from "./client.js";
import type { Batch, ImportedRun, Prisma } from "./generated/client.js";
import { isSolve } from "./jobs/findJobs.js";
import { objectiveKey } from "./objectiveKey.js";

/** The fields of the solution are null where the job failed. */
export interface SolverRun extends ImportedRun {
  algorithm: Algorithm;
  status: Solution["status"] | null;
  imported: boolean;
}

export type NewRun = Omit<Prisma.ImportedRunCreateManyInput, "id" | "instanceId">;
export type NewBatch = Pick<Batch, "id" | "name" | "createdAt">;

const RUNS_PER_INSERT = 1000;
const NO_OUTCOME = { status: null, cost: null, lowerBound: null, solveMs: null };

/** Oldest first. Cancelled jobs are no runs, nor are those that stayed close to an earlier map. */
export async function findRuns(
  db: Queryable,
  instanceIds: string[],
  batchIds?: string[],
): Promise<SolverRun[]> {
  const where = { instanceId: { in: instanceIds }, batchId: batchIds && { in: batchIds } };
  const [imported, jobs] = await Promise.all([
    db.importedRun.findMany({ where, orderBy: { id: "asc" } }),
    db.job.findMany({
      where: { ...where, kind: "SOLVE", state: { in: ["SUCCEEDED", "FAILED"] }, keeps: false },
      orderBy: { sequence: "asc" },
      include: { solution: { select: { status: true, cost: true, lowerBound: true, solveMs: true } } },
    }),
  ]);
  const own = jobs.filter(isSolve).map(({ solution, ...job }) => {
    const outcome = (job.state === "SUCCEEDED" ? solution : null) ?? NO_OUTCOME;
    const weights = (job.weights as Weights | null) ?? undefined;
    const objective = objectiveKey({ model: job.model as Model, weights });
    // An answer from the store carries the time of the solve that found it.
    const solveMs = job.answeredFromStore ? null : outcome.solveMs;
    return {
      ...job,
      ...outcome,
      objective,
      solveMs,
      finishedAt: job.finishedAt ?? job.createdAt,
      imported: false,
    };
  });
  return [...imported.map((run) => ({ ...run, imported: true })), ...own] as SolverRun[];
}

export async function insertRuns(db: Queryable, runs: (NewRun & { instanceId: string })[]): Promise<void> {
  for (let start = 0; start < runs.length; start += RUNS_PER_INSERT) {
    const data = runs.slice(start, start + RUNS_PER_INSERT).map((run) => ({ ...run, id: uuidv7() }));
    await db.importedRun.createMany({ data });
  }
}

/** The batches that have runs on a library's instances, oldest first. */
export function findBatchesWithRuns(db: Queryable, libraryId: string, workspace: string): Promise<Batch[]> {
  const inLibrary = { some: { instance: { libraryId } } };
  return db.batch.findMany({
    where: { workspace, OR: [{ jobs: inLibrary }, { importedRuns: inLibrary }] },
    orderBy: [{ createdAt: "asc" }, { id: "asc" }],
  });
}
