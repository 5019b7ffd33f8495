// Seeded instances for experiments. People cite an instance by its options, so the same options must give the
// same instance in every version: a new shape is a new family.
import type { Corridor, Instance } from "../model/instance.js";
import { LIMITS } from "../model/limits.js";
import { checkOptions, oneOfInAnyCase, type OptionRules, wholeNumberFrom } from "../model/optionRules.js";
import type { Interval } from "./corridor/intervals.js";
import { growNetwork } from "./generateNetwork.js";
import { seededRandom } from "./random.js";

const CORRIDOR_FAMILIES = ["random", "band"] as const;
export type GeneratorFamily = (typeof CORRIDOR_FAMILIES)[number];

export interface GeneratorOptions {
  /**
   * `random`: intervals with ends drawn evenly. `band`: at each station a random line ends and a new one starts,
   * which is the hardest shape for its multiplicity. Either letter case is read.
   */
  family: GeneratorFamily | Uppercase<GeneratorFamily>;
  lines: number;
  /** The number of lines on the fullest track. Default: 12 for a band; for `random`, about half of the lines. */
  multiplicity?: number;
  /** A whole number from 0 to 2³¹ − 1. Default: 1. */
  seed?: number;
}

export const GENERATOR_FAMILIES = [...CORRIDOR_FAMILIES, "tree", "planar"] as const;
export type InstanceFamily = (typeof GENERATOR_FAMILIES)[number];

export interface InstanceGeneratorOptions extends Omit<GeneratorOptions, "family"> {
  /**
   * `random` and `band` are corridors. `tree` and `planar` are connected networks whose lines are paths of up to 12
   * tracks, by default with up to 6 on a track. Either letter case is read.
   */
  family: InstanceFamily | Uppercase<InstanceFamily>;
}

const BAND_MULTIPLICITY = 12;
const STATIONS_PER_RANDOM_LINE = 1.5;
const MAX_SEED = 2 ** 31 - 1;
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
export function checkGeneratorOptions(
  options: InstanceGeneratorOptions,
  families: readonly string[] = GENERATOR_FAMILIES,
): void {
  const mostLines = isNetwork(options) ? MAX_NETWORK_LINES : LIMITS.lines;
  const rules: OptionRules<GeneratorOptions> = {
    family: oneOfInAnyCase(families),
    lines: wholeNumberFrom(1, mostLines),
    multiplicity: wholeNumberFrom(1, options.lines >= 1 ? options.lines : mostLines),
    seed: wholeNumberFrom(0, MAX_SEED),
  };
  checkOptions(options, rules, ["family", "lines"]);
}

/** Gives a whole number from 0 up to, but not including, the limit. */
type Draw = (limit: number) => number;

/**
 * Makes a corridor from a seed, in O(lines · log lines). Throws `INVALID_INPUT` with every fault.
 *
 * @example
 * import { generateCorridor, solve } from "uncross";
 *
 * const corridor = generateCorridor({ family: "band", lines: 200, multiplicity: 10, seed: 7 });
 * console.log(corridor.name, (await solve(corridor)).cost);
 */
export function generateCorridor(options: GeneratorOptions): Corridor {
  checkGeneratorOptions(options, CORRIDOR_FAMILIES);
  const { lines, seed = 1 } = options;
  const isBand = options.family.toLowerCase() === "band";
  const multiplicity = options.multiplicity ?? (isBand ? Math.min(BAND_MULTIPLICITY, lines) : undefined);
  const random = seededRandom(seed);
  const below: Draw = (limit) => Math.floor(random() * limit);
  const stations = isBand ? lines + (multiplicity ?? 0) : Math.ceil(STATIONS_PER_RANDOM_LINE * lines);
  const intervals =
    multiplicity === undefined
      ? Array.from({ length: lines }, () => lane(1, stations, below)[0])
      : isBand
        ? band(lines, multiplicity, below)
        : lanes(lines, multiplicity, stations, below);
  const width = multiplicity === undefined ? "" : `-k${multiplicity}`;
  return {
    kind: "corridor",
    name: `${isBand ? "band" : "random"}-${lines}${width}-s${seed}`,
    stations: Array.from({ length: stations }, (_, index) => String(index + 1)),
    lines: intervals.map(({ from, to }, index) => ({ id: `L${index + 1}`, from, to })),
  };
}

function band(lineCount: number, multiplicity: number, below: Draw): Interval[] {
  const lines: Interval[] = [];
  const open: Interval[] = [];
  for (let station = 1; lines.length < lineCount || open.length > 0; station++) {
    if (open.length === multiplicity || lines.length === lineCount) {
      const ending = below(open.length);
      open[ending].to = station;
      open[ending] = open[open.length - 1];
      open.pop();
    }
    if (lines.length < lineCount) {
      lines.push({ from: station, to: station });
      open.push(lines[lines.length - 1]);
    }
  }
  return lines;
}

/** Random intervals of which no two share a track, from left to right. */
function lane(count: number, stations: number, below: Draw): Interval[] {
  const ends = Int32Array.from({ length: 2 * count }, () => below(stations - count)).sort();
  return Array.from({ length: count }, (_, line) => ({
    from: ends[2 * line] + line + 1,
    to: ends[2 * line + 1] + line + 2,
  }));
}

/** One lane for each line of the fullest track. In each, a line is lengthened to cover the middle track. */
function lanes(lineCount: number, multiplicity: number, stations: number, below: Draw): Interval[] {
  const middle = stations >> 1;
  return Array.from({ length: multiplicity }, (_, index) => {
    const lines = lane(Math.ceil((lineCount - index) / multiplicity), stations, below);
    const nearest = lines.find(({ to }) => to > middle) ?? lines[lines.length - 1];
    nearest.from = Math.min(nearest.from, middle);
    nearest.to = Math.max(nearest.to, middle + 1);
    return lines;
  }).flat();
}

const solved = (options: GeneratorOptions) => ({ options, open: false });

/**
 * From sizes that every algorithm proves, past the reach of each in turn, to sizes that none does. `auto` proves an
 * `open` one not in a minute, and the others in a fraction of a second.
 */
export const BENCHMARK_CORRIDORS: readonly ReturnType<typeof solved>[] = [
  ...[3, 4, 5, 6, 8, 10, 12, 14, 16].map((k) => solved({ family: "band", lines: 40, multiplicity: k })),
  ...[8, 16].map((k) => solved({ family: "band", lines: 200, multiplicity: k })),
  ...[10, 15, 20, 25, 30, 40].map((lines) => solved({ family: "random", lines })),
  ...[6, 12].map((k) => solved({ family: "random", lines: 200, multiplicity: k })),
  { options: { family: "band", lines: 2000, multiplicity: 48 }, open: true },
  { options: { family: "band", lines: 1500, multiplicity: 100 }, open: true },
  { options: { family: "random", lines: 1200 }, open: true },
];
