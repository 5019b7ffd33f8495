// The paper's naive FPT algorithm: a dynamic program over the orders of the lines at each port, in
// O(k² · k!²) per track. It knows nothing of sides or of the table of pair types, which makes it an
// independent oracle for the tests, and the baseline of the benchmark. It gives the optimum's value alone.
import type { Side } from "../../../model/instance.js";
import type { Interval } from "../sides.js";

function permutations(items: number[]): number[][] {
  if (items.length <= 1) return [items];
  return items.flatMap((first, at) => permutations(items.toSpliced(at, 1)).map((rest) => [first, ...rest]));
}

/** Whether the order reads: ends on top, passing lines, ends at the bottom. */
function isPeripheral(order: number[], roleOf: (line: number) => Side | "PASSING" | "FREE"): boolean {
  let reached: Side | "PASSING" = "TOP";
  for (const role of order.map(roleOf)) {
    if (role === "TOP" ? reached !== "TOP" : role === "PASSING" && reached === "BOTTOM") return false;
    if (role !== "FREE") reached = role;
    else if (reached === "PASSING") reached = "BOTTOM";
  }
  return true;
}

function inversions(order: number[], places: Int32Array): number {
  let count = 0;
  for (let a = 0; a < order.length; a++) {
    for (let b = a + 1; b < order.length; b++) count += (places[order[b]] - places[order[a]]) >>> 31;
  }
  return count;
}

export function permutationDp(lines: readonly Interval[]): number {
  const stations = [...new Set(lines.flatMap(({ from, to }) => [from, to]))].sort((a, b) => a - b);
  const places = new Int32Array(lines.length);
  // The least cost for each order of the lines that pass through the station.
  let through = new Map([["", 0]]);
  for (let track = 1; track < stations.length; track++) {
    const [left, right] = [stations[track - 1], stations[track]];
    const starts = (line: number) => lines[line].from === left;
    const ends = (line: number) => lines[line].to === right;
    const orders = permutations(
      [...lines.keys()].filter((line) => lines[line].from <= left && lines[line].to >= right),
    );
    const atLeft = orders
      .filter((order) =>
        isPeripheral(order, (line) => (starts(line) ? (lines[line].fromSide ?? "FREE") : "PASSING")),
      )
      .map((order) => ({
        order,
        cost: through.get(order.filter((line) => !starts(line)).join()) ?? Infinity,
      }));
    through = new Map();
    for (const atRight of orders) {
      if (!isPeripheral(atRight, (line) => (ends(line) ? (lines[line].toSide ?? "FREE") : "PASSING")))
        continue;
      atRight.forEach((line, place) => (places[line] = place));
      const passing = atRight.filter((line) => !ends(line)).join();
      let least = through.get(passing) ?? Infinity;
      for (const { order, cost } of atLeft) least = Math.min(least, cost + inversions(order, places));
      through.set(passing, least);
    }
  }
  return Math.min(...through.values());
}
