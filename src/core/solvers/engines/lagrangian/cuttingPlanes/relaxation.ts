/**
 * Raises the bounds of branches, in rounds: add the rows that the last solution violates, and let a first-order method
 * move the solution and the multipliers.
 *
 * That method only steers. Every arrangement keeps every row, so adding multiples of the rows to its cost cannot raise
 * that cost, and the least of the sum over all values of the variables is a bound. It is computed in 64-bit floats, and
 * holds for any multipliers, however far the method is from its end.
 */
import type { StretchGraph } from "../../../network/stretches.js";
import type { Steps } from "../../../steps.js";
import { instantiate, PAGE_BYTES } from "../../../webAssembly.js";
import { addLinkRows, FURTHER_PATTERNS, OrderRows } from "./inequalities.js";
import { OddCycles } from "./oddCycles.js";
import { HEAD, LANES, Program, ROUNDING, Rows, type TreeBranch } from "./program.js";

/** For the rows of one job, in numbers for each literal. */
const ROOM = 8;
const ENTRIES_PER_WORK = 5;
/** Parts of a branch go on while one gains this share of a cheap link's price in a round, or may close in so many more. */
const WORTH_A_ROUND = 0.3;
const ROUNDS_TO_CLOSE = 2;
/** In 32-bit numbers: the sizes and offsets of assembly/primalDual.ts. */
const [VARIABLE, LITERAL, VALUE, COST, MULTIPLIER] = [32, 8, 16, 24, 8];

/** With how far its relaxation has been solved. */
export interface Branch extends TreeBranch {
  /** The inequalities, as in `Rows`. */
  rows: Int32Array;
  /** Of the equations, and then of `rows`. */
  multipliers: Float32Array;
  /** Searches for rows so far, with those of its ancestors. Each takes its turn among the rows that are slow to find. */
  rounds: number;
}

/** Work on up to `LANES` parts of one branch. The result depends on this alone, so any thread can compute it. */
export interface Advance {
  /** Without one, the work begins at the root. */
  parent?: Branch;
  /** By part: what it bars besides. */
  bars: number[][];
  /** A bound above this is final. */
  enough: number;
  iterations: number;
  leastRounds: number;
  mostRounds: number;
  /** A round looks for one in so many of the rows that are slow to find. */
  stride: number;
}

export class Relaxation {
  readonly program: Program;
  private readonly orderRows: OrderRows[];
  private readonly oddCycles: OddCycles;
  private readonly charged: Float64Array;

  /** The rows on the links of `cuts` concern one pair of lines each. */
  constructor(graph: StretchGraph, cuts: number[] = []) {
    this.program = new Program(graph);
    this.orderRows = this.program.stretches.map((stretch) => new OrderRows(stretch));
    this.oddCycles = new OddCycles(this.program, new Set(cuts));
    this.charged = this.program.costs.slice();
  }

  *advance(kernel: Kernel, job: Advance): Steps<Branch[]> {
    const { price } = this.program;
    const { parent = this.root(), bars, enough, iterations, stride } = job;
    const { rows, equationsEnd, multipliers } = this.rowsOf(parent);
    kernel.clear(parent.values.length / 2, rows);
    kernel.takeRows(rows, equationsEnd);
    const lanes = bars.map((own, index) => {
      const barred = [...parent.barred, ...own];
      const costs = this.program.costs.slice();
      for (const literal of barred) costs[literal] = Infinity;
      return { index, barred, costs, values: parent.values.slice(), bound: parent.bound, last: -Infinity };
    });
    for (let lane = 0; lane < LANES; lane++)
      kernel.begin(lane, lanes[lane % lanes.length].costs, parent.values, multipliers);
    let rounds = parent.rounds;
    let [open, pays] = [lanes, true];
    for (
      let round = 0;
      open.length > 0 && round < job.mostRounds && (pays || round < job.leastRounds);
      round++
    ) {
      if (round === 0 || lanes.length === 1) yield* this.separate(lanes[0].values, rows, rounds++, stride);
      else
        for (const { values } of open)
          yield* this.separate(values, rows, rounds++, stride * open.length, parent.values);
      kernel.takeRows(rows, equationsEnd);
      kernel.run.iterate(iterations, price);
      yield (iterations * rows.end) / ENTRIES_PER_WORK;
      pays = false;
      for (const lane of open) {
        kernel.readValues(lane.index, lane.values);
        const bound = this.bound(lane.costs, rows, kernel.multipliersOf(lane.index));
        pays ||=
          bound <= enough &&
          bound - lane.last > Math.min(WORTH_A_ROUND * price, (enough - bound) / ROUNDS_TO_CLOSE);
        lane.last = bound;
        lane.bound = Math.max(lane.bound, bound);
      }
      open = open.filter(({ bound }) => bound <= enough);
    }
    // A closed part needs no rows of its own.
    return lanes.map(({ index, barred, bound, values }) => ({
      ...parent,
      ...(bound <= enough && this.rowsInUse(rows, equationsEnd, kernel.multipliersOf(index))),
      ...{ barred, bound, promise: bound, values, rounds },
    }));
  }

  private rowsOf(parent: Branch) {
    const { costs, equations } = this.program;
    const rows = new Rows(parent.rows.length + ROOM * costs.length);
    for (const equation of equations) rows.addAlways(1, equation);
    const equationsEnd = rows.end;
    const multipliers = parent.multipliers.slice();
    for (let at = 0, row = rows.count; at < parent.rows.length; at += HEAD + parent.rows[at], row++) {
      multipliers[rows.count] = parent.multipliers[row];
      rows.add(parent.rows[at + 1], parent.rows, at + HEAD, at + HEAD + parent.rows[at]);
    }
    return { rows, equationsEnd, multipliers: multipliers.subarray(0, rows.count) };
  }

  private root(): Branch {
    const { costs, equations } = this.program;
    const multipliers = new Float32Array(equations.length);
    const values = new Float32Array(costs.length).map((_, literal) => literal & 1);
    const [bound, rows] = [-Infinity, new Int32Array()];
    return { barred: [], bound, promise: bound, isSettled: true, rows, multipliers, values, rounds: 0 };
  }

  private *separate(
    values: Float32Array,
    rows: Rows,
    turn: number,
    stride: number,
    before?: Float32Array,
  ): Steps {
    addLinkRows(this.program, values, rows);
    const further = FURTHER_PATTERNS.filter((_, at) => (at + turn) % stride === 0);
    for (const stretch of this.orderRows) {
      stretch.add(further, values, before, rows);
      yield 0;
    }
    this.oddCycles.add(values, rows, turn % stride, stride);
    yield values.length * (2 + 50 / stride);
  }

  /** No arrangement costs less under these costs of the literals. */
  bound(costs: Float64Array, { numbers, end }: Rows, multipliers: Float32Array): number {
    const { charged } = this;
    const equations = this.program.equations.length;
    charged.set(costs);
    let bound = 0;
    let size = 0;
    for (let at = 0, row = 0; at < end; row++) {
      const multiplier = multipliers[row];
      const rowEnd = at + HEAD + numbers[at];
      if (row < equations || multiplier > 0) {
        bound -= multiplier * numbers[at + 1];
        size += Math.abs(multiplier) * numbers[at];
        for (at += HEAD; at < rowEnd; at++) charged[numbers[at]] += multiplier;
      }
      at = rowEnd;
    }
    if (!Number.isFinite(size)) return -Infinity;
    for (let literal = 0; literal < charged.length; literal += 2) {
      const least = Math.min(charged[literal], charged[literal + 1]);
      bound += least;
      size += Math.abs(least);
    }
    return bound === Infinity ? bound : bound - ROUNDING * size;
  }

  /** Rows of one length are put together, since the kernel's loops then end where the processor expects. */
  private rowsInUse({ numbers, end }: Rows, equationsEnd: number, all: Float32Array) {
    const equations = this.program.equations.length;
    const byLength: number[][] = [];
    let [size, count] = [0, equations];
    for (let at = equationsEnd, row = equations; at < end; at += HEAD + numbers[at], row++) {
      const length = numbers[at];
      if (!(all[row] > 0)) continue;
      (byLength[length] ??= []).push(at, row);
      size += HEAD + length;
      count++;
    }
    const [rows, multipliers] = [new Int32Array(size), all.slice(0, count)];
    // A variable's stake is the sum of the multipliers of its inequalities.
    const stakes = new Float32Array(this.charged.length / 2).fill(this.program.price / 4);
    [size, count] = [0, equations];
    byLength.forEach((own, length) => {
      for (let next = 0; next < own.length; next += 2) {
        for (let at = 0; at < HEAD + length; at++) rows[size++] = numbers[own[next] + at];
        for (let at = size - length; at < size; at++) stakes[rows[at] >> 1] += all[own[next + 1]];
        multipliers[count++] = all[own[next + 1]];
      }
    });
    return { rows, multipliers, stakes };
  }
}

/** Up to four linear programs with the same rows, in the memory of the WebAssembly kernel in assembly/. */
export class Kernel {
  private readonly memory = new WebAssembly.Memory({ initial: 1 });
  readonly run = instantiate("primalDual", this.memory);
  private floats: Float32Array = new Float32Array();
  private variables = 0;
  private rowsAt = 0;
  /** Of the rows that it holds. */
  private end = 0;
  private count = 0;

  /** Forgets all, and makes room for as many rows as `rows` has room for. */
  clear(variables: number, { numbers }: Rows): void {
    this.variables = variables;
    this.rowsAt = VARIABLE * variables + MULTIPLIER * Math.ceil(numbers.length / (HEAD + 1));
    const missing = 4 * (this.rowsAt + numbers.length) - this.memory.buffer.byteLength;
    if (missing > 0) this.memory.grow(Math.ceil(missing / PAGE_BYTES));
    this.floats = new Float32Array(this.memory.buffer);
    this.end = this.count = 0;
  }

  /** Takes in the rows that are new, with multipliers of 0. Those before `equationsEnd` are equations. */
  takeRows({ numbers, end, count }: Rows, equationsEnd: number): void {
    const own = new Int32Array(this.memory.buffer, 4 * this.rowsAt, end);
    for (let at = this.end; at < end;) {
      const rowEnd = at + HEAD + numbers[at];
      for (const literalsAt = at + HEAD; at < literalsAt; at++) own[at] = numbers[at];
      for (; at < rowEnd; at++) own[at] = 4 * (VARIABLE * (numbers[at] >> 1) + LITERAL * (numbers[at] & 1));
    }
    const multipliersAt = VARIABLE * this.variables;
    this.floats.fill(0, multipliersAt + MULTIPLIER * this.count, multipliersAt + MULTIPLIER * count);
    [this.end, this.count] = [end, count];
    this.run.layOut(4 * multipliersAt, 4 * this.rowsAt, 4 * equationsEnd, 4 * end);
  }

  /** Costs and values are by literal. */
  begin(lane: number, costs: Float64Array, values: Float32Array, multipliers: ArrayLike<number>): void {
    const { floats } = this;
    let at = lane;
    for (let literal = 0; literal < costs.length; literal += 2, at += VARIABLE) {
      floats[at + VALUE] = values[literal];
      floats[at + COST] = costs[literal] - costs[literal + 1];
    }
    for (let row = 0; row < multipliers.length; row++) floats[at + MULTIPLIER * row] = multipliers[row];
  }

  readValues(lane: number, values: Float32Array): void {
    const { floats } = this;
    for (let literal = 0, at = VALUE + lane; literal < values.length; literal += 2, at += VARIABLE) {
      values[literal] = floats[at];
      values[literal + 1] = 1 - floats[at];
    }
  }

  multipliersOf(lane: number): Float32Array {
    const { floats, count } = this;
    const multipliers = new Float32Array(count);
    for (let row = 0, at = VARIABLE * this.variables + lane; row < count; row++, at += MULTIPLIER)
      multipliers[row] = floats[at];
    return multipliers;
  }
}
