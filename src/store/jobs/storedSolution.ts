import type { Progress, Solution } from "../../core/model/solution.js";
import { type KnownResult, withBound } from "../bestResults.js";
import type { Measures } from "../runs.js";

export type JobProgress = Omit<Progress, "solution">;

type Summary = "status" | "algorithm" | "cost" | "lowerBound" | "crossings" | "solveMs";
export type StoredSolution = Pick<Solution, Summary> & {
  json: string;
  measures?: Measures;
  /** What counts towards the instance's best result, where that is not this solution as it stands. */
  plain?: Pick<StoredSolution, "lowerBound" | "json">;
};

export function storedSolution(solution: Solution): StoredSolution {
  const { status, algorithm, cost, lowerBound, crossings, solveMs } = solution;
  return { status, algorithm, cost, lowerBound, crossings, solveMs, json: JSON.stringify(solution) };
}

/** The progress of a job that has come to its end with this solution. */
export function finalProgress({ cost, lowerBound }: StoredSolution, elapsedMs: number): JobProgress {
  return { fraction: 1, bestCost: cost, lowerBound, elapsedMs };
}

/** What ends a job without a solve, if the best known result is proven. */
export function storedAnswer(known: KnownResult | undefined) {
  if (!known || known.lowerBound < known.cost) return undefined;
  const solution = storedSolution(withBound(JSON.parse(known.json) as Solution, known.lowerBound));
  return { solution, progress: finalProgress(solution, 0), answeredFromStore: true };
}
