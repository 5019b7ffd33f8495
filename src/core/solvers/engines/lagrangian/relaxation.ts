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
import { Circuit, FREE, NEVER } from "./circuit.js";
import { LANES, ROUNDING } from "./cuttingPlanes/program.js";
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

/** Of the order subproblems. */
export const optionsOf = ({ stretches }: StretchGraph): number =>
  stretches.reduce((sum, { lines: { length } }) => sum + 2 ** length * length * ((length - 1) / 4 + 0.1), 0);

/**
 * The subproblem that makes the pairs on one stretch agree with a real order. It carries no cost of the network, only
 * multipliers. It is a dynamic program over the set of lines placed so far and the last of them, with 2^k·k²/4 options.
 *
 * `leafOf` gives the leaf that is paid if the one item lies left of the other. The leaf after it is added if they are
 * neighbours.
 */
function* writeOrder(
  circuit: Circuit,
  count: number,
  leafOf: (left: number, right: number) => number,
): Steps {
  if (count < 2) return;
  // What a line pays for the set on its left, in two halves, so that the sums are few.
  const half = count >> 1;
  const sumsOver = (right: number, first: number, end: number) => {
    const sums = [FREE];
    for (let left = first; left < end; left++)
      sums.push(...sums.map((sum) => (left === right ? NEVER : circuit.sum(sum, leafOf(left, right)))));
    return sums;
  };
  const low = Array.from({ length: count }, (_, right) => sumsOver(right, 0, half));
  const high = Array.from({ length: count }, (_, right) => sumsOver(right, half, count));
  // The same for the half that holds its neighbour, with what it pays for that neighbour.
  const beside = Array.from({ length: count * count }, (_, at) => {
    const [before, right] = [Math.floor(at / count), at % count];
    const [sums, bit] = before < half ? [low[right], before] : [high[right], before - half];
    return sums.map((sum, set) => ((set >> bit) & 1 ? circuit.sum(sum, leafOf(before, right) + 1) : NEVER));
  });

  /** At `set * count + last`: the cheapest order of the set with that line last. */
  const best = new Int32Array(count << count).fill(FREE);
  const all = (1 << count) - 1;
  for (let set = 1; set <= all; set++) {
    for (let last = 0; last < count; last++) {
      const rest = set & ~(1 << last);
      if (rest === set || rest === 0) continue;
      const [lowSet, highSet] = [rest & ((1 << half) - 1), rest >> half];
      for (let bits = rest; bits !== 0; bits &= bits - 1) {
        const before = 31 - Math.clz32(bits & -bits);
        const near = beside[before * count + last][before < half ? lowSet : highSet];
        const far = before < half ? high[last][highSet] : low[last][lowSet];
        circuit.option(best[rest * count + before], near, far);
      }
      best[set * count + last] = circuit.gate();
    }
    if (set % 256 === 0) yield 64 * count * count;
  }
  for (let last = 0; last < count; last++) circuit.option(best[all * count + last]);
  circuit.roots.push(circuit.gate());
}
