// The sides of the ends of a corridor's lines, which decide which of them cross.
import type { Steps } from "../steps.js";
import { type Interval, sharedEnds, stationOrder, visitOverlaps } from "./intervals.js";

export const TOP = 0;
export const BOTTOM = 1;

/** `TOP` or `BOTTOM` for every end: line i's left end at 2i, its right end at 2i + 1. */
export type Sides = Uint8Array;

/** The side to which an end is pinned, or -1. */
export function pinnedSide(lines: readonly Interval[], end: number): number {
  const side = end & 1 ? lines[end >> 1].toSide : lines[end >> 1].fromSide;
  return side === undefined ? -1 : side === "TOP" ? TOP : BOTTOM;
}

/** Whether lines a and b must cross, given their sides: the paper's Fact 1, with type C_r corrected. */
export function mustCross(lines: readonly Interval[], sides: Sides, a: number, b: number): boolean {
  const aEndsFirst =
    lines[a].to < lines[b].to || (lines[a].to === lines[b].to && lines[a].from > lines[b].from);
  const first = aEndsFirst ? a : b;
  const other = aEndsFirst ? b : a;
  const { from, to } = lines[first];
  const left = sides[2 * first];
  const right = sides[2 * first + 1];
  if (to <= lines[other].from) return false;
  if (from < lines[other].from) return right === sides[2 * other];
  // Inside the other line, a diagonal crosses it, unless a shared station lets it slip past the other's end.
  if (left === right) return false;
  if (from === lines[other].from && sides[2 * other] === left) return false;
  return !(to === lines[other].to && sides[2 * other + 1] === right);
}

/** Every end on top, unless it is pinned to the bottom. */
export function sidesOnTop(lines: readonly Interval[]): Sides {
  return new Uint8Array(2 * lines.length).map((_, end) => Math.max(TOP, pinnedSide(lines, end)));
}

export function* crossingsInSteps(lines: readonly Interval[], sides: Sides): Steps<number> {
  let crossings = 0;
  yield* visitOverlaps(lines, (a, b) => {
    if (mustCross(lines, sides, a, b)) crossings++;
  });
  return crossings;
}

/**
 * The paper's Fact 1 in the form that other solvers take: two lines cross just when some literals over the sides of
 * their ends are all equal. At each end of the stretch that they share, the line that ends there passes the other on
 * its own side; if both end there, their sides must differ for their order to be forced. They cross when the two
 * forced orders are opposite.
 *
 * Each pair that shares a track has two to four literals: end + 1 for "this end is on top", or its negation.
 */
export function visitConflicts(lines: readonly Interval[], visit: (literals: number[]) => void): Steps {
  return visitOverlaps(lines, (a, b) => {
    const literals = [-(2 * b + 1)];
    if (lines[a].from === lines[b].from) literals.push(2 * a + 1);
    if (lines[a].to <= lines[b].to) literals.push(-(2 * a + 2));
    if (lines[b].to <= lines[a].to) literals.push(2 * b + 2);
    visit(literals);
  });
}

/**
 * The paper's lemma that lines of type C need not cross, as a repair. Where two crossing lines have unpinned
 * ends at one station, trading those two sides removes their crossing and adds none. This trades, in place,
 * until no such pair is left.
 */
export function untangle(lines: readonly Interval[], sides: Sides): void {
  const groups = sharedEnds(stationOrder(lines));
  for (let changed = true; changed;) {
    changed = false;
    for (const near of [1, 0]) {
      for (const group of groups[near]) changed = sortSides(lines, sides, group, near) || changed;
    }
  }
}

/** Keeps the number of ends on top, and gives those places to the lines that arrive uppermost. */
function sortSides(lines: readonly Interval[], sides: Sides, group: Int32Array, near: number): boolean {
  const free = group.filter((line) => pinnedSide(lines, 2 * line + near) < 0);
  const sideOf = (line: number) => sides[2 * line + near];
  // The shorter a line, the further out it arrives, on the side of its other end.
  const depth = (line: number) =>
    (sides[2 * line + 1 - near] === TOP ? -1 : 1) / (lines[line].to - lines[line].from);
  free.sort((a, b) => depth(a) - depth(b) || sideOf(a) - sideOf(b));
  const onTop = free.filter((line) => sideOf(line) === TOP).length;
  const changed = free.subarray(0, onTop).some((line) => sideOf(line) !== TOP);
  free.forEach((line, rank) => (sides[2 * line + near] = rank < onTop ? TOP : BOTTOM));
  return changed;
}
