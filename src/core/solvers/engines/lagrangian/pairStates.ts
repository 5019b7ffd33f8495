/** On a stretch, a pair of lines is in one of four states: either is on the left, next to the other or apart. */
import { numberWays, swapCost, type Link, type StretchGraph } from "../../network/stretches.js";
import { leftOf } from "./cuttingPlanes/program.js";

/** The bits of a state. The pair's number is above them. */
export const NEXT_TO = 1;
export const REVERSED = 2;
export const STATES = 4;

/** Gives the state in which item `left` lies left of item `right`, and apart from it. */
export function numberStates(graph: StretchGraph): (stretch: number, left: number, right: number) => number {
  const wayOf = numberWays(graph);
  return (stretch, left, right) => REVERSED * wayOf(stretch, left, right);
}

/**
 * What a link charges for its shared lines `i` and `j`, at `STATES * far + near`. Here a side's state is reversed
 * if it has `j` on the left.
 */
export function linkTable(graph: StretchGraph, link: Link, i: number, j: number): number[] {
  const swap = swapCost(graph, link, i, j);
  const table: number[] = [];
  for (let entry = 0; entry < STATES * STATES; entry++) {
    const changes = entry ^ (entry >> 2) ^ (link.mirrored ? REVERSED : 0);
    table.push((changes & REVERSED ? swap : 0) + (changes & NEXT_TO ? link.separation : 0));
  }
  return table;
}

/** The two states in which a literal of the search holds: that a pair lies one way round, side by side or apart. */
export function statesOf(literal: number): number[] {
  const [first, value] = [STATES * (literal >> 3), literal & 1];
  const isOrder = literal >> 1 === leftOf(first >> 1) >> 1;
  return isOrder
    ? [0, NEXT_TO].map((near) => first + REVERSED * value + near)
    : [0, REVERSED].map((way) => first + way + NEXT_TO * (1 - value));
}
