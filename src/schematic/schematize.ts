import { readForm, record } from "../building/edits/form.js";
import { countOf, invalidInput } from "../core/model/errors.js";
import type { Instance, Network } from "../core/model/instance.js";
import { refuseOver } from "../core/model/limits.js";
import { ANY_VALUE, checkOptions, type OptionRules } from "../core/model/optionRules.js";
import { topologyOf } from "../core/model/topology.js";
import { validateInstance } from "../core/model/validateInstance.js";
import { seededRandom } from "../core/solvers/random.js";
import { SHEET_RULES, type SheetOptions } from "../geometry/paper.js";
import { ORIGIN } from "../geometry/point.js";
import { Clock } from "./Clock.js";
import { halfWidthsOf, isAskew } from "./measures.js";
import { fillFrom, layOutAround, takeJunctionsAlong, underKeys, untwistRings } from "./placement/around.js";
import { keysOf } from "./placement/keys.js";
import { type Placement, PLACEMENT_SECTIONS } from "./placement/placement.js";
import { placementOf, pointOf, sketchOf } from "./placement/sketch.js";
import { networkOf, restoreOrders } from "./redraw.js";
import { search } from "./search.js";
import { paperOf } from "./sheet.js";
import { skeletonOf } from "./skeleton.js";

/** The stations, junctions and courses that are given stay where they are, and the rest is laid out around them. */
export interface SchematicOptions extends Placement, SheetOptions {
  /** Default 60. */
  timeLimitSeconds?: number;
  /** Called now and then with the share of the work that is done, from 0 to 1. */
  onProgress?: (fraction: number) => void;
  /** Cancels the work: the promise is then rejected with the signal's reason. */
  signal?: AbortSignal;
}

/** Plain JSON. It depends on no layout, and on no option of a picture but its paper, so one serves for all of them. */
export interface Schematic extends Required<Placement> {
  /** The same nodes, tracks and lines at new coordinates. */
  network: Network;
  /** By node: what `positions`, `junctions` and `courses` call it. */
  keys: string[];
  warnings: string[];
}

const RULES: OptionRules<SchematicOptions> = {
  timeLimitSeconds: [(value) => typeof value === "number" && value >= 0, "a number that is not negative"],
  onProgress: ANY_VALUE,
  signal: ANY_VALUE,
  ...SHEET_RULES,
  positions: ANY_VALUE,
  junctions: ANY_VALUE,
  courses: ANY_VALUE,
};

const DEFAULT_TIME_LIMIT_SECONDS = 60;
const MOST_TRACKS = 50_000;
/** With fewer of its stations given, the network is annealed as a whole, and drawn towards those. */
const LEAST_FIXED_SHARE = 0.4;
/** Any will do: the bends of a city vary by a few in a hundred with it. */
const SEED = 1;

/**
 * Lays a network out as an octilinear metro map, by simulated annealing: tracks level, upright or at 45°, with few bends and evenly spaced stations.
 * The tracks keep their order around every node, so each layout of the network fits the result, at the same cost.
 * The same input gives the same result, unless a warning says that the time limit cut the work short.
 *
 * @example
 * import { drawSvg, readInstanceFile, schematize, solve } from "uncross";
 *
 * const { instance } = await readInstanceFile("examples/harbour-city.geojson");
 * const schematic = await schematize(instance, { timeLimitSeconds: 20 });
 * console.log(drawSvg(instance, (await solve(instance)).tracks, { schematic }));
 */
export async function schematize(network: Instance, options: SchematicOptions = {}): Promise<Schematic> {
  const { onProgress, signal, positions, junctions, courses } = options;
  const timeLimitSeconds = options.timeLimitSeconds ?? DEFAULT_TIME_LIMIT_SECONDS;
  checkOptions({ ...options, timeLimitSeconds }, RULES);
  const given = readForm(
    record(PLACEMENT_SECTIONS),
    { positions, junctions, courses },
    "options",
  ) as Placement;
  validateInstance(network);
  if (network.kind !== "network")
    throw invalidInput("only a network has a schematic: a corridor's strip map is one already");
  refuseOver(MOST_TRACKS, network.tracks.length, "tracks", "schematic");
  signal?.throwIfAborted();

  const clock = new Clock(timeLimitSeconds, signal, onProgress);
  const random = seededRandom(SEED);
  const topology = topologyOf(network);
  const keys = keysOf(network, topology);
  const graph = { topology, keys, halfWidths: halfWidthsOf(topology, (line) => network.lines[line].width) };
  const warnings: string[] = [];
  const sketch = sketchOf(graph, underKeys(network, graph, given, warnings));
  takeJunctionsAlong(sketch);
  const stations = [...keys.keys()].filter((node) => network.nodes[node].station);
  const asked = new Set(stations.filter((node) => sketch.places[node]));
  if (asked.size < LEAST_FIXED_SHARE * stations.length || !sketch.places.some(Boolean)) {
    const paper = paperOf(options, stations.length);
    const skeleton = await clock.run(
      skeletonOf(network, topology, random, sketch.places, paper?.fontSizesPerStep),
    );
    fillFrom(sketch, await search(skeleton, paper, timeLimitSeconds, clock, random));
  } else if (sketch.courses.includes(undefined)) {
    untwistRings(sketch, await clock.run(skeletonOf(network, topology, random)));
  }
  const troubles = await clock.run(layOutAround(network, sketch, asked, () => clock.mustStop()));
  // The picture is made from the numbers as they are saved, so that the saved map gives the same one.
  const placement = placementOf(sketch);
  const drawing = {
    places: sketchOf(graph, placement).places.map((place) => place ?? ORIGIN),
    courses: placement.courses.map(({ points }) => points.map(pointOf)),
  };
  const drawn = networkOf(network, drawing);
  restoreOrders(drawn, topology);
  onProgress?.(1);

  if (clock.hasCutShort)
    warnings.push(`The schematic was cut short by the time limit of ${timeLimitSeconds} s.`);
  const askew = drawing.courses.filter(isAskew).length;
  if (askew > 0)
    warnings.push(`The schematic has ${countOf(askew, "track")} askew: neither level, upright nor at 45°.`);
  return { network: drawn, ...placement, keys, warnings: warnings.concat(troubles) };
}
