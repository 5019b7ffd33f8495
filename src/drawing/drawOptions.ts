import { withoutNulls } from "../core/model/collections.js";
import { clamp } from "../core/model/numbers.js";
import { type Fault, quote, throwIfAny } from "../core/model/errors.js";
import type { Instance, Network } from "../core/model/instance.js";
import { numberFrom, oneOf, optionFaults, type OptionRules } from "../core/model/optionRules.js";
import { topologyOf } from "../core/model/topology.js";
import { isLanguageCode } from "../core/model/translations.js";
import type { Placement } from "../schematic/placement/placement.js";
import type { Lettering } from "../text/measure.js";
import { MIN_FONT_SIZE, SHEET_RULES } from "../geometry/paper.js";

export const THEMES = ["light", "dark"] as const;
export const NAME_SPELLINGS = ["tidy", "raw"] as const;
type Theme = (typeof THEMES)[number];

/** Lengths are in pixels. */
export interface DrawOptions {
  /** Default 5, and down to 2.5 on a network with more than 12 lines on a track. */
  lineWidth?: number;
  /** The gap between neighbouring lines. Default 0.3 times `lineWidth`. */
  lineSpacing?: number;
  /** Of station names. Default 12. */
  fontSize?: number;
  /** Stretches the distances between stations, while lines and text keep their size. Default 1. */
  scale?: number;
  /** Station names and the badges at line ends. Default true. */
  labels?: boolean;
  /** Default `tidy`: station names without what nearly all share, and not in capitals. */
  names?: (typeof NAME_SPELLINGS)[number];
  /** The code of the language of station names, and of a second one beneath. Default: the data's own. */
  language?: string[];
  /** The heading of the legend. Default: the instance's name. */
  title?: string;
  /** The title and a list of its lines. Default true. */
  legend?: boolean;
  /** Default `light`. */
  theme?: Theme;
  /** Rings each crossing that the layout's count includes. */
  markCrossings?: boolean;
  /** Ids of lines that stand out while the others fade, such as the obstruction that `check` found. */
  highlight?: string[];
  /** Adds a click target at each line end, for a page that lets its user pin ends. */
  endHandles?: boolean;
  /** Adds the middle of each track as an unseen path, with its order, for a page that lets its user drag lines. */
  trackHandles?: boolean;
  /** Arrows on one-way stretches. Default true. */
  arrows?: boolean;
  /** Pairs of lines to mark on a track, such as those that changed sides since an earlier map. */
  markChanges?: MarkedPair[];
  /** Keeps every station at its place in Web Mercator, and states the picture's bounds. */
  truePositions?: boolean;
  /** A corridor that is wider than this is folded into rows. */
  foldWidth?: number;
  /** Fits the picture to a sheet, such as `A3`, `letter-landscape` or `600x400mm`. */
  paper?: string;
  /** In points. On paper, no name on a network's map is smaller: detail gives way instead. Default 6. */
  minFontSize?: number;
  /** What `schematize` gave for this network: draws that instead of the geography. */
  schematic?: Placement & { network: Network; keys?: string[]; warnings: string[] };
}

/** With the typeface that `writeResult` has opened. */
export type LetteredOptions = DrawOptions & { lettering?: Lettering };

export interface MarkedPair {
  /** Its index in the layout. */
  track: number;
  lines: [string, string];
}

export type ResolvedDrawOptions = ReturnType<typeof resolveDrawOptions>;

const DEFAULTS = {
  fontSize: 12,
  minFontSize: MIN_FONT_SIZE,
  scale: 1,
  labels: true,
  legend: true,
  theme: "light" as Theme,
  markCrossings: false,
  highlight: [],
  endHandles: false,
  trackHandles: false,
  arrows: true,
  markChanges: [],
  truePositions: false,
};

const SWITCH = oneOf([true, false]);

export const DRAW_OPTION_RULES: OptionRules<DrawOptions> = {
  lineWidth: numberFrom(0.5, 50),
  lineSpacing: numberFrom(0, 50),
  fontSize: numberFrom(4, 72),
  scale: numberFrom(0.1, 10),
  labels: SWITCH,
  names: oneOf(NAME_SPELLINGS),
  language: [
    (codes) =>
      Array.isArray(codes) &&
      codes.length <= 2 &&
      codes.every((code) => typeof code === "string" && isLanguageCode(code)),
    "one or two language codes, such as en or zh-Hans",
  ],
  title: [(title) => typeof title === "string" && title.length <= 200, "a text of up to 200 characters"],
  legend: SWITCH,
  markCrossings: SWITCH,
  endHandles: SWITCH,
  trackHandles: SWITCH,
  arrows: SWITCH,
  truePositions: SWITCH,
  theme: oneOf(THEMES),
  highlight: [Array.isArray, "a list of line ids"],
  foldWidth: numberFrom(100, 1e6),
  ...SHEET_RULES,
  markChanges: [Array.isArray, "a list of tracks with two lines each"],
  schematic: [(schematic) => typeof schematic === "object", "what schematize gave for this network"],
};

function defaultLineWidth(instance: Instance): number {
  if (instance.kind === "corridor") return 5;
  const counts = instance.tracks.map(({ lines }) => lines.length).sort((a, b) => b - a);
  // One crowded terminus should not thin the lines of a whole city as much as a crowded trunk does.
  const [most = 1, usual = 1] = [counts.at(0), counts.at(counts.length / 50)];
  return clamp(120 / (most + usual), 2.5, 5);
}

/** Fills in the defaults, and throws every fault at once. */
export function resolveDrawOptions(instance: Instance, options: LetteredOptions) {
  const given = withoutNulls(options);
  const { highlight, markChanges } = given;
  throwIfAny([
    ...optionFaults(given, DRAW_OPTION_RULES),
    ...(Array.isArray(markChanges) ? markedPairFaults(instance, markChanges) : []),
    ...placeFaults(instance, options),
    ...(Array.isArray(highlight) ? highlightFaults(instance, highlight) : []),
  ]);
  const lineWidth = options.lineWidth ?? defaultLineWidth(instance);
  const all = { ...DEFAULTS, lineWidth, lineSpacing: 0.3 * lineWidth, ...given };
  const showsOrder = all.markCrossings || all.trackHandles || all.endHandles || all.markChanges.length > 0;
  // A small sheet may widen the lines, and gather them into trunks.
  return { ...all, mayChangeLines: !given.lineWidth && !showsOrder && all.highlight.length === 0 };
}

function highlightFaults({ lines }: Instance, highlight: string[]): Fault[] {
  const lineIds = new Set(lines.map(({ id }) => id));
  return highlight.flatMap((id, index) =>
    lineIds.has(id) ? [] : { place: `highlight[${index}]`, message: `there is no line ${quote(id)}` },
  );
}

function markedPairFaults(instance: Instance, pairs: unknown[]): Fault[] {
  if (pairs.length === 0) return [];
  const { tracks, lineIds } = topologyOf(instance);
  return pairs.flatMap((pair, index) => {
    const { track = -1, lines } = { ...(pair as Partial<MarkedPair>) };
    const onTrack = Object.hasOwn(tracks, track) && Number.isInteger(track) ? tracks[track].lines : [];
    const isPair =
      Array.isArray(lines) && onTrack.filter((line) => lines.includes(lineIds[line])).length === 2;
    const message = `must name a track and two of its lines, not ${quote(pair)}`;
    return isPair && new Set(lines).size === 2 ? [] : { place: `markChanges[${index}]`, message };
  });
}

/** The options that say where a network's stations go. */
function placeFaults(instance: Instance, { truePositions, schematic }: DrawOptions): Fault[] {
  const form = schematic ? "schematic" : instance.kind;
  if (truePositions && form !== "network")
    return [{ place: "truePositions", message: `a ${form} has no true positions` }];
  if (!schematic || instance.kind === "corridor") return [];
  const { nodes, tracks } = { ...(schematic.network as Partial<Network> | undefined) };
  const fits =
    tracks?.length === instance.tracks.length &&
    nodes?.length === instance.nodes.length &&
    nodes.every(({ id }, node) => id === instance.nodes[node].id);
  return fits ? [] : [{ place: "schematic", message: "must be what schematize gave for this network" }];
}
