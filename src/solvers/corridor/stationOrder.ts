import type { Interval } from "./sides.js";

/** A stable counting sort of indices into `keys`: linear in their number and in the range of the keys. */
function sortedBy(keys: Int32Array, items: Int32Array): Int32Array {
  let [least, most] = [keys[0], keys[0]];
  for (const key of keys) {
    if (key < least) least = key;
    if (key > most) most = key;
  }
  const starts = new Int32Array(keys.length > 0 ? most - least + 2 : 0);
  for (const key of keys) starts[key - least + 1]++;
  for (let key = 1; key < starts.length; key++) starts[key] += starts[key - 1];
  const sorted = new Int32Array(items.length);
  for (const item of items) sorted[starts[keys[item] - least]++] = item;
  return sorted;
}

/** Line indices by the station of one end from left to right, and within a station the longest first. */
export function orderByEnd(lines: readonly Interval[], end: "from" | "to"): Int32Array {
  const [indices, stations, shortness] = Array.from({ length: 3 }, () => new Int32Array(lines.length));
  lines.forEach(({ from, to }, line) => {
    indices[line] = line;
    stations[line] = end === "from" ? from : to;
    shortness[line] = from - to;
  });
  return sortedBy(stations, sortedBy(shortness, indices));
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

/** For each station at which two or more lines have this end, those lines, the longest first. */
export function sharedEnds(lines: readonly Interval[], end: "from" | "to", order = orderByEnd(lines, end)) {
  return runsOf(order, (line) => lines[line][end], 2);
}
