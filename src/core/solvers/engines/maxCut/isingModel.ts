import { forEachIndex, type Steps } from "../../steps.js";

/**
 * An Ising model: choose s[i] = ±1 to minimise (constant + Σ weight · s[i] · s[j]) / divisor, summed once
 * over each coupling {i, j}. All numbers are whole, and so is the cost of every choice. There is no field
 * term: a fixed side is a coupling to one more spin, so flipping all spins never changes the cost. That makes
 * it a weighted max-cut problem: the spins of +1 are one side of the cut.
 */
export interface IsingModel {
  size: number;
  constant: number;
  divisor: number;
  /** Spin i's couplings are at offsets[i] up to offsets[i + 1]. Each is listed from both its spins. */
  offsets: Int32Array;
  neighbours: Int32Array;
  weights: Int32Array;
}

export type Spins = Int8Array;

export function costOfSpins(model: IsingModel, spins: Spins): number {
  const { size, offsets, neighbours, weights } = model;
  let twice = 0;
  for (let spin = 0; spin < size; spin++) {
    for (let at = offsets[spin]; at < offsets[spin + 1]; at++) {
      twice += weights[at] * spins[spin] * spins[neighbours[at]];
    }
  }
  return (model.constant + twice / 2) / model.divisor;
}

// Merging spins that agree or differ for certain, which both branching and preprocessing do.

/** A spin or its negation, as one number. */
export const literal = (spin: number, negated: boolean): number => 2 * spin + Number(negated);
export const spinOf = (literal: number): number => literal >> 1;
export const signOf = (literal: number): number => 1 - 2 * (literal & 1);

/** Ties each spin of a model to a literal of another model of `size` spins. */
export interface Merge {
  size: number;
  literals: Int32Array;
}

export function literalOf(merge: Merge, old: number): number {
  return merge.literals[spinOf(old)] ^ (old & 1);
}

export function composeMerges(first: Merge, second: Merge): Merge {
  return { size: second.size, literals: first.literals.map((old) => literalOf(second, old)) };
}

export function unmergeSpins(merge: Merge, spins: Spins): Spins {
  return new Int8Array(merge.literals.map((tied) => signOf(tied) * spins[spinOf(tied)]));
}

/** Ties each key to a literal of a spin that is not a key. The spins that remain keep their order. */
export function mergeOfTies(size: number, ties: ReadonlyMap<number, number>): Merge {
  const merge = { size: 0, literals: new Int32Array(size) };
  for (let spin = 0; spin < size; spin++)
    if (!ties.has(spin)) merge.literals[spin] = literal(merge.size++, false);
  for (const [spin, tied] of ties) merge.literals[spin] = literalOf(merge, tied);
  return merge;
}

/** The model whose spins cost what they cost in the given one once unmerged. O(spins + couplings). */
export function* mergeModel(model: IsingModel, { size, literals }: Merge): Steps<IsingModel> {
  const members = Array.from({ length: size }, (): number[] => []);
  literals.forEach((tied, spin) => members[spinOf(tied)].push(spin));
  const offsets = new Int32Array(size + 1);
  const neighbours = new Int32Array(model.neighbours.length);
  const weights = new Int32Array(model.neighbours.length);
  const sums = new Float64Array(size);
  let { constant } = model;
  let count = 0;
  yield* forEachIndex(size, (merged) => {
    for (const spin of members[merged]) {
      for (let at = model.offsets[spin]; at < model.offsets[spin + 1]; at++) {
        const other = literals[model.neighbours[at]];
        sums[spinOf(other)] += signOf(other ^ literals[spin]) * model.weights[at];
      }
    }
    constant += sums[merged] / 2;
    sums[merged] = 0;
    for (const spin of members[merged]) {
      for (let at = model.offsets[spin]; at < model.offsets[spin + 1]; at++) {
        const other = spinOf(literals[model.neighbours[at]]);
        if (sums[other] === 0) continue;
        neighbours[count] = other;
        weights[count++] = sums[other];
        sums[other] = 0;
      }
    }
    offsets[merged + 1] = count;
    return 10 * (count - offsets[merged]);
  });
  const couplings = { offsets, neighbours: neighbours.slice(0, count), weights: weights.slice(0, count) };
  return { size, constant, divisor: model.divisor, ...couplings };
}

export interface MergedModel {
  model: IsingModel;
  merge: Merge;
}

/** A pass that would remove a smaller share of the spins is not worth its time. */
const LEAST_SHARE = 0.002;

/**
 * Applies a merge, then merges further without changing the optimum: a spin whose strongest coupling weighs
 * as much as all its others may as well satisfy it. `onTies` hears of each round of such ties.
 */
export function* simplify(
  original: IsingModel,
  merge: Merge,
  onTies?: (ties: Map<number, number>) => void,
): Steps<MergedModel> {
  let model = yield* mergeModel(original, merge);
  for (let ties; (ties = dominantTies(model)).size > LEAST_SHARE * model.size;) {
    onTies?.(ties);
    const next = mergeOfTies(model.size, ties);
    model = yield* mergeModel(model, next);
    merge = composeMerges(merge, next);
  }
  return { model, merge };
}

function dominantTies({ size, offsets, neighbours, weights }: IsingModel): Map<number, number> {
  const ties = new Map<number, number>();
  const followed = new Set<number>();
  // The last spin stays, as the hub of `bandOrder` must.
  for (let spin = 0; spin < size - 1; spin++) {
    let sum = 0;
    let weight = 0;
    let leader = size - 1;
    for (let at = offsets[spin]; at < offsets[spin + 1]; at++) {
      sum += Math.abs(weights[at]);
      if (Math.abs(weights[at]) <= Math.abs(weight)) continue;
      weight = weights[at];
      leader = neighbours[at];
    }
    if (2 * Math.abs(weight) < sum || ties.has(leader) || followed.has(spin)) continue;
    ties.set(spin, literal(leader, weight > 0));
    followed.add(leader);
  }
  return ties;
}

/** Two spins and a weight. */
const FIELDS = 3;

export class IsingModelBuilder {
  constant = 0;
  private couplings = new Int32Array(64 * FIELDS);
  private count = 0;
  /** For now, each spin's number of couplings, one place late. */
  private readonly offsets: Int32Array;

  constructor(
    private readonly size: number,
    private readonly divisor: number,
  ) {
    this.offsets = new Int32Array(size + 1);
  }

  couple(a: number, b: number, weight: number): void {
    if (a === b) {
      this.constant += weight;
      return;
    }
    const at = FIELDS * this.count++;
    if (at === this.couplings.length) {
      const larger = new Int32Array(2 * at);
      larger.set(this.couplings);
      this.couplings = larger;
    }
    this.couplings[at] = a;
    this.couplings[at + 1] = b;
    this.couplings[at + 2] = weight;
    this.offsets[a + 1]++;
    this.offsets[b + 1]++;
  }

  /** Adds up the weights of each pair of spins. It uses the builder up. */
  *build(): Steps<IsingModel> {
    const { size, constant, divisor, couplings, offsets } = this;
    for (let spin = 0; spin < size; spin++) offsets[spin + 1] += offsets[spin];
    const [neighbours, weights] = [new Int32Array(offsets[size]), new Int32Array(offsets[size])];
    const ends = offsets.slice();
    yield* forEachIndex(2 * this.count, (listing) => {
      const at = FIELDS * (listing >> 1);
      const place = ends[couplings[at + (listing & 1)]]++;
      neighbours[place] = couplings[at + 1 - (listing & 1)];
      weights[place] = couplings[at + 2];
      return 2;
    });
    // Merging each spin with itself alone does the adding up.
    const listed = { size, constant, divisor, offsets, neighbours, weights };
    return yield* mergeModel(listed, mergeOfTies(size, new Map()));
  }
}
