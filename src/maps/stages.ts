/** The stages of a map: edit, solve, lay out, settle. Each takes and gives plain JSON, so each can be a task of its own. */
import type { EditResult } from "../building/edits/applyEdits.js";
import { EDIT_SECTIONS } from "../building/edits/document.js";
import type { Instance } from "../core/model/instance.js";
import type { Layout } from "../core/model/layout.js";
import type { Schematic, SchematicOptions } from "../schematic/schematize.js";
import type { MapDocument } from "./document.js";
import { settledKeep } from "./solveMap.js";

export { keptLayout, solveMap } from "./solveMap.js";

/** `document` is a checked one. The later stages take the instance that this one gives. */
export async function editMap(source: Instance, document: MapDocument, root = "map"): Promise<EditResult> {
  if (!Object.keys(EDIT_SECTIONS).some((section) => section in document))
    return { instance: source, warnings: [] };
  const { applyCheckedEdits } = await import("../building/edits/applyEdits.js");
  return applyCheckedEdits(source, document, root);
}

export async function layOutMap(
  instance: Instance,
  { positions, junctions, courses }: MapDocument,
  options: SchematicOptions = {},
): Promise<Schematic> {
  const { schematize } = await import("../schematic/schematize.js");
  return schematize(instance, { ...options, positions, junctions, courses });
}

/** The document with the order and the places that were found, so that it gives the same picture again. */
export function settleMap(
  instance: Instance,
  document: MapDocument,
  { layout, schematic }: { layout?: Layout; schematic?: Schematic },
): MapDocument {
  // What people write by hand comes first in the file.
  const { positions, junctions, courses, keep, ...chosen } = document;
  const places = schematic ?? { positions, junctions, courses };
  return {
    ...chosen,
    positions: places.positions,
    junctions: places.junctions,
    courses: places.courses,
    keep: layout ? settledKeep(instance, document, layout) : keep,
  };
}
