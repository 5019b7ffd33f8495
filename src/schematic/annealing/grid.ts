/**
 * The grid on which junctions lie. Lengths are in its steps, and headings in eighths of a turn, clockwise from east.
 */

/** The kernel's build makes this a 32-bit integer. There, a quotient of two of them is rounded. */
export type int = number;

/** Rounds towards zero. */
export function whole(value: number): int {
  return Math.trunc(value) as int;
}

/** From one station to the next. */
export const HOP: number = 2;
/** Between the edges of two bundles that do not meet. */
export const CLEARANCE = 1.6;
/** A hop round a corner needs this much more, so that its stations keep off the curve. */
export const CORNER_LOSS = 0.5;
export const TINY = 1e-7;

/** The straight track that a rounded corner takes up on either side. */
export function cornerRoom(halfWidth: number): number {
  return 0.5 + 0.7 * halfWidth;
}

/** One step in each of the eight headings. */
export const STEP_X: number[] = [1, 1, 0, -1, -1, -1, 0, 1];
export const STEP_Y: number[] = [0, 1, 1, 1, 0, -1, -1, -1];

export function stepLength(heading: int): number {
  return heading & 1 ? Math.SQRT2 : 1;
}

export function eighths(dx: number, dy: number): number {
  const angle = (Math.atan2(dy, dx) * 4) / Math.PI;
  return angle < 0 ? angle + 8 : angle;
}

/** Whole where it is one of the eight. */
export function snapped(heading: number): number {
  return Math.abs(heading - Math.round(heading)) < TINY ? nearestHeading(heading) : heading;
}

/** From one heading clockwise to another: at least 0, and less than 8. */
export function clockwise(from: number, to: number): number {
  return to < from ? to - from + 8 : to - from;
}

/** Between two headings, from 0 to 4. */
export function turnBetween(a: number, b: number): number {
  return 4 - Math.abs(4 - Math.abs(a - b));
}

export function opposite(heading: number): number {
  return heading < 4 ? heading + 4 : heading - 4;
}

export function nearestHeading(heading: number): int {
  return whole(heading + 0.5) & 7;
}

export function isLevel(heading: number): boolean {
  return (nearestHeading(heading) & 3) === 0;
}
