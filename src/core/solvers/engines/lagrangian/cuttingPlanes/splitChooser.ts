/**
 * Which variables to try when a branch is split: which line of a pair lies on the left, or whether the two are
 * neighbours. One that has gained much in one branch tends to in others (pseudo-costs). An untried one is rated by what
 * has been tried on its stretch, and by the multipliers of its rows.
 */
import { cheapPrice, type StretchGraph } from "../../../network/stretches.js";
import { evenGain } from "../frontier.js";
import { beside, leftOf } from "./program.js";
import type { Branch } from "./relaxation.js";
import { HEAD } from "./rows.js";

const STAKE_POWER = 0.5;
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
const MAX_JOBS = 2;
const TRIES_PER_GROUP = 2;
/** How much of a variable's earlier rate is kept when it is tried again. */
const MEMORY = 0.6;

/** How a split's gain depends on the value of its variable. */
const balanceOf = (value: number) => (4 * value * (1 - value)) ** BALANCE_POWER;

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
  /** The gain for each unit of stake and balance. 0 until it has been tried. */
  rate: number;
}

export class SplitChooser {
  /** Two for each pair, at a quarter of their literals. */
  private readonly candidates: Candidate[] = [];
  private readonly known = new WeakMap<Branch, Float32Array>();
  private readonly price: number;
  private readonly all: Group = { count: 0, sum: 0 };

  constructor(graph: StretchGraph) {
    this.price = cheapPrice(graph);
    let way = 0;
    for (const { lines } of graph.stretches) {
      const kinds = [leftOf, beside].map((literalOf) => ({ literalOf, group: { count: 0, sum: 0 } }));
      for (let a = 1; a < lines.length; a++) {
        for (let b = 0; b < a; b++, way += 2) {
          kinds.forEach(({ literalOf, group }, kind) => {
            const name = [kind, ...[lines[a], lines[b]].sort()].join();
            this.candidates.push({ literal: literalOf(way), group, name, rate: 0 });
          });
        }
      }
    }
  }

  /** By variable: the sum of the multipliers of its inequalities. */
  private stakes(branch: Branch): Float32Array {
    const { rows, multipliers, values } = branch;
    let stakes = this.known.get(branch);
    if (stakes) return stakes;
    stakes = new Float32Array(values.length / 2).fill(this.price / 4);
    let row = multipliers.length;
    for (let at = 0; at < rows.length; at += HEAD + rows[at]) row--;
    for (let at = 0; at < rows.length; row++) {
      const end = at + HEAD + rows[at];
      for (at += HEAD; at < end; at++) stakes[rows[at] >> 1] += multipliers[row];
    }
    this.known.set(branch, stakes);
    return stakes;
  }

  /** A literal of each of the most promising open variables. None if the branch fixes them all. */
  choose(branch: Branch, gap: number): number[] {
    const { barred, values } = branch;
    const { all } = this;
    const stakes = this.stakes(branch);
    const fixed = new Set(barred.map((literal) => literal >> 1));
    const hope = all.count > 0 ? (OPTIMISM * all.sum) / all.count : 1;
    const rated: { candidate: Candidate; gain: number }[] = [];
    for (const candidate of this.candidates) {
      const variable = candidate.literal >> 1;
      if (fixed.has(variable)) continue;
      const { literal, group, rate } = candidate;
      const guess = rate || (group.sum + hope) / (group.count + 1);
      rated.push({ candidate, gain: guess * stakes[variable] ** STAKE_POWER * balanceOf(values[literal]) });
    }
    const best = rated.reduce((most, { gain }) => Math.max(most, gain), 0);
    const levels = gap / this.price;
    const jobs = Math.min(
      MAX_JOBS,
      Math.max(1, Math.round(2 ** ((levels - LEVELS_WITHOUT_TRIES) / LEVELS_PER_DOUBLING))),
    );
    const chosen: Candidate[] = [];
    for (const { candidate } of rated
      .filter(({ gain }) => !(gain < best / 3))
      .sort((a, b) => b.gain - a.gain)) {
      const nearby = chosen.filter(({ group }) => group === candidate.group);
      if (nearby.length < TRIES_PER_GROUP && chosen.every(({ name }) => name !== candidate.name))
        chosen.push(candidate);
      if (chosen.length === 2 * jobs) break;
    }
    return chosen.map(({ literal }) => literal);
  }

  /** Takes the two halves of a try, and returns what an even split would have to gain to match it. */
  learn(parent: Branch, halves: Branch[], enough: number): number {
    const { price } = this;
    const literal = halves[0].barred[parent.barred.length];
    const [first, second] = halves.map(
      ({ bound }) => Math.min(bound, enough + price) - parent.bound + LEAST_GAIN * price,
    );
    const gain = evenGain(first, second);
    const closed = halves.filter(({ bound }) => bound > enough).length;
    const candidate = this.candidates[literal >> 2];
    const balance = balanceOf(Math.min(1 - LEAST_SHARE, Math.max(LEAST_SHARE, parent.values[literal])));
    const rate = gain / balance / this.stakes(parent)[literal >> 1] ** STAKE_POWER;
    const known = candidate.rate;
    // Two closed halves show only that the gain is at least so much.
    if (closed < 2 || rate > known) {
      candidate.rate = known > 0 ? MEMORY * known + (1 - MEMORY) * rate : rate;
      for (const group of [candidate.group, this.all]) {
        group.sum += candidate.rate - known;
        if (known === 0) group.count++;
      }
    }
    return closed === 2 ? Infinity : gain * CLOSING ** closed;
  }
}
