// Every export is a task that takes a map through one of its stages.
import type { Model } from "../../core/model/costModel.js";
import { rethrowAtOrders } from "../../core/model/errors.js";
import type { Instance } from "../../core/model/instance.js";
import type { Layout } from "../../core/model/layout.js";
import { ignoredPinsWarnings, refuseIgnoredPins } from "../../core/model/pins.js";
import { inputOrders } from "../../core/model/portOrders.js";
import { positionsCaveat, type Solution } from "../../core/model/solution.js";
import { runToEnd } from "../../core/model/steps.js";
import { topologyOf } from "../../core/model/topology.js";
import { whyUnsuited } from "../../core/solvers/engines/table.js";
import { resolveOptions } from "../../core/solvers/solveOptions.js";
import { grantWishes } from "../../core/solvers/wishes/grantWishes.js";
import type { ReadChoices } from "../../formats/reading.js";
import { sheetKeyOf } from "../../geometry/paper.js";
import { FILE_KEYS, lookOf, type MapDocument, secondsOf, withoutNote } from "../../maps/document.js";
import { editMap, keptLayout, layOutMap, settleMap } from "../../maps/stages.js";
import { checkOutputOptions, writeResult } from "../../outputs/writeResult.js";
import { unsolvedLayout } from "../../core/solvers/unsolvedLayout.js";
import { formatMap, parseMap } from "../../maps/mapFile.js";
import { OUTPUT_FORMATS, type OutputFormat, type OutputOptions } from "../../outputs/formats.js";
import type { Placement } from "../../schematic/placement/placement.js";
import type { Schematic } from "../../schematic/schematize.js";
import { canonicalHash, isId } from "../../store/text.js";
import { withBound } from "../../store/results.js";
import { invalid, within } from "../faults.js";
import type { Limits } from "../limits.js";
import { documentOf, fromStored, shapeOf, type Stored, toStored } from "../storedInstance.js";

interface MapInput extends Stored {
  document: string;
  /** Of the map's job, as JSON text. */
  solution?: string;
}

const tracksOf = (solution?: string) => (solution ? (JSON.parse(solution) as Solution).tracks : undefined);

/** Checks the form of a document that comes in. */
export async function readingOfMap({ document }: { document: string }) {
  const { read } = await parseMap(document);
  return read && withoutNote(read);
}

/** Takes the source. Throws for all that is quickly known to keep the map from being solved or drawn. */
export async function deriveMap(input: MapInput & { settled: string | null; limits: Limits }) {
  // The next change is likely to be made on the document as it was sent, so that is what the keys are of.
  const sent = documentOf(input.document);
  const document = input.settled === null ? sent : documentOf(input.settled);
  const { positions, junctions, courses } = sent;
  const { solve, keep } = document;
  const { instance, warnings, wishPlaces } = await editMap(fromStored(input), document);
  const stored = toStored(instance, input.limits);
  const { typeface } = { ...document.look };
  const isUploaded = typeface?.every((file) => typeof file === "string" && isId(file));
  const look = { ...lookOf(document), ...(isUploaded && { typeface }) };
  await within("map.look", () => checkOutputOptions(instance, "svg", look));
  const asked = await within("map.solve", () => jobOptionsOf(instance, document));
  refuseConflicts(instance, asked.model, wishPlaces);
  // The command also takes 0, and knows no upper bound.
  const seconds = asked.timeLimitSeconds;
  if (seconds !== undefined) asked.timeLimitSeconds = Math.min(seconds || 1, input.limits.jobSeconds);
  if (asked.timeLimitSeconds !== seconds)
    warnings.push(`map.solve.timeLimitSeconds: this service takes ${asked.timeLimitSeconds} s instead`);
  for (const key of FILE_KEYS.filter((key) => key in (document.look ?? {}) && !(key in look)))
    warnings.push(`map.look.${key}: the service opens no file that a map names`);
  const kept = input.solution && keptLayout(instance, document);
  return {
    instance: stored,
    asked,
    choices: keep?.tracks.length ? JSON.stringify({ solve, keep }) : undefined,
    keepsSolution: !!kept && canonicalHash(kept) === canonicalHash(tracksOf(input.solution) ?? []),
    warnings: [...warnings, ...ignoredPinsWarnings(stored.pinCount, asked.model)],
    columns: {
      problemKey: canonicalHash([stored.contentHash, asked]),
      keepKey: canonicalHash([sent.keep]),
      shapeKey: canonicalHash([shapeOf(instance), positions, junctions, courses, sheetKeyOf(look)]),
      isPlaced: document.courses !== undefined,
      look: JSON.stringify(look),
    },
  };
}

function jobOptionsOf(instance: Instance, { solve = {} }: MapDocument) {
  const given = { model: solve.model, weights: withoutNote(solve.weights), algorithm: solve.algorithm };
  refuseIgnoredPins(instance, given);
  const { model, weights, algorithm } = resolveOptions(instance, given);
  const unsuited = whyUnsuited({ model, algorithm }, instance.kind, !instance.wishes);
  if (unsuited) throw invalid("algorithm", unsuited);
  return {
    model,
    weights: model === "WEIGHTED" ? weights : undefined,
    algorithm,
    timeLimitSeconds: secondsOf(solve),
    changePrice: solve.changePrice,
  };
}

function refuseConflicts(instance: Instance, model: Model, wishPlaces?: string[]): void {
  if (!instance.wishes) return;
  const topology = topologyOf(instance);
  try {
    runToEnd(grantWishes(instance, topology, model, inputOrders(instance, topology)));
  } catch (error) {
    rethrowAtOrders(wishPlaces)(error);
  }
}

/** Takes the edited instance. */
export function keptOrder(input: MapInput) {
  return keptLayout(fromStored(input), documentOf(input.document));
}

/** Takes the source, and the options that it was read with. */
export async function settle(input: MapInput & { schematic?: string; read?: ReadChoices }): Promise<string> {
  const document = { read: input.read, ...documentOf(input.document) };
  const { instance } = await editMap(fromStored(input), document);
  const schematic = input.schematic ? (JSON.parse(input.schematic) as Schematic) : undefined;
  return formatMap(settleMap(instance, document, { layout: tracksOf(input.solution), schematic }));
}

/** A solution comes as its text, so that only this thread has to parse it. Its bound may have risen since. */
export type Drawn = { solution: string; lowerBound?: number } | { tracks: Layout } | "unsolved";

export interface OutputRequest extends Stored {
  drawn: Drawn;
  format: OutputFormat;
  options: OutputOptions;
  /** What `layOutSchematic` gave, for this instance or for one of the same shape. */
  schematic?: string;
}

export function checkOutput(input: Omit<OutputRequest, "drawn">): void {
  checkOutputOptions(fromStored(input), input.format, input.options);
}

export async function output(input: OutputRequest) {
  const instance = fromStored(input);
  const schematic =
    input.schematic === undefined ? undefined : await schematicFor(input.schematic, instance, input.options);
  const isMissing = !schematic && instance.kind === "network" && input.options.style === "schematic";
  // Its map has moved on. The writer would lay out another.
  if (isMissing && OUTPUT_FORMATS[input.format].isStyled)
    throw invalid("style", "the schematic is gone; ask again");
  return writeResult(instance, resultOf(instance, input.drawn), input.format, {
    ...input.options,
    schematic,
  });
}

function resultOf(instance: Instance, drawn: Drawn): { tracks: Layout } {
  if (drawn === "unsolved") return { tracks: unsolvedLayout(instance) };
  if ("tracks" in drawn) return drawn;
  const { inventedPositions } = positionsCaveat(instance);
  const solution = { ...(JSON.parse(drawn.solution) as Solution), inventedPositions };
  return drawn.lowerBound === undefined ? solution : withBound(solution, drawn.lowerBound);
}

export const shapeHash = (stored: Stored): string | undefined => shapeOf(fromStored(stored));

/** With the paper and the places that it was laid out for. */
type StoredSchematic = Schematic & { sheetKey?: string; given?: Placement };

/** The instance at the coordinates of a schematic of its shape. For other paper, it is laid out anew, as by the command. */
async function schematicFor(json: string, instance: Instance, { paper, minFontSize }: OutputOptions) {
  if (instance.kind === "corridor") return undefined;
  const { sheetKey, given = {}, ...schematic } = JSON.parse(json) as StoredSchematic;
  if (paper && sheetKeyOf({ paper, minFontSize }) !== sheetKey) {
    return layOutMap(instance, given, { paper, minFontSize });
  }
  const drawn = schematic.network;
  const nodes = instance.nodes.map((node, at) => ({ ...node, position: drawn.nodes[at].position }));
  const tracks = instance.tracks.map((track, at) => ({ ...track, course: drawn.tracks[at].course }));
  return { ...schematic, network: { ...instance, nodes, tracks } };
}

export async function layOutSchematic(
  input: Stored & { timeLimitSeconds: number; document?: string },
  onProgress: (fraction: number) => void,
): Promise<{ json?: string; warnings: string[] }> {
  const instance = fromStored(input);
  if (instance.kind === "corridor") return { warnings: [] };
  const { timeLimitSeconds } = input;
  const document = documentOf(input.document ?? "{}");
  const { paper, minFontSize } = lookOf(document);
  onProgress(0);
  const schematic = await layOutMap(instance, document, { paper, minFontSize, timeLimitSeconds, onProgress });
  const network = { ...schematic.network, source: undefined };
  const { positions, junctions, courses } = document;
  const stored: StoredSchematic = {
    ...schematic,
    network,
    sheetKey: sheetKeyOf({ paper, minFontSize }),
    given: { positions, junctions, courses },
  };
  return { json: JSON.stringify(stored), warnings: schematic.warnings };
}
