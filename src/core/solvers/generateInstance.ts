import type { Instance } from "../model/instance.js";
import { checkOptions, oneOfInAnyCase } from "../model/optionRules.js";
import { CORRIDOR_FAMILIES, generateCorridor, type GeneratorOptions, sizeRules } from "./generateCorridor.js";
import { growNetwork } from "./generateNetwork.js";
import { seededRandom } from "./random.js";

export const GENERATOR_FAMILIES = [...CORRIDOR_FAMILIES, "tree", "planar"] as const;
export type InstanceFamily = (typeof GENERATOR_FAMILIES)[number];

export interface InstanceGeneratorOptions extends Omit<GeneratorOptions, "family"> {
  /**
   * `random` and `band` are corridors. `tree` and `planar` are connected networks whose lines are paths of up to 12
   * tracks, by default with up to 6 on a track. Either letter case is read.
   */
  family: InstanceFamily | Uppercase<InstanceFamily>;
}

const NETWORK_MULTIPLICITY = 6;
/** So that the stations are within their limit too. */
const MAX_NETWORK_LINES = 100_000;

const isNetwork = ({ family }: InstanceGeneratorOptions) => /^(tree|planar)$/i.test(family);

/**
 * Makes a corridor or a network from a seed. Throws `INVALID_INPUT` with every fault.
 *
 * @example
 * import { generateInstance, solve } from "uncross";
 *
 * const tree = generateInstance({ family: "tree", lines: 20, multiplicity: 4, seed: 7 });
 * console.log(tree.name, (await solve(tree, { model: "PERIPHERY" })).cost);
 */
export function generateInstance(options: InstanceGeneratorOptions): Instance {
  checkGeneratorOptions(options);
  if (!isNetwork(options)) return generateCorridor(options as GeneratorOptions);
  const { lines, multiplicity = Math.min(NETWORK_MULTIPLICITY, lines), seed = 1 } = options;
  const family = options.family.toLowerCase();
  const network = growNetwork(family === "tree", lines, multiplicity, seededRandom(seed));
  return { ...network, name: `${family}-${lines}-k${multiplicity}-s${seed}` };
}

/** Throws `INVALID_INPUT` with every fault. */
export function checkGeneratorOptions(options: InstanceGeneratorOptions): void {
  const sizes = sizeRules(options, isNetwork(options) ? MAX_NETWORK_LINES : undefined);
  checkOptions(options, { family: oneOfInAnyCase(GENERATOR_FAMILIES), ...sizes }, ["family", "lines"]);
}
