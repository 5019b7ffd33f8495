// What a layout changes against an earlier map. Like the counter, this shares no code with the solvers.
import type { EarlierOrder } from "./earlierMap.js";
import { chainFrom, mapOfSets } from "./collections.js";
import type { Change } from "./layout.js";
import { pairsAmong, sumOf } from "./numbers.js";
import type { PortOrders } from "./portOrders.js";
import { farPort, fromPort, isToPort, type Topology, toPort, trackOfPort } from "./ports.js";
import { MAX_LISTED_CROSSINGS } from "./solution.js";
import { forEachIndex, type Steps } from "./steps.js";

export function comparedPairs(earlier: EarlierOrder[]): number {
  return sumOf(earlier, ({ order }) => pairsAmong(order.length));
}

export function* changesOf(
  topology: Topology,
  orders: PortOrders,
  earlier: EarlierOrder[],
): Steps<{ changedPairs: number; changes: Change[] }> {
  const { lineIds } = topology;
  const places = new Int32Array(lineIds.length);
  /** By a pair of lines: the ports by which one enters the tracks on which the lower-numbered one now lies left. */
  const reversals = mapOfSets<number, number>();
  let changedPairs = 0;
  yield* forEachIndex(earlier.length, (index) => {
    const { port, order } = earlier[index];
    const track = trackOfPort(port);
    if (earlier.at(index - 1)?.port !== port || index === 0)
      orders[port].forEach((line, at) => (places[line] = at));
    for (let first = 0; first < order.length; first++) {
      for (let second = first + 1; second < order.length; second++) {
        const left = order[second];
        const right = order[first];
        if (places[left] > places[right] || changedPairs++ >= MAX_LISTED_CROSSINGS) continue;
        const pair = Math.min(left, right) * lineIds.length + Math.max(left, right);
        reversals.of(pair).add(left < right ? fromPort(track) : toPort(track));
      }
    }
    return order.length ** 2;
  });
  const changes = [...reversals].flatMap(([pair, entries]) => {
    const [left, right] = [lineIds[Math.floor(pair / lineIds.length)], lineIds[pair % lineIds.length]];
    return runsOf(topology, entries).map((run) => describe(topology, left, right, run));
  });
  return { changedPairs, changes };
}

/** Strings tracks together where one is entered at the node at which another is left. Uses up `entries`. */
function runsOf(topology: Topology, entries: Set<number>): number[][] {
  const runs: number[][] = [];
  for (const first of entries) {
    entries.delete(first);
    // Backwards, a track is entered by its other port.
    const [onwards, backwards] = [(port: number) => port, farPort].map((turn) => {
      const next = (last: number) => topology.nodeAt(turn(farPort(last))).ports.map(turn);
      return chainFrom(first, (last) => next(last).find((port) => entries.delete(port)));
    });
    runs.push([...backwards.reverse(), ...onwards.slice(1)]);
  }
  return runs;
}

/** Seen in the direction in which the run's first track is written, so on a corridor from left to right. */
function describe(topology: Topology, left: string, right: string, entries: number[]): Change {
  const isTurned = isToPort(entries[0]);
  const run = isTurned ? entries.map(farPort).reverse() : entries;
  const nodeId = (port: number) => topology.nodeAt(port).id;
  return {
    lines: isTurned ? [right, left] : [left, right],
    between: [nodeId(run[0]), nodeId(farPort(run[run.length - 1]))],
    tracks: run.map((entry) => trackOfPort(entry)),
  };
}
