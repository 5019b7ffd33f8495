/**
 * Finds prices that raise a relaxation's bound. The bound is concave in the prices but full of kinks, at which
 * simple methods stall. So this climbs its smooth stand-in by L-BFGS, and the caller lowers the temperature step
 * by step: the best prices at temperature T give a bound that falls short in proportion to T.
 */
import type { Steps } from "../../steps.js";
import type { Relaxation } from "./relaxation.js";

/** These two are in temperatures. A wider margin makes the stand-in slower, and true for longer. */
const MARGIN = 14;
const MAX_MOVE = 2;
const MOVES_PER_FOCUS = 6;
/** Earlier moves from which the curvature is estimated. */
const MEMORY = 5;
/** Keeps a state that nearly no solution chooses from getting a huge move. */
const LEAST_CURVATURE = 1e-3;
/** Of the margin, each time that it has proven too narrow. */
const WIDENING = 1.5;
/** Of a move with no earlier ones to go by. All prices move at once, so each takes only part of its own best move. */
const FIRST_SCALE = 0.3;
const WORK_PER_PRICE = 5;
/** As a share of the circuit. */
const SMALL_STAND_IN = 0.06;
const MAX_MOVES = 20;
const MAX_RETRIES = 4;

interface Move {
  step: Float64Array;
  /** How the slopes fell over the step. */
  fall: Float64Array;
  product: number;
  weight: number;
}

export interface Height {
  /** The best that was seen on the way. */
  bound: number;
  smooth: number;
}

export class Ascent {
  private slopes: Float64Array;
  private nextSlopes: Float64Array;
  private readonly start: Float64Array;
  private readonly trial: Float64Array;
  private readonly direction: Float64Array;
  private readonly scales: Float64Array;
  private moves: Move[] = [];
  private readonly spare: Move[] = [];

  constructor(private readonly relaxation: Relaxation) {
    this.slopes = this.vector();
    this.nextSlopes = this.vector();
    this.start = this.vector();
    this.trial = this.vector();
    this.direction = this.vector();
    this.scales = this.vector();
  }

  vector(): Float64Array {
    return new Float64Array(this.relaxation.stateOf.length);
  }

  /** Changes `prices`. Ends early once the bound is above `enough`. */
  *climb(prices: Float64Array, temperature: number, rounds: number, enough: number): Steps<Height> {
    const { relaxation } = this;
    const { soft } = relaxation;
    const height = { bound: yield* relaxation.bound(prices), smooth: -Infinity };
    this.forget();
    let margin = MARGIN;
    let moves = MOVES_PER_FOCUS;
    let smoothAtStart = -Infinity;
    for (let round = 0; round < rounds && height.bound <= enough; round++) {
      soft.focus(temperature, margin * temperature);
      height.smooth = relaxation.softCost(prices, this.slopes);
      if (height.smooth < smoothAtStart - temperature) {
        // The last round made solutions cheap that the stand-in had left out.
        margin *= WIDENING;
        prices.set(this.start);
        yield* relaxation.bound(prices);
        soft.focus(temperature, margin * temperature);
        height.smooth = relaxation.softCost(prices, this.slopes);
        this.forget();
      }
      smoothAtStart = height.smooth;
      this.start.set(prices);
      yield 2 * soft.options;
      for (let move = 0; move < moves; move++) {
        const reached = yield* this.move(prices, temperature, height.smooth);
        if (reached === undefined) break;
        height.smooth = reached;
      }
      height.bound = Math.max(height.bound, yield* relaxation.bound(prices));
      // Where focusing is most of the work, a wider stand-in that lasts for more moves is nearly free.
      if (
        soft.options + WORK_PER_PRICE * prices.length < SMALL_STAND_IN * relaxation.circuit.options &&
        moves < MAX_MOVES
      ) {
        margin *= WIDENING;
        moves *= WIDENING;
      }
    }
    return height;
  }

  private forget(): void {
    this.spare.push(...this.moves);
    this.moves = [];
  }

  private *move(prices: Float64Array, temperature: number, smooth: number): Steps<number | undefined> {
    const { relaxation, trial, direction } = this;
    this.chooseDirection(temperature);
    for (let retry = 0, length = 1; retry <= MAX_RETRIES; retry++, length /= 3) {
      trial.set(prices);
      addTimes(trial, length, direction);
      const reached = relaxation.softCost(trial, this.nextSlopes);
      yield relaxation.soft.options + WORK_PER_PRICE * prices.length;
      if (!(reached >= smooth && reached < Infinity)) continue;
      if (!this.remember(length)) continue;
      prices.set(trial);
      [this.slopes, this.nextSlopes] = [this.nextSlopes, this.slopes];
      return reached;
    }
    this.forget();
    relaxation.softCost(prices, this.slopes);
    return undefined;
  }

  /** False if the new slopes are out of range. */
  private remember(length: number): boolean {
    const { direction, slopes, nextSlopes } = this;
    const move = this.spare.pop() ?? { step: this.vector(), fall: this.vector(), product: 0, weight: 0 };
    const { step, fall } = move;
    for (let at = 0; at < step.length; at++) {
      step[at] = length * direction[at];
      fall[at] = slopes[at] - nextSlopes[at];
    }
    move.product = dot(step, fall);
    (move.product > 0 && move.product < Infinity ? this.moves : this.spare).push(move);
    if (this.moves.length > MEMORY) this.spare.push(...this.moves.splice(0, 1));
    return Number.isFinite(move.product);
  }

  /** The two loops of L-BFGS, around the curvature that each price would have on its own. */
  private chooseDirection(temperature: number): void {
    const { direction, slopes, scales, moves } = this;
    const { orderShares, pairShares, stateOf } = this.relaxation;
    direction.set(slopes);
    for (const move of moves.toReversed()) {
      move.weight = dot(move.step, direction) / move.product;
      addTimes(direction, -move.weight, move.fall);
    }
    const last = moves.at(-1);
    const fall = last?.fall ?? slopes;
    let scaledFall = 0;
    for (let at = 0; at < scales.length; at++) {
      const here = orderShares[at];
      const there = pairShares[stateOf[at]];
      scales[at] = 1 / (here * (1 - here) + there * (1 - there) + Math.abs(slopes[at]) + LEAST_CURVATURE);
      scaledFall += scales[at] * fall[at] * fall[at];
    }
    const scale = last ? last.product / scaledFall : FIRST_SCALE * temperature;
    for (let at = 0; at < scales.length; at++) direction[at] *= scale * scales[at];
    for (const move of moves)
      addTimes(direction, move.weight - dot(move.fall, direction) / move.product, move.step);
    const most = MAX_MOVE * temperature;
    for (let at = 0; at < scales.length; at++) {
      if (direction[at] > most) direction[at] = most;
      else if (direction[at] < -most) direction[at] = -most;
    }
  }
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}

function addTimes(target: Float64Array, factor: number, source: Float64Array): void {
  for (let at = 0; at < target.length; at++) target[at] += factor * source[at];
}
