/** The map document: all that was chosen about a map, without its source. This file runs in browsers too. */
import { EDIT_SECTIONS, type Edits } from "../building/edits/document.js";
import { byRule, listOf, name, type Reader, readForm, record } from "../building/edits/form.js";
import { DEFAULT_WEIGHTS, OBJECTIVE_RULES, WEIGHT_RULE } from "../core/model/costModel.js";
import type { OptionRule } from "../core/model/optionRules.js";
import { SOLVE_RULES, type SolveOptions } from "../core/solvers/solveOptions.js";
import { READ_RULES, type ReadChoices } from "../formats/reading.js";
import { FONT_FILES, type OutputOptions, PICTURE_RULES, TYPEFACE_FILES } from "../outputs/writer.js";
import {
  between,
  MOST_SETTLED,
  type Placement,
  PLACEMENT_SECTIONS,
} from "../schematic/placement/placement.js";

/** Output options that belong to one picture or one call, and not to the map. */
const PASSING = [
  "schematic",
  "markChanges",
  "endHandles",
  "trackHandles",
  "timeLimitSeconds",
  "signal",
  "onProgress",
] as const;

export type Look = Omit<OutputOptions, (typeof PASSING)[number]>;

export interface SolveChoices extends Pick<SolveOptions, "model" | "weights" | "algorithm" | "changePrice"> {
  /** JSON has no infinity. */
  timeLimitSeconds?: number | "none";
}

export const secondsOf = ({ timeLimitSeconds }: SolveChoices = {}): number | undefined =>
  timeLimitSeconds === "none" ? Infinity : timeLimitSeconds;

/** The lines on a track from left to right, looking from the first node to the second. */
export interface KeptTrack {
  between: [string, string];
  lines: string[];
  /** The order at the second node, where it differs. */
  atEnd?: string[];
}

export interface KeptOrder {
  /** A digest of the problem that this order was found for. */
  problem?: string;
  tracks: KeptTrack[];
}

/** Lines and stations go by their names in the data, and junctions by the stations around them. */
export interface MapDocument extends Edits, Placement {
  read?: ReadChoices;
  solve?: SolveChoices;
  look?: Look;
  keep?: KeptOrder;
}

const byRules = (rules: [string, OptionRule][]) =>
  Object.fromEntries(rules.map(([key, rule]) => [key, byRule(rule)]));

const lines = listOf(name);

const SECTIONS: Record<keyof MapDocument, Reader> = {
  read: record(byRules(Object.entries(READ_RULES))),
  ...EDIT_SECTIONS,
  solve: record({
    model: byRule(OBJECTIVE_RULES.model),
    weights: record(byRules(Object.keys(DEFAULT_WEIGHTS).map((key) => [key, WEIGHT_RULE]))),
    algorithm: byRule(SOLVE_RULES.algorithm),
    timeLimitSeconds: byRule([
      (value) => value === "none" || (Number.isFinite(value) && Number(value) >= 0),
      'a number that is not negative, or "none"',
    ]),
    changePrice: byRule(SOLVE_RULES.changePrice),
  }),
  look: record(byRules(Object.entries(PICTURE_RULES).filter(([key]) => !PASSING.some((one) => one === key)))),
  ...PLACEMENT_SECTIONS,
  keep: record(
    {
      problem: name,
      tracks: listOf(record({ between, lines, atEnd: lines }, ["between", "lines"]), MOST_SETTLED),
    },
    ["tracks"],
  ),
};

const MAP = record(SECTIONS);

/**
 * A map document in its plain form, notes included. Throws `INVALID_INPUT` with every fault and its place.
 *
 * @example
 * import { checkMap } from "uncross";
 * console.log(checkMap({ Look: { Theme: "Dark" } })); // { look: { theme: "dark" } }
 */
export function checkMap(document: unknown): MapDocument {
  return readForm(MAP, document, "map") as MapDocument;
}

/** A section as options for the library, which knows no notes. */
export function withoutNote<Section extends object>(section: Section | undefined): Partial<Section> {
  const { note, ...options } = { note: undefined, ...section };
  return options;
}

/** The keys of `look` that name files. */
export const FILE_KEYS = Object.entries(PICTURE_RULES).flatMap(([key, rule]) =>
  rule === FONT_FILES || rule === TYPEFACE_FILES ? key : [],
);

/** The output options of a document, less the paths: a document may come from anybody. */
export const lookOf = ({ look }: MapDocument): Look =>
  Object.fromEntries(Object.entries(withoutNote(look)).filter(([key]) => !FILE_KEYS.includes(key)));
