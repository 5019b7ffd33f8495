// A corridor as an Ising model: one spin for each unpinned end, and one more, "top", that the pins refer to.
//
// A pair crosses when the literals of its conflict are all equal (corridor/sides.ts). In quarters of a crossing, that is
// 2 + 2·x·y for two literals, and 1 + x·y + y·z + x·z for three. Identical lines have four, which is not quadratic.
// They are counted where pins make them fewer, and `untangle` uncrosses all other such pairs, so the least cost of
// the model is the corridor's optimum. The checker of certificates builds the same model.
import type { Interval } from "../../corridor/intervals.js";
import type { IsingModel, Spins } from "./isingModel.js";
import type { CorridorPart } from "../../corridor/corridorPart.js";
import type { Budget, Search } from "../../search.js";
import { forEachIndex, type Steps } from "../../steps.js";
import { BOTTOM, pinnedSide, type Sides, TOP, untangle, visitConflicts } from "../../corridor/sides.js";
import { mergeModel, mergeOfTies } from "./merges.js";

/** An upper estimate of the memory that building a model takes. */
const BYTES_PER_PAIR = 400;

/** Runs a search on the part's Ising model, from its best sides. Does nothing if the model does not fit the memory. */
export function* searchOnSpins(
  part: CorridorPart,
  budget: Budget,
  run: (model: IsingModel, search: Search<Spins>, start: Spins, ends: Int32Array) => Steps,
): Steps {
  if (part.pairs * BYTES_PER_PAIR > budget.memoryBytes) return;
  const { model, ends, sidesOf, spinsOf } = yield* corridorModel(part.lines);
  yield* run(model, part.search(budget, sidesOf), spinsOf(part.best()), ends);
}

export function* corridorModel(lines: readonly Interval[]) {
  const pins = new Int8Array(2 * lines.length).map((_, end) => pinnedSide(lines, end));
  const freeCount = pins.filter((pin) => pin < 0).length;
  const size = freeCount < pins.length ? freeCount + 1 : freeCount;
  const topSpin = freeCount;
  let nextSpin = 0;
  const spinOf = new Int32Array(pins).map((pin) => (pin < 0 ? nextSpin++ : topSpin));
  const signOf = (end: number) => (pins[end] === BOTTOM ? -1 : 1);

  const builder = new IsingModelBuilder(size, 4);
  /** A literal over the ends as one over the spins, which are counted from 1 here too. */
  const overSpins = (literal: number) => {
    const end = Math.abs(literal) - 1;
    return Math.sign(literal) * signOf(end) * (spinOf[end] + 1);
  };
  const couple = (a: number, b: number, weight: number) =>
    builder.couple(Math.abs(a) - 1, Math.abs(b) - 1, weight * Math.sign(a * b));

  yield* visitConflicts(lines, (conflict) => {
    const literals = conflict.length < 4 ? conflict.map(overSpins) : [...new Set(conflict.map(overSpins))];
    if (literals.length === 4) return;
    const [x, y = x, z = y] = literals;
    if (y === z) {
      builder.constant += 2;
      couple(x, y, 2);
    } else {
      builder.constant += 1;
      couple(x, y, 1);
      couple(y, z, 1);
      couple(x, z, 1);
    }
  });
  const ends = new Int32Array(size).fill(-1);
  for (const [end, spin] of spinOf.entries()) if (pins[end] < 0) ends[spin] = end;

  return {
    model: yield* builder.build(),
    /** For each spin its end, or -1 for "top". */
    ends,
    /** Sides that cost no more than the spins do. */
    sidesOf: (spins: Spins): Sides => {
      const top = size > freeCount ? spins[topSpin] : 1;
      const sides = Uint8Array.from(spinOf, (spin, end) =>
        spins[spin] * signOf(end) === top ? TOP : BOTTOM,
      );
      untangle(lines, sides);
      return sides;
    },
    spinsOf: (sides: Sides): Spins => Int8Array.from(ends, (end) => (sides[end] === BOTTOM ? -1 : 1)),
  };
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
