/**
 * The work on one branch of the search: bounding it, and splitting it in two by which line of a pair lies on the
 * left. Each result depends on its arguments alone, so any thread can compute it.
 */
import type { Steps } from "../../steps.js";
import type { StretchGraph } from "../stretches.js";
import { Ascent } from "./ascent.js";
import { NEXT_TO, REVERSED, STATES } from "./pairStates.js";
import { Relaxation, type Plan } from "./relaxation.js";

/** The first temperature, relative to the price of a cheap link. Each stage of cooling halves it. */
const HOT = 2 / 12;
/** A branch hands down the prices that it had at this stage. Colder ones are too slow to adapt. */
export const WARM_STAGE = 2;
const WARM = HOT / 2 ** WARM_STAGE;
/** The first temperature that is needed, relative to the gap for each pair. */
const HEAT_PER_GAP = 6;
const COLDEST = 1e-4;
/** Rounds of the ascent at one temperature: the root's first and later ones, then a branch's. */
const FIRST_ROUNDS = 4;
const ROOT_ROUNDS = 6;
const WARM_ROUNDS = 3;
const COOLING_ROUNDS = 2;
/** Halving the temperature gains about as much as all further cooling will. Below this share of the gap, stop. */
const WORTH_COOLING = 0.4;

export interface Branch {
  /** The states that it rules out, as in `Relaxation.bar`. */
  barred: number[];
  bound: number;
  prices: Float32Array;
  /** The smooth cost at those prices. */
  smooth: number;
  /** By pair: the share of solutions in which it is reversed, and in which the two are neighbours. */
  reversed: Float32Array;
  nextTo: Float32Array;
}

export interface Split {
  /** For each pair that was tried: how much the smooth cost rose with the pair reversed, and not. */
  gains: [number, number][];
  branches: Branch[];
}

/** The hot stages are the slowest. They are needed only if prices must move far, which a large gap is a sign of. */
export function firstStage(gapPerPair: number, price: number): number {
  const stage = Math.round(Math.log2((HOT * price) / (HEAT_PER_GAP * gapPerPair)));
  return Math.max(0, Math.min(WARM_STAGE, stage));
}

export class Brancher {
  private readonly ascent: Ascent;

  private constructor(
    private readonly relaxation: Relaxation,
    private readonly price: number,
  ) {
    this.ascent = new Ascent(relaxation);
  }

  static *of(graph: StretchGraph, plan: Plan): Steps<Brancher> {
    return new Brancher(yield* Relaxation.of(graph, plan), plan.price);
  }

  /** One stage of the root's cooling, from the prices of the stage before. */
  *cool(stage: number, before: Float32Array | undefined, enough: number): Steps<Branch> {
    const prices = before ? Float64Array.from(before) : this.ascent.vector();
    const heat = HOT / 2 ** stage;
    this.relaxation.bar([]);
    const height = yield* this.ascent.climb(
      prices,
      heat * this.price,
      before ? ROOT_ROUNDS : FIRST_ROUNDS,
      enough,
    );
    return { barred: [], ...height, prices: Float32Array.from(prices), ...this.shares() };
  }

  /** Tries each of the pairs, and splits by the one that raises both halves most. A bound above `enough` is final. */
  *split(parent: Branch, pairs: number[], enough: number): Steps<Split> {
    const gains: Split["gains"] = [];
    let best = { score: -Infinity, branches: [] as Branch[] };
    for (const pair of pairs) {
      const branches: Branch[] = [];
      for (const state of [STATES * pair, STATES * pair + REVERSED])
        branches.push(yield* this.warmUp(parent, state, enough));
      const [one, other] = branches.map(({ smooth, bound }) =>
        Math.max(0, bound > enough ? enough - parent.bound : smooth - parent.smooth),
      );
      gains.push([one, other]);
      const score = scoreOf(one, other, this.price);
      if (score > best.score) best = { score, branches };
    }
    for (const branch of best.branches) yield* this.coolDown(branch, enough);
    for (const branch of best.branches) branch.bound = Math.max(branch.bound, parent.bound);
    return { gains, branches: best.branches };
  }

  private *warmUp(parent: Branch, state: number, enough: number): Steps<Branch> {
    const barred = [...parent.barred, state];
    const prices = Float64Array.from(parent.prices);
    this.relaxation.bar(barred);
    const height = yield* this.ascent.climb(prices, WARM * this.price, WARM_ROUNDS, enough);
    return { barred, ...height, prices: Float32Array.from(prices), ...this.shares() };
  }

  private *coolDown(branch: Branch, enough: number): Steps {
    const prices = Float64Array.from(branch.prices);
    this.relaxation.bar(branch.barred);
    for (let heat = WARM / 2; heat > COLDEST && branch.bound <= enough; heat /= 2) {
      const { bound } = yield* this.ascent.climb(prices, heat * this.price, COOLING_ROUNDS, enough);
      const gain = bound - branch.bound;
      Object.assign(branch, this.shares(), { bound: Math.max(bound, branch.bound) });
      if (gain < WORTH_COOLING * (enough - bound)) return;
    }
  }

  private shares(): Pick<Branch, "reversed" | "nextTo"> {
    const { pairShares } = this.relaxation;
    const byPair = (bit: number) =>
      new Float32Array(pairShares.length / STATES).map(
        (_, pair) => pairShares[STATES * pair + bit] + pairShares[STATES * pair + (REVERSED | NEXT_TO)],
      );
    return { reversed: byPair(REVERSED), nextTo: byPair(NEXT_TO) };
  }
}

/** The product favours a split that helps both halves over one that helps only one. */
export const scoreOf = (one: number, other: number, price: number): number =>
  (one + price / 100) * (other + price / 100);
