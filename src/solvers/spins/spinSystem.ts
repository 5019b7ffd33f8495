/**
 * An Ising model: choose s[i] = ±1 to minimise (constant + Σ weight · s[i] · s[j]) / divisor, summed once
 * over each coupling {i, j}. All numbers are whole, and so is the cost of every choice. There is no field
 * term: a fixed side is a coupling to one more spin, so flipping all spins never changes the cost.
 */
export interface SpinSystem {
  size: number;
  constant: number;
  divisor: number;
  /** Spin i's couplings are at offsets[i] up to offsets[i + 1]. Each is listed from both its spins. */
  offsets: Int32Array;
  neighbours: Int32Array;
  weights: Int32Array;
}

export type Spins = Int8Array;

export function costOfSpins(system: SpinSystem, spins: Spins): number {
  const { size, offsets, neighbours, weights } = system;
  let twice = 0;
  for (let spin = 0; spin < size; spin++) {
    for (let at = offsets[spin]; at < offsets[spin + 1]; at++) {
      twice += weights[at] * spins[spin] * spins[neighbours[at]];
    }
  }
  return (system.constant + twice / 2) / system.divisor;
}

export class SpinSystemBuilder {
  constant = 0;
  private readonly rows: Map<number, number>[];

  constructor(
    size: number,
    private readonly divisor: number,
  ) {
    this.rows = Array.from({ length: size }, () => new Map<number, number>());
  }

  couple(a: number, b: number, weight: number): void {
    if (a === b) {
      this.constant += weight;
      return;
    }
    const sum = (this.rows[a].get(b) ?? 0) + weight;
    this.rows[a].set(b, sum);
    this.rows[b].set(a, sum);
  }

  build(): SpinSystem {
    const { rows, constant, divisor } = this;
    const offsets = new Int32Array(rows.length + 1);
    const neighbours: number[] = [];
    const weights: number[] = [];
    rows.forEach((row, spin) => {
      for (const [neighbour, weight] of row) {
        if (weight === 0) continue;
        neighbours.push(neighbour);
        weights.push(weight);
      }
      offsets[spin + 1] = neighbours.length;
    });
    const couplings = { offsets, neighbours: Int32Array.from(neighbours), weights: Int32Array.from(weights) };
    return { size: rows.length, constant, divisor, ...couplings };
  }
}
