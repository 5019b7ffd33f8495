/**
 * Which pairs to try when a branch is split. A split gains in proportion to the share of solutions that it rules
 * out, and a pair that has gained much in one branch tends to in others (pseudo-costs). An untried pair is rated
 * by what is at stake when it swaps, and is given the benefit of the doubt.
 */
import { swapCost, type StretchGraph } from "../stretches.js";
import { scoreOf, type Branch } from "./branches.js";
import { pairOfState, PairStates } from "./pairStates.js";

const OPTIMISM = 1.2;
/** A share below this counts as this much, so that a small one cannot inflate a rate. */
const LEAST_SHARE = 0.1;

export class SplitChooser {
  private readonly stakes: Float64Array;
  private readonly stretchOf: Int32Array;
  /** By pair. */
  private readonly tries: Int32Array;
  private readonly rates: Float64Array;
  private readonly total = { rate: 0, stake: 0 };

  constructor(
    graph: StretchGraph,
    private readonly price: number,
  ) {
    const states = new PairStates(graph);
    this.stakes = new Float64Array(states.pairs);
    this.stretchOf = new Int32Array(states.pairs);
    this.tries = new Int32Array(states.pairs);
    this.rates = new Float64Array(states.pairs);
    for (const link of graph.links) {
      for (const { stretch, items } of link.sides) {
        for (let i = 1; i < items.length; i++) {
          for (let j = 0; j < i; j++) {
            const pair = pairOfState(states.apart(stretch, items[i], items[j]));
            this.stakes[pair] += Math.min(swapCost(graph, link, i, j), 4 * price) * Math.min(items.length, 8);
            this.stretchOf[pair] = stretch;
          }
        }
      }
    }
  }

  /** The most promising open pairs, at most one on each stretch. None if the branch fixes every pair. */
  choose({ barred, reversed, nextTo }: Branch, count: number): number[] {
    const { total, tries, rates, stakes } = this;
    const fixed = new Set(barred.map(pairOfState));
    const ratePerStake = total.stake > 0 && total.rate > 0 ? (OPTIMISM * total.rate) / total.stake : 1;
    const bestOn = new Map<number, { pair: number; score: number }>();
    reversed.forEach((share, pair) => {
      if (fixed.has(pair)) return;
      const guess = ratePerStake * Math.sqrt(stakes[pair]) * (1.25 - nextTo[pair] / 2);
      const rate = tries[pair] > 0 ? rates[pair] / tries[pair] : guess;
      const score = scoreOf(rate * share, rate * (1 - share), 0);
      const best = bestOn.get(this.stretchOf[pair]);
      if (!best || score > best.score) bestOn.set(this.stretchOf[pair], { pair, score });
    });
    return [...bestOn.values()]
      .sort((a, b) => b.score - a.score)
      .slice(0, count)
      .map(({ pair }) => pair);
  }

  learn({ reversed }: Branch, pair: number, [one, other]: [number, number]): void {
    const share = Math.min(1 - LEAST_SHARE, Math.max(LEAST_SHARE, reversed[pair]));
    const rate = Math.sqrt(scoreOf(one, other, this.price) / (share * (1 - share)));
    if (this.tries[pair]++ === 0) {
      this.total.rate += rate;
      this.total.stake += Math.sqrt(this.stakes[pair]);
    }
    this.rates[pair] += rate;
  }
}
