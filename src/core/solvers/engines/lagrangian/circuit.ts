/**
 * A dynamic program written out as data. A node is a leaf, whose cost is set from outside, or a gate, whose cost
 * is that of its cheapest option. An option costs the sum of three earlier nodes. The circuit's cost is the sum
 * of its roots. One pass over the options evaluates it, whatever problem it came from.
 */

/** The node that costs nothing. */
export const FREE = 0;
/** Stands for a node that is impossible. Options with it are never written. */
export const NEVER = -1;

export class Circuit {
  /** Three nodes for each option. */
  inputs: Int32Array;
  /** By node: where its options end in `inputs`. They begin where those of the node before end. */
  readonly ends: number[];
  readonly roots: number[] = [];
  private written = 0;
  /** By cost: the leaf that has it for good. */
  readonly constants = new Map([[0, FREE]]);

  /** The nodes from 1 up to `leaves` are leaves. Growing step by step would set off the garbage collector. */
  constructor(leaves: number, expectedOptions: number) {
    this.ends = new Array<number>(1 + leaves).fill(0);
    this.inputs = new Int32Array(3 * (1024 + Math.ceil(expectedOptions)));
  }

  get options(): number {
    return this.written / 3;
  }

  constant(cost: number): number {
    if (cost === Infinity) return NEVER;
    const node = this.constants.get(cost) ?? this.ends.push(this.written) - 1;
    this.constants.set(cost, node);
    return node;
  }

  /** Adds an option to the next gate. No other node may be made until that `gate` is. */
  option(a: number, b = FREE, c = FREE): void {
    if (a === NEVER || b === NEVER || c === NEVER) return;
    if (this.written === this.inputs.length) {
      const full = this.inputs;
      this.inputs = new Int32Array(2 * full.length);
      this.inputs.set(full);
    }
    this.inputs[this.written++] = a;
    this.inputs[this.written++] = b;
    this.inputs[this.written++] = c;
  }

  gate(): number {
    return this.written === this.ends.at(-1) ? NEVER : this.ends.push(this.written) - 1;
  }

  sum(a: number, b: number, c = FREE): number {
    if (b === FREE && c === FREE) return a;
    if (a === FREE && c === FREE) return b;
    this.option(a, b, c);
    return this.gate();
  }
}
