// MLCM-PA on a path (Bekos, Kaufmann, Potika and Symvonis): the orders for given sides.
//
// Lines run in parallel until one must leave: on its last track it crosses the lines between itself and its
// side. Lines that start together enter in the order in which they will leave, so that they never cross. So a
// pair crosses at most once, and only if `mustCross`. Time: linear in the layout, plus sorting the starts.
import type { PortOrders } from "../../model/portOrders.js";
import { BOTTOM, type Interval, pinnedSide, type Sides, TOP } from "./sides.js";

export function layoutFromSides(lines: readonly Interval[], sides: Sides, trackCount: number): PortOrders {
  const starting = Array.from({ length: trackCount }, (): number[] => []);
  lines.forEach(({ from }, line) => starting[from - 1].push(line));
  // From top to bottom: the ends on top from near to far, then those at the bottom from far to near.
  const leavingRank = (line: number) =>
    sides[2 * line + 1] === TOP ? lines[line].to : 2 * trackCount + 3 - lines[line].to;

  const orders: PortOrders = [];
  let passing: number[] = [];
  for (let track = 0; track < trackCount; track++) {
    const starters = starting[track].sort((a, b) => leavingRank(a) - leavingRank(b));
    const starts = (side: number) => starters.filter((line) => sides[2 * line] === side);
    const atFrom = starts(TOP).concat(passing, starts(BOTTOM));
    const ending: number[][] = [[], []];
    passing = [];
    for (const line of atFrom)
      (lines[line].to === track + 2 ? ending[sides[2 * line + 1]] : passing).push(line);
    orders.push(atFrom, ending[TOP].concat(passing, ending[BOTTOM]));
  }
  return orders;
}

/** Sides with which a valid layout agrees, so that they cost no more than it does. */
export function sidesFromLayout(lines: readonly Interval[], orders: PortOrders): Sides {
  const sides = new Uint8Array(2 * lines.length);
  orders.forEach((order, port) => {
    const station = ((port + 1) >> 1) + 1;
    let side = TOP;
    for (const line of order) {
      const end = 2 * line + (port & 1);
      const passes = (port & 1 ? lines[line].to : lines[line].from) !== station;
      if (passes || pinnedSide(lines, end) === BOTTOM) side = BOTTOM;
      if (!passes) sides[end] = side;
    }
  });
  return sides;
}
