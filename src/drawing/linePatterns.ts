/** What tells lines apart besides colour: the look of their mode, and a stripe where the palette runs out. */
import { paletteRepeats } from "../colors/lineColors.js";
import type { Line } from "../core/model/instance.js";

/** Lengths are in line widths. */
export interface Pattern {
  /** The share of its lane that the line fills. */
  weight?: number;
  dashes?: number[];
  /** Along the line's middle. Without dashes it is unbroken. */
  stripe?: { paint: "paper" | "ink"; dashes?: number[] };
}

const URBAN = ["subway", "monorail", "tram", "cable-tram"];
const HOLLOW: Pattern = { stripe: { paint: "paper" } };

/** A hollow line is pale, so it is not for a map that is mostly railways. */
const looksOf = (isRailMain: boolean): { modes: string[]; pattern: Pattern }[] => [
  { modes: URBAN, pattern: isRailMain ? HOLLOW : {} },
  { modes: ["rail"], pattern: isRailMain ? {} : HOLLOW },
  { modes: ["bus", "trolleybus", "coach", "taxi"], pattern: { weight: 0.55 } },
  { modes: ["ferry"], pattern: { weight: 0.8, dashes: [2, 1] } },
  { modes: ["funicular", "aerial-lift", "air"], pattern: { dashes: [0, 1.4] } },
];

const STRIPES: Pattern["stripe"][] = [
  undefined,
  { paint: "ink" },
  { paint: "ink", dashes: [2.5, 2] },
  { paint: "paper", dashes: [0.5, 0.9] },
];

/** By line, and the modes that a legend must explain. A map of one kind of mode has plain lines. */
export function linePatterns(lines: Line[], colors: string[]) {
  const present = new Set(lines.map(({ mode }) => mode));
  const count = (modes: string[]) => lines.filter(({ mode = "" }) => modes.includes(mode)).length;
  const kinds = looksOf(count(["rail"]) > 2 * count(URBAN))
    .map(({ modes, pattern }) => ({ modes: modes.filter((mode) => present.has(mode)), pattern }))
    .filter(({ modes }) => modes.length > 0);
  const modeLooks = kinds.length > 1 ? kinds : [];
  const repeats = paletteRepeats(colors);
  const patterns = lines.map(({ mode = "", dashes }, line): Pattern => {
    if (dashes) return { dashes };
    const ofMode = modeLooks.find(({ modes }) => modes.includes(mode))?.pattern;
    const stripe = STRIPES[repeats[line] % STRIPES.length];
    return stripe && !ofMode?.dashes ? { ...ofMode, stripe } : { ...ofMode };
  });
  return { patterns, modeLooks };
}
