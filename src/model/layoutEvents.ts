import type { PortOrders } from "./portOrders.js";
import { continues, type Topology } from "./topology.js";

export interface LayoutEvents {
  trackCrossing(track: number, a: number, b: number): void;
  /** Lines a and b enter a node by `port`, and leave by `exitA` and `exitB`: the same port for a swap. */
  nodeCrossing(node: number, port: number, a: number, b: number, exitA: number, exitB: number): void;
  separations(node: number, count: number): void;
}

/** Finds every event of a layout straight from its definition, in time linear in the layout and its events. */
export function visitEvents(topology: Topology, orders: PortOrders, events: LayoutEvents): void {
  const place = new Int32Array(topology.lineIds.length).fill(-1);

  /** Where each line of `order` stands in `other`, or -1. */
  function placesIn(other: number[], order: number[]): number[] {
    for (let at = 0; at < other.length; at++) place[other[at]] = at;
    const places = order.map((line) => place[line]);
    for (const line of other) place[line] = -1;
    return places;
  }

  topology.tracks.forEach((_, track) => {
    const atFrom = orders[2 * track];
    visitInversions(placesIn(orders[2 * track + 1], atFrom), (left, right) =>
      events.trackCrossing(track, atFrom[left], atFrom[right]),
    );
  });

  // Left to right for one who travels into the node, and out of it.
  const inward = (port: number) => (port & 1 ? orders[port] : orders[port].toReversed());
  const outward = (port: number) => (port & 1 ? orders[port].toReversed() : orders[port]);

  topology.nodes.forEach(({ ports }, node) => {
    ports.forEach((port, entry) => {
      if (ports.length === 2 && entry === 1) return;
      const lines = inward(port);
      const exits = [...ports.slice(entry + 1), ...ports.slice(0, entry)];
      const placesByExit = exits.map((exit) =>
        placesIn(outward(exit), lines).map((at, index) =>
          at >= 0 && continues(topology, lines[index], port, exit) ? at : -1,
        ),
      );
      // The exits after this port in the node's list: so each pair of ports is taken once.
      placesByExit.slice(0, ports.length - 1 - entry).forEach((places, rank) => {
        const exit = exits[rank];
        visitInversions(places, (left, right) =>
          events.nodeCrossing(node, port, lines[left], lines[right], exit, exit),
        );
        events.separations(node, countSeparations(places));
      });
      visitSplits(placesByExit, (left, right, leftExit, rightExit) =>
        events.nodeCrossing(node, port, lines[left], lines[right], exits[leftExit], exits[rightExit]),
      );
    });
  });
}

/** An insertion sort, each step of which is one inverted pair. Entries of -1 take no part. */
function visitInversions(places: number[], visit: (left: number, right: number) => void): void {
  const sorted: number[] = [];
  for (let index = 0; index < places.length; index++) {
    if (places[index] < 0) continue;
    let at = sorted.length;
    for (; at > 0 && places[sorted[at - 1]] > places[index]; at--) {
      visit(sorted[at - 1], index);
      sorted[at] = sorted[at - 1];
    }
    sorted[at] = index;
  }
}

function countSeparations(places: number[]): number {
  const taken = places.filter((at) => at >= 0).sort((a, b) => a - b);
  let count = taken.filter((at, index) => index > 0 && at === taken[index - 1] + 1).length;
  for (let index = 1; index < places.length; index++) {
    if (places[index - 1] < 0 || places[index] < 0) continue;
    // Neighbours at the entry: either also at the exit, and counted above in error, or parted.
    count += Math.abs(places[index] - places[index - 1]) === 1 ? -1 : 1;
  }
  return count;
}

/** Each pair in which the line on the left takes an exit further right than the other line does. */
function visitSplits(
  placesByExit: number[][],
  visit: (left: number, right: number, leftExit: number, rightExit: number) => void,
): void {
  if (placesByExit.length < 2) return;
  const takers = placesByExit
    .map((places, exit) => ({ exit, indices: places.flatMap((at, index) => (at >= 0 ? [index] : [])) }))
    .filter(({ indices }) => indices.length > 0);
  takers.forEach((further, rank) => {
    for (const nearer of takers.slice(0, rank)) {
      for (const right of nearer.indices) {
        for (const left of further.indices) {
          if (left >= right) break;
          visit(left, right, further.exit, nearer.exit);
        }
      }
    }
  });
}
