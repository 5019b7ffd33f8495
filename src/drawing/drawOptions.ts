import { type Fault, quote, throwIfAny } from "../model/errors.js";
import type { Instance } from "../model/instance.js";
import { clamp } from "../geometry/point.js";

export const THEMES = ["light", "dark"] as const;
export type Theme = (typeof THEMES)[number];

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
  /** The instance's name and a list of its lines. Default true. */
  legend?: boolean;
  /** Default `light`. */
  theme?: Theme;
  /** Rings each crossing that the layout's count includes. */
  markCrossings?: boolean;
  /** Ids of lines that stand out while the others fade, such as the obstruction that `check` found. */
  highlight?: string[];
  /** Adds a click target at each line end, for a page that lets its user pin ends. */
  endHandles?: boolean;
}

export type ResolvedDrawOptions = Required<DrawOptions>;

const DEFAULTS = {
  fontSize: 12,
  scale: 1,
  labels: true,
  legend: true,
  theme: "light",
  markCrossings: false,
  highlight: [],
  endHandles: false,
};

const RANGES = [
  ["lineWidth", 0.5, 50],
  ["lineSpacing", 0, 50],
  ["fontSize", 4, 72],
  ["scale", 0.1, 10],
] as const;

const SWITCHES = ["labels", "legend", "markCrossings", "endHandles"] as const;

function isWithin(value: unknown, least: number, most: number): value is number {
  return typeof value === "number" && value >= least && value <= most;
}

function defaultLineWidth(instance: Instance): number {
  if (instance.kind === "corridor") return 5;
  const multiplicity = instance.tracks.reduce((most, { lines }) => Math.max(most, lines.length), 1);
  return clamp(60 / multiplicity, 2.5, 5);
}

/** Fills in the defaults, for `null` as for `undefined`, and throws every fault at once. */
export function resolveDrawOptions(instance: Instance, options: DrawOptions = {}): ResolvedDrawOptions {
  const given = Object.entries<unknown>({ ...options }).filter(([, value]) => value != null);
  const resolved: Record<string, unknown> = {
    ...DEFAULTS,
    lineWidth: defaultLineWidth(instance),
    ...Object.fromEntries(given),
  };
  resolved.lineSpacing ??= isWithin(resolved.lineWidth, 0, 50) ? 0.3 * resolved.lineWidth : 0;
  const faults: Fault[] = [];
  const expect = (place: string, holds: boolean, wanted: string) => {
    if (!holds) faults.push({ place, message: `must be ${wanted}, not ${quote(resolved[place])}` });
  };
  for (const [name, least, most] of RANGES) {
    expect(name, isWithin(resolved[name], least, most), `a number from ${least} to ${most}`);
  }
  for (const name of SWITCHES) expect(name, typeof resolved[name] === "boolean", "true or false");
  const knownTheme = THEMES.some((theme) => theme === resolved.theme);
  expect("theme", knownTheme, THEMES.join(" or "));
  expect("highlight", Array.isArray(resolved.highlight), "a list of line ids");
  if (Array.isArray(resolved.highlight)) {
    const lineIds = new Set<unknown>(instance.lines.map((line) => line.id));
    resolved.highlight.forEach((id, index) => {
      if (lineIds.has(id)) return;
      faults.push({ place: `highlight[${index}]`, message: `there is no line ${quote(id)}` });
    });
  }
  throwIfAny(faults);
  return resolved as ResolvedDrawOptions;
}
