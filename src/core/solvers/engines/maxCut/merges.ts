// Merging spins that agree or differ for certain, which both branching and preprocessing do.
import { forEachIndex, type Steps } from "../../steps.js";
import type { IsingModel, Spins } from "./isingModel.js";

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
