import { type Fault, quote, throwIfAny, UncrossError } from "./errors.js";
import { type Instance, usedTracks } from "./instance.js";
import type { Layout, TrackOrder } from "./layout.js";
import { fromPort, type Topology, type TopologyTrack, toPort } from "./ports.js";
import { forEachIndex, mapInSteps, runToEnd, type Steps, WORK_PER_ITEM } from "./steps.js";

/** Line indices at each port of a `Topology`, left to right, looking from the track's `from` to its `to`. */
export type PortOrders = number[][];

/**
 * Each pair of `order` that stands the other way round at `port` costs `price`: a whole number, or `Infinity`
 * where it must not. `order` lists some of the lines of the port's track, left to right as in `PortOrders`.
 */
export interface Preference {
  port: number;
  order: number[];
  price: number;
}

export function layoutOf(topology: Topology, orders: PortOrders): Layout {
  return runToEnd(nameOrders(topology, orders));
}

/** `layoutOf` as steps. */
export function nameOrders({ lineIds, nodes, tracks }: Topology, orders: PortOrders): Steps<Layout> {
  const named = (order: number[]) => order.map((line) => lineIds[line]);
  function orderOn({ from, to }: TopologyTrack, track: number): TrackOrder {
    const [first, last] = [orders[fromPort(track)], orders[toPort(track)]];
    const atFrom = named(first);
    const atTo = last === first ? atFrom.slice() : named(last);
    return { from: nodes[from].id, to: nodes[to].id, atFrom, atTo };
  }
  return mapInSteps(tracks, orderOn, ({ atTo }) => atTo.length);
}

/** Refuses a layout that names other tracks or lines. Whether it keeps the rules is the counter's business. */
export function portOrdersOf({ lineIds, nodes, tracks }: Topology, layout: Layout): PortOrders {
  if (!Array.isArray(layout) || layout.length !== tracks.length) {
    const message = `expected a list of ${tracks.length} tracks, one for each track of the instance`;
    throw new UncrossError("INVALID_LAYOUT", [{ place: "tracks", message }]);
  }
  const indices = new Map<unknown, number>(lineIds.map((id, line) => [id, line]));
  const faults: Fault[] = [];
  const report = (place: string, message: string) => faults.push({ place, message });
  const orders = layout.flatMap((entry: Partial<Layout[number]> | null, track) => {
    const [from, to] = [nodes[tracks[track].from].id, nodes[tracks[track].to].id];
    if (entry?.from !== from || entry.to !== to) {
      report(`tracks[${track}]`, `expected the track from ${quote(from)} to ${quote(to)}`);
      return [[], []];
    }
    return (["atFrom", "atTo"] as const).map((port) => {
      const ids = entry[port];
      const place = `tracks[${track}].${port}`;
      if (!Array.isArray(ids)) report(place, "expected a list of line ids");
      return (Array.isArray(ids) ? ids : []).map((id) => {
        if (!indices.has(id)) report(place, `there is no line ${quote(id)}`);
        return indices.get(id) ?? -1;
      });
    });
  });
  throwIfAny(faults, "INVALID_LAYOUT");
  return orders;
}

/** The order that came in. For a corridor, which brings none, that is the order of its list of lines. */
export function inputOrders(instance: Instance, topology: Topology): PortOrders {
  return runToEnd(readInputOrders(instance, topology));
}

export const inputLayout = (instance: Instance, topology: Topology): Layout =>
  layoutOf(topology, inputOrders(instance, topology));

export function* readInputOrders(instance: Instance, { tracks, lineIds }: Topology): Steps<PortOrders> {
  const sources = instance.kind === "network" ? usedTracks(instance) : [];
  const orders: PortOrders = new Array<number[]>(2 * tracks.length);
  yield* forEachIndex(tracks.length, (track) => {
    const { lines } = tracks[track];
    const atTo = sources.at(track)?.orderAtTo;
    orders[fromPort(track)] = orders[toPort(track)] = lines;
    if (!atTo) return 0;
    const byId = new Map(lines.map((line) => [lineIds[line], line]));
    orders[toPort(track)] = atTo.map((id) => byId.get(id) ?? -1);
    return WORK_PER_ITEM * lines.length;
  });
  return orders;
}
