import { forEachIndex, type Steps } from "../../steps.js";
import { mergeModel, mergeOfTies } from "./merges.js";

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
