import type { Method } from "../solvers/engines/table.js";
import type { Model, Weights } from "./costModel.js";
import type { Instance } from "./instance.js";
import type { Change, Count, Crossing, Layout, LineSides } from "./layout.js";

/**
 * Why a search ended without a proof. `MEMORY_LIMIT`: no exact method fitted the memory that was allowed, or
 * that the system gave. `HEURISTIC`: that algorithm was asked for, and it ran to its end.
 */
export type StopReason = "TIME_LIMIT" | "CANCEL" | "MEMORY_LIMIT" | "HEURISTIC";

export interface PositionsCaveat {
  /** The input had no coordinates. What is proven holds for the positions that Uncross chose, and no further. */
  inventedPositions?: true;
}

export function positionsCaveat(instance: Instance): PositionsCaveat {
  return instance.kind === "network" && instance.inventedPositions ? { inventedPositions: true } : {};
}

export interface Solution extends Count, PositionsCaveat {
  /** `OPTIMAL` when `lowerBound` equals `cost` and, under `keep`, `changedPairs` is proven least as well. */
  status: "OPTIMAL" | "FEASIBLE";
  model: Model;
  /** Present under `WEIGHTED`. */
  weights?: Weights;
  algorithm: Method;
  /** No layout costs less. Under a `changePrice`: none that changes as few pairs as this one. */
  lowerBound: number;
  solveMs: number;
  /** Why the search ended without a proof. Present exactly when the status is `FEASIBLE`. */
  stoppedBy?: StopReason;
  /** The cost of the order that came in; null if there was none, or if it breaks the model's rules. */
  inputCost: number | null;
  /** The crossings of the order that came in, whether or not it keeps the rules; null if there was none. */
  inputCrossings: number | null;
  /** With wishes: what they add to the least cost. Null unless that cost was proven both with and without them. */
  wishCost?: number | null;
  /** Under `keep`: the pairs of lines that both maps order, counted once for each order in which they stand. */
  comparedPairs?: number;
  /** Under `keep`: how many of the `comparedPairs` are the other way round now. */
  changedPairs?: number;
  /** Under `keep`: where they are, for up to `MAX_LISTED_CROSSINGS` of them. */
  changes?: Change[];
  /** The price of a changed pair, if one was set. */
  changePrice?: number;
  tracks: Layout;
  /** Of a corridor: an entry for each line, in their order. */
  sides?: LineSides[];
  /** Each crossing with its place, up to `MAX_LISTED_CROSSINGS`. */
  crossingList: Crossing[];
}

export const MAX_LISTED_CROSSINGS = 100_000;

export interface Progress {
  /** From 0 to 1; never falls. */
  fraction: number;
  /** Under a `changePrice`, this and `lowerBound` include the price of the changed pairs. */
  bestCost: number;
  lowerBound: number;
  elapsedMs: number;
  /** Present when the running method can predict its end. */
  remainingMs?: number;
  /** The best layout so far, checked and recounted. It is built when asked for. */
  solution(): Solution;
}

export interface CheckResult extends PositionsCaveat {
  crossingFree: boolean;
  /** Lines that already force a crossing, of which none can be dropped. */
  obstruction: string[];
  /** A layout without crossings, if there is one. */
  tracks?: Layout;
}
