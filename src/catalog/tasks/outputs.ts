// Every export is a task that serves the writing of a result as a file.
import type { Instance } from "../../core/model/instance.js";
import type { Layout } from "../../core/model/layout.js";
import { positionsCaveat, type Solution } from "../../core/model/solution.js";
import { sheetKeyOf } from "../../geometry/paper.js";
import { OUTPUT_FORMATS, type OutputFormat, type OutputOptions } from "../../outputs/formats.js";
import type { Placement } from "../../schematic/placement/placement.js";
import type { Schematic } from "../../schematic/schematize.js";
import { withBound } from "../../store/bestResults.js";
import { invalid } from "../faults.js";
import { documentOf, fromStored, shapeOf, type Stored } from "../storedInstance.js";

/** A solution comes as its text, so that only this thread has to parse it. Its bound may have risen since. */
export type Drawn = { solution: string; lowerBound?: number } | { tracks: Layout } | "unsolved";

export interface OutputRequest extends Stored {
  drawn: Drawn;
  format: OutputFormat;
  options: OutputOptions;
  /** What `layOutSchematic` gave, for this instance or for one of the same shape. */
  schematic?: string;
}

export async function checkOutput(input: Omit<OutputRequest, "drawn">): Promise<void> {
  const { checkOutputOptions } = await import("../../outputs/writeResult.js");
  checkOutputOptions(fromStored(input), input.format, input.options);
}

export async function output(input: OutputRequest) {
  const { writeResult } = await import("../../outputs/writeResult.js");
  const instance = fromStored(input);
  const schematic =
    input.schematic === undefined ? undefined : await schematicFor(input.schematic, instance, input.options);
  const isMissing = !schematic && instance.kind === "network" && input.options.style === "schematic";
  // Its map has moved on. The writer would lay out another.
  if (isMissing && OUTPUT_FORMATS[input.format].isStyled)
    throw invalid("style", "the schematic is gone; ask again");
  const result = await resultOf(instance, input.drawn);
  return writeResult(instance, result, input.format, { ...input.options, schematic });
}

async function resultOf(instance: Instance, drawn: Drawn): Promise<{ tracks: Layout }> {
  if (drawn === "unsolved")
    return { tracks: (await import("../../core/solvers/unsolvedLayout.js")).unsolvedLayout(instance) };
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
    const { layOutMap } = await import("../../maps/stages.js");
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
  const { layOutMap } = await import("../../maps/stages.js");
  const { lookOf } = await import("../../maps/document.js");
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
