/**
 * The subproblems that follow one pair of lines through the network, and carry all its costs: splits, swaps and
 * separations. A pair's stretches and links form a small graph, with cycles only where both lines fork or loop.
 * Its states are eliminated one stretch at a time, which is exact. Only where a table would get too wide are the
 * tables eliminated in separate groups (mini-buckets), which can only lower the cost.
 */
import { minFillOrder } from "../bucketElimination/minFillOrder.js";
import type { Steps } from "../../steps.js";
import { pairCount, type StretchGraph } from "../../network/stretches.js";
import { FREE, NEVER, type Circuit } from "./circuit.js";
import { linkTable, NEXT_TO, numberStates, REVERSED, STATES } from "./pairStates.js";

/** A node for each combination of states of some pairs, with the first pair's changing fastest. */
interface Table {
  scope: number[];
  nodes: number[];
}

const MAX_SCOPE = 4;
/** The search for a good elimination order gives up on graphs that are this dense. */
const MAX_WORK_PER_PAIR = 5000;

/** The cost of the leaf 1 + state is added to the state's own. */
export function* addPairSubproblems(circuit: Circuit, graph: StretchGraph): Steps {
  const stateApart = numberStates(graph);
  const own = new Array<number>(STATES * pairCount(graph));
  for (const [stretch, { lines, leftOf, nextTo }] of graph.stretches.entries()) {
    const count = lines.length;
    for (let left = 0; left < count; left++) {
      for (let right = 0; right < count; right++) {
        if (left === right) continue;
        const apart = stateApart(stretch, left, right);
        const at = left * count + right;
        for (const state of [apart, apart | NEXT_TO]) {
          const cost = circuit.constant((leftOf?.[at] ?? 0) + (state === apart ? 0 : (nextTo?.[at] ?? 0)));
          own[state] = count === 2 && state === apart ? NEVER : circuit.sum(1 + state, cost);
        }
      }
      yield 20 * count;
    }
  }

  const tablesOn = Array.from({ length: pairCount(graph) }, () => new Set<Table>());
  for (const link of graph.links) {
    const [near, far] = link.sides;
    for (let i = 1; i < near.items.length; i++) {
      for (let j = 0; j < i; j++) {
        const here = stateApart(near.stretch, near.items[i], near.items[j]);
        const there = stateApart(far.stretch, far.items[i], far.items[j]);
        const flips = (here & REVERSED) + STATES * (there & REVERSED);
        const nodes = linkTable(graph, link, i, j).map((_, entry, table) =>
          circuit.constant(table[entry ^ flips]),
        );
        const table = { scope: [here, there].map((state) => Math.floor(state / STATES)), nodes };
        for (const pair of table.scope) tablesOn[pair].add(table);
      }
      yield 50 * i;
    }
  }

  const neighbours = tablesOn.map((tables, pair) =>
    [...tables].flatMap(({ scope }) => scope.filter((other) => other !== pair)),
  );
  const sizes = neighbours.map(() => STATES);
  const order = yield* minFillOrder(neighbours, sizes, MAX_WORK_PER_PAIR * (100 + pairCount(graph)));
  for (const pair of order ?? neighbours.keys()) {
    const groups: Table[][] = [[{ scope: [pair], nodes: own.slice(STATES * pair, STATES * (pair + 1)) }]];
    for (const table of tablesOn[pair]) {
      for (const other of table.scope) tablesOn[other].delete(table);
      const group = groups.find((tables) => scopeOf([...tables, table]).length <= MAX_SCOPE + 1);
      if (group) group.push(table);
      else groups.push([table]);
    }
    for (const tables of groups) {
      const result = eliminate(circuit, pair, tables);
      if (result.scope.length === 0) circuit.roots.push(result.nodes[0]);
      else if (result.scope.length === 1) {
        const first = STATES * result.scope[0];
        result.nodes.forEach((node, state) => (own[first + state] = circuit.sum(own[first + state], node)));
      } else for (const other of result.scope) tablesOn[other].add(result);
      yield 100 * result.nodes.length;
    }
  }
}

const scopeOf = (tables: Table[]) => [...new Set(tables.flatMap(({ scope }) => scope))];

function eliminate(circuit: Circuit, pair: number, tables: Table[]): Table {
  const scope = scopeOf(tables).filter((other) => other !== pair);
  const shifts = tables.map((table) => table.scope.map((other) => 2 * (scope.indexOf(other) + 1)));
  const nodes: number[] = [];
  for (let entry = 0; entry < STATES ** scope.length; entry++) {
    const options: number[][] = [];
    for (let choice = STATES * entry; choice < STATES * (entry + 1); choice++) {
      const terms = tables.map(
        (table, at) =>
          table.nodes[shifts[at].reduceRight((index, shift) => STATES * index + ((choice >> shift) & 3), 0)],
      );
      if (terms.includes(NEVER)) continue;
      const kept = terms.filter((node) => node !== FREE);
      while (kept.length > 3) kept.splice(0, 3, circuit.sum(kept[0], kept[1], kept[2]));
      options.push(kept);
    }
    for (const [a = FREE, b, c] of options) circuit.option(a, b, c);
    nodes.push(circuit.gate());
  }
  return { scope, nodes };
}
