/** The stages of a map: edit, solve, lay out, settle. Each takes and gives plain JSON, so each can be a task of its own. */
import { createHash } from "node:crypto";
import type { EditResult } from "../building/edits/applyEdits.js";
import { EDIT_SECTIONS } from "../building/edits/document.js";
import { resolveObjective } from "../core/model/costModel.js";
import { countLayout } from "../core/model/countLayout.js";
import { UncrossError } from "../core/model/errors.js";
import type { Instance } from "../core/model/instance.js";
import type { Layout } from "../core/model/layout.js";
import { describeInstance, LIMITS } from "../core/model/limits.js";
import type { Topology } from "../core/model/ports.js";
import type { Progress, Solution } from "../core/model/solution.js";
import { topologyOf } from "../core/model/topology.js";
import { sidesOfLayout } from "../core/solvers/corridor/layoutFromSides.js";
import type { SolveOptions } from "../core/solvers/solveOptions.js";
import { solve } from "../host/solve.js";
import { MOST_SETTLED } from "../schematic/placement/placement.js";
import type { Schematic, SchematicOptions } from "../schematic/schematize.js";
import { type KeptOrder, type MapDocument, secondsOf, withoutNote } from "./document.js";
import { earlierNetwork, keepOf, layoutFrom, lineKeys } from "./keep.js";

/** `document` is a checked one. The later stages take the instance that this one gives. */
export async function editMap(source: Instance, document: MapDocument, root = "map"): Promise<EditResult> {
  if (!Object.keys(EDIT_SECTIONS).some((section) => section in document))
    return { instance: source, warnings: [] };
  const { applyCheckedEdits } = await import("../building/edits/applyEdits.js");
  return applyCheckedEdits(source, document, root);
}

type Choices = Pick<MapDocument, "solve" | "keep">;

/** It covers the order too, so that one which was changed by hand is only a map to stay near. */
function digestOf(instance: Instance, topology: Topology, { solve = {} }: Choices, keep: KeptOrder): string {
  const { model, weights } = resolveObjective(instance, { ...solve, weights: withoutNote(solve.weights) });
  const search = [model, weights, solve.algorithm?.toUpperCase(), solve.timeLimitSeconds, solve.changePrice];
  const orders = keep.tracks.map(({ lines, atEnd }) => [lines, atEnd]);
  const { lineIds, nodes, tracks, maxDegree, wishes } = topology;
  const graph = { lineIds, nodes, tracks, maxDegree, wishes };
  // A corridor's nodes have their names as ids, and a rename is no other problem.
  const text = JSON.stringify([graph, lineKeys(instance.lines), search, orders], (key, value: unknown) =>
    key === "id" ? undefined : value instanceof Map ? [...value] : value,
  );
  return createHash("sha256").update(text).digest("hex").slice(0, 16);
}

/** Undefined for a map that is too large to keep. */
function settledKeep(instance: Instance, choices: Choices, layout: Layout): KeptOrder | undefined {
  const { layoutSize, trackCount } = describeInstance(instance);
  if (layoutSize > LIMITS.keptSize || trackCount > MOST_SETTLED) return undefined;
  const keep = keepOf(instance, layout);
  return { ...choices.keep, problem: digestOf(instance, topologyOf(instance), choices, keep), ...keep };
}

/** The kept order, if it was found for exactly this problem. A picture then needs no search. */
export function keptLayout(instance: Instance, choices: Choices): Layout | undefined {
  const { keep } = choices;
  if (!keep?.problem) return undefined;
  const topology = topologyOf(instance);
  const fits = keep.problem === digestOf(instance, topology, choices, keep);
  return fits ? layoutFrom(instance, topology, keep) : undefined;
}

/** `instance` is the edited one. `options` add the budget, and may bring another map to keep. */
export async function solveMap(instance: Instance, choices: Choices, options: SolveOptions = {}) {
  const { model, weights, algorithm, changePrice } = choices.solve ?? {};
  const timeLimitSeconds = secondsOf(choices.solve);
  const plain = { model, weights: withoutNote(weights), algorithm, timeLimitSeconds, ...options };
  if (options.keep) return { solution: await solve(instance, { changePrice, ...plain }), warnings: [] };
  const kept = keptLayout(instance, choices);
  if (kept) return solveAgain(instance, kept, plain);

  const warnings: string[] = [];
  try {
    if (choices.keep?.tracks.length) {
      const keep = { instance: earlierNetwork(instance, topologyOf(instance), choices.keep) };
      return { solution: await solve(instance, { changePrice, ...plain, keep }), warnings };
    }
  } catch (error) {
    // Every saved map has a kept order, so one that cannot serve must not stop the work.
    const fault = error instanceof UncrossError ? error.faults[0] : undefined;
    if (!fault || !/^(keep|algorithm)\b/.test(fault.place)) throw error;
    warnings.push(`map.keep: left aside, because ${fault.message}`);
  }
  return { solution: await solve(instance, plain), warnings };
}

/** The order stays. No file is trusted with a bound, so the search is for that. */
async function solveAgain(instance: Instance, tracks: Layout, options: SolveOptions) {
  const { model, weights, onProgress } = options;
  const count = countLayout(instance, tracks, { model, weights });
  const sides = instance.kind === "corridor" && { sides: sidesOfLayout(instance, tracks) };
  function withKeptOrder(found: Solution): Solution {
    const isOpen = found.lowerBound < count.cost;
    const verdict = isOpen && ({ status: "FEASIBLE", stoppedBy: found.stoppedBy ?? "HEURISTIC" } as const);
    return { ...found, ...count, ...verdict, ...sides, tracks };
  }
  const report = (progress: Progress) =>
    onProgress?.({ ...progress, bestCost: count.cost, solution: () => withKeptOrder(progress.solution()) });
  const found = await solve(instance, { ...options, start: tracks, onProgress: onProgress && report });
  const advice = `the order stays, though one of cost ${found.cost} was found; to take that, delete "problem"`;
  return { solution: withKeptOrder(found), warnings: found.cost < count.cost ? [`map.keep: ${advice}`] : [] };
}

const placementOf = ({ positions, junctions, courses }: MapDocument) => ({ positions, junctions, courses });

export async function layOutMap(instance: Instance, document: MapDocument, options: SchematicOptions = {}) {
  const { schematize } = await import("../schematic/schematize.js");
  return schematize(instance, { ...options, ...placementOf(document) });
}

/** The document with the order and the places that were found, so that it gives the same picture again. */
export function settleMap(
  instance: Instance,
  document: MapDocument,
  { layout, schematic }: { layout?: Layout; schematic?: Schematic },
): MapDocument {
  // What people write by hand comes first in the file.
  const { positions, junctions, courses, keep, ...chosen } = document;
  const settled = layout ? settledKeep(instance, document, layout) : keep;
  return { ...chosen, ...placementOf(schematic ?? document), keep: settled };
}
