import { forEachIndex, type Steps } from "../steps.js";
import { type Interval, mustCross, type Sides } from "./sides.js";
import { stationOrder } from "./stationOrder.js";

/** Each pair of lines that share a track, once, the one that starts first first. Linear in the number of pairs. */
export function* visitOverlaps(lines: readonly Interval[], visit: (a: number, b: number) => void): Steps {
  const { from, to, byStart } = stationOrder(lines);
  yield* forEachIndex(lines.length, (at) => {
    const line = byStart[at];
    let later = at + 1;
    for (; later < byStart.length && from[byStart[later]] < to[line]; later++) visit(line, byStart[later]);
    return 4 * (later - at);
  });
}

export function* crossingsInSteps(lines: readonly Interval[], sides: Sides): Steps<number> {
  let crossings = 0;
  yield* visitOverlaps(lines, (a, b) => {
    if (mustCross(lines, sides, a, b)) crossings++;
  });
  return crossings;
}
