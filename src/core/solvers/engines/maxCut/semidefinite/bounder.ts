// Raises the bound of one model, round by round: descend, move the multipliers, round the vectors to spins,
// certify, and swap idle cuts for violated ones. It ends when the bound meets the best cost or stalls below it.
import { clamp } from "../../../../model/numbers.js";
import { type Random, seededRandom } from "../../../random.js";
import type { Steps } from "../../../steps.js";
import { bandwidthOf } from "../bandOrder.js";
import { costOfSpins, type Spins, type IsingModel } from "../isingModel.js";
import { ceilingOf, Certifier, type Keep } from "./certificate.js";
import { descend, Relaxation, relaxationBytes, type Capacity } from "./relaxation.js";
import type { Point } from "./point.js";
import { separate, Window, windowBytes } from "./separate.js";

/** What a `Bounder` works towards. */
export interface Goal {
  /** The best cost known. A bound that reaches it ends the work. */
  cutoff(): number;
  consider(spins: Spins): Steps;
  prove(bound: number): void;
  keep?: Keep;
  /** It goes on while its present pace would reach the cutoff within this many rounds. */
  patience: number;
  mostRounds: number;
}

const UPDATES_PER_ROUND = 3;
const SHAKE = 0.02;
/** As a share of the mean weight. */
const PENALTY = 0.6;
/** The rounds over which the pace is measured. */
const PACE_ROUNDS = 3;
/** Cuts longer than triangles are sought once the cutoff is more than this many rounds away. */
const TRIANGLE_PATIENCE = 10;
/** What a certificate can be expected to lose, once the descent has settled. */
const USUAL_LOSS = 0.3;
/** Iterations of a descent: at first, their growth with each round close to the cutoff, and at most. */
const ITERATIONS = { first: 30, growth: 1.2, most: 200 };
const PENALTY_FACTOR_WHEN_CLOSE = 3;
/** At the root, a bound is certified in one of this many rounds, so that there is one if the search is stopped. */
const ROUNDS_PER_CERTIFICATE = 3;
/** A certificate first tries to lose the most of these: shares of the slack, the last loss and the gap, and a floor. */
const HOPED_LOSS = { ofSlack: 0.95, ofLast: 1 / 3, ofGap: 1 / 50, least: 0.01 };
/** How far rounding looks back, in bandwidths. They are taken in turn. */
const ROUNDING_MEMORIES = [1, 4, 16];

export class Bounder {
  readonly relaxation: Relaxation;
  private readonly certifier: Certifier;
  private readonly window: Window;
  private readonly random = seededRandom(1);

  constructor(plan: Plan) {
    this.relaxation = new Relaxation(plan);
    this.certifier = new Certifier(plan.matrixBytes);
    this.window = new Window(plan.window);
  }

  /** Returns the greatest bound proven, which need not be whole. Without a point, it starts afresh. */
  *raise(model: IsingModel, point: Point | undefined, goal: Goal): Steps<number> {
    const { relaxation, random } = this;
    relaxation.load(model, point);
    const bandwidth = bandwidthOf(model) + 1;
    const ceilings = new Array<number>(PACE_ROUNDS).fill(-Infinity);
    let bound = -Infinity;
    let leastSeen = Infinity;
    let loss = 0;
    let closeRounds = 0;
    let growingSince = point ? 0 : Infinity;

    for (let round = 1; ; round++) {
      const iterations = yield* this.improve(closeRounds);
      const memory = bandwidth * ROUNDING_MEMORIES[round % ROUNDING_MEMORIES.length];
      const rounded = roundVectors(relaxation, memory, random);
      leastSeen = Math.min(leastSeen, costOfSpins(model, rounded));
      yield* goal.consider(rounded);

      // Costs are whole, so any bound past this one is as good as the cutoff.
      const enough = goal.cutoff() - 1;
      const ceiling = ceilingOf(relaxation);
      const pace = (ceiling - ceilings[round - 1]) / PACE_ROUNDS;
      const roundsToGo =
        ceiling < enough + USUAL_LOSS ? (enough + USUAL_LOSS - ceiling) / Math.max(pace, 0) : 0;
      ceilings.push(ceiling);
      if (ceiling > enough) closeRounds++;
      if (roundsToGo > TRIANGLE_PATIENCE) growingSince = Math.min(growingSince, round);
      const stalled = round > growingSince + PACE_ROUNDS && roundsToGo > goal.patience;
      const last = stalled || round >= goal.mostRounds;

      if (last || ceiling > enough || (!point && (round + 1) % ROUNDS_PER_CERTIFICATE === 0)) {
        yield* descend(relaxation, iterations);
        const slack = ceilingOf(relaxation) - enough;
        // A smaller loss than the slack gains nothing, and one far below the last will hardly succeed.
        const { ofSlack, ofLast, ofGap, least } = HOPED_LOSS;
        const hoped = Math.max(ofSlack * slack, ofLast * loss, -ofGap * slack, least);
        bound = Math.max(bound, yield* this.certifier.bound(relaxation, hoped, bound, goal.keep));
        loss = bound > -Infinity ? enough + slack - bound : 0;
        // In a branch the best cost is no check, as it may lie in another. The branch's own spins are.
        if (bound > leastSeen)
          throw new Error(`A certified bound of ${bound} is above the cost ${leastSeen}`);
        goal.prove(bound);
      }
      relaxation.dropIdleCuts();
      if (last || bound > enough) return bound;
      yield* separate(relaxation, this.window, round >= growingSince, random);
    }
  }

  /**
   * Descends and moves the multipliers, a few times, and returns the length of each descent. Close to the cutoff
   * only accuracy is missing, so the descents lengthen; violations are tiny there, so the penalty rises.
   */
  private *improve(closeRounds: number): Steps<number> {
    const { relaxation } = this;
    const { weights } = relaxation.model;
    const meanWeight = weights.reduce((sum, weight) => sum + Math.abs(weight), 1) / (weights.length + 1);
    const iterations = Math.min(ITERATIONS.first * ITERATIONS.growth ** closeRounds, ITERATIONS.most);
    relaxation.penalty = PENALTY * meanWeight * (closeRounds > 0 ? PENALTY_FACTOR_WHEN_CLOSE : 1);
    relaxation.shake(SHAKE, this.random);
    for (let update = 0; update < UPDATES_PER_ROUND; update++) {
      yield* descend(relaxation, iterations);
      relaxation.adoptForces();
    }
    return iterations;
  }
}

/**
 * Reads spins off the vectors: each takes the side of a hyperplane that its vector lies on. The hyperplane
 * starts at random and follows the last `memory` or so vectors, since far parts of a long model may turn freely.
 */
function roundVectors(
  { model, vectors, capacity: { rank } }: Relaxation,
  memory: number,
  random: Random,
): Spins {
  const normal = Float64Array.from({ length: rank }, () => random() - 0.5);
  return new Int8Array(model.size).map((_, spin) => {
    let along = 0;
    for (let at = 0; at < rank; at++) along += normal[at] * vectors[spin * rank + at];
    const side = along < 0 ? -1 : 1;
    for (let at = 0; at < rank; at++) normal[at] += (side * vectors[spin * rank + at] - normal[at]) / memory;
    return side;
  });
}

/** The sizes of a `Bounder`'s parts. */
export interface Plan extends Capacity {
  window: number;
  matrixBytes: number;
  /** Of all parts together. */
  bytes: number;
}

/** The kernel works on blocks of this many entries. */
const RANK_STEP = 16;
const LEAST_RANK = 32;
const MOST_RANK = 128;
/** The spins among which cuts are sought: so many bandwidths, within these limits. */
const WINDOW = { bandwidths: 3, least: 96, most: 1400 };

/** Past this, one evaluation is too long a wait for a cancel. It also keeps the kernel's memory addressable. */
const MOST_WORK = 2 ** 28;
const MOST_MATRIX_BYTES = 2 ** 30;

/**
 * How to bound this model, which is in band order, and all that merging makes of it. Where memory
 * is short the rank gives way, and the bound weakens. `undefined` if it is too large even so.
 */
export function planFor(model: IsingModel, memoryBytes: number): Plan | undefined {
  const { size } = model;
  const listedCouplings = model.neighbours.length;
  const bandwidth = bandwidthOf(model);
  const window = Math.min(clamp(Math.ceil(WINDOW.bandwidths * bandwidth), WINDOW.least, WINDOW.most), size);
  // Cuts widen the band by up to a window and the shuffle between windows.
  const matrixBytes = 16 * size * Math.min(size / 2 + 2, 2 * bandwidth + window);
  if (matrixBytes > MOST_MATRIX_BYTES) return undefined;

  // The rank that the relaxation needs grows as the root of the cuts in force near a spin.
  const wanted = clamp(RANK_STEP * Math.ceil(Math.sqrt(bandwidth / RANK_STEP)), LEAST_RANK, MOST_RANK);
  for (let rank = wanted; rank > 0; rank -= RANK_STEP) {
    const capacity = { size, listedCouplings, rank, cuts: 2 * rank * size };
    const bytes = relaxationBytes(capacity) + windowBytes(window) + matrixBytes;
    const work = rank * (listedCouplings + 4 * capacity.cuts);
    if (bytes <= memoryBytes && work <= MOST_WORK) return { ...capacity, window, matrixBytes, bytes };
  }
  return undefined;
}
