/**
 * Which variables to try when a branch is split: which line of a pair lies on the left, or whether the two are
 * neighbours. One that has gained much in one branch tends to in others (pseudo-costs). An untried one is rated by what
 * has been tried on its stretch, and by what is at stake.
 */
import { cheapPrice, numberWays, swapCost, type StretchGraph } from "../../network/stretches.js";
import { beside, leftOf, type TreeBranch } from "./cuttingPlanes/program.js";

const STAKE_POWER = 0.5;
/** A link adds to a stake for no more than this many cheap swaps, and this many lines. */
const MOST_SWAPS = 4;
const MOST_LINES = 8;
const BALANCE_POWER = 0.6;
/** An untried stretch counts as this multiple of the mean rate so far. */
const OPTIMISM = 1.2;
/** A try that closes a half counts as this much more. */
const CLOSING = 1.5;
/** A share below this counts as this much, so that a small one cannot inflate a rate. */
const LEAST_SHARE = 0.1;
/** Added to each gain, in swaps: a split that leaves one half as it was still helps. */
const LEAST_GAIN = 0.04;
/** A good split pays the more, the more levels lie below it. Past the first few, the tries double every so many. */
const LEVELS_WITHOUT_TRIES = 3;
const LEVELS_PER_DOUBLING = 2.2;
const TRIES_PER_GROUP = 2;
/** How much of a variable's earlier rate is kept when it is tried again. */
const MEMORY = 0.6;

/** How a split's gain depends on the value of its variable. */
const balanceOf = (value: number) => Math.max(0, 4 * value * (1 - value)) ** BALANCE_POWER;

/** What both halves of a split would have to gain for a tree of about the same size: the logarithmic mean. */
const evenGain = (first: number, second: number) =>
  Math.abs(first - second) < 1e-9 * first ? first : (first - second) / Math.log(first / second);

/** The variables of one kind on one stretch: how many have been tried, and the sum of their rates. */
interface Group {
  count: number;
  sum: number;
}

interface Candidate {
  literal: number;
  group: Group;
  /** Names its kind and its two lines. */
  name: string;
  /** What its links charge, for a branch that has no stakes of its own. */
  stake: number;
  /** The gain for each unit of stake and balance. 0 until it has been tried. */
  rate: number;
}

export class SplitChooser {
  /** Two for each pair, at a quarter of their literals. */
  private readonly candidates: Candidate[] = [];
  private readonly price: number;
  private readonly all: Group = { count: 0, sum: 0 };

  constructor(
    graph: StretchGraph,
    private readonly tries: { least: number; most: number },
  ) {
    const price = (this.price = cheapPrice(graph));
    const wayOf = numberWays(graph);
    for (const [stretch, { lines }] of graph.stretches.entries()) {
      const kinds = [leftOf, beside].map((literalOf) => ({ literalOf, group: { count: 0, sum: 0 } }));
      for (let b = 1; b < lines.length; b++) {
        for (let a = 0; a < b; a++) {
          kinds.forEach(({ literalOf, group }, kind) => {
            const name = [kind, ...[lines[a], lines[b]].sort()].join();
            const literal = literalOf(wayOf(stretch, a, b));
            this.candidates.push({ literal, group, name, stake: price, rate: 0 });
          });
        }
      }
    }
    for (const link of graph.links) {
      for (const { stretch, items } of link.sides) {
        for (let i = 1; i < items.length; i++) {
          for (let j = 0; j < i; j++) {
            const way = wayOf(stretch, items[i], items[j]);
            const weigh = (cost: number) =>
              Math.min(cost, MOST_SWAPS * price) * Math.min(items.length, MOST_LINES);
            this.candidates[leftOf(way) >> 2].stake += weigh(swapCost(graph, link, i, j));
            this.candidates[beside(way) >> 2].stake += weigh(link.separation);
          }
        }
      }
    }
  }

  /** A literal of each of the most promising open variables. None if the branch fixes them all. */
  choose(branch: TreeBranch, enough: number, isAlone: boolean): number[] {
    const { all, tries, price } = this;
    const fixed = new Set(branch.barred.map((literal) => literal >> 1));
    const hope = all.count > 0 ? (OPTIMISM * all.sum) / all.count : 1;
    const rated: { candidate: Candidate; gain: number }[] = [];
    for (const candidate of this.candidates) {
      const { literal, group, rate } = candidate;
      if (fixed.has(literal >> 1)) continue;
      const guess = rate || (group.sum + hope) / (group.count + 1);
      const gain = guess * stakeOf(branch, candidate) * balanceOf(branch.values[literal]);
      rated.push({ candidate, gain: gain > 0 ? gain : 0 });
    }
    const best = rated.reduce((most, { gain }) => Math.max(most, gain), 0);
    const levels = (enough - branch.promise) / Math.min(price, (all.count > 0 ? best : 0) + price / 4);
    const worthwhile = Math.round(2 ** ((levels - LEVELS_WITHOUT_TRIES) / LEVELS_PER_DOUBLING));
    const wanted = Math.min(tries.most, Math.max(tries.least * Math.max(1, worthwhile), isAlone ? 2 : 1));
    const chosen: Candidate[] = [];
    for (const { candidate } of rated
      .filter(({ gain }) => gain >= best / 3)
      .sort((a, b) => b.gain - a.gain)) {
      const nearby = chosen.filter(({ group }) => group === candidate.group);
      if (nearby.length < TRIES_PER_GROUP && chosen.every(({ name }) => name !== candidate.name))
        chosen.push(candidate);
      if (chosen.length === wanted) break;
    }
    return chosen.map(({ literal }) => literal);
  }

  /** Takes the two halves of a try, and returns what an even split would have to gain to match it. */
  learn(parent: TreeBranch, halves: TreeBranch[], enough: number): number {
    const { price } = this;
    const literal = halves[0].barred[parent.barred.length];
    const [first, second] = halves.map(
      ({ promise }) =>
        Math.max(0, Math.min(promise, enough + price) - parent.promise || 0) + LEAST_GAIN * price,
    );
    const gain = evenGain(first, second);
    const closed = halves.filter(({ bound }) => bound > enough).length;
    const candidate = this.candidates[literal >> 2];
    const balance = balanceOf(Math.min(1 - LEAST_SHARE, Math.max(LEAST_SHARE, parent.values[literal])));
    const rate = gain / balance / stakeOf(parent, candidate);
    const known = candidate.rate;
    // Two closed halves show only that the gain is at least so much.
    if (closed < 2 || rate > known) {
      candidate.rate = known > 0 ? MEMORY * known + (1 - MEMORY) * rate : rate;
      for (const group of [candidate.group, this.all]) {
        group.sum += candidate.rate - known;
        if (known === 0) group.count++;
      }
    }
    return gain * CLOSING ** closed;
  }
}

const stakeOf = ({ stakes }: TreeBranch, { literal, stake }: Candidate) =>
  (stakes?.[literal >> 1] ?? stake) ** STAKE_POWER;
