/**
 * The planarity test (Okamoto, Tatsu and Uno, Section 3, Theorem 1): a corridor has a layout without crossings
 * exactly when the path, plus one chord for each line, is planar. The paper's padding with K4 graphs changes no
 * answer, and is left out.
 *
 * Planarity is decided by the left-right criterion. The path is the depth-first tree and the chords are its back
 * edges; a stack of blocks boils the conflicts between chords down to a linear number of "same side" and "opposite
 * sides" constraints. They go to a 2-SAT solver in place of the usual two-colouring, because pins, which planarity
 * cannot express, add implications.
 *
 * What it costs. O(stations + lines), with or without pins, but for the inverse-Ackermann factor of a union-find.
 */
import {
  type Interval,
  runsOf,
  sharedEnds,
  stationOrder,
  type StationOrder,
} from "../../corridor/intervals.js";
import { BOTTOM, pinnedSide, type Sides, TOP } from "../../corridor/sides.js";
import type { Steps } from "../../steps.js";
import { TwoSat, literal } from "./twoSat.js";

/** Sides with which no two lines cross, or undefined if there are none. */
export function* crossingFreeSides(lines: readonly Interval[]): Steps<Sides | undefined> {
  const order = stationOrder(lines);
  const groups = sharedEnds(order);
  const clauses = new TwoSat(2 * lines.length);
  yield 20 * lines.length;
  keepInnerLinesStraight(order, clauses);
  separateInterleavedLines(order, clauses);
  yield 20 * lines.length;
  yield* addPinClauses(lines, groups, clauses);
  const sides = (yield* clauses.solve())?.slice(0, 2 * lines.length);
  if (!sides) return undefined;
  for (const near of [0, 1]) for (const group of groups[near]) straighten(lines, sides, group, near);
  return sides;
}

/** Type I: a line strictly inside another starts and ends on one side. */
function keepInnerLinesStraight({ from, to, byStart }: StationOrder, clauses: TwoSat): void {
  let reach = 0;
  let earlier = 0;
  for (const line of byStart) {
    for (; from[byStart[earlier]] < from[line]; earlier++) {
      reach = Math.max(reach, to[byStart[earlier]]);
    }
    if (reach > to[line]) clauses.relate(2 * line, 2 * line + 1, 0);
  }
}

/** Open lines known to start on one side: a list from the latest start down to the earliest. */
interface Block {
  latest: number;
  earliest: number;
}

/** Type A: a line ends on the side opposite to the starts of all lines that start within it and go on. */
function separateInterleavedLines({ from, to, byStart, byEnd }: StationOrder, clauses: TwoSat): void {
  const below = new Int32Array(from.length).fill(-1);
  const blocks: Block[] = [];
  let started = 0;
  for (const line of byEnd) {
    for (; started < byStart.length && from[byStart[started]] < to[line]; started++) {
      blocks.push({ latest: byStart[started], earliest: byStart[started] });
    }
    let merged: Block | undefined;
    for (let block = blocks.at(-1); block; block = blocks.at(-1)) {
      while (block.latest >= 0 && to[block.latest] <= to[line]) block.latest = below[block.latest];
      if (block.latest >= 0 && from[block.latest] <= from[line]) break;
      blocks.pop();
      if (block.latest < 0) continue;
      clauses.relate(2 * line + 1, 2 * block.latest, 1);
      if (merged) below[merged.earliest] = block.latest;
      merged = { latest: merged?.latest ?? block.latest, earliest: block.earliest };
    }
    if (merged) blocks.push(merged);
  }
}

/**
 * Type C, which the clauses leave out unless a pin is involved. A diagonal that crosses a longer line from its
 * own station moves its end to that line's side. Every clause on the moved end holds for the longer line's
 * end too, and the line is then straight, so nothing else starts to cross.
 */
function straighten(lines: readonly Interval[], sides: Sides, longestFirst: Int32Array, near: number): void {
  const length = (line: number) => lines[line].to - lines[line].from;
  const takenByLonger = [false, false];
  let longer = 0;
  for (const line of longestFirst) {
    for (; length(longestFirst[longer]) > length(line); longer++) {
      takenByLonger[sides[2 * longestFirst[longer] + near]] = true;
    }
    const farSide = sides[2 * line + 1 - near];
    if (takenByLonger[farSide]) sides[2 * line + near] = farSide;
  }
}

/**
 * The pins, and the rules for lines that share a station, as far as `straighten` cannot meet them afterwards.
 * `groups` holds the lines that share their left end, and those that share their right end, longest first.
 */
function* addPinClauses(lines: readonly Interval[], groups: Int32Array[][], clauses: TwoSat): Steps {
  for (let end = 0; end < 2 * lines.length; end++) {
    const pin = pinnedSide(lines, end);
    if (pin >= 0) clauses.require(literal(end, pin));
  }
  for (const near of [0, 1]) {
    for (const group of groups[near]) {
      const byLength = runsOf(group, (line) => lines[line].to - lines[line].from);
      for (const side of [TOP, BOTTOM]) addSharedStationClauses(lines, byLength, near, side, clauses);
      if (near === 0) for (const twins of byLength) addTwinClauses(lines, twins, clauses);
      yield 100 * group.length;
    }
  }
}

/** Type C: a diagonal must start on the same side of the shared station as every longer line. */
function addSharedStationClauses(
  lines: readonly Interval[],
  byLength: Int32Array[],
  near: number,
  side: number,
  clauses: TwoSat,
): void {
  const isPinned = (line: number) => pinnedSide(lines, 2 * line + near) === side;
  if (!byLength.some((twins) => twins.some(isPinned))) return;
  const nearOnSide = (line: number) => literal(2 * line + near, side);
  const farOnSide = (line: number) => literal(2 * line + 1 - near, side);
  let longerIsPinned = false;
  // "All longer lines are on this side": a chain of these keeps the number of clauses linear.
  let allLonger = literal(clauses.addVariable(), 1);
  for (const twins of byLength) {
    const theseToo = literal(clauses.addVariable(), 1);
    clauses.imply(theseToo, allLonger);
    for (const line of twins) {
      if (longerIsPinned) clauses.imply(farOnSide(line), nearOnSide(line));
      if (isPinned(line)) clauses.imply(farOnSide(line) ^ 1, allLonger);
      clauses.imply(theseToo, nearOnSide(line));
    }
    longerIsPinned ||= twins.some(isPinned);
    allLonger = theseToo;
  }
}

/** Identical lines must not take opposite diagonals. One without pins may as well follow a twin. */
function addTwinClauses(lines: readonly Interval[], twins: Int32Array, clauses: TwoSat): void {
  if (twins.length < 2) return;
  const hasPin = (line: number) => pinnedSide(lines, 2 * line) >= 0 || pinnedSide(lines, 2 * line + 1) >= 0;
  const leader = twins.find(hasPin) ?? twins[0];
  // The side on which the diagonals among the twins start.
  const diagonalStart = clauses.addVariable();
  for (const line of twins) {
    for (const end of [0, 1]) {
      const pin = pinnedSide(lines, 2 * line + end);
      if (pin >= 0) clauses.imply(literal(2 * line + 1 - end, 1 - pin), literal(diagonalStart, pin ^ end));
      else if (!hasPin(line)) clauses.relate(2 * line + end, 2 * leader + end, 0);
    }
  }
}
