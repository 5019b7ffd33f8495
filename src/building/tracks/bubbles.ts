/** Where a line has several ways between two stations and no station lies on them, a rider needs only one. */
import { DefaultMap, groupBy, mapOfLists } from "../../core/model/collections.js";
import { distance } from "../../geometry/point.js";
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

/** The way that is busiest with all lines' trips stays, so that lines choose alike. */
export function closeBubbles(walks: Walk[], unitOf: (track: Edge) => number): void {
  const trips = tripsByTrack(walks);
  const loadOf = (hop: Arc[]) => Math.min(...hop.map(({ track }) => trips.get(track) ?? 0));
  for (const ofLine of groupBy(walks, ({ service }) => service.line).values()) {
    const hopsOf = ofLine.map(({ arcs }) => sectionsOf(arcs, ({ station }) => station !== undefined));
    // Each way that has been seen, and the one that takes its place.
    const known = new DefaultMap<Node, DefaultMap<Node, [Arc[], Arc[]][]>>(mapOfLists);
    const wayFor = (hop: Arc[]): Arc[] => {
      const [{ tail: from, track }, { head: to }] = [hop[0], hop[hop.length - 1]];
      const others = known.of(from).of(to);
      const same = others.find(
        ([seen]) => seen.length === hop.length && seen.every((arc, at) => arc === hop[at]),
      );
      if (same) return same[1];
      const width = Math.max(
        MAX_WIDTH.mergeDistances * unitOf(track),
        MAX_WIDTH.shareOfHop * distance(from.point, to.point),
      );
      const isBeside = (other: Arc[]) => {
        const [a, b] = [hop, other].map(courseAlong);
        return keepsWithin(a, b, width) && keepsWithin(b, a, width);
      };
      const way = others.map(([, kept]) => kept).find(isBeside) ?? hop;
      others.push([hop, way]);
      known
        .of(to)
        .of(from)
        .push([reversed(hop), reversed(way)]);
      return way;
    };
    const loaded = hopsOf.flat().map((hop) => ({ hop, load: loadOf(hop) }));
    for (const { hop } of loaded.sort((a, b) => b.load - a.load)) wayFor(hop);
    ofLine.forEach((walk, index) => (walk.arcs = hopsOf[index].flatMap(wayFor)));
  }
}
