import { LIMITS, refuseOver } from "../../model/limits.js";
import { type Interval, mustCross, type Sides } from "./sides.js";
import { stationOrder } from "./stationOrder.js";

/** The lines that share a track with line i are `others[offsets[i]]` up to `others[offsets[i + 1]]`. */
export interface Overlaps {
  offsets: Int32Array;
  others: Int32Array;
}

/** Linear in the number of pairs. */
export function overlapsOf(lines: readonly Interval[]): Overlaps {
  const order = stationOrder(lines).byStart;
  const visitPairs = (visit: (a: number, b: number) => void) => {
    order.forEach((line, at) => {
      const { to } = lines[line];
      for (let later = at + 1; later < order.length && lines[order[later]].from < to; later++)
        visit(line, order[later]);
    });
  };
  const offsets = new Int32Array(lines.length + 1);
  let pairs = 0;
  visitPairs((a, b) => {
    offsets[a + 1]++;
    offsets[b + 1]++;
    refuseOver(LIMITS.overlaps, ++pairs, "or more pairs of lines that share a track");
  });
  for (let line = 0; line < lines.length; line++) offsets[line + 1] += offsets[line];
  const others = new Int32Array(2 * pairs);
  const filled = offsets.slice();
  visitPairs((a, b) => {
    others[filled[a]++] = b;
    others[filled[b]++] = a;
  });
  return { offsets, others };
}

export function othersOf({ offsets, others }: Overlaps, line: number): Int32Array {
  return others.subarray(offsets[line], offsets[line + 1]);
}

export function crossingsOfLine(
  lines: readonly Interval[],
  overlaps: Overlaps,
  sides: Sides,
  line: number,
): number {
  const { offsets, others } = overlaps;
  let count = 0;
  for (let at = offsets[line]; at < offsets[line + 1]; at++)
    if (mustCross(lines, sides, line, others[at])) count++;
  return count;
}

export function crossingsOfSides(lines: readonly Interval[], overlaps: Overlaps, sides: Sides): number {
  return lines.reduce((twice, _, line) => twice + crossingsOfLine(lines, overlaps, sides, line), 0) / 2;
}
