/**
 * Turns any multipliers into a proven bound. With W the couplings, b the cuts as vectors, γ ≥ 0 their multipliers and
 * y any numbers, let M = W − Σ γ·b·bᵀ − diag(y). Every choice of spins s has sᵢ² = 1 and (bᵀs)² ≥ 1, so
 *
 *     sᵀWs ≥ Σ γ + Σ y + sᵀMs,
 *
 * and sᵀMs ≥ −Σ shift if M + diag(shift) has a Cholesky factor. γ, y and the shifts are rounded to a grid on which M
 * and the sums are exact. A factorisation that succeeds in floating point is exact for a nearby matrix, and the most
 * that this difference can add is subtracted. So poor numbers from the descent, which runs in 32-bit floats, give a
 * weak bound or none, but never a wrong one.
 */
import type { Steps } from "../../../steps.js";
import { firstNeighbours } from "../bandOrder.js";
import { Arena } from "../../../webAssembly.js";
import { signOf, spinOf } from "../merges.js";
import { CUT_STRIDE } from "./point.js";
import type { Relaxation } from "./relaxation.js";

/** Its `forces` are γ, and its `radial` is y. */
type Dual = Pick<Relaxation, "model" | "cuts" | "cutCount" | "forces" | "radial">;

/** What proves a bound, in whole multiples of `GRID`: the diagonal of M + diag(shift), and the cuts with their γ. */
export interface Multipliers {
  diagonal: Float64Array;
  cuts: Int32Array;
  weights: Float32Array;
}

export type Keep = (bound: number, multipliers: Multipliers) => void;

/** The checker of certificates bounds the rounding in its own way, which may take up to this many times as much. */
const CHECKER_MARGIN = 8;
const GRID = 2 ** -16;
/** Multiples of `GRID` below this add up without rounding. */
const EXACT_BELOW = 2 ** 53 * GRID;
const onGrid = (value: number): number => Math.floor(value / GRID) * GRID;

/** By how much a shift grows where the factorisation fails. */
const SHIFT_GROWTH = 1.7;

/** Proves bounds, in a memory that it keeps from one to the next. */
export class Certifier {
  private readonly arena: Arena<"cholesky">;

  constructor(private readonly memoryBytes: number) {
    this.arena = new Arena("cholesky", memoryBytes);
  }

  /**
   * A cost that no choice of spins goes below; `-Infinity` once it is clear that this will not exceed `floor`. The
   * shifts start out costing `loss` in all, and grow around the rows where the factorisation fails. A bound above
   * `floor` is handed to `keep`.
   */
  *bound(dual: Dual, loss: number, floor: number, keep?: Keep): Steps<number> {
    const { size, constant, divisor } = dual.model;
    const firsts = firstColumns(dual);
    if (BandMatrix.bytesFor(firsts) > this.memoryBytes) return -Infinity;
    const matrix = new BandMatrix(this.arena, firsts);
    const { sum, magnitude } = fillMatrix(dual, matrix);
    yield matrix.entries + 30 * dual.cutCount;

    const shifts = new Float64Array(size).fill(onGrid((2 * divisor * loss) / size) + GRID);
    let shifted = size * shifts[0];
    const reach = Math.ceil((2 * matrix.entries) / size);
    for (let row = 0, troubleEnd = 0, failures = 0; row < size;) {
      const proven = (constant + (sum - shifted) / 2) / divisor;
      if (!(proven > floor && magnitude + Math.abs(constant) + shifted < EXACT_BELOW / 2)) return -Infinity;
      if (row % 8 === 0) yield matrix.rowWork(row) * 8;
      if (matrix.factorRow(row, shifts[row])) {
        row++;
        continue;
      }
      failures = row < troubleEnd ? failures + 1 : 1;
      troubleEnd = Math.min(Math.max(troubleEnd, row + reach), size);
      const raised = onGrid(SHIFT_GROWTH * shifts[row]) + GRID;
      row = Math.max(row - failures * reach, 0);
      for (let spin = row; spin < troubleEnd; spin++) {
        shifted += Math.max(raised - shifts[spin], 0);
        shifts[spin] = Math.max(raised, shifts[spin]);
      }
    }
    const margin = onGrid(CHECKER_MARGIN * matrix.roundingError(shifts)) + 3 * GRID;
    // The numerator is exact, and division never rounds past a whole number.
    const bound = (2 * constant + sum - shifted - margin) / (2 * divisor);
    if (bound > floor) {
      keep?.(bound, {
        diagonal: shifts.map((shift, row) => (matrix.diagonalAt(row) + shift) / GRID),
        cuts: dual.cuts.slice(0, dual.cutCount * CUT_STRIDE),
        weights: dual.forces.slice(0, dual.cutCount).map((force) => onGrid(force) / GRID),
      });
    }
    return bound;
  }
}

/** The bound that the dual would give if M needed no shift. Nothing above it can be proven. */
export function ceilingOf({ model, cutCount, forces, radial }: Dual): number {
  let sum = 0;
  for (let index = 0; index < cutCount; index++) sum += forces[index];
  for (let spin = 0; spin < model.size; spin++) sum += radial[spin];
  return (model.constant + sum / 2) / model.divisor;
}

function firstColumns({ model, cuts, cutCount }: Dual): Int32Array {
  const firsts = firstNeighbours(model);
  for (let base = 0; base < cutCount * CUT_STRIDE; base += CUT_STRIDE) {
    for (let at = base + cuts[base]; at > base; at--) {
      firsts[spinOf(cuts[at])] = Math.min(firsts[spinOf(cuts[at])], spinOf(cuts[base + 1]));
    }
  }
  return firsts;
}

/** Writes M's lower triangle. Returns Σ γ + Σ y, and a number that no partial sum exceeds. */
function fillMatrix({ model, cuts, cutCount, forces, radial }: Dual, matrix: BandMatrix) {
  const { size, offsets, neighbours, weights } = model;
  let sum = 0;
  let magnitude = 2 ** 31; // Any one weight.
  for (let spin = 0; spin < size; spin++) {
    for (let at = offsets[spin]; at < offsets[spin + 1]; at++) {
      if (neighbours[at] < spin) matrix.add(spin, neighbours[at], weights[at]);
    }
    const y = onGrid(radial[spin]);
    matrix.add(spin, spin, -y);
    sum += y;
    magnitude += Math.abs(y);
  }
  for (let index = 0; index < cutCount; index++) {
    const base = index * CUT_STRIDE;
    const force = onGrid(forces[index]);
    if (force <= 0) continue;
    for (let row = base + cuts[base]; row > base; row--) {
      for (let column = row; column > base; column--) {
        const a = spinOf(cuts[row]);
        const b = spinOf(cuts[column]);
        // A spin that is named twice meets itself from both sides of the diagonal.
        const times = column < row && a === b ? 2 : 1;
        matrix.add(a, b, -times * force * signOf(cuts[row] ^ cuts[column]));
      }
    }
    sum += force;
    magnitude += force * cuts[base] ** 2;
  }
  return { sum, magnitude };
}

/**
 * A symmetric matrix and its Cholesky factor. Row i is stored from column `firsts[i]` to the diagonal, and the
 * factor fits the same shape, so factorising costs O(size · bandwidth²).
 */
class BandMatrix {
  readonly entries: number;
  private readonly values: Float64Array;
  private readonly factor: Float64Array;
  private readonly firsts: Int32Array;
  private readonly starts: Int32Array;

  static bytesFor(firsts: Int32Array): number {
    return firsts.reduce((bytes, first, row) => bytes + 16 * (row - first + 1) + 8, 0);
  }

  constructor(
    private readonly arena: Arena<"cholesky">,
    firsts: Int32Array,
  ) {
    arena.reset();
    this.firsts = arena.take(Int32Array, firsts.length);
    this.firsts.set(firsts);
    this.starts = arena.take(Int32Array, firsts.length + 1);
    this.starts[0] = 0;
    firsts.forEach((first, row) => (this.starts[row + 1] = this.starts[row] + row - first + 1));
    this.entries = this.starts[firsts.length];
    this.values = arena.take(Float64Array, this.entries).fill(0);
    this.factor = arena.take(Float64Array, this.entries);
  }

  add(row: number, column: number, value: number): void {
    this.values[this.starts[row] + column - this.firsts[row]] += value;
  }

  diagonalAt(row: number): number {
    return this.values[this.starts[row + 1] - 1];
  }

  /** Factorises one row, with `shift` added on the diagonal, given the rows before it. False if that fails. */
  factorRow(row: number, shift: number): boolean {
    const { factor, firsts, starts } = this;
    factor.set(this.values.subarray(starts[row], starts[row + 1]), starts[row]);
    factor[starts[row + 1] - 1] += shift;
    return this.arena.kernel.factorRow(factor.byteOffset, firsts.byteOffset, starts.byteOffset, row) !== 0;
  }

  rowWork(row: number): number {
    return (row - this.firsts[row] + 8) * (8 + this.entries / this.firsts.length / 12);
  }

  /**
   * How far below 0 the form sᵀAs can lie at s = ±1, once every row of the shifted matrix A is factorised. The
   * factor is exact for a matrix that differs from A by at most c·√(Aii·Ajj) ≤ c·(Aii + Ajj)/2 in each stored
   * entry, with c about (size + 1)·2⁻⁵³. Twice that c leaves room for the rounding of this sum.
   */
  roundingError(shifts: Float64Array): number {
    const { firsts } = this;
    const before = new Float64Array(firsts.length + 1);
    let sum = 0;
    firsts.forEach((first, row) => {
      const diagonal = this.diagonalAt(row) + shifts[row];
      before[row + 1] = before[row] + diagonal;
      sum += (row - first) * diagonal + before[row + 1] - before[first];
    });
    return (firsts.length + 2) * 2 ** -52 * sum;
  }
}
