/** A circuit in the memory of the WebAssembly kernel in assembly/. */
import type { Host } from "../../host.js";
import { instantiate, kernelsCanRun } from "../../webAssembly.js";
import type { Circuit } from "./circuit.js";

/** The problems that the kernel works on at once. A vector has a 32-bit float for each. */
export const LANES = 4;
const VECTOR_BYTES = 4 * LANES;

type OffsetTable = "inputs" | "roots" | "stateLeaves" | "ties";
type VectorTable = "costs" | "multipliers" | "barred" | "pairShares" | "heights" | "temperatures" | "margins";

/** In one thread. Each memory reserves 10 GB of addresses, however little it uses, and Chromium grants about 120. */
export const MAX_KERNELS = 100;

export const kernelsFit = (host: Host): boolean => host.addressBytes() === Infinity && kernelsCanRun();

/** The views that it gives last until the kernel next makes a table. */
export class Kernel {
  readonly options: number;
  private readonly nodes: number;
  private readonly memory = new WebAssembly.Memory({ initial: 1 });
  readonly run = instantiate("ascent", this.memory);

  constructor({ nodes, options, inputs, ends, roots, costs }: Circuit) {
    const { memory } = this;
    this.options = options;
    this.nodes = nodes;
    this.run.makeCircuit(nodes, options, roots.length);
    this.run.makeSoftCircuit(nodes, options);
    this.setOffsets("inputs", inputs.subarray(0, 3 * options));
    this.setOffsets("roots", Int32Array.from(roots));
    new Int32Array(memory.buffer, this.run.ends.value, nodes).set(ends.subarray(0, nodes));
    this.exactCosts().set(costs.subarray(0, nodes));
    const inLanes = this.vectors("costs", nodes);
    for (let node = 0; node < nodes; node++)
      if (costs[node] !== 0) inLanes.fill(costs[node], LANES * node, LANES * (node + 1));
  }

  /** By node. */
  exactCosts(): Float64Array {
    return new Float64Array(this.memory.buffer, this.run.exactCosts.value, this.nodes);
  }

  vectors(table: VectorTable, count: number): Float32Array {
    return new Float32Array(this.memory.buffer, this.run[table].value, LANES * count);
  }

  /** Fills a table with the offsets of the vectors that have these numbers. */
  setOffsets(table: OffsetTable, numbers: Int32Array): void {
    const offsets = new Int32Array(this.memory.buffer, this.run[table].value, numbers.length);
    for (let at = 0; at < numbers.length; at++) offsets[at] = VECTOR_BYTES * numbers[at];
  }
}
