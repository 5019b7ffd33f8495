// Finds orders that keep a model's rules and some wishes, or shows that there are none. O(k + wishes) per port.
//
// No rule reaches further than one site: a track under WEIGHTED, and a node otherwise, where lines may cross freely
// on the tracks between. At a track, the wishes only need to have no cycle. At a node, the lines that pass without
// forking fall into bundles, one for each pair of ports. The bundles at a port have a fixed order, and each bundle has
// one order of its own, which its two ports share; ends and forking lines may lie anywhere. So each bundle is sorted
// under the wishes of both its ports, and then each port under its own wishes and its bundles. The first sort cannot
// spoil the second: a cycle at the port either stays within one bundle and the lines that lie anywhere, and the first
// sort has seen all of those wishes, or it leads from a bundle back to one on its left, whatever their own orders are.
// Under PERIPHERY a last sort puts the ends around the passing lines, taken as one.
import { groupBy, groupByEach, mapOfLists, pairwise } from "../../model/collections.js";
import type { Model } from "../../model/costModel.js";
import type { PortOrders } from "../../model/portOrders.js";
import { isToPort, type Topology } from "../../model/ports.js";
import type { Demand } from "../../model/wishes.js";

/** Two items, of which the first must come first. */
type Pair = readonly [number, number];

/** A topological sort that moves an item only to put it before one that waits for it. Undefined on a cycle. */
function sortUnder(items: number[], pairs: Pair[]): number[] | undefined {
  if (pairs.length === 0) return items;
  const waitsFor = mapOfLists<number, number>();
  for (const [first, second] of pairs) waitsFor.of(second).push(first);
  const placed = new Set<number>();
  const waiting = new Set<number>();
  for (const item of items) {
    for (const path = [item]; path.length > 0;) {
      const last = path[path.length - 1];
      waiting.add(last);
      const first = waitsFor.get(last)?.pop();
      if (first === undefined) {
        placed.add(last);
        path.pop();
      } else if (!waiting.has(first)) path.push(first);
      else if (!placed.has(first)) return undefined;
    }
  }
  return [...placed];
}

const turned = ([first, second]: Pair): Pair => [second, first];

/** An order for each of the site's ports, near the hints; the hints themselves where they will do. */
export function arrangeSite(
  topology: Topology,
  model: Model,
  ports: number[],
  hints: PortOrders,
  demands: Demand[],
): number[][] | undefined {
  if (model === "WEIGHTED") {
    const pairs = demands.map(({ pair }) => pair);
    const order = sortUnder(hints[ports[0]], pairs);
    return order && [order, order];
  }
  const portsOfLine = groupByEach(ports, (port) => hints[port]);
  const exitOf = (port: number, line: number) =>
    portsOfLine.of(line).find((exit) => exit !== port && topology.continues(line, port, exit));
  // This turns a port's order into that seen on the way into the node, and back.
  const inward = (port: number, order: number[]) => (isToPort(port) ? order : order.toReversed());
  const demandsAt = groupBy(demands, ({ port }) => port);
  const wishesAt = (port: number) => demandsAt.get(port)?.map(({ pair }) => pair) ?? [];
  const inwardWishes = (port: number) => (isToPort(port) ? wishesAt(port) : wishesAt(port).map(turned));

  /** By entry and then by exit, as seen on the way in. */
  const bundles = new Map(ports.map((port) => [port, mapOfLists<number, number>()]));
  for (const [port, byExit] of bundles) {
    for (const line of inward(port, hints[port])) {
      const exit = portsOfLine.of(line).length === 2 ? exitOf(port, line) : undefined;
      if (exit !== undefined && exit > port) byExit.of(exit).push(line);
    }
    for (const [exit, lines] of byExit) {
      if (exit < port) continue;
      const members = new Set(lines);
      // Any other line is one item at the entry and another at the exit.
      const atExit = (line: number) => (members.has(line) ? line : ~line);
      const onward = inwardWishes(exit).map(([left, right]): Pair => [atExit(right), atExit(left)]);
      const pairs = [...inwardWishes(port), ...onward];
      const order = sortUnder([...lines, ...pairs.flat()], pairs)?.filter((line) => members.has(line));
      if (!order) return undefined;
      byExit.set(exit, order);
      bundles.get(exit)?.set(port, order.toReversed());
    }
  }

  const orders: number[][] = [];
  for (const port of ports) {
    const bound = topology.portsAhead(port).flatMap((exit) => bundles.get(port)?.get(exit) ?? []);
    const sorted = sortUnder(inward(port, hints[port]), [...pairwise(bound), ...inwardWishes(port)]);
    let order = sorted && inward(port, sorted);
    if (order && model === "PERIPHERY") {
      const passing = new Set(order.filter((line) => exitOf(port, line) !== undefined));
      order = endsOutside(topology, port, order, passing, wishesAt(port));
    }
    if (!order) return undefined;
    orders.push(order);
  }
  return orders;
}

/** Stands for all passing lines. Where there are none, it still parts the ends that are pinned to the two sides. */
const PASSING = -1;

function endsOutside(
  topology: Topology,
  port: number,
  order: number[],
  passing: Set<number>,
  wishes: Pair[],
): number[] | undefined {
  const itemOf = (line: number) => (passing.has(line) ? PASSING : line);
  const pairs = wishes.map(([a, b]): Pair => [itemOf(a), itemOf(b)]).filter(([a, b]) => a !== b);
  for (const line of order) {
    const pin = topology.pinAt(port, line);
    if (pin) pairs.push(pin === "TOP" ? [line, PASSING] : [PASSING, line]);
  }
  const items = [...new Set([...order.map(itemOf), PASSING])];
  return sortUnder(items, pairs)?.flatMap((item) => (item === PASSING ? [...passing] : [item]));
}
