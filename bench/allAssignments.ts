// The paper's naive exact algorithm: try all 4^|L| assignments of sides. Time: O(4^|L| · |L|²).
// It is the oracle of the tests and a baseline of the benchmarks.
import { type Interval, visitOverlaps } from "../src/core/solvers/corridor/intervals.js";
import { runToEnd } from "../src/core/solvers/steps.js";
import { crossingsInSteps, mustCross, pinnedSide, sidesOnTop } from "../src/core/solvers/corridor/sides.js";

const MAX_FREE_ENDS = 30;

export const crossingsOfSides = (lines: readonly Interval[], sides: Uint8Array): number =>
  runToEnd(crossingsInSteps(lines, sides));

export function allAssignments(lines: readonly Interval[]): number {
  const pairs: [number, number][] = [];
  runToEnd(visitOverlaps(lines, (a, b) => pairs.push([a, b])));
  const sides = sidesOnTop(lines);
  const freeEnds = [...sides.keys()].filter((end) => pinnedSide(lines, end) < 0);
  if (freeEnds.length > MAX_FREE_ENDS)
    throw new RangeError(`${freeEnds.length} free ends are too many to try`);
  let fewest = Infinity;
  for (let choice = 0; choice < 2 ** freeEnds.length; choice++) {
    freeEnds.forEach((end, bit) => (sides[end] = (choice >> bit) & 1));
    fewest = Math.min(
      fewest,
      pairs.reduce((sum, [a, b]) => sum + Number(mustCross(lines, sides, a, b)), 0),
    );
  }
  return fewest;
}
