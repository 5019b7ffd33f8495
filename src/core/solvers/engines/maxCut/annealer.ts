/**
 * Simulated annealing on an Ising model. A move flips one spin, or a spin together with the one it is most strongly
 * coupled to (on a corridor: both ends of a line). A sweep costs O(spins + couplings).
 */
import type { CorridorPart } from "../../corridor/corridorPart.js";
import { seededRandom } from "../../random.js";
import type { Search } from "../../search.js";
import { runSteps, type Steps } from "../../steps.js";
import type { CorridorPlan } from "../engine.js";
import { searchOnSpins } from "./corridorModel.js";
import { packCycles } from "./cyclePacking.js";
import type { IsingModel, Spins } from "./isingModel.js";

const FIRST_RUN_SWEEPS = 8;
const LONGEST_RUN_SWEEPS = 256;
/** A rise of this many temperatures is accepted too rarely to be worth a random number. */
const HOPELESS_RISE = 12;
/** The last temperature, in crossings, and the first, relative to the typical field on a spin. */
const COLD = 0.3;
const HOT = 2;
const COUPLINGS_PER_MS = 1e5;
const LONGEST_MS = 200;
const LEAST_SWEEPS = 32;
const MOST_SWEEPS_PER_SPIN = 10;

/**
 * The heuristic for corridors: simulated annealing on the Ising model, and a packing of frustrated cycles as its
 * lower bound. It is given a number of sweeps, not a time, so that its result does not depend on the machine. A sweep
 * takes O(n · k) for n lines, with up to k on a track.
 */
export const plan = (part: CorridorPart): CorridorPlan => ({
  bytes: 0,
  predictedMs: 0,
  async run(budget, mostMs = Infinity) {
    const steps = searchOnSpins(part, budget, function* (model, search, start) {
      yield* packCycles(model, search);
      const affordable = Math.ceil((Math.min(mostMs, LONGEST_MS) * COUPLINGS_PER_MS) / model.weights.length);
      const sweeps = Math.max(LEAST_SWEEPS, Math.min(MOST_SWEEPS_PER_SPIN * model.size, affordable));
      yield* new Annealer(model, search, start).anneal(sweeps);
    });
    await runSteps(steps, budget);
  },
});

/** Keeps the best spins so far. It offers them at once, and again whenever they improve. */
export class Annealer {
  private readonly best: SpinState;
  /** For each spin, where its strongest coupling is listed; -1 without one. */
  private readonly strongest: Int32Array;
  private readonly random = seededRandom(1);
  private readonly hot: number;
  private readonly cold: number;

  constructor(
    private readonly model: IsingModel,
    private readonly search: Search<Spins>,
    start: Spins = new Int8Array(model.size).fill(1),
  ) {
    const { size, offsets, weights } = model;
    this.best = new SpinState(model, start);
    this.offer();
    this.strongest = new Int32Array(size).fill(-1);
    let squares = 0;
    for (let spin = 0; spin < size; spin++) {
      let most = 0;
      for (let at = offsets[spin]; at < offsets[spin + 1]; at++) {
        squares += weights[at] ** 2;
        if (Math.abs(weights[at]) <= most) continue;
        most = Math.abs(weights[at]);
        this.strongest[spin] = at;
      }
      // The pair move steps over the strongest coupling, so the heat need not.
      squares -= most ** 2;
    }
    this.cold = COLD * model.divisor;
    this.hot = HOT * Math.max(Math.sqrt(squares / Math.max(size, 1)), this.cold);
  }

  /** Spends the sweeps on runs from hot to cold. They grow longer, so that a fair answer comes early. */
  *anneal(sweeps: number): Steps {
    const { best, hot, cold } = this;
    yield* this.descend(best);
    this.offer();
    for (let length = FIRST_RUN_SWEEPS; sweeps > 0 && best.cost > this.search.lowerBound; length *= 2) {
      const run = Math.min(length, LONGEST_RUN_SWEEPS, sweeps);
      sweeps -= run;
      const state = new SpinState(this.model, best.spins);
      for (let sweep = 1; sweep <= run; sweep++) yield this.sweep(state, hot + ((cold - hot) * sweep) / run);
      yield* this.consider(state.spins);
    }
  }

  /** Polishes the spins and takes what is better in them, so a long model keeps the best of each stretch. */
  *consider(spins: Spins): Steps {
    const rival = new SpinState(this.model, spins);
    yield* this.descend(rival);
    yield this.model.neighbours.length;
    this.best.crossWith(rival.spins);
    yield* this.descend(this.best);
    this.offer();
    yield 2 * this.model.neighbours.length;
  }

  private offer(): void {
    const spins = this.best.spins.slice();
    this.search.offer(this.best.cost, () => spins);
  }

  /** Makes moves until none pays. */
  private *descend(state: SpinState): Steps {
    for (let before = Infinity; state.cost < before;) {
      before = state.cost;
      yield this.sweep(state, 0);
    }
  }

  /** Returns the work that it took. */
  private sweep(state: SpinState, temperature: number): number {
    const { size, neighbours, weights } = this.model;
    const { spins } = state;
    let work = 20 * size;
    for (let spin = 0; spin < size; spin++) {
      const at = this.strongest[spin];
      if (at < 0) continue;
      if (this.accepts(state.rise(spin), temperature)) work += state.flip(spin);
      const partner = neighbours[at];
      const between = 4 * weights[at] * spins[spin] * spins[partner];
      if (this.accepts(state.rise(spin) + state.rise(partner) + between, temperature))
        work += state.flip(spin) + state.flip(partner);
    }
    return work;
  }

  private accepts(rise: number, temperature: number): boolean {
    if (rise < 0) return true;
    if (rise > HOPELESS_RISE * temperature) return false;
    // Taking every free move would only undo it at the next turn.
    return this.random() < (rise === 0 ? 0.5 : Math.exp(-rise / temperature));
  }
}

/** Spins with the field that each one feels, so that a flip is priced in O(1) and made in O(degree). */
export class SpinState {
  readonly spins: Spins;
  private readonly fields: Float64Array;
  private energy = 0;

  constructor(
    readonly model: IsingModel,
    start: Spins,
  ) {
    const { size, offsets, neighbours, weights } = model;
    this.spins = start.slice();
    this.fields = new Float64Array(size);
    for (let spin = 0; spin < size; spin++) {
      for (let at = offsets[spin]; at < offsets[spin + 1]; at++) {
        this.fields[spin] += weights[at] * start[neighbours[at]];
      }
      this.energy += (start[spin] * this.fields[spin]) / 2;
    }
  }

  get cost(): number {
    return (this.model.constant + this.energy) / this.model.divisor;
  }

  /** What flipping the spin would add to the cost, times the divisor. */
  rise(spin: number): number {
    return -2 * this.spins[spin] * this.fields[spin];
  }

  /** Returns the couplings that it touched. */
  flip(spin: number): number {
    const { offsets, neighbours, weights } = this.model;
    const { fields, spins } = this;
    this.energy += this.rise(spin);
    spins[spin] = -spins[spin];
    const change = 2 * spins[spin];
    const end = offsets[spin + 1];
    for (let at = offsets[spin]; at < end; at++) fields[neighbours[at]] += change * weights[at];
    return end - offsets[spin];
  }

  /**
   * Takes over whatever `other` does better. The spins fall into connected regions where the two agree or
   * differ throughout, and each region is flipped if that pays. The result is no worse than either.
   */
  crossWith(other: Spins): void {
    const { size, offsets, neighbours, weights } = this.model;
    const { spins } = this;
    const agreement = other.map((value, spin) => value * spins[spin]);
    const seen = new Uint8Array(size);
    for (const kind of [-1, 1]) {
      for (let first = 0; first < size; first++) {
        if (seen[first] || agreement[first] !== kind) continue;
        seen[first] = 1;
        const region = [first];
        let border = 0;
        for (const spin of region) {
          for (let at = offsets[spin]; at < offsets[spin + 1]; at++) {
            const next = neighbours[at];
            if (agreement[next] !== kind) border += weights[at] * spins[spin] * spins[next];
            else if (!seen[next]) {
              seen[next] = 1;
              region.push(next);
            }
          }
        }
        if (border > 0) for (const spin of region) this.flip(spin);
      }
    }
  }
}
