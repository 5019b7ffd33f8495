/** Where a line has several ways between two stations and no station lies on them, a rider needs only one. */
import { DefaultMap, groupBy, mapOfLists } from "../../core/model/collections.js";
import { distance } from "../../geometry/point.js";
import { lengthOf } from "../../geometry/polyline.js";
import {
  type Arc,
  courseAlong,
  type Edge,
  type Node,
  reversed,
  sectionsOf,
  tripsByTrack,
  type Walk,
} from "./graph.js";
import { keepsWithin } from "./islands.js";

/** Ways are the two sides of a loop if they lie farther apart than both of these. */
const MAX_WIDTH = { mergeDistances: 6, shareOfHop: 1 / 3 };
/** The other street of a one-way pair has no more hops than this, and is no more than this much longer. */
const MAX_HOPS_BACK = 3;
const MAX_DETOUR = 1.5;

/** The way that is busiest with all lines' trips stays, so that lines choose alike. */
export function closeBubbles(walks: Walk[], unitOf: (track: Edge) => number): void {
  const trips = tripsByTrack(walks);
  const loadOf = (hop: Arc[]) => Math.min(...hop.map(({ track }) => trips.get(track) ?? 0));
  for (const ofLine of groupBy(walks, ({ service }) => service.line).values()) {
    const hopsOf = ofLine.map(({ arcs }) => sectionsOf(arcs, ({ station }) => station !== undefined));
    // Each way that has been seen, and the one that takes its place.
    const known = new DefaultMap<Node, DefaultMap<Node, [Arc[], Arc[]][]>>(mapOfLists);
    const wayFor = (hop: Arc[]): Arc[] => {
      const [{ tail: from }, { head: to }] = [hop[0], hop[hop.length - 1]];
      const others = known.of(from).of(to);
      const same = others.find(
        ([seen]) => seen.length === hop.length && seen.every((arc, at) => arc === hop[at]),
      );
      if (same) return same[1];
      const way = others.map(([, kept]) => kept).find((other) => areBeside(hop, other, unitOf)) ?? hop;
      others.push([hop, way]);
      known
        .of(to)
        .of(from)
        .push([reversed(hop), reversed(way)]);
      return way;
    };
    const loaded = hopsOf.flat().map((hop) => ({ hop, load: loadOf(hop) }));
    for (const { hop } of loaded.sort((a, b) => b.load - a.load)) wayFor(hop);
    const ways = hopsOf.map((hops) => hops.map(wayFor));
    const waysBack = oneWayPairs(ways, unitOf);
    ofLine.forEach((walk, index) => (walk.arcs = ways[index].flatMap((hop) => waysBack.get(hop) ?? hop)));
  }
}

/** Of a pair of one-way streets with stops in only one, that one stands for both. Gives the new way of each hop in the other. */
function oneWayPairs(walks: Arc[][][], unitOf: (track: Edge) => number): Map<Arc[], Arc[]> {
  const used = new Set(walks.flat(2));
  // A loop at the end of a line is no such pair: it meets the two-way street only once.
  const twoWay = new Set([...used].flatMap(({ back, tail }) => (used.has(back) ? tail : [])));
  const isOneWay = (hop: Arc[]) =>
    hop.some(({ back, track }) => track.way === "street" && !used.has(back)) &&
    twoWay.has(hop[0].tail) &&
    twoWay.has(hop[hop.length - 1].head);
  const onwards = groupBy(
    walks.flatMap((hops) => hops.map((_, step) => hops.slice(step, step + MAX_HOPS_BACK))),
    ([[{ tail }]]) => tail,
  );
  const [pairs, kept] = [new Map<Arc[], Arc[]>(), new Set<Arc[]>()];
  for (const hop of new Set(walks.flat().filter(isOneWay))) {
    for (const hops of kept.has(hop) ? [] : (onwards.get(hop[hop.length - 1].head) ?? [])) {
      const back = hops.slice(0, hops.findIndex((arcs) => arcs.at(-1)?.head === hop[0].tail) + 1);
      if (back.length < 2 || back.some((other) => other === hop || pairs.has(other))) continue;
      const way = reversed(back.flat());
      if (
        lengthOf(courseAlong(way)) > MAX_DETOUR * lengthOf(courseAlong(hop)) ||
        !areBeside(hop, way, unitOf)
      )
        continue;
      pairs.set(hop, way);
      for (const other of back) kept.add(other);
    }
  }
  return pairs;
}

function areBeside(one: Arc[], other: Arc[], unitOf: (track: Edge) => number): boolean {
  const [a, b] = [one, other].map(courseAlong);
  const width = Math.max(
    MAX_WIDTH.mergeDistances * unitOf(one[0].track),
    MAX_WIDTH.shareOfHop * distance(a[0], a[a.length - 1]),
  );
  return keepsWithin(a, b, width) && keepsWithin(b, a, width);
}
