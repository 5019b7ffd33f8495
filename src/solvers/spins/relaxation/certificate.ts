// Turns any multipliers into a proven bound. With W the couplings, b the cuts as vectors, γ ≥ 0 their
// multipliers and y any numbers, let M = W − Σ γ·b·bᵀ − diag(y). Every choice of spins s has (bᵀs)² ≥ 1, so
//
//     sᵀWs ≥ Σ γ + Σ y + sᵀMs,
//
// and sᵀMs ≥ −size·shift if M + shift·I has a Cholesky factor. γ, y and the shift are rounded to a grid on
// which M and the sums are exact; the factorisation's own rounding is paid for by a margin. Only each row's
// stretch from its first entry is stored, so one factorisation costs O(size · bandwidth²).
import { signOf, spinOf } from "../merge.js";
import type { SpinSystem } from "../spinSystem.js";
import type { Steps } from "../steps.js";
import { Arena } from "./kernels.js";
import { CUT_STRIDE } from "./point.js";

export interface Dual {
  system: SpinSystem;
  cuts: Int32Array;
  cutCount: number;
  /** γ */
  forces: Float32Array;
  /** y */
  radial: Float32Array;
}

const GRID = 2 ** -16;
/** Multiples of `GRID` below this add up without rounding. */
const EXACT_BELOW = 2 ** 53 * GRID;
const onGrid = (value: number): number => Math.floor(value / GRID) * GRID;

/** Proves bounds, in a memory that it keeps from one to the next. */
export class Certifier {
  private arena?: Arena<"cholesky">;

  constructor(private readonly memoryBytes: number) {}

  /** Whether the dual proves that no choice of spins costs less than `bound`, which need not be whole. */
  *proves(dual: Dual, bound: number): Steps<boolean> {
    const { size, constant, divisor } = dual.system;
    const firsts = firstColumns(dual);
    const entries = firsts.reduce((sum, first, spin) => sum + spin - first + 1, 0);
    const bytes = 8 * (entries + size);
    if (bytes > this.memoryBytes) return false;
    if (!this.arena || this.arena.bytes < bytes) {
      this.arena = new Arena("cholesky", Math.min(1.5 * bytes, this.memoryBytes));
    }
    const { arena } = this;
    arena.reset();
    const matrix = arena.take(Float64Array, entries).fill(0);
    const firstsCopy = arena.take(Int32Array, size);
    const starts = arena.take(Int32Array, size);
    firstsCopy.set(firsts);
    for (let spin = 0, start = 0; spin < size; start += spin - firsts[spin] + 1, spin++) starts[spin] = start;
    const place = (row: number, column: number): number => starts[row] + column - firsts[row];

    const { sum, magnitude } = fillMatrix(dual, matrix, place);
    yield entries + 30 * dual.cutCount;
    const room = sum - 2 * (bound * divisor - constant);
    // The factor is exact for a matrix that differs by at most c·√(Mii·Mjj) ≤ c·(Mii + Mjj)/2 in each stored
    // entry, where c < (size + 2)·2⁻⁵² (Higham, Accuracy and Stability of Numerical Algorithms, chapter 10).
    let spread = 0;
    const diagonal = Float64Array.from(firsts, (_, spin) => Math.abs(matrix[place(spin, spin)]) + room / size);
    let below = 0;
    const sums = diagonal.map((value) => (below += value));
    for (let row = 0; row < size; row++) {
      spread += (row - firsts[row]) * diagonal[row] + sums[row] - sums[firsts[row]] + diagonal[firsts[row]];
    }
    const margin = (size + 2) * 2 ** -52 * spread + 2 ** -10;
    const shift = onGrid((room - margin) / size);
    if (!(shift >= 0 && magnitude + Math.abs(constant) + room < EXACT_BELOW)) return false;

    for (let spin = 0; spin < size; spin++) {
      matrix[place(spin, spin)] += shift;
      if (!arena.kernel.factorRow(matrix.byteOffset, firstsCopy.byteOffset, starts.byteOffset, spin)) return false;
      if (spin % 8 === 7) yield (spin - firsts[spin]) * (entries / size);
    }
    return true;
  }
}

/** The bound that the dual would give if M needed no shift. Nothing above it can be proven. */
export function ceilingOf({ system, cutCount, forces, radial }: Dual): number {
  let sum = 0;
  for (let index = 0; index < cutCount; index++) sum += forces[index];
  for (let spin = 0; spin < system.size; spin++) sum += radial[spin];
  return (system.constant + sum / 2) / system.divisor;
}

function firstColumns({ system, cuts, cutCount }: Dual): Int32Array {
  const { size, offsets, neighbours } = system;
  const firsts = new Int32Array(size);
  for (let spin = 0; spin < size; spin++) {
    firsts[spin] = spin;
    for (let at = offsets[spin]; at < offsets[spin + 1]; at++) firsts[spin] = Math.min(firsts[spin], neighbours[at]);
  }
  for (let base = 0; base < cutCount * CUT_STRIDE; base += CUT_STRIDE) {
    for (let at = base + cuts[base]; at > base; at--) {
      firsts[spinOf(cuts[at])] = Math.min(firsts[spinOf(cuts[at])], spinOf(cuts[base + 1]));
    }
  }
  return firsts;
}

/** Writes M's lower triangle. Returns Σ γ + Σ y, and a number that no partial sum exceeds. */
function fillMatrix(
  { system, cuts, cutCount, forces, radial }: Dual,
  matrix: Float64Array,
  place: (row: number, column: number) => number,
): { sum: number; magnitude: number } {
  const { size, offsets, neighbours, weights } = system;
  let sum = 0;
  let magnitude = 2 ** 31;
  for (let spin = 0; spin < size; spin++) {
    for (let at = offsets[spin]; at < offsets[spin + 1]; at++) {
      if (neighbours[at] < spin) matrix[place(spin, neighbours[at])] += weights[at];
    }
    const y = onGrid(radial[spin]);
    matrix[place(spin, spin)] -= y;
    sum += y;
    magnitude += Math.abs(y);
  }
  for (let index = 0; index < cutCount; index++) {
    const base = index * CUT_STRIDE;
    const force = onGrid(forces[index]);
    if (force <= 0) continue;
    for (let row = base + cuts[base]; row > base; row--) {
      for (let column = row; column > base; column--) {
        // A spin that is named twice meets itself from both sides of the diagonal.
        const times = column < row && spinOf(cuts[row]) === spinOf(cuts[column]) ? 2 : 1;
        matrix[place(spinOf(cuts[row]), spinOf(cuts[column]))] -= times * force * signOf(cuts[row] ^ cuts[column]);
      }
    }
    sum += force;
    magnitude += force * cuts[base] ** 2;
  }
  return { sum, magnitude };
}
