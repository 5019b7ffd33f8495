/**
 * The subproblems that make the pairs on one stretch agree with a real order. They carry no cost of the network, only
 * a multiplier for each state of each pair.
 *
 * The cheapest order under such multipliers is a dynamic program over the set of lines placed so far and the last of
 * them, with 2^k·k²/4 options. A stretch that is too wide for that is covered by windows: some of its lines each,
 * in an order that may have gaps. Two more subproblems then say that every line but one has a right neighbour, and a
 * left one; and a subproblem for each line can say that only an outermost line lacks one. Every real order is a
 * solution of every subproblem, so a bound on the subproblems holds for the stretch.
 */
import { groupBy } from "../../../model/collections.js";
import type { StretchGraph } from "../../network/stretches.js";
import type { Steps } from "../../steps.js";
import { FREE, NEVER, type Circuit } from "./circuit.js";
import { NEXT_TO, numberStates } from "./pairStates.js";

/** Some items of a stretch, or all. */
export interface Window {
  stretch: number;
  items: number[];
}

const optionsOfOrder = (count: number) => 2 ** count * count * ((count - 1) / 4 + 0.1);

export const optionsOf = (windows: Window[]): number =>
  windows.reduce((sum, { items }) => sum + optionsOfOrder(items.length), 0);

export interface OrderSubproblem {
  /** It pays a multiplier for each of these. */
  states: number[];
  /** Whether it pays for a state of neighbours on top of the state before it in the list, its base. */
  hasBases?: boolean;
  /** Takes a leaf for each of the states, and returns the subproblem's root. */
  write: (circuit: Circuit, leaves: number[]) => Steps<number>;
}

/** By stretch. */
export function orderSubproblems(
  graph: StretchGraph,
  windows: Window[],
  lineSubproblems: boolean,
): OrderSubproblem[][] {
  const stateApart = numberStates(graph);
  const windowsOn = groupBy(windows, ({ stretch }) => stretch);
  const byItem = (items: number[], statesOf: (one: number, other: number) => number[]) =>
    items.map((one) => items.flatMap((other) => (one === other ? [] : statesOf(one, other))));
  return graph.stretches.map(({ lines }, stretch) => {
    const beside = (left: number, right: number) => stateApart(stretch, left, right) | NEXT_TO;
    const both = (left: number, right: number) => [stateApart(stretch, left, right), beside(left, right)];
    const own = windowsOn.get(stretch) ?? [];
    const subproblems = own.map(({ items }): OrderSubproblem => ({
      states: byItem(items, both).flat(),
      hasBases: true,
      write: (circuit, leaves) => writeOrder(circuit, leaves, items.length, items.length < lines.length),
    }));
    if (own.length <= 1) return subproblems;
    const all = [...lines.keys()];
    const around = (item: number, other: number) => [...both(other, item), ...both(item, other)];
    if (lineSubproblems)
      for (const states of byItem(all, around)) subproblems.push({ states, write: writeLine });
    for (const toTheRight of [true, false]) {
      const states = byItem(all, (item, other) => [
        toTheRight ? beside(item, other) : beside(other, item),
      ]).flat();
      subproblems.push({
        states,
        write: (circuit, leaves) => writeNeighbours(circuit, leaves, lines.length),
      });
    }
    return subproblems;
  });
}

function* writeOrder(circuit: Circuit, leaves: number[], count: number, hasGaps: boolean): Steps<number> {
  const leftOf = new Int32Array(count * count);
  const follows = new Int32Array(count * count);
  for (let at = 0, next = 0; at < count * count; at++) {
    if (Math.floor(at / count) === at % count) continue;
    leftOf[at] = leaves[next++];
    follows[at] = leaves[next++];
    if (!hasGaps) continue;
    circuit.option(follows[at]);
    circuit.option(FREE);
    follows[at] = circuit.gate();
  }

  // What a line pays for the set on its left, in two halves, so that the sums are few.
  const half = count >> 1;
  const sumsOver = (right: number, first: number, end: number) => {
    const sums = [FREE];
    for (let left = first; left < end; left++)
      sums.push(
        ...sums.map((sum) => (left === right ? NEVER : circuit.sum(sum, leftOf[left * count + right]))),
      );
    return sums;
  };
  const low = Array.from({ length: count }, (_, right) => sumsOver(right, 0, half));
  const high = Array.from({ length: count }, (_, right) => sumsOver(right, half, count));
  // The same for the half that holds its neighbour, with what it pays for that neighbour.
  const beside = Array.from(follows, (leaf, at) => {
    const [before, right] = [Math.floor(at / count), at % count];
    const [sums, bit] = before < half ? [low[right], before] : [high[right], before - half];
    return sums.map((sum, set) => ((set >> bit) & 1 ? circuit.sum(sum, leaf) : NEVER));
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
  return circuit.gate();
}

/** On either side, the line has exactly one neighbour, or no line at all. */
function* writeLine(circuit: Circuit, leaves: number[]): Steps<number> {
  // At `3 * left + right`. So far a side is empty (0), has lines but no neighbour (1), or has its neighbour (2).
  let sides = Array.from({ length: 9 }, (_, at): number => (at === 0 ? FREE : NEVER));
  for (let next = 0; next < leaves.length;) {
    const options = sides.map((): number[][] => []);
    for (const step of [3, 1]) {
      const [apart, beside] = [leaves[next++], leaves[next++]];
      sides.forEach((before, at) => {
        const side = Math.floor(at / step) % 3;
        options[side === 0 ? at + step : at].push([before, apart]);
        if (side < 2) options[at + step * (2 - side)].push([before, beside]);
      });
    }
    sides = options.map((own) => {
      for (const [before, leaf] of own) circuit.option(before, leaf);
      return circuit.gate();
    });
  }
  yield 25 * leaves.length;
  for (const complete of [2, 6, 8]) circuit.option(sides[complete]);
  return circuit.gate();
}

/** On one side, all lines but one have exactly one neighbour. */
function* writeNeighbours(circuit: Circuit, leaves: number[], count: number): Steps<number> {
  let withoutEnd = FREE;
  let withEnd = NEVER;
  for (let first = 0; first < leaves.length; first += count - 1) {
    for (const leaf of leaves.slice(first, first + count - 1)) circuit.option(leaf);
    const neighbour = circuit.gate();
    circuit.option(withEnd, neighbour);
    circuit.option(withoutEnd);
    withEnd = circuit.gate();
    withoutEnd = circuit.sum(withoutEnd, neighbour);
  }
  yield leaves.length;
  return withEnd;
}
