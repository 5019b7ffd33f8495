/**
 * A lower bound by Lagrangian decomposition. The part is cut into pieces of two kinds, each solved exactly on its
 * own: one follows a pair of lines through the network and ignores all other lines, and one orders the lines of a
 * stretch and ignores the network. Both choose a state for each pair on each stretch.
 *
 * An order piece pays a price for each state that it chooses, and the pair's piece is paid the same price. In a
 * real arrangement the two choose alike and the prices cancel. So for any prices whatever, the pieces' least costs
 * add up to a lower bound. Finding good prices is the job of ascent.ts, and no mistake there can make a bound wrong.
 */
import type { Steps } from "../../steps.js";
import { pairsAmong, type StretchGraph } from "../stretches.js";
import { Circuit } from "./circuit.js";
import { OrderPieces, type Window } from "./orderPieces.js";
import { addPairPieces } from "./pairPieces.js";
import { NEXT_TO, PairStates, STATES } from "./pairStates.js";
import { SoftCircuit } from "./softCircuit.js";

/** Relative to the sizes of all that is added up. Far more than floating point can lose. */
const ROUNDING = 1e-10;

export interface Plan {
  /** Sorted by stretch. */
  windows: Window[];
  /** The links that are replaced by prices, in ascending order. Their prices come first. */
  cuts: number[];
  /** What a cheap link charges for a swap: the scale of temperatures. */
  price: number;
}

/** The plan for some of the stretches, without cuts, and their share of the prices. */
export function restrict(
  graph: StretchGraph,
  plan: Plan,
  prices: Float32Array,
  stretches: number[],
): { plan: Plan; prices: Float32Array } {
  const windowsOn = graph.stretches.map((): Window[] => []);
  for (const window of plan.windows) windowsOn[window.stretch].push(window);
  // Cuts and windows have a price for each state of their pairs, and so have the two neighbour pieces together.
  const starts = [
    plan.cuts.reduce((sum, link) => sum + STATES * pairsAmong(graph.links[link].sides[0].items.length), 0),
  ];
  windowsOn.forEach((windows, stretch) => {
    const sizes = windows.map(({ items }) => items.length);
    if (windows.length > 1) sizes.push(graph.stretches[stretch].lines.length);
    starts.push(sizes.reduce((sum, size) => sum + STATES * pairsAmong(size), starts[stretch]));
  });
  const windows = stretches.flatMap((old, stretch) =>
    windowsOn[old].map(({ items }) => ({ stretch, items })),
  );
  return {
    plan: { windows, cuts: [], price: plan.price },
    prices: Float32Array.from(stretches.flatMap((old) => [...prices.subarray(starts[old], starts[old + 1])])),
  };
}

export class Relaxation {
  readonly soft: SoftCircuit;
  /** By price, after `softCost`: the share of its order piece's solutions that choose its state. */
  readonly orderShares: Float64Array;
  /** By state: the same for the pair's piece. */
  readonly pairShares: Float64Array;
  /** By state: `Infinity` where it is barred. */
  private readonly barred: Float64Array;

  private constructor(
    readonly graph: StretchGraph,
    readonly states: PairStates,
    readonly circuit: Circuit,
    private readonly stateLeaves: Int32Array,
    /** These three are by price. */
    readonly stateOf: Int32Array,
    private readonly leafOf: Int32Array,
    private readonly baseOf: Int32Array,
  ) {
    this.soft = new SoftCircuit(circuit);
    this.orderShares = new Float64Array(stateOf.length);
    this.pairShares = new Float64Array(stateLeaves.length);
    this.barred = new Float64Array(stateLeaves.length);
  }

  /** The periphery rule is not modelled, so under it the bound holds but is weak. */
  static *of(graph: StretchGraph, { windows, cuts }: Plan): Steps<Relaxation> {
    const circuit = new Circuit();
    const states = new PairStates(graph);
    const { leaves: stateLeaves, prices } = yield* addPairPieces(circuit, graph, states, cuts);
    const pieces = new OrderPieces(circuit, states, prices);
    const covered = new Set<number>();
    for (const window of windows) {
      const count = graph.stretches[window.stretch].lines.length;
      const hasGaps = window.items.length < count;
      yield* pieces.addOrder(window, hasGaps);
      if (hasGaps && !covered.has(window.stretch)) pieces.addNeighbours(window.stretch, count);
      covered.add(window.stretch);
    }
    const column = (key: "state" | "leaf" | "base") => Int32Array.from(prices, (price) => price[key]);
    return new Relaxation(
      graph,
      states,
      circuit,
      stateLeaves,
      column("state"),
      column("leaf"),
      column("base"),
    );
  }

  /** From now on, only arrangements count in which no pair lies as in one of these states, apart or not. */
  bar(apartStates: number[]): void {
    this.barred.fill(0);
    for (const state of apartStates) this.barred[state] = this.barred[state | NEXT_TO] = Infinity;
  }

  /** No arrangement costs less. `Infinity` if a piece has no solution. */
  *bound(prices: Float64Array): Steps<number> {
    this.setLeaves(prices);
    const cost = yield* this.circuit.evaluate();
    let size = Math.abs(cost);
    for (const price of prices) size += Math.abs(price);
    return cost === Infinity ? cost : cost - ROUNDING * size;
  }

  /** The smooth cost, and in `slopes` how it grows with each price. `soft` must be focused near these prices. */
  softCost(prices: Float64Array, slopes: Float64Array): number {
    const { soft, orderShares, pairShares, stateLeaves, stateOf, leafOf, baseOf } = this;
    this.setLeaves(prices);
    const cost = soft.evaluate();
    for (let state = 0; state < pairShares.length; state++)
      pairShares[state] = soft.share(stateLeaves[state]);
    for (let at = 0; at < prices.length; at++) {
      orderShares[at] = soft.share(leafOf[at]);
      if (baseOf[at] >= 0) orderShares[baseOf[at]] -= orderShares[at];
    }
    for (let at = 0; at < prices.length; at++) slopes[at] = orderShares[at] - pairShares[stateOf[at]];
    return cost;
  }

  private setLeaves(prices: Float64Array): void {
    const { stateLeaves, stateOf, leafOf, baseOf, barred } = this;
    const { costs } = this.circuit;
    for (let state = 0; state < barred.length; state++) costs[stateLeaves[state]] = barred[state];
    for (let at = 0; at < prices.length; at++) {
      costs[stateLeaves[stateOf[at]]] -= prices[at];
      costs[leafOf[at]] = barred[stateOf[at]] + prices[at] - (baseOf[at] < 0 ? 0 : prices[baseOf[at]]);
    }
  }
}
