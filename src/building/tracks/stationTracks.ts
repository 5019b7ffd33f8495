/** Tracks that lead from station to station, for those who want no junctions: one for each pair that some line joins. */
import { DefaultMap, groupBy, mapOfLists, mapOfSets, neighboursIn } from "../../core/model/collections.js";
import { cross, dot, headingOf, leftOf, minus, moved, ORIGIN, type Point } from "../../geometry/point.js";
import { lengthOf } from "../../geometry/polyline.js";
import { pointAlong, slice } from "../../geometry/reshape.js";
import type { Line } from "../../core/model/instance.js";
import { LIMITS, refuseOver } from "../../core/model/limits.js";
import { type Anchor, type Journey, type Leg, type Station, stationsByAnchor } from "../journeys.js";
import type { Way } from "../modes.js";
import { type Arc, callsAt, courseAlong, Edge, type Node, reversed, sectionsOf, type Walk } from "./graph.js";

/** Tracks that leave a station together fan out by this much, this far from it, in the order in which they part. */
const FAN_METRES = 0.6;
const FAN_LENGTH_METRES = 15;
const HEADING_METRES = 40;

/** Finds or lays the one track of a way between two nodes. */
function trackKeeper() {
  const leaving = mapOfLists<Node, Arc>();
  return (from: Node, to: Node, way: Way, courseOf: () => Point[]): Arc => {
    const known = leaving.of(from).find((arc) => arc.head === to && arc.track.way === way);
    if (known) return known;
    const { forwards } = new Edge(from, to, courseOf(), way);
    for (const arc of [forwards, forwards.back]) {
      const ports = leaving.of(arc.tail).push(arc);
      refuseOver(LIMITS.portsAtNode, ports, "tracks at one station", arc.tail.station?.label);
    }
    return forwards;
  };
}

/** Each leg as a track of its own, for journeys that have no courses to merge. */
export function straightTracks(journeys: Journey[]): Walk[] {
  const stations = stationsByAnchor(journeys);
  const nodes = new DefaultMap((at: Anchor): Node => ({ point: at.point, station: stations.get(at) }));
  const arcBetween = trackKeeper();
  const arcOf = ({ from, to, way, course }: Leg) =>
    arcBetween(nodes.of(from), nodes.of(to), way, () => course);
  return journeys.map(({ service, legs }) => ({ service, arcs: legs.map(arcOf) }));
}

/** Undoes the junctions of merged tracks. An express still runs through the stations that it passes on others' tracks. */
export function withoutJunctions(walks: Walk[]): Walk[] {
  const stationsOf = mapOfSets<Line, Station | undefined>();
  for (const { service } of walks) for (const call of service.calls) stationsOf.of(service.line).add(call);
  const hopsOf = ({ service, arcs }: Walk) => sectionsOf(arcs, (node) => callsAt(service, node));
  const following = neighboursIn(walks.flatMap(hopsOf).map((hop) => [hop[0].tail, hop[hop.length - 1].head]));
  const passedFrom = (arcs: Arc[]): Node[] => {
    const passed = [arcs[0].tail];
    for (const { head } of arcs) if (following.of(passed[passed.length - 1]).has(head)) passed.push(head);
    return passed;
  };

  const arcBetween = trackKeeper();
  const parts = new Map<Arc, Arc[]>();
  const result = walks.map((walk) => ({
    service: walk.service,
    arcs: hopsOf(walk).flatMap((hop) => {
      const passed = new Set([...passedFrom(hop), ...passedFrom(reversed(hop))]);
      const own = stationsOf.of(walk.service.line);
      return sectionsOf(hop, (node) => passed.has(node) || own.has(node.station)).map((section) => {
        const [{ tail, track }, { head }] = [section[0], section[section.length - 1]];
        const arc = arcBetween(tail, head, track.way, () => courseAlong(section));
        if (!parts.has(arc)) parts.set(arc, section).set(arc.back, reversed(section));
        return arc;
      });
    }),
  }));
  fanOut(parts);
  return result;
}

/** The order of tracks around a node comes from their first metres, so there it must show which will part to the left. */
function fanOut(parts: Map<Arc, Arc[]>): void {
  const headingAlong = ({ course }: Arc) => headingOf(course[0], pointAlong(course, HEADING_METRES));
  const leftFirst = ([, a]: [Arc, Arc[]], [, b]: [Arc, Arc[]]): number => {
    const step = a.findIndex((arc, index) => arc !== b[index]);
    const next = step < 0 ? a.length : step;
    const ahead = minus(ORIGIN, headingAlong(a[next - 1].back));
    const turnOf = (arc: Arc | undefined) =>
      arc ? Math.atan2(cross(ahead, headingAlong(arc)), dot(ahead, headingAlong(arc))) : 0;
    return turnOf(a.at(next)) - turnOf(b.at(next));
  };
  for (const [first, together] of groupBy(parts, ([, section]) => section[0])) {
    if (together.length < 2) continue;
    const heading = headingAlong(first);
    together.sort(leftFirst).forEach(([arc], rank) => {
      const length = Math.min(FAN_LENGTH_METRES, lengthOf(arc.course) / 3);
      const aside = FAN_METRES * ((together.length - 1) / 2 - rank);
      const course = [
        arc.tail.point,
        moved(moved(arc.tail.point, heading, length), leftOf(heading), aside),
        ...slice(arc.course, length).slice(1),
      ];
      arc.track.course = arc.isForwards ? course : course.reverse();
    });
  }
}
