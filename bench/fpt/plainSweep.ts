// The baseline for the sweep: one thread, one typed array over all 2^k states, the optimum's value alone, no
// pins. It is plain, but not slow: 16-bit costs, in place, no branch and no popcount in the inner loop.
import type { Interval } from "../../src/core/solvers/corridor/intervals.js";

function popcount(bits: number): number {
  bits -= (bits >> 1) & 0x55555555;
  bits = (bits & 0x33333333) + ((bits >> 2) & 0x33333333);
  return Math.imul((bits + (bits >> 4)) & 0x0f0f0f0f, 0x01010101) >> 24;
}

/** Takes the bit at `place` out of the table. `later` has a bit for each interleaved line above that place. */
function endLine(
  costs: Uint16Array,
  openCount: number,
  place: number,
  containing: number,
  later: number,
): void {
  const run = 1 << place;
  const laterCount = popcount(later);
  for (let high = 0, highEnd = 1 << (openCount - 1 - place); high < highEnd; high++) {
    const onBottom = popcount(high & later);
    const onTop = laterCount - onBottom;
    const topCost = Math.min(onTop, containing + onBottom);
    const bottomCost = Math.min(onBottom, containing + onTop);
    for (let to = high << place, end = to + run, from = 2 * to; to < end; to++, from++) {
      const bottom = costs[from + run] + bottomCost;
      const gap = costs[from] + topCost - bottom;
      costs[to] = bottom + (gap & (gap >> 31));
    }
  }
}

export function plainSweep(lines: readonly Interval[]): number {
  const events = lines
    .flatMap((line) => [
      { line, station: line.from, starts: 1 },
      { line, station: line.to, starts: 0 },
    ])
    .sort((a, b) => a.station - b.station || a.starts - b.starts);
  let [load, multiplicity] = [0, 0];
  for (const { starts } of events) multiplicity = Math.max(multiplicity, (load += starts ? 1 : -1));
  const costs = new Uint16Array(2 ** multiplicity);
  const open: Interval[] = [];
  for (const { line, starts } of events) {
    if (starts) {
      costs.copyWithin(2 ** open.length, 0, 2 ** open.length);
      open.push(line);
      continue;
    }
    const place = open.indexOf(line);
    let [containing, later] = [0, 0];
    open.forEach(({ from, to }, at) => {
      if (to > line.to && from < line.from) containing++;
      if (to > line.to && from > line.from) later |= 1 << (at - place - 1);
    });
    endLine(costs, open.length, place, containing, later);
    open.splice(place, 1);
  }
  return costs[0];
}
