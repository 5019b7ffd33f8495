/**
 * A part as a linear program. On each stretch, variables say of two lines which is on the left and whether one is right
 * before the other, and of each line whether it is the first or the last. On each link, they say of two lines whether
 * they swap and whether they separate. Only the equations are written here. The inequalities are too many, and are
 * added when they are violated (inequalities.ts, oddCycles.ts).
 *
 * The periphery rule is not modelled, so under it a bound holds but is weak.
 */
import {
  cheapPrice,
  numberWays,
  pairCount,
  type StretchGraph,
  swapCost,
} from "../../../network/stretches.js";

/** The branches that a kernel works on at once. A vector has a 32-bit float for each. */
export const LANES = 4;
/** What a bound gives up, relative to the sizes of all that is added up. Far more than floating point can lose. */
export const ROUNDING = 1e-10;
/** The numbers before a row's literals. */
export const HEAD = 2;

/** Variables lie between 0 and 1. The literals 2v and 2v + 1 stand for the variable v and for 1 less that. */
export const not = (literal: number): number => literal ^ 1;

/** A pair on a stretch has four variables. These give its literals by one of its two ways, as in `numberWays`. */
export const leftOf = (way: number): number => 8 * (way >> 1) + (way & 1);
export const rightBefore = (way: number): number => 8 * (way >> 1) + 2 + 2 * (way & 1);
export const beside = (way: number): number => 8 * (way >> 1) + 6;

/** Two lines on a link. */
export interface Transit {
  link: number;
  /** Ways that they can have on the two sides without a swap. */
  near: number;
  far: number;
  /** Literals. */
  swaps: number;
  separates: number;
}

export interface StretchVariables {
  count: number;
  /** At `count * a + b`: the way that has a left of b. */
  ways: Int32Array;
  /** Literals, by item. */
  first: number[];
  last: number[];
}

export class Program {
  readonly stretches: StretchVariables[];
  /** By link, in the sequence of `pairIndex`. */
  readonly transits: Transit[] = [];
  /** By literal. */
  readonly costs: Float64Array;
  /** The literals of each add up to 1. */
  readonly equations: number[][] = [];
  readonly pairs: number;
  readonly price: number;

  constructor(graph: StretchGraph) {
    this.pairs = pairCount(graph);
    this.price = cheapPrice(graph);
    const wayOf = numberWays(graph);
    const costs = new Array<number>(8 * this.pairs).fill(0);
    const newLiteral = (cost: number) => costs.push(cost, 0) - 2;
    this.stretches = graph.stretches.map((own, stretch) => {
      const items = [...own.lines.keys()];
      const count = items.length;
      const ways = new Int32Array(count * count);
      const [first, last] = [0, 1].map(() => items.map(() => newLiteral(0)));
      for (const a of items) {
        const others = items.filter((b) => b !== a);
        for (const b of others) {
          const way = (ways[count * a + b] = wayOf(stretch, a, b));
          costs[leftOf(way)] = own.leftOf?.[count * a + b] ?? 0;
          costs[rightBefore(way)] = own.nextTo?.[count * a + b] ?? 0;
          if (a < b) this.equations.push([rightBefore(way), rightBefore(way ^ 1), not(beside(way))]);
        }
        this.equations.push(
          [last[a], ...others.map((b) => rightBefore(ways[count * a + b]))],
          [first[a], ...others.map((b) => rightBefore(ways[count * a + b] ^ 1))],
        );
      }
      if (count > 1) this.equations.push(first, last);
      return { count, ways, first, last };
    });
    for (const [index, link] of graph.links.entries()) {
      for (let i = 1; i < link.sides[0].items.length; i++) {
        for (let j = 0; j < i; j++) {
          const [near, far] = link.sides.map(({ stretch, items }) => wayOf(stretch, items[i], items[j]));
          const [swaps, separates] = [swapCost(graph, link, i, j), link.separation].map(newLiteral);
          this.transits.push({ link: index, near, far: link.mirrored ? far ^ 1 : far, swaps, separates });
        }
      }
    }
    this.equations.sort((a, b) => a.length - b.length);
    this.costs = Float64Array.from(costs);
  }
}

/** A row says that the sum of some literals is at most a whole number. It is stored as its length, that number and the literals. */
export class Rows {
  readonly numbers: Int32Array;
  end = 0;
  count = 0;
  private readonly hashes = new Set<number>();

  constructor(capacity: number) {
    this.numbers = new Int32Array(capacity);
  }

  /** Leaves out a row that does not fit, or has the hash of an earlier one. A missing row can only lower a bound. */
  add(most: number, literals: ArrayLike<number>, from = 0, to = literals.length): boolean {
    if (this.end + HEAD + to - from > this.numbers.length) return false;
    let hash = most;
    for (let at = from; at < to; at++) {
      const mixed = Math.imul(literals[at] + 1, 0x9e3779b1);
      hash = (hash + Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b)) | 0;
    }
    const known = this.hashes.size;
    if (this.hashes.add(hash >> 1).size === known) return false;
    this.addAlways(most, literals, from, to);
    return true;
  }

  addAlways(most: number, literals: ArrayLike<number>, from = 0, to = literals.length): void {
    const { numbers } = this;
    numbers[this.end++] = to - from;
    numbers[this.end++] = most;
    for (let at = from; at < to; at++) numbers[this.end++] = literals[at];
    this.count++;
  }
}

/** The arrangements in which some literals are false. */
export interface TreeBranch {
  barred: number[];
  /** None of them costs less. */
  bound: number;
  /** The bound that it is expected to reach without a split. */
  promise: number;
  /** More work on it will not pay. */
  isSettled: boolean;
  /** By literal: how far it holds in the relaxation. */
  values: Float32Array;
  /** By variable: how much depends on it, if the relaxation can tell. */
  stakes?: Float32Array;
}
