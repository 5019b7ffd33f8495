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
import type { Steps } from "../../steps.js";
import type { StretchGraph } from "../../network/stretches.js";
import { Circuit } from "./circuit.js";
import { Kernel } from "./kernel.js";
import { optionsOf, writeOrder } from "./orderSubproblems.js";
import { addPairSubproblems } from "./pairSubproblems.js";
import { NEXT_TO, numberStates, statesOf } from "./pairStates.js";

/** Relative to the sizes of all that is added up. Far more than floating point can lose. */
const ROUNDING = 1e-10;
/** Beside wide order subproblems, all the others add little. */
const SPARE_OPTIONS = 1.2;

export class Relaxation {
  private constructor(
    readonly kernel: Kernel,
    /** By state: its leaf in the pair's subproblem. */
    readonly stateLeaves: Int32Array,
    /** These three are by multiplier. Its leaf costs that much, less its base if it has one: that is paid through another leaf. */
    readonly stateOf: Int32Array,
    readonly leafOf: Int32Array,
    readonly baseOf: Int32Array,
  ) {}

  /** The periphery rule is not modelled, so under it the bound holds but is weak. */
  static *of(graph: StretchGraph): Steps<Relaxation> {
    const circuit = new Circuit(SPARE_OPTIONS * optionsOf(graph));
    const stateLeaves = yield* addPairSubproblems(circuit, graph);
    const stateApart = numberStates(graph);
    const [states, leaves, bases]: number[][] = [[], [], []];
    for (const [stretch, { lines }] of graph.stretches.entries()) {
      const count = lines.length;
      if (count <= 2) continue;
      const [leftOf, follows] = [0, 1].map(() => new Int32Array(count * count));
      for (let at = 0; at < count * count; at++) {
        const [left, right] = [Math.floor(at / count), at % count];
        if (left === right) continue;
        bases.push(-1, states.length);
        states.push(stateApart(stretch, left, right), stateApart(stretch, left, right) | NEXT_TO);
        leaves.push((leftOf[at] = circuit.leaf()), (follows[at] = circuit.leaf()));
      }
      circuit.roots.push(yield* writeOrder(circuit, count, leftOf, follows));
    }
    const [stateOf, leafOf, baseOf] = [states, leaves, bases].map((own) => Int32Array.from(own));
    return new Relaxation(new Kernel(circuit), stateLeaves, stateOf, leafOf, baseOf);
  }

  /**
   * No arrangement costs less in which the `barred` literals are false. `Infinity` if a subproblem has no solution.
   */
  bound(multipliers: Float32Array, barred: number[] = []): number {
    const { stateLeaves, stateOf, leafOf, baseOf } = this;
    const costs = this.kernel.exactCosts();
    for (const leaf of stateLeaves) costs[leaf] = 0;
    for (const state of barred.flatMap(statesOf)) costs[stateLeaves[state]] = Infinity;
    let size = 0;
    for (let at = 0; at < multipliers.length; at++) {
      const own = stateLeaves[stateOf[at]];
      costs[own] -= multipliers[at];
      // Neighbours pay the leaf of the state that is apart as well.
      const isBarred = costs[own] === Infinity && costs[stateLeaves[stateOf[at] | NEXT_TO]] === Infinity;
      costs[leafOf[at]] = isBarred
        ? Infinity
        : multipliers[at] - (baseOf[at] < 0 ? 0 : multipliers[baseOf[at]]);
      size += Math.abs(multipliers[at]);
    }
    if (!Number.isFinite(size)) return -Infinity;
    const cost = this.kernel.run.evaluateExactly();
    return cost === Infinity ? cost : cost - ROUNDING * (size + Math.abs(cost));
  }
}
