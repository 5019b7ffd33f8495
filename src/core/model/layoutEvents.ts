// Finds every event of a layout straight from its definition. Crossings are counted in O(k log k) for each pair of
// ports, however many there are, and listed only for as long as the caller asks.
import type { PortOrders } from "./portOrders.js";
import { fromPort, isToPort, type Topology, toPort } from "./ports.js";
import { forEachIndex, type Steps, WORK_PER_STEP } from "./steps.js";

/** Lines a and b cross, and leave by the ports `exitA` and `exitB`. */
export type CrossingPair = [a: number, b: number, exitA: number, exitB: number];

/** Lists the crossings of one place; with `among`, those between such lines. Valid only during the event. */
export type ListCrossings = (among?: LineTest) => Iterable<CrossingPair>;

export interface LayoutEvents {
  trackCrossings(track: number, count: number, list: ListCrossings): void;
  /** Among the lines that enter a node by `port`. */
  nodeCrossings(kind: "SWAP" | "SPLIT", node: number, port: number, count: number, list: ListCrossings): void;
  separations(node: number, count: number): void;
}

/** For each line of one order, where it stands in another; -1 if it does not get there. */
type Places = Int32Array;

type LineTest = (line: number) => boolean;

const anyLine: LineTest = () => true;

export function* findEvents(topology: Topology, orders: PortOrders, events: LayoutEvents): Steps {
  const { lineIds, nodes, tracks, maxDegree } = topology;
  const multiplicity = tracks.reduce((most, { lines }) => Math.max(most, lines.length), 0);
  const placeOfLine = new Int32Array(lineIds.length).fill(-1);
  const placesByTurn = Array.from({ length: maxDegree + 1 }, () => new Int32Array(multiplicity));
  const scratch = new Int32Array(multiplicity + 2);
  const splitScratch = new Float64Array(multiplicity);

  function findPlaces(places: Places, lines: number[], other: number[], isReversed: boolean): Places {
    for (let at = 0; at < other.length; at++)
      placeOfLine[other[at]] = isReversed ? other.length - 1 - at : at;
    for (let at = 0; at < lines.length; at++) places[at] = placeOfLine[lines[at]];
    for (let at = 0; at < other.length; at++) placeOfLine[other[at]] = -1;
    return places;
  }

  yield* forEachIndex(tracks.length, (track) => {
    const lines = orders[fromPort(track)];
    const atTo = orders[toPort(track)];
    if (atTo === lines) return 0;
    const places = findPlaces(placesByTurn[0], lines, atTo, false);
    const count = countInversions(places, lines.length, atTo.length, scratch);
    if (count > 0)
      events.trackCrossings(track, count, (among) => inversions(lines, places, toPort(track), among));
    return lines.length;
  });

  function visitEntry(node: number, entry: number): number {
    const { ports } = nodes[node];
    const port = ports[entry];
    // Left to right for one who travels into the node, as `places` are for one who travels out of it.
    const lines = isToPort(port) ? orders[port] : orders[port].toReversed();
    const exits: Exit[] = [];
    for (let turn = 1; turn < ports.length; turn++) {
      const exit = ports[(entry + turn) % ports.length];
      const places = findPlaces(placesByTurn[turn], lines, orders[exit], isToPort(exit));
      if (!topology.allContinue(port, exit)) {
        lines.forEach((line, at) => {
          if (places[at] >= 0 && !topology.continues(line, port, exit)) places[at] = -1;
        });
      }
      exits.push({ port: exit, places });
      // Only the exits after this port in the node's list: so each pair of ports is taken once.
      if (entry + turn >= ports.length) continue;
      const swaps = countInversions(places, lines.length, orders[exit].length, scratch);
      if (swaps > 0)
        events.nodeCrossings("SWAP", node, port, swaps, (among) => inversions(lines, places, exit, among));
      events.separations(node, countSeparations(places, lines.length, orders[exit].length, scratch));
    }
    const count = exits.length > 1 ? countSplits(exits, lines.length, splitScratch) : 0;
    if (count > 0) events.nodeCrossings("SPLIT", node, port, count, (among) => splits(lines, exits, among));
    return lines.length * ports.length;
  }

  // Between two ports, all is seen from the first.
  const entriesOf = (node: number) =>
    nodes[node].ports.length > 2 ? nodes[node].ports.length : nodes[node].ports.length - 1;
  for (let node = 0, work = 0; node < nodes.length; node++) {
    for (let entry = 0; entry < entriesOf(node); entry++) {
      work += visitEntry(node, entry);
      if (work < WORK_PER_STEP) continue;
      yield work;
      work = 0;
    }
  }
}

/** An insertion sort is the quickest count while it moves each line this few places on average. */
const FEW_MOVES = 8;

/** Of the first `length` places, all below `range`. */
function countInversions(places: Places, length: number, range: number, scratch: Int32Array): number {
  let count = 0;
  for (let index = 0, size = 0; index < length; index++) {
    const place = places[index];
    if (place < 0) continue;
    let at = size++;
    for (; at > 0 && scratch[at - 1] > place; at--, count++) scratch[at] = scratch[at - 1];
    scratch[at] = place;
    if (count > FEW_MOVES * length) return countByFenwickTree(places, length, range, scratch);
  }
  return count;
}

function countByFenwickTree(places: Places, length: number, range: number, tree: Int32Array): number {
  tree.fill(0, 0, range + 1);
  let count = 0;
  for (let index = 0; index < length; index++) {
    if (places[index] < 0) continue;
    // The tree counts places from the right, so that a prefix holds those beyond this one.
    const fromRight = range - places[index];
    for (let at = fromRight; at > 0; at &= at - 1) count += tree[at];
    for (let at = fromRight; at <= range; at += at & -at) tree[at]++;
  }
  return count;
}

/** An insertion sort, each step of which is one inverted pair. */
function* inversions(lines: number[], places: Places, exit: number, among = anyLine): Iterable<CrossingPair> {
  const sorted: number[] = [];
  for (let index = 0; index < lines.length; index++) {
    if (places[index] < 0 || !among(lines[index])) continue;
    let at = sorted.length;
    for (; at > 0 && places[sorted[at - 1]] > places[index]; at--) {
      yield [lines[sorted[at - 1]], lines[index], exit, exit];
      sorted[at] = sorted[at - 1];
    }
    sorted[at] = index;
  }
}

function countSeparations(places: Places, length: number, range: number, isTaken: Int32Array): number {
  isTaken.fill(0, 0, range + 2);
  let count = 0;
  for (let index = 0; index < length; index++) {
    const place = places[index];
    if (place < 0) continue;
    // Neighbours at the exit.
    count += isTaken[place] + isTaken[place + 2];
    isTaken[place + 1] = 1;
    // Neighbours at the entry: either also at the exit, and counted above in error, or parted.
    if (index > 0 && places[index - 1] >= 0) count += Math.abs(place - places[index - 1]) === 1 ? -1 : 1;
  }
  return count;
}

interface Exit {
  port: number;
  places: Places;
}

/** Each pair in which the line on the left takes an exit further right than the other line does. */
function countSplits(exits: Exit[], length: number, goingFurther: Float64Array): number {
  // For each line, the lines on its left that take one of the exits seen so far, once for each such exit.
  goingFurther.fill(0, 0, length);
  let count = 0;
  for (const { places } of exits.toReversed()) {
    for (let index = 0, takers = 0; index < length; index++) {
      if (places[index] >= 0) count += goingFurther[index];
      goingFurther[index] += takers;
      if (places[index] >= 0) takers++;
    }
  }
  return count;
}

function* splits(lines: number[], exits: Exit[], among = anyLine): Iterable<CrossingPair> {
  const takers = exits
    .map(({ port, places }) => ({
      port,
      indices: [...lines.keys()].filter((at) => places[at] >= 0 && among(lines[at])),
    }))
    .filter(({ indices }) => indices.length > 0);
  for (const [rank, further] of takers.entries()) {
    for (const nearer of takers.slice(0, rank)) {
      for (const right of nearer.indices) {
        for (const left of further.indices) {
          if (left >= right) break;
          yield [lines[left], lines[right], further.port, nearer.port];
        }
      }
    }
  }
}
