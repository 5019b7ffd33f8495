/**
 * The Lagrangian dual. The part is decomposed into subproblems of two kinds, each solved exactly on its own: one
 * follows a pair of lines through the network and ignores all other lines, and one orders the lines of a stretch and
 * ignores the network. Both choose a state for each pair on each stretch, and the constraint that they choose alike
 * is relaxed.
 *
 * An order's subproblem pays a multiplier for each state that it chooses, and the pair's subproblem is paid the same.
 * In a real arrangement the two choose alike and the multipliers cancel. So for any multipliers whatever, the
 * subproblems' least costs add up to a lower bound. No mistake in finding them (ascent.ts) can make a bound wrong.
 */
import type { Host } from "../../host.js";
import { pairCount, type StretchGraph } from "../../network/stretches.js";
import type { Steps } from "../../steps.js";
import { instantiate, kernelsCanRun } from "../../webAssembly.js";
import { Circuit } from "./circuit.js";
import { LANES, ROUNDING } from "./cuttingPlanes/program.js";
import { optionsOf, writeOrder } from "./orderSubproblems.js";
import { NEXT_TO, numberStates, STATES, statesOf } from "./pairStates.js";
import { addPairSubproblems } from "./pairSubproblems.js";

/** Beside wide order subproblems, all the others add little. */
const SPARE_OPTIONS = 1.2;
const VECTOR_BYTES = 4 * LANES;

/** In one thread. Each memory reserves 10 GB of addresses, however little it uses, and Chromium grants about 120. */
export const MAX_KERNELS = 100;

export const kernelsFit = (host: Host): boolean => host.addressBytes() === Infinity && kernelsCanRun();

/**
 * Both kinds of subproblem as one circuit, in the memory of the kernel in assembly/. A state has the leaf 1 + state in
 * its pair's subproblem, and the leaf 1 + states + state in its stretch's.
 */
export class Relaxation {
  private readonly memory = new WebAssembly.Memory({ initial: 1 });
  readonly kernel = instantiate("ascent", this.memory);
  readonly options: number;
  /** By node. */
  private readonly costs: Float64Array;

  private constructor(
    { options, inputs, ends, roots, constants }: Circuit,
    readonly states: number,
  ) {
    const { kernel, memory } = this;
    this.options = options;
    kernel.makeCircuit(ends.length, options, roots.length);
    kernel.makeAscent(states);
    const words = new Int32Array(memory.buffer);
    words.set(ends, kernel.ends.value / 4);
    roots.forEach((node, at) => (words[kernel.roots.value / 4 + at] = VECTOR_BYTES * node));
    for (let at = 0, to = kernel.inputs.value / 4; at < 3 * options; at++)
      words[to++] = VECTOR_BYTES * inputs[at];
    this.costs = new Float64Array(memory.buffer, kernel.exactCosts.value, ends.length);
    const inLanes = this.vectors(kernel.costs, ends.length);
    for (const [cost, node] of constants)
      inLanes.fill((this.costs[node] = cost), LANES * node, LANES * (node + 1));
  }

  /** The periphery rule is not modelled, so under it the bound holds but is weak. */
  static *of(graph: StretchGraph): Steps<Relaxation> {
    const states = STATES * pairCount(graph);
    const circuit = new Circuit(2 * states, SPARE_OPTIONS * optionsOf(graph));
    yield* addPairSubproblems(circuit, graph);
    const stateApart = numberStates(graph);
    for (const [stretch, { lines }] of graph.stretches.entries())
      yield* writeOrder(
        circuit,
        lines.length,
        (left, right) => 1 + states + stateApart(stretch, left, right),
      );
    return new Relaxation(circuit, states);
  }

  /** One of the kernel's tables, with a number for each lane. */
  vectors(table: { value: number }, count = this.states): Float32Array {
    return new Float32Array(this.memory.buffer, table.value, LANES * count);
  }

  /**
   * No arrangement costs less in which the `barred` literals are false. `Infinity` if a subproblem has no solution.
   * The multipliers are by state.
   */
  bound(multipliers: Float32Array, barred: number[] = []): number {
    const [inPairs, inOrders] = [this.costs.subarray(1), this.costs.subarray(1 + this.states)];
    let size = 0;
    for (let state = 0; state < this.states; state++) {
      inPairs[state] = -multipliers[state];
      // Neighbours pay the leaf of the state that is apart as well.
      inOrders[state] = multipliers[state] - (state & NEXT_TO ? multipliers[state ^ NEXT_TO] : 0);
      size += Math.abs(multipliers[state]);
    }
    if (!Number.isFinite(size)) return -Infinity;
    const barredStates = barred.flatMap(statesOf);
    for (const state of barredStates) inPairs[state] = Infinity;
    for (const state of barredStates) if (inPairs[state | NEXT_TO] === Infinity) inOrders[state] = Infinity;
    const cost = this.kernel.evaluateExactly();
    return cost === Infinity ? cost : cost - ROUNDING * (size + Math.abs(cost));
  }
}
