/**
 * Dual ascent: finds multipliers that raise the bound, for up to four branches at once. The dual is concave but full
 * of kinks, at which simple methods stall. So the kernel in assembly/ runs L-BFGS on a smoothed dual, whose best
 * multipliers give a bound that falls short in proportion to its temperature. It works in 32-bit floats and only
 * steers: every bound is computed without smoothing, in 64-bit floats.
 */
import type { Steps } from "../../steps.js";
import { beside, LANES, leftOf, not } from "./cuttingPlanes/program.js";
import { NEXT_TO, REVERSED, STATES, statesOf } from "./pairStates.js";
import type { Relaxation } from "./relaxation.js";

const HUGE = 1e30;
/** The margin of a lane that is not in use. */
const IDLE = -1;
/** In temperatures. A wider margin makes the smoothed dual slower, and true for longer. */
const MARGIN = 14;
const MOVES_PER_ROUND = 6;
/** In temperatures: what an order pays for parting two lines that must be neighbours. It cannot be barred from that. */
const PARTING = 500;
const WORK_PER_MULTIPLIER = 3;

export interface Start {
  /** As in `Relaxation.bound`. */
  barred: number[];
  multipliers: Float32Array;
  temperature: number;
}

export interface Height {
  /** About the bound that the multipliers give. */
  cost: number;
  /** How far the smooth cost lies below that, and how much the last round has raised it. */
  smoothing: number;
  gain: number;
}

/** What a lane finds depends on the others, but on nothing that happened before `clear`. */
export class DualAscent {
  private readonly multipliers: Float32Array;
  private readonly barred: Float32Array;
  private readonly pairShares: Float32Array;
  private readonly heights: Float32Array;
  private readonly temperatures: Float32Array;
  private readonly margins: Float32Array;
  private isMeasured = false;

  constructor(private readonly relaxation: Relaxation) {
    const { kernel } = relaxation;
    this.multipliers = relaxation.vectors(kernel.multipliers);
    this.barred = relaxation.vectors(kernel.barred);
    this.pairShares = relaxation.vectors(kernel.pairShares);
    this.heights = relaxation.vectors(kernel.heights, 2);
    this.temperatures = relaxation.vectors(kernel.temperatures, 1);
    this.margins = relaxation.vectors(kernel.margins, 1);
    this.clear();
  }

  clear(): void {
    this.relaxation.kernel.forgetAll();
    this.temperatures.fill(1);
    this.margins.fill(IDLE);
  }

  begin(lane: number, { multipliers: own, barred: literals, temperature }: Start): void {
    const { multipliers, barred } = this;
    for (let at = lane; at < multipliers.length; at += LANES) multipliers[at] = own[at >> 2];
    for (let at = lane; at < barred.length; at += LANES) barred[at] = 0;
    const states = new Set(literals.flatMap(statesOf));
    for (const state of states) {
      barred[LANES * state + lane] = HUGE;
      if (!states.has(state | NEXT_TO))
        multipliers[LANES * state + lane] = Math.max(
          own[state],
          own[state | NEXT_TO] + PARTING * temperature,
        );
    }
    this.isMeasured = false;
    this.setTemperature(lane, temperature);
  }

  setTemperature(lane: number, temperature: number): void {
    this.temperatures[lane] = temperature;
    this.margins[lane] = MARGIN * temperature;
    this.relaxation.kernel.forget(lane);
  }

  /** Frees the lane. Returns for the literals of the search the share of solutions in which each holds. */
  end(lane: number): Float32Array {
    const { pairShares } = this;
    this.margins[lane] = IDLE;
    const ways = pairShares.length / LANES / REVERSED;
    const values = new Float32Array(leftOf(ways));
    const set = (literal: number, one: number, other: number) => {
      // The last move may have left the range of the numbers.
      values[literal] = Math.min(1, pairShares[LANES * one + lane] + pairShares[LANES * other + lane] || 0);
      values[not(literal)] = 1 - values[literal];
    };
    for (let way = 0, state = 0; way < ways; way += 2, state += STATES) {
      set(leftOf(way), state, state | NEXT_TO);
      set(beside(way), state | NEXT_TO, state | REVERSED | NEXT_TO);
    }
    return values;
  }

  multipliersOf(lane: number): Float32Array {
    const { multipliers } = this;
    const own = new Float32Array(this.relaxation.states);
    for (let state = 0; state < own.length; state++) own[state] = multipliers[LANES * state + lane];
    return own;
  }

  /** A few moves on one smoothed dual. Returns a height for each lane. */
  *round(): Steps<Height[]> {
    const { heights } = this;
    const { kernel, options, states } = this.relaxation;
    if (!this.isMeasured) kernel.measure();
    kernel.refocus();
    const before = heights.slice();
    yield 2 * kernel.keptOptions() + options / 8;
    for (let move = 0; move < MOVES_PER_ROUND; move++) {
      kernel.move();
      yield kernel.keptOptions() + WORK_PER_MULTIPLIER * states;
    }
    kernel.measure();
    this.isMeasured = true;
    return Array.from(this.margins, (_, lane) => ({
      cost: heights[lane],
      smoothing: before[lane] - before[LANES + lane],
      gain: heights[LANES + lane] - before[LANES + lane],
    }));
  }
}
