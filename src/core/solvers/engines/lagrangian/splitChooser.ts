/**
 * Which pairs to try when a branch is split. A pair that has gained much in one branch tends to in others
 * (pseudo-costs). An untried pair is rated by what has been tried on its stretch, and by what is at stake when it
 * swaps.
 */
import { pairCount, swapCost, type StretchGraph } from "../../network/stretches.js";
import type { Branch } from "./branches.js";
import { evenGain } from "./frontier.js";
import { numberStates, pairOfState } from "./pairStates.js";

/** The stakes say little beside the tries, so their differences are flattened. */
const STAKE_POWER = 0.25;
/** A link adds to a stake for no more than this many cheap swaps, and this many lines. */
const MOST_SWAPS = 4;
const MOST_LINES = 8;
const BALANCE_POWER = 0.3;
/** An untried stretch counts as this share of the best rate so far: for the first pair to try, and for the others. */
const CAUTION = 0.5;
const OPTIMISM = 0.72;
/** A share below this counts as this much, so that a small one cannot inflate a rate. */
const LEAST_SHARE = 0.1;
/** Added to each gain, in swaps: a split that leaves one half as it was still helps. */
const LEAST_GAIN = 0.04;
/** A good split pays the more, the more levels lie below it. Past the first few, the tries double every so many. */
const LEVELS_WITHOUT_TRIES = 2.5;
const LEVELS_PER_DOUBLING = 2.2;
const MAX_TRIES = 10;
const TRIES_PER_STRETCH = 3;
/** How much of a pair's earlier rate is kept when it is tried again. */
const MEMORY = 0.6;

/**
 * How a split's gain depends on the share of solutions on one side. A lopsided one is nearly as good as an even one.
 */
const balanceOf = (share: number) => (4 * share * (1 - share)) ** BALANCE_POWER / 2;

export class SplitChooser {
  /** These are by pair. */
  private readonly stakes: Float64Array;
  private readonly stretchOf: Int32Array;
  private readonly linesOf: string[] = [];
  private readonly rates: Float64Array;
  /** By stretch: the pairs that have been tried, and the sum of their rates for each unit of stake. */
  private readonly tried: { count: number; sum: number }[];
  private bestRate = 0;

  constructor(
    graph: StretchGraph,
    private readonly price: number,
  ) {
    const stateApart = numberStates(graph);
    this.stakes = new Float64Array(pairCount(graph));
    this.stretchOf = new Int32Array(pairCount(graph));
    this.rates = new Float64Array(pairCount(graph));
    this.tried = graph.stretches.map(() => ({ count: 0, sum: 0 }));
    for (const link of graph.links) {
      for (const { stretch, items } of link.sides) {
        const { lines } = graph.stretches[stretch];
        for (let i = 1; i < items.length; i++) {
          for (let j = 0; j < i; j++) {
            const pair = pairOfState(stateApart(stretch, items[i], items[j]));
            this.stakes[pair] +=
              Math.min(swapCost(graph, link, i, j), MOST_SWAPS * price) * Math.min(items.length, MOST_LINES);
            this.stretchOf[pair] = stretch;
            this.linesOf[pair] = [lines[items[i]], lines[items[j]]].sort().join();
          }
        }
      }
    }
    const most = this.stakes.reduce((a, b) => Math.max(a, b), 1);
    this.stakes = this.stakes.map((stake) => ((stake + 1) / most) ** STAKE_POWER);
  }

  /** The most promising open pairs, of different lines. None if the branch fixes every pair. */
  choose({ barred, reversed }: Branch, gap: number, isAlone: boolean): number[] {
    const { stretchOf, linesOf, price } = this;
    const fixed = new Set(barred.map(pairOfState));
    const open = [...reversed.keys()].filter((pair) => !fixed.has(pair));
    if (open.length === 0) return [];
    const gainWith = (hope: number) => (pair: number) => {
      const { count, sum } = this.tried[stretchOf[pair]];
      const guess = (this.stakes[pair] * (sum + hope)) / (count + 1);
      return (this.rates[pair] || guess) * balanceOf(reversed[pair]);
    };
    const likelyGain = gainWith(CAUTION * Math.max(this.bestRate, price));
    const chosen = [open.reduce((best, pair) => (likelyGain(pair) > likelyGain(best) ? pair : best))];
    const levels = gap / Math.min(price, likelyGain(chosen[0]) + price / 4);
    const worthwhile = Math.round(2 ** ((levels - LEVELS_WITHOUT_TRIES) / LEVELS_PER_DOUBLING));
    const tries = Math.min(MAX_TRIES, Math.max(worthwhile, isAlone ? 2 : 1));
    if (tries === 1) return chosen;
    const hopedGains = Float64Array.from(
      reversed.keys(),
      gainWith(OPTIMISM * Math.max(this.bestRate, price)),
    );
    for (const pair of open.sort((a, b) => hopedGains[b] - hopedGains[a])) {
      const nearby = chosen.filter((other) => stretchOf[other] === stretchOf[pair]);
      if (nearby.length < TRIES_PER_STRETCH && chosen.every((other) => linesOf[other] !== linesOf[pair]))
        chosen.push(pair);
      if (chosen.length === tries) break;
    }
    return chosen;
  }

  /**
   * Takes what the two halves of a split have gained, and returns what an even split would have to gain to match it.
   */
  learn({ reversed }: Branch, pair: number, one: number, other: number): number {
    const [first, second] = [one, other].map((gain) => (gain > 0 ? gain : 0) + LEAST_GAIN * this.price);
    const gain = evenGain(first, second);
    const rate = gain / balanceOf(Math.min(1 - LEAST_SHARE, Math.max(LEAST_SHARE, reversed[pair])));
    const known = this.rates[pair];
    this.rates[pair] = known > 0 ? MEMORY * known + (1 - MEMORY) * rate : rate;
    const nearby = this.tried[this.stretchOf[pair]];
    nearby.sum += (this.rates[pair] - known) / this.stakes[pair];
    if (known === 0) nearby.count++;
    this.bestRate = this.rates.reduce((a, b) => Math.max(a, b));
    return gain;
  }
}
