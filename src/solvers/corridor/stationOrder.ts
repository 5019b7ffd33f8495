import type { Interval } from "./sides.js";

/** A stable counting sort: linear in the number of items and the range of their keys. */
function sortedBy(items: Int32Array, keyOf: (item: number) => number): Int32Array {
  const keys = items.map(keyOf);
  const least = keys.reduce((a, b) => Math.min(a, b), keys[0]);
  const starts = new Int32Array(keys.reduce((most, key) => Math.max(most, key - least + 2), 0));
  for (const key of keys) starts[key - least + 1]++;
  for (let key = 1; key < starts.length; key++) starts[key] += starts[key - 1];
  const sorted = new Int32Array(items.length);
  for (let at = 0; at < items.length; at++) sorted[starts[keys[at] - least]++] = items[at];
  return sorted;
}

/** Line indices by the station of one end from left to right, and within a station the longest first. */
export function orderByEnd(lines: readonly Interval[], end: "from" | "to"): Int32Array {
  const indices = new Int32Array(lines.length).map((_, line) => line);
  const byLength = sortedBy(indices, (line) => lines[line].from - lines[line].to);
  return sortedBy(byLength, (line) => lines[line][end]);
}

/** Cuts a sorted list of lines into runs with one key. */
export function* runsOf(order: Int32Array, keyOf: (line: number) => number): Generator<Int32Array> {
  for (let start = 0, stop = 0; start < order.length; start = stop) {
    while (stop < order.length && keyOf(order[stop]) === keyOf(order[start])) stop++;
    yield order.subarray(start, stop);
  }
}

/** For each station at which two or more lines have this end, those lines, the longest first. */
export function sharedEnds(lines: readonly Interval[], end: "from" | "to", order = orderByEnd(lines, end)) {
  return [...runsOf(order, (line) => lines[line][end])].filter((group) => group.length > 1);
}
