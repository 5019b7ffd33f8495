// A set of lines that force a crossing, of which none can be dropped.
//
// Two doubling searches narrow the corridor to a stretch that is not crossing-free, and then lines are dropped for as
// long as a crossing stays forced. An obstruction of m among n lines takes O(m log n) tests. Real ones have a handful.
import { type Interval, stationOrder } from "../../corridor/intervals.js";
import type { Steps } from "../../steps.js";
import { crossingFreeSides } from "./crossingFree.js";
import { minimalSubset } from "../../minimalSubset.js";

/** The lines must not be crossing-free. */
export function* findObstruction(lines: readonly Interval[]): Steps<number[]> {
  function* forcesCrossing(indices: number[]): Steps<boolean> {
    return !(yield* crossingFreeSides(indices.map((line) => lines[line])));
  }
  const opening = yield* shortestPrefix([...stationOrder(lines).byEnd], forcesCrossing);
  return yield* minimalSubset(yield* shortestPrefix(opening.reverse(), forcesCrossing), forcesCrossing);
}

/** The shortest start of a list for which a test holds. It must hold for the whole list. */
function* shortestPrefix(items: number[], holds: (prefix: number[]) => Steps<boolean>): Steps<number[]> {
  let [failing, holding] = [0, 1];
  while (holding < items.length && !(yield* holds(items.slice(0, holding))))
    [failing, holding] = [holding, 2 * holding];
  holding = Math.min(holding, items.length);
  while (holding - failing > 1) {
    const middle = (failing + holding) >> 1;
    if (yield* holds(items.slice(0, middle))) holding = middle;
    else failing = middle;
  }
  return items.slice(0, holding);
}
