// MLCM-PA on a path (Bekos, Kaufmann, Potika and Symvonis): the orders for given sides.
//
// Lines run in parallel until one must leave: on its last track it crosses the lines between itself and its
// side. Lines that start together enter in the order in which they will leave, so that they never cross. So a
// pair crosses at most once, and only if `mustCross`. Time: linear in the layout.

import { type Fault, invalidInput, quote, reportTo, throwIfAny } from "../../model/errors.js";
import type { Corridor, Instance } from "../../model/instance.js";
import type { Layout, LineSides } from "../../model/layout.js";
import { refuseOversizedLayout } from "../../model/limits.js";
import { layoutOf, type PortOrders, portOrdersOf } from "../../model/portOrders.js";
import { endOfPort, fromPort, isToPort, toPort, trackOfPort } from "../../model/ports.js";
import { topologyOf } from "../../model/topology.js";
import { forEachIndex, forEachItem, mapInSteps, runToEnd, type Steps } from "../steps.js";
import { type Interval, sortedBy } from "./intervals.js";
import { BOTTOM, pinnedSide, type Sides, TOP } from "./sides.js";

export function* layOutSides(
  lines: readonly Interval[],
  sides: Sides,
  trackCount: number,
): Steps<PortOrders> {
  const [from, to] = [new Int32Array(lines.length), new Int32Array(lines.length)];
  // From top to bottom: the ends on top from near to far, then those at the bottom from far to near.
  const leavingRanks = new Int32Array(lines.length);
  yield* forEachItem(lines, (interval, line) => {
    from[line] = interval.from;
    to[line] = interval.to;
    leavingRanks[line] = sides[2 * line + 1] === TOP ? to[line] : 2 * trackCount + 3 - to[line];
  });
  const indices = from.map((_, line) => line);
  const byStart = sortedBy(from, sortedBy(leavingRanks, indices));

  /** A line's place at a track's far port: above (0), among (1) or below (2) those that pass. */
  const bandOf = (line: number, track: number) => (to[line] > track + 2 ? 1 : 2 * sides[2 * line + 1]);
  const orders: PortOrders = new Array<number[]>(2 * trackCount);
  /** The lines that pass a station are a range of the order before it. */
  let [before, firstPassing, passingCount] = [[] as number[], 0, 0];
  let stop = 0;
  yield* forEachIndex(trackCount, (track) => {
    const first = stop;
    while (stop < lines.length && from[byStart[stop]] === track + 1) stop++;
    const atFrom = new Array<number>(passingCount + stop - first);
    let size = 0;
    for (let at = first; at < stop; at++) if (sides[2 * byStart[at]] === TOP) atFrom[size++] = byStart[at];
    for (let at = 0; at < passingCount; at++) atFrom[size++] = before[firstPassing + at];
    for (let at = first; at < stop; at++) if (sides[2 * byStart[at]] === BOTTOM) atFrom[size++] = byStart[at];

    let crosses = false;
    firstPassing = passingCount = 0;
    for (let at = 0, last = 0; at < size; at++) {
      const band = bandOf(atFrom[at], track);
      if (band === 0) firstPassing++;
      else if (band === 1) passingCount++;
      crosses ||= band < last;
      last = band;
    }
    before = crosses ? new Array<number>(size) : atFrom;
    const next = [0, firstPassing, firstPassing + passingCount];
    for (let at = 0; crosses && at < size; at++) before[next[bandOf(atFrom[at], track)]++] = atFrom[at];
    orders[fromPort(track)] = atFrom;
    orders[toPort(track)] = before;
    return size;
  });
  return orders;
}

/** In place of a side, for an end between lines that pass. `PERIPHERY` forbids that. */
const INSIDE = 2;

/** Sides with which a valid layout agrees, so that they cost no more than it does. */
export function sidesFromLayout(lines: readonly Interval[], orders: PortOrders): Sides {
  const sides = new Uint8Array(2 * lines.length);
  orders.forEach((order, port) => {
    const station = trackOfPort(port) + endOfPort(port) + 1;
    const passes = (line: number) => (isToPort(port) ? lines[line].to : lines[line].from) !== station;
    const lastPassing = order.findLastIndex(passes);
    let side = TOP;
    order.forEach((line, at) => {
      const end = 2 * line + endOfPort(port);
      if (passes(line)) side = at < lastPassing ? INSIDE : BOTTOM;
      else if (lastPassing < 0 && pinnedSide(lines, end) === BOTTOM) sides[end] = side = BOTTOM;
      else sides[end] = side;
    });
  });
  return sides;
}

/** By their numbers in `Sides`. */
const SIDE_NAMES = ["TOP", "BOTTOM"] as const;

/**
 * The layout with the fewest crossings that has these sides. It takes no account of wishes. Throws `INVALID_LAYOUT`
 * unless each line is listed once, with two sides that keep its pins.
 *
 * @example
 * import { corridorFromJson, countLayout, layoutFromSides } from "uncross";
 *
 * const corridor = corridorFromJson({ stations: 4, lines: [{ id: "A", from: 1, to: 4 }, { id: "B", from: 2, to: 3 }] });
 * const layout = layoutFromSides(corridor, [{ line: "A", from: "TOP", to: "TOP" }, { line: "B", from: "TOP", to: "BOTTOM" }]);
 * console.log(countLayout(corridor, layout).crossings); // 1
 */
export function layoutFromSides(instance: Instance, given: readonly LineSides[]): Layout {
  if (instance.kind !== "corridor") throw invalidInput("only a corridor is laid out by sides", "sides");
  refuseOversizedLayout(instance);
  const { lines, stations } = instance;
  const faults: Fault[] = [];
  const report = reportTo(faults, "INVALID_LAYOUT");
  const unlisted = new Map<unknown, number>(lines.map(({ id }, line) => [id, line]));
  const sides = new Uint8Array(2 * lines.length);
  const entries = (Array.isArray(given) ? given : []) as (Partial<LineSides> | null)[];
  for (const [at, entry] of entries.entries()) {
    const line = unlisted.get(entry?.line);
    unlisted.delete(entry?.line);
    if (line === undefined) {
      report(`sides[${at}].line`, `line ${quote(entry?.line)} does not exist, or is listed twice`);
      continue;
    }
    for (const [offset, key] of (["from", "to"] as const).entries()) {
      const end = 2 * line + offset;
      const [side, pin] = [SIDE_NAMES.findIndex((name) => name === entry?.[key]), pinnedSide(lines, end)];
      if (side < 0) report(`sides[${at}].${key}`, `expected TOP or BOTTOM, found ${quote(entry?.[key])}`);
      else if (pin >= 0 && pin !== side)
        report(`sides[${at}].${key}`, `this end is pinned ${SIDE_NAMES[pin]}`);
      sides[end] = side;
    }
  }
  for (const id of unlisted.keys()) report("sides", `line ${quote(id)} is missing`);
  throwIfAny(faults, "INVALID_LAYOUT");
  return layoutOf(topologyOf(instance), runToEnd(layOutSides(lines, sides, stations.length - 1)));
}

/**
 * The sides of a valid layout, as a solution has them. Under `PERIPHERY`, `layoutFromSides` makes of them a layout
 * that costs no more.
 *
 * @example
 * import { generateCorridor, sidesOfLayout, unsolvedLayout } from "uncross";
 *
 * const corridor = generateCorridor({ family: "random", lines: 4 });
 * console.log(sidesOfLayout(corridor, unsolvedLayout(corridor)));
 */
export function sidesOfLayout(corridor: Corridor, layout: Layout): LineSides[] {
  return runToEnd(nameSides(corridor, portOrdersOf(topologyOf(corridor), layout)));
}

export function nameSides({ lines }: Corridor, orders: PortOrders): Steps<LineSides[]> {
  const sides = sidesFromLayout(lines, orders);
  const nameAt = (end: number) => SIDE_NAMES.at(sides[end]) ?? null;
  return mapInSteps(lines, ({ id }, line) => ({
    line: id,
    from: nameAt(2 * line),
    to: nameAt(2 * line + 1),
  }));
}
