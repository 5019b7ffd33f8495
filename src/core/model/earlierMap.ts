// Lays an earlier map over an instance, and says in which order it had the lines at each port.
//
// Only stations and lines are taken to last from one map to the next; node ids, junctions and the direction in which
// a track is written are not. The nodes that both maps have are landmarks. They cut each line into hops, and a hop is
// known by its line and its two landmarks. Where both maps have a hop, each of its ports is matched with the earlier
// ports along it, the nearest by share of the way first. A pair of lines takes its order from the first match that
// has both. So a map that is laid over itself matches port for port.
import { chainFrom, DefaultMap, groupBy, mapOfLists, pairsOf } from "./collections.js";
import { pairsAmong } from "./numbers.js";
import { endOfPort, farPort, fromPort, isToPort, type Topology, toPort, trackOfPort } from "./ports.js";
import { type Position, projectionOf } from "./projection.js";
import { invalidInput } from "./errors.js";
import { type Instance, usedTracks } from "./instance.js";
import type { Layout } from "./layout.js";
import { checkPermutations } from "./countLayout.js";
import { LIMITS, refuseOver } from "./limits.js";
import { inputOrders, type PortOrders, portOrdersOf, type Preference } from "./portOrders.js";
import { forEachIndex, type Steps } from "./steps.js";
import { buildTopology } from "./topology.js";

/** A map that was solved before. */
export interface EarlierMap {
  instance: Instance;
  /** Default: the order that came in with `instance`, as when a solved line graph is read. */
  layout?: Layout;
}

/** Some lines of a port's track, in the order that the earlier map gave them. No pair is in two of a port's. */
export type EarlierOrder = Omit<Preference, "price">;

/** A map, with a number for each line and landmark that is the same in the other map, or else -1. */
interface Side {
  topology: Topology;
  lines: Int32Array;
  landmarks: Int32Array;
  /** Three points of a port's track, from the port on. */
  shapeOf(port: number): Position[];
}

/** On a long hop, a port is matched with this many tracks either side of its own share of the way. */
const NEARBY_TRACKS = 8;
const MOST_MATCHES = 2 * (2 * NEARBY_TRACKS + 1) * LIMITS.keptSize;

/**
 * With `oneOrderPerTrack`, only `from` ports get orders, and only for pairs on which both of the track's ports
 * agree. Throws `INVALID_INPUT` if the maps have nothing in common.
 */
export function* earlierOrders(
  instance: Instance,
  topology: Topology,
  earlier: EarlierMap,
  oneOrderPerTrack: boolean,
): Steps<EarlierOrder[]> {
  const before = yield* buildTopology(earlier.instance);
  const orders = earlier.layout
    ? portOrdersOf(before, earlier.layout)
    : inputOrders(earlier.instance, before);
  yield* checkPermutations(before, orders);
  const lines = matchByKeys(lineKeys(instance), lineKeys(earlier.instance), true);
  const landmarks = matchByKeys(nodeKeys(instance), nodeKeys(earlier.instance), false);
  const now: Side = { topology, lines: lines[0], landmarks: landmarks[0], shapeOf: shapes(instance) };
  const then: Side = {
    topology: before,
    lines: lines[1],
    landmarks: landmarks[1],
    shapeOf: shapes(earlier.instance),
  };
  if ([lines[0], landmarks[0]].some((numbers) => numbers.every((shared) => shared < 0))) {
    const message = "the earlier map has no line, or no station, of the same name or id as in this one";
    throw invalidInput(message, "keep");
  }

  const matches = yield* matchPorts(now, then);
  const lineNow = new Map(Array.from(now.lines, (shared, line) => [shared, line]));
  lineNow.delete(-1);
  const renamed: PortOrders = orders.map((order) => order.map((line) => lineNow.get(then.lines[line]) ?? -1));
  function ordersAt(port: number): number[][] {
    const here = new Set(topology.linesAt(port));
    const candidates = byNearness(port, matches.get(port), now, then).map((match) => {
      const order = renamed[match].filter((line) => here.has(line));
      return endOfPort(match) === endOfPort(port) ? order : order.reverse();
    });
    return withoutRepeatedPairs(candidates);
  }

  const found: EarlierOrder[] = [];
  let pairs = 0;
  yield* forEachIndex(topology.tracks.length, (track) => {
    const { length } = topology.tracks[track].lines;
    if (length < 2) return 0;
    pairs += pairsAmong(length);
    refuseOver(LIMITS.keptPairs, pairs, "or more pairs of lines on tracks", "keep");
    const [atFrom, atTo] = [ordersAt(fromPort(track)), ordersAt(toPort(track))];
    for (const order of oneOrderPerTrack ? agreed(atFrom, atTo) : atFrom)
      found.push({ port: fromPort(track), order });
    for (const order of oneOrderPerTrack ? [] : atTo) found.push({ port: toPort(track), order });
    return 100 * length;
  });
  return found;
}

/** What an item may be known by, the surest first. */
type Keys = (string | undefined)[];

const joined = (...parts: (string | undefined)[]) => JSON.stringify(parts);

function lineKeys({ lines }: Instance): Keys[] {
  return lines.map(({ id, label = id, color }) => [joined(id, label), joined(label, color), label, id]);
}

/** A junction has no name, but one that has not moved is the same junction. */
function nodeKeys(instance: Instance): Keys[] {
  if (instance.kind === "corridor")
    return instance.stations.map((name, at) => [joined(`${at + 1}`, name), name]);
  return instance.nodes.map(({ id, station, position }) => {
    if (!station) return [undefined, undefined, undefined, position.join()];
    return [joined(station.id ?? id, station.label), station.label, station.id, position.join()];
  });
}

/** Gives items of two lists the same number where they share a key. Each key is tried on what is still unmatched. */
function matchByKeys(first: Keys[], second: Keys[], oneToOne: boolean): Int32Array[] {
  const numbers = [first, second].map(({ length }) => new Int32Array(length).fill(-1));
  let next = 0;
  for (let rank = 0; rank < (first.at(0)?.length ?? 0); rank++) {
    const [ours, theirs] = [first, second].map((list, side) =>
      groupBy(
        [...list.keys()].filter((item) => numbers[side][item] < 0),
        (item) => list[item].at(rank),
      ),
    );
    for (const [key, items] of ours) {
      const others = key === undefined ? undefined : theirs.get(key);
      if (!others || (oneToOne && items.length + others.length > 2)) continue;
      for (const item of items) numbers[0][item] = next;
      for (const item of others) numbers[1][item] = next;
      next++;
    }
  }
  return numbers;
}

function shapes(instance: Instance): Side["shapeOf"] {
  // Stations of one name are told apart by their order, as on the equator where a corridor is written.
  if (instance.kind === "corridor")
    return (port) =>
      [port, port, farPort(port)].map((end) => [1113 * (trackOfPort(end) + endOfPort(end)), 0]);
  const project = projectionOf(instance);
  const tracks = usedTracks(instance);
  return (port) => {
    const { course } = tracks[trackOfPort(port)];
    const last = course.length - 1;
    return [0, Math.ceil(last / 3), last].map((step) => project(course[isToPort(port) ? last - step : step]));
  };
}

/** The hops of all shared lines, from each landmark outwards, as the ports by which they enter their tracks. */
function* hopsOf({ topology, lines, landmarks }: Side): Steps<Map<string, number[][]>> {
  const hops = mapOfLists<string, number[]>();
  let size = 0;
  const count = (ports: number) =>
    refuseOver(2 * LIMITS.keptSize, (size += ports), "or more ports of lines", "keep");

  function follow(line: number, first: number): void {
    const start = landmarks[topology.nodeOf(first)];
    /** By the port by which each track has been entered: the one entered before. */
    const reached = new Map<number, number | undefined>([[first, undefined]]);
    for (const entry of reached.keys()) {
      const node = topology.nodeBeyond(entry);
      const known = reached.size;
      for (const port of landmarks[node] < 0 ? topology.nodes[node].ports : []) {
        const isNew = !reached.has(port) && !reached.has(farPort(port));
        if (isNew && topology.linesAt(port).includes(line)) reached.set(port, entry);
      }
      if (reached.size > known) continue;
      const hop = chainFrom(entry, (port) => reached.get(port));
      count(hop.length);
      // A hop that runs out before it meets a landmark has -1 for its far one.
      const key = `${lines[line]} ${start} ${landmarks[node]}`;
      hops.of(key).push(hop.reverse());
    }
  }

  yield* forEachIndex(2 * topology.tracks.length, (port) => {
    const sizeBefore = size;
    if (landmarks[topology.nodeOf(port)] < 0) return 0;
    // Most hops are one track with one line, which has no order.
    if (topology.linesAt(port).length < 2 && landmarks[topology.nodeBeyond(port)] >= 0) return 0;
    for (const line of topology.linesAt(port)) if (lines[line] >= 0) follow(line, port);
    return 50 * (size - sizeBefore);
  });
  return hops;
}

/** For each port, the earlier ports that match it, each with how far apart the two lie as a share of a hop. */
function* matchPorts(now: Side, then: Side): Steps<Map<number, Map<number, number>>> {
  const earlierHops = yield* hopsOf(then);
  const matches = new DefaultMap<number, Map<number, number>>(() => new Map());
  let size = 0;
  function match(port: number, earlier: number, gap: number): void {
    refuseOver(MOST_MATCHES, ++size, "or more matches with the earlier map", "keep");
    const gaps = matches.of(port);
    gaps.set(earlier, Math.min(gap, gaps.get(earlier) ?? Infinity));
  }
  for (const [key, hops] of yield* hopsOf(now)) {
    for (const hop of hops) {
      for (const earlier of earlierHops.get(key) ?? []) {
        hop.forEach((entry, step) => {
          const middle = Math.floor((step * earlier.length) / hop.length);
          const end = Math.min(earlier.length, middle + NEARBY_TRACKS + 1);
          for (let at = Math.max(0, middle - NEARBY_TRACKS); at < end; at++) {
            const gapAt = (end: number) => Math.abs((step + end) / hop.length - (at + end) / earlier.length);
            match(entry, earlier[at], gapAt(0));
            match(farPort(entry), farPort(earlier[at]), gapAt(1));
          }
        });
      }
      yield 50 * hop.length;
    }
  }
  return matches;
}

/** Shares of a hop tie on loops and doubled tracks. There the ground decides, and at last the place in the file. */
function byNearness(port: number, gaps: Map<number, number> | undefined, now: Side, then: Side): number[] {
  if (!gaps || gaps.size === 1) return [...(gaps?.keys() ?? [])];
  const shape = now.shapeOf(port);
  const ranked = Array.from(gaps, ([earlier, gap]) => {
    const apart = then.shapeOf(earlier).map(([x, y], at) => Math.hypot(x - shape[at][0], y - shape[at][1]));
    return { earlier, gap, metres: apart[0] + apart[1] + apart[2], inFile: Math.abs(earlier - port) };
  });
  ranked.sort((a, b) => a.gap - b.gap || a.metres - b.metres || a.inFile - b.inFile);
  return ranked.map(({ earlier }) => earlier);
}

/** The first order whole, and of each later one the pairs that none before it has. */
function withoutRepeatedPairs(orders: number[][]): number[][] {
  const seen: Set<number>[] = [];
  return orders.flatMap((order) => {
    const isCovered = (lines: number[]) => seen.some((set) => lines.every((line) => set.has(line)));
    if (order.length < 2 || isCovered(order)) return [];
    const fresh = seen.length === 0 ? [order] : pairsOf(order).filter((pair) => !isCovered(pair));
    seen.push(new Set(order));
    return fresh;
  });
}

/** The pairs that one port orders and the other does not order the other way. */
function agreed(atFrom: number[][], atTo: number[][]): number[][] {
  if (atFrom.join(" ") === atTo.join(" ")) return atFrom;
  const pairs = new Map([...atFrom, ...atTo].flatMap(pairsOf).map((pair) => [pair.join(), pair]));
  return [...pairs.values()].filter(([left, right]) => !pairs.has(`${right},${left}`));
}
