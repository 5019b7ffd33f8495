/** The room that things take in a schematic, in the units of its grid. */
import { pairwise } from "../core/model/collections.js";
import { maxOf, sum, sumOf } from "../core/model/numbers.js";
import type { Topology } from "../core/model/ports.js";
import type { Point } from "../geometry/point.js";
import { inRows, stationText, widestOf } from "../text/measure.js";
import { clockwise, eighths, HOP, snapped, STEP_X, STEP_Y } from "./annealing/grid.js";

export * from "./annealing/grid.js";

/** A step in the finished network, in Web Mercator metres. */
export const METRES_PER_STEP = 250;
/** Room is left for names of this size, unless the paper needs larger ones. */
export const FONT_SIZES_PER_STEP = 1.55;
/** Level names need a longer hop on a level run. Were it twice as long, the other runs would look crowded. */
export const LONGEST_LEVEL_HOP = 1.9 * HOP;

/** From the middle of one line to the middle of the next. Pictures thin their lines where very many share a track. */
export const pitchFor = (multiplicity: number): number =>
  0.35 * Math.min(1, Math.max(0.5, 12 / multiplicity));

/** Of each track's bundle. */
export function halfWidthsOf({ tracks }: Topology, widthOf?: (line: number) => number | undefined): number[] {
  const pitch = pitchFor(maxOf(tracks, ({ lines }) => lines.length, 1));
  return tracks.map(({ lines }) => (pitch * sumOf(lines, (line) => widthOf?.(line) ?? 1)) / 2);
}

/** More stations with one value are a flag such as "yes", and ties between them would cover the city. */
export const LARGEST_INTERCHANGE = 30;

/** One step in each heading. */
export const COMPASS = STEP_X.map((x, heading) => ({ x, y: STEP_Y[heading] }));

export const eighthsOf = (from: Point, to: Point): number => eighths(to.x - from.x, to.y - from.y);

/** By segment. */
export const headingsOf = (course: Point[]): number[] =>
  pairwise(course).map(([a, b]) => snapped(eighthsOf(a, b)));

export const isAskew = (course: Point[]): boolean => !headingsOf(course).every(Number.isInteger);

/** The unit vector of a heading. */
export function vectorOf(heading: number): Point {
  const angle = (heading * Math.PI) / 4;
  return { x: Math.cos(angle), y: Math.sin(angle) };
}

/** Whether two or more headings are all different, and go round clockwise just once. */
export function goRoundOnce(headings: number[]): boolean {
  const steps = headings.map((heading, index) => clockwise(heading, headings[(index + 1) % headings.length]));
  return steps.every((step) => step >= 1e-9) && sum(steps) < 12;
}

/** A name's width when broken into two rows, and as it will likely be set. */
export type NameSize = Record<"narrow" | "usual", number>;

/** In font sizes. A longer name is set in two rows. */
const LONG_NAME = 8.525;

export function sizeOfName(name: string, fontSizesPerStep: number): NameSize {
  const text = stationText(name);
  const [wide, narrow] = [[text], inRows(text)].map((rows) => widestOf(rows) / fontSizesPerStep);
  return { narrow, usual: wide * fontSizesPerStep > LONG_NAME ? narrow : wide };
}
