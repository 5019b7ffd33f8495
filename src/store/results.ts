// Results in the form in which they are stored. It has no query, so the solving thread and the tasks need not load Prisma.
import { DEFAULT_WEIGHTS, type Model, type Weights } from "../core/model/costModel.js";
import type { Progress, Solution } from "../core/model/solution.js";

export interface StoredObjective {
  model: Model;
  /** Present under `WEIGHTED`. */
  weights?: Weights;
}

// A stored format: this order must not change.
const WEIGHT_NAMES = [
  "junctionSwap",
  "junctionSplit",
  "junctionSeparation",
  "stationSwap",
  "stationSplit",
  "stationSeparation",
] as const;

/** Such as `PERIPHERY` or `WEIGHTED 4 1 3 12 3 9`: results compare only under the same key. */
export function objectiveKey({ model, weights = DEFAULT_WEIGHTS }: StoredObjective): string {
  return model === "WEIGHTED" ? [model, ...WEIGHT_NAMES.map((name) => weights[name])].join(" ") : model;
}

export function parseObjectiveKey(key: string): StoredObjective {
  const [model, ...values] = key.split(" ") as [Model, ...string[]];
  if (model !== "WEIGHTED") return { model };
  const weights = { ...DEFAULT_WEIGHTS };
  WEIGHT_NAMES.forEach((name, index) => (weights[name] = Number(values[index])));
  return { model, weights };
}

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

type Bounded = Pick<Solution, "cost" | "lowerBound">;

export interface KnownResult extends Bounded {
  /** The solution as it was found. Its own bound may be older than `lowerBound`: see `withBound`. */
  json: string;
}

/** A stored solution under the best bound known, which a later job may have raised. */
export function withBound<Stored extends Pick<Solution, "cost" | "lowerBound" | "status" | "stoppedBy">>(
  solution: Stored,
  lowerBound: number,
): Stored {
  if (lowerBound < solution.cost) return { ...solution, lowerBound, status: "FEASIBLE" };
  return { ...solution, lowerBound, status: "OPTIMAL", stoppedBy: undefined };
}

/** An imported bound, while it is neither proven nor refuted by a cheaper layout. */
export function standingClaim(result: Bounded & { claimedLowerBound?: number | null }): number | undefined {
  const claim = result.claimedLowerBound ?? 0;
  return claim > result.lowerBound && claim <= result.cost ? claim : undefined;
}

/** Why a run is impossible beside a layout of this cost and this bound, if it is. */
export function contradiction(
  { cost, lowerBound }: { cost?: number | null; lowerBound?: number | null },
  known: Bounded,
): string | undefined {
  if (cost != null && cost < known.lowerBound)
    return `a cost of ${cost} is below the bound of ${known.lowerBound}`;
  if (lowerBound != null && lowerBound > known.cost)
    return `a bound of ${lowerBound} is above a layout that costs ${known.cost}`;
  return undefined;
}

/** What a run took. `history` says how its cost and bound moved. */
export interface Measures {
  cpuMs?: number;
  peakMemoryBytes?: number;
  machine?: string;
  history?: [ms: number, cost: number, lowerBound: number][];
}
