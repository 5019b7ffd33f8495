/**
 * Odd-cycle inequalities. That a lies left of b on one stretch implies the same on the next, unless they swap. It also
 * implies that a's neighbour lies left of b. If a chain of such steps leads from a way to its opposite, one of its
 * steps must fail. A violated inequality is a chain shorter than 1, where a step is as long as the value of its failing.
 * Chains go round turning loops, round the cycles of the network, and round lines that are all each other's neighbours.
 */
import { VIOLATION } from "./inequalities.js";
import { beside, leftOf, not, type Program, type Rows } from "./program.js";

/** Added to each step, so that short rows are preferred. */
const STEP = 0.005;
/** Dijkstra's queue has this many buckets for each unit of length. */
const BUCKETS = 64;
/** Only lines that are neighbours to this degree make a step. */
const NEIGHBOURS = 0.4;
/** No chain starts from a pair that is this near to decided. */
const NEARLY_WHOLE = 0.05;

export class OddCycles {
  /** By way: for each step, where it leads and the literal under which it holds. */
  private readonly overLinks: number[][];
  /** By way: its line on the left, numbered through all stretches, and its item on the right. */
  private readonly lineOf: Int32Array;
  private readonly otherOf: Int32Array;
  /** By line: its way with each other item of its stretch on the right. */
  private readonly waysOf: Int32Array[] = [];
  private readonly distances: Float64Array;
  private readonly previous: Int32Array;
  private readonly conditions: Int32Array;

  /** No chain passes the links of `cuts`. */
  constructor({ pairs, stretches, transits }: Program, cuts: Set<number>) {
    this.overLinks = Array.from({ length: 2 * pairs }, () => []);
    for (const { link, near, far, swaps } of transits) {
      for (const turn of cuts.has(link) ? [] : [0, 1]) {
        this.overLinks[near ^ turn].push(far ^ turn, not(swaps));
        this.overLinks[far ^ turn].push(near ^ turn, not(swaps));
      }
    }
    [this.lineOf, this.otherOf, this.previous, this.conditions] = [0, 1, 2, 3].map(
      () => new Int32Array(2 * pairs),
    );
    this.distances = new Float64Array(2 * pairs).fill(1);
    for (const { count, ways } of stretches) {
      for (let item = 0; item < count; item++) {
        const own = ways.slice(count * item, count * (item + 1)).fill(-1, item, item + 1);
        own.forEach((way, other) => {
          if (way >= 0) [this.lineOf[way], this.otherOf[way]] = [this.waysOf.length, other];
        });
        this.waysOf.push(own);
      }
    }
  }

  /** Looks for a chain from every `stride`-th pair. */
  add(values: Float32Array, rows: Rows, first: number, stride: number): void {
    const neighbours = this.waysOf.map((ways) => {
      const own: number[] = [];
      for (const way of ways) if (way >= 0 && values[beside(way)] > NEIGHBOURS) own.push(way);
      return own;
    });
    const used = new Uint8Array(this.overLinks.length / 2);
    for (let pair = first; pair < used.length; pair += stride) {
      if (used[pair] || Math.abs(values[leftOf(2 * pair)] - 0.5) > 0.5 - NEARLY_WHOLE) continue;
      const row = this.shortestChain(2 * pair, values, neighbours, used);
      if (row) rows.add(row.length - 1, row);
    }
  }

  /** The second half of a chain is the mirror image of a path from its start, so one search finds both halves. */
  private shortestChain(start: number, values: Float32Array, neighbours: number[][], used: Uint8Array) {
    const { distances, previous, conditions, overLinks, lineOf, otherOf, waysOf } = this;
    const buckets = [[start]];
    let shortest = 1 - 2 * VIOLATION;
    let middle: number[] | undefined;
    function step(from: number, to: number, condition: number): void {
      const distance = distances[from] + 1 - values[condition] + STEP;
      if (distance + distances[to ^ 1] < shortest) {
        shortest = distance + distances[to ^ 1];
        middle = [condition, from, to ^ 1];
      }
      if (distance >= distances[to] || distance >= shortest / 2) return;
      distances[to] = distance;
      previous[to] = from;
      conditions[to] = condition;
      (buckets[Math.floor(BUCKETS * distance)] ??= []).push(to);
    }
    distances[start] = 0;
    for (let bucket = 0; bucket < buckets.length && bucket < (BUCKETS * shortest) / 2; bucket++) {
      for (const from of buckets[bucket] ?? []) {
        const links = overLinks[from];
        for (let at = 0; at < links.length; at += 2) step(from, links[at], links[at + 1]);
        for (let turn = 0; turn < 2; turn++) {
          for (const toNeighbour of neighbours[lineOf[from ^ turn]])
            if (toNeighbour !== (from ^ turn))
              step(from, waysOf[lineOf[toNeighbour ^ 1]][otherOf[from ^ turn]] ^ turn, beside(toNeighbour));
        }
      }
    }
    buckets.forEach((bucket) => bucket.forEach((way) => (distances[way] = 1)));
    if (!middle) return undefined;
    const [condition, ...ends] = middle;
    const row = [condition];
    for (let way of ends) {
      for (; way !== start; way = previous[way]) {
        row.push(conditions[way]);
        used[way >> 1] = 1;
      }
    }
    return row;
  }
}
