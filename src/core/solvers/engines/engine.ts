// What the file of an engine exports. An engine improves a part's layout and raises its bound. It never says that it
// has a proof: a proof is a bound that meets the cost.
import type { CorridorPart } from "../corridor/corridorPart.js";
import type { Host } from "../host.js";
import type { NetworkPart } from "../network/networkPart.js";
import type { Budget } from "../search.js";
import type { Pacer, Steps } from "../steps.js";

/** Chooses a side for each end of a corridor's lines, under `PERIPHERY`. */
export interface CorridorEngine {
  /** Estimates the cost from sizes alone. It allocates no table. */
  plan(part: CorridorPart, budget: Budget): Steps<CorridorPlan> | CorridorPlan;
  /** Ends what its plans for this budget have shared. */
  close?: (budget: Budget) => Promise<void> | undefined;
}

export interface CorridorPlan {
  /** The memory that `run` needs. */
  bytes: number;
  /** On a nominal machine, so this is a measure of work: it is the same wherever and whenever it is asked for. */
  predictedMs: number;
  /** If the prediction is above this, the engine refuses to start. */
  refusesAboveMs?: number;
  /** An engine whose time is uncertain gives up after the work of `mostMs`. */
  run(budget: Budget, mostMs?: number): Promise<void>;
}

/** Chooses an order for each stretch of a network, or of a corridor stated as one, under any model. */
export interface NetworkEngine {
  /** The least memory in which it can take the part. `Infinity` if none will do. */
  leastBytes(part: NetworkPart, host: Host): number;
  /** Resolves to the first part that turns out to be too large, if any does. */
  run(parts: NetworkPart[], pacer: Pacer, budget: Budget): Promise<NetworkPart | undefined>;
}
