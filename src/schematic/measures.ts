/**
 * The room that things take in a schematic. Lengths are in steps of the grid on which junctions lie, and
 * headings in eighths of a turn, clockwise from east.
 */
import { sum } from "../core/model/numbers.js";
import type { Point } from "../geometry/point.js";
import { inRows, stationText, widestOf } from "../text/measure.js";

/** A step in the finished network, in Web Mercator metres. */
export const METRES_PER_STEP = 250;
/** Room is left for names of this size. */
export const FONT_SIZES_PER_STEP = 1.55;
/** From one station to the next. */
export const HOP = 2;
/** Level names need a longer hop on a level run. Were it twice as long, the other runs would look crowded. */
export const LONGEST_LEVEL_HOP = 1.9 * HOP;
/** Between the edges of two bundles that do not meet. */
export const CLEARANCE = 1.6;

/** From the middle of one line to the middle of the next. Pictures thin their lines where very many share a track. */
export const pitchFor = (multiplicity: number): number =>
  0.35 * Math.min(1, Math.max(0.5, 12 / multiplicity));

/** The straight track that a rounded corner takes up on either side. */
export const cornerRoom = (halfWidth: number): number => 0.5 + 0.7 * halfWidth;

/** A hop round a corner needs this much more, so that its stations keep off the curve. */
export const CORNER_LOSS = 0.5;

/** More stations with one value are a flag such as "yes", and ties between them would cover the city. */
export const LARGEST_INTERCHANGE = 30;

/** One step of the grid in each of the eight headings. */
export const COMPASS: Point[] = [
  { x: 1, y: 0 },
  { x: 1, y: 1 },
  { x: 0, y: 1 },
  { x: -1, y: 1 },
  { x: -1, y: 0 },
  { x: -1, y: -1 },
  { x: 0, y: -1 },
  { x: 1, y: -1 },
];

export function eighthsOf(from: Point, to: Point): number {
  const eighths = (Math.atan2(to.y - from.y, to.x - from.x) * 4) / Math.PI;
  return eighths < 0 ? eighths + 8 : eighths;
}

/** The unit vector of a heading. */
export function vectorOf(heading: number): Point {
  const angle = (heading * Math.PI) / 4;
  return { x: Math.cos(angle), y: Math.sin(angle) };
}

/** From one heading clockwise to another: at least 0, and less than 8. */
export const clockwise = (from: number, to: number): number => (to < from ? to - from + 8 : to - from);

/** Between two headings, from 0 to 4. */
export const turnBetween = (a: number, b: number): number => 4 - Math.abs(4 - Math.abs(a - b));

export const opposite = (heading: number): number => (heading < 4 ? heading + 4 : heading - 4);
export const nearestHeading = (heading: number): number => (heading + 0.5) & 7;
export const isLevel = (heading: number): boolean => ((heading + 0.5) & 3) === 0;

/** Whether two or more headings are all different, and go round clockwise just once. */
export function goRoundOnce(headings: number[]): boolean {
  const steps = headings.map((heading, index) => clockwise(heading, headings[(index + 1) % headings.length]));
  return steps.every((step) => step >= 1e-9) && sum(steps) < 12;
}

/** A name's width in one row, and when broken into two. */
export interface NameSize {
  wide: number;
  narrow: number;
}

export function sizeOfName(name: string): NameSize {
  const text = stationText(name);
  const [wide, narrow] = [[text], inRows(text)].map((rows) => widestOf(rows) / FONT_SIZES_PER_STEP);
  return { wide, narrow };
}
