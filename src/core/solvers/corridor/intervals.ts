// A corridor as its engines see it: lines are intervals, which are gone through in the order of their ends.
import type { CorridorLine } from "../../model/instance.js";
import { forEachIndex, type Steps } from "../steps.js";

/** All that a corridor solver needs of a line. */
export type Interval = Pick<CorridorLine, "from" | "to" | "fromSide" | "toSide">;

/** A stable counting sort of indices into `keys`: linear in their number and in the range of the keys. */
export function sortedBy(keys: Int32Array, items: Int32Array): Int32Array {
  let least = keys[0];
  let most = keys[0];
  for (let item = 0; item < keys.length; item++) {
    if (keys[item] < least) least = keys[item];
    if (keys[item] > most) most = keys[item];
  }
  const starts = new Int32Array(keys.length > 0 ? most - least + 2 : 0);
  for (let item = 0; item < keys.length; item++) starts[keys[item] - least + 1]++;
  for (let key = 1; key < starts.length; key++) starts[key] += starts[key - 1];
  const sorted = new Int32Array(items.length);
  for (let at = 0; at < items.length; at++) sorted[starts[keys[items[at]] - least]++] = items[at];
  return sorted;
}

export type StationOrder = ReturnType<typeof stationOrder>;

/** The lines' stations in flat arrays, and their indices in order of each end: at one station, the longest first. */
export function stationOrder(lines: readonly Interval[]) {
  const [indices, from, to] = Array.from({ length: 3 }, () => new Int32Array(lines.length));
  for (let line = 0; line < lines.length; line++) {
    indices[line] = line;
    from[line] = lines[line].from;
    to[line] = -lines[line].to;
  }
  // While `to` is negated, sorting by it puts the longest first.
  const byStart = sortedBy(from, sortedBy(to, indices));
  for (let line = 0; line < lines.length; line++) to[line] = -to[line];
  return { from, to, byStart, byEnd: sortedBy(to, byStart) };
}

/** Cuts a sorted list of lines into runs with one key, and gives those of at least the given length. */
export function runsOf(order: Int32Array, keyOf: (line: number) => number, shortest = 1): Int32Array[] {
  const runs: Int32Array[] = [];
  for (let start = 0, stop = 0; start < order.length; start = stop) {
    const key = keyOf(order[start]);
    while (stop < order.length && keyOf(order[stop]) === key) stop++;
    if (stop - start >= shortest) runs.push(order.subarray(start, stop));
  }
  return runs;
}

/** The groups of two or more lines that share their left end, and those that share their right end. */
export function sharedEnds({ from, to, byStart, byEnd }: StationOrder): Int32Array[][] {
  return [runsOf(byStart, (line) => from[line], 2), runsOf(byEnd, (line) => to[line], 2)];
}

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
