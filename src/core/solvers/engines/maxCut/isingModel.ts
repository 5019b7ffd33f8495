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
