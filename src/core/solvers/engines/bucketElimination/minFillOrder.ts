/**
 * An order in which dynamic programming can eliminate the variables of a graph.
 * Greedy: next comes the variable whose neighbours lack the fewest edges among themselves, then the one with
 * the smallest table. O(n · w⁴ + n log n) for width w, and far less on sparse graphs.
 */
import type { Steps } from "../../steps.js";

/** `neighbours` must be symmetric. Gives up, with `undefined`, as soon as the work would pass `maxWork`. */
export function* minFillOrder(
  neighbours: readonly Iterable<number>[],
  domainSizes: ArrayLike<number>,
  maxWork = Infinity,
): Steps<number[] | undefined> {
  const graph = neighbours.map((adjacent) => new Set(adjacent));
  const [fills, entries] = [new Float64Array(graph.length), new Float64Array(graph.length)];
  const precedes = (a: number, b: number) => (fills[a] - fills[b] || entries[a] - entries[b] || a - b) < 0;
  /** A tournament: each node holds the variable that comes first among its leaves, or -1. The root is node 1. */
  const winners = new Int32Array(2 * graph.length).fill(-1);
  const enter = (leaf: number, variable: number) => {
    winners[graph.length + leaf] = variable;
    for (let node = (graph.length + leaf) >> 1; node > 0; node >>= 1) {
      const [a, b] = [winners[2 * node], winners[2 * node + 1]];
      winners[node] = b < 0 || (a >= 0 && precedes(a, b)) ? a : b;
    }
  };
  const rate = (variable: number) => {
    entries[variable] = 1;
    for (const other of graph[variable]) entries[variable] *= domainSizes[other];
    fills[variable] =
      entries[variable] * domainSizes[variable] <= maxWork ? fillOf(graph, variable) : Infinity;
    enter(variable, variable);
    return 10 + graph[variable].size ** 2;
  };
  for (const variable of graph.keys()) yield rate(variable);

  const order: number[] = [];
  for (let work = 0; order.length < graph.length;) {
    const variable = winners[1];
    enter(variable, -1);
    work += entries[variable] * domainSizes[variable];
    if (work > maxWork) return undefined;
    const scope = [...graph[variable]];
    order.push(variable);

    const changed = new Set(scope);
    for (const a of scope) graph[a].delete(variable);
    for (const a of scope) {
      for (const b of scope) {
        if (a >= b || graph[a].has(b)) continue;
        for (const common of graph[a]) if (graph[b].has(common)) changed.add(common);
        graph[a].add(b);
        graph[b].add(a);
      }
    }
    for (const other of changed) yield rate(other);
  }
  return order;
}

function fillOf(graph: Set<number>[], variable: number): number {
  const adjacent = [...graph[variable]];
  let fill = 0;
  for (let i = 1; i < adjacent.length; i++) {
    for (let j = 0; j < i; j++) if (!graph[adjacent[i]].has(adjacent[j])) fill++;
  }
  return fill;
}
