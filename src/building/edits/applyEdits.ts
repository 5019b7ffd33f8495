import { invalidInput } from "../../core/model/errors.js";
import type { Instance, Line } from "../../core/model/instance.js";
import { lineColors } from "../../colors/lineColors.js";
import { validateInstance } from "../../core/model/validateInstance.js";
import { checkEdits, type Edits, type LineEdit } from "./document.js";
import { editCorridor } from "./editCorridor.js";
import { editNetwork } from "./editNetwork.js";
import { resolveEdits } from "./resolveEdits.js";

export interface EditResult<Kind extends Instance = Instance> {
  /** Valid, and new: the one that was given stays as it is. */
  instance: Kind;
  /** The entries that matched nothing or could not be followed, each with its place. */
  warnings: string[];
  /** For each wish of the instance, the entry that it comes from, such as `edits.orders[2]`. */
  wishPlaces?: string[];
}

/**
 * Renames, recolours, hides and merges lines and stations, and turns `orders` into wishes. `document` is the
 * parsed JSON of an `Edits`. A fault in its form throws `INVALID_INPUT`. An entry that matches nothing is only a
 * warning, so that the same document serves for next season's feed.
 *
 * @example
 * import { applyEdits, corridorFromJson } from "uncross";
 * const corridor = corridorFromJson({
 *   stations: ["Harbour", "Market", "Hbf"],
 *   lines: [{ id: "A", from: 1, to: 3 }, { id: "B", from: 1, to: 2 }],
 * });
 * const { instance, warnings } = applyEdits(corridor, {
 *   stations: { Hbf: { label: "Central" }, Markt: { hidden: true } },
 *   orders: [{ between: ["Harbour", "Market"], left: "B", right: "A" }],
 * });
 * console.log(instance.stations); // [ "Harbour", "Market", "Central" ]
 * console.log(warnings[0]); // … there is no station "Markt"; the nearest is "Market"
 */
export function applyEdits<Kind extends Instance>(instance: Kind, document: unknown): EditResult<Kind> {
  return applyCheckedEdits(instance, checkEdits(document), "edits");
}

/** `root` is what messages call the document. */
export function applyCheckedEdits<Kind extends Instance>(
  instance: Kind,
  document: Edits,
  root: string,
): EditResult<Kind> {
  validateInstance(instance);
  const edits = resolveEdits(instance, document, root);
  const edited = instance.kind === "corridor" ? editCorridor(instance, edits) : editNetwork(instance, edits);
  if (edited.kind === "corridor" ? edited.lines.length === 0 : edited.tracks.length === 0) {
    throw invalidInput("no line is left to draw", root);
  }
  // The palette is dealt out anew whenever the lines change, and hiding one must not recolour the others.
  const colors = edits.lines.byId.size + edits.stations.byId.size > 0 ? lineColors(instance) : undefined;
  const lines = edited.lines.map((line) =>
    restyled({ ...line, color: colors?.get(line.id) ?? line.color }, edits.lines.byId.get(line.id)),
  );
  const wishes = edited.wishes?.length ? edited.wishes : undefined;
  // The round trip drops undefined keys, and leaves nothing shared with the original.
  const result = JSON.parse(JSON.stringify({ ...edited, lines, wishes })) as Kind;
  validateInstance(result);
  return { instance: result, warnings: edits.warnings, wishPlaces: wishes && edits.wishPlaces };
}

function restyled(line: Line, edit: LineEdit = {}): Line {
  const { label = line.label, color = line.color, width = line.width, dashes = line.dashes } = edit;
  const { badge = line.badge, legend = line.legend } = edit;
  const ownLabel = label === line.label ? line.ownLabel : (line.ownLabel ?? line.label ?? "");
  // An empty list also keeps a line from the dashes of its mode.
  const keepsDashes = Boolean(dashes?.length) || line.mode;
  return { ...line, label, ownLabel, badge, legend, color, width, dashes: keepsDashes ? dashes : undefined };
}
