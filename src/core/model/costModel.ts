import { withoutNulls } from "./collections.js";
import { type Fault, throwIfAny } from "./errors.js";
import type { Instance } from "./instance.js";
import { oneOfInAnyCase, optionFaults, type OptionRule, wholeNumberFrom } from "./optionRules.js";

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

const MAX_WEIGHT = 1000;
export const WEIGHT_RULE = wholeNumberFrom(0, MAX_WEIGHT);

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

export interface ObjectiveOptions {
  /** Default: `PERIPHERY` for a corridor, `WEIGHTED` for a network. Either letter case is read. */
  model?: Model | Lowercase<Model>;
  weights?: Partial<Weights>;
}

function weightFaults(weights: object): Fault[] {
  const names = Object.keys(DEFAULT_WEIGHTS);
  return Object.entries(weights).flatMap(([name, weight]: [string, unknown]) => {
    const place = `weights.${name}`;
    if (names.includes(name)) return optionFaults({ [place]: weight }, { [place]: WEIGHT_RULE });
    return { place, message: `there is no such weight; the six are ${names.join(", ")}` };
  });
}

const WEIGHTS_RULE: OptionRule = [() => true, "some weights", weightFaults];

export const OBJECTIVE_RULES = { model: oneOfInAnyCase(MODELS), weights: WEIGHTS_RULE };

export const objectiveFaults = (options: ObjectiveOptions): Fault[] => optionFaults(options, OBJECTIVE_RULES);

export function resolveObjective({ kind }: Pick<Instance, "kind">, options: ObjectiveOptions): Objective {
  throwIfAny(objectiveFaults(options));
  const weights = { ...DEFAULT_WEIGHTS, ...withoutNulls(options.weights ?? {}) };
  const model = options.model?.toUpperCase() ?? (kind === "corridor" ? "PERIPHERY" : "WEIGHTED");
  return { model: model as Model, weights };
}
