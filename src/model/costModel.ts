export const MODELS = ["PERIPHERY", "FREE", "WEIGHTED"] as const;
export type Model = (typeof MODELS)[number];

/**
 * Whole numbers from 0 to `MAX_WEIGHT`. Each is multiplied by the node's number of ports, or, at a station
 * with at most two ports, by the largest number of ports in the network.
 */
export interface Weights {
  junctionSwap: number;
  junctionSplit: number;
  junctionSeparation: number;
  stationSwap: number;
  stationSplit: number;
  stationSeparation: number;
}

export const MAX_WEIGHT = 1000;

export const DEFAULT_WEIGHTS: Readonly<Weights> = {
  junctionSwap: 4,
  junctionSplit: 1,
  junctionSeparation: 3,
  stationSwap: 12,
  stationSplit: 3,
  stationSeparation: 9,
};

/** What is counted. `weights` matter under `WEIGHTED` alone. */
export interface Objective {
  model: Model;
  weights: Weights;
}
