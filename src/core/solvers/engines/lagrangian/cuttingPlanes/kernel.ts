/** Up to four linear programs with the same rows, in the memory of the WebAssembly kernel in assembly/. */
import { instantiate, PAGE_BYTES } from "../../../webAssembly.js";
import { HEAD, type Rows } from "./rows.js";

/** In 32-bit numbers: the sizes and offsets of assembly/primalDual.ts. */
const [VARIABLE, LITERAL, VALUE, COST, MULTIPLIER] = [32, 8, 16, 24, 8];

export class Kernel {
  private readonly memory = new WebAssembly.Memory({ initial: 1 });
  private readonly run = instantiate("primalDual", this.memory);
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

  iterate(count: number, scale: number): void {
    this.run.iterate(count, scale);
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
