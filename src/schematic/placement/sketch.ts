/** A schematic that may have gaps, in steps with y growing southwards, and its way from and to a map file. */
import { groupBy } from "../../core/model/collections.js";
import { quote } from "../../core/model/errors.js";
import { isToPort, type Topology, trackOfPort } from "../../core/model/ports.js";
import { distance, minus, moved, ORIGIN, type Point } from "../../geometry/point.js";
import { eighthsOf } from "../measures.js";
import type { Place, Placement } from "./placement.js";

/** What stays the same while a schematic is edited. */
export interface Graph {
  topology: Topology;
  /** By node. */
  keys: string[];
  /** By track, in steps. */
  halfWidths: number[];
  /** The stations of interchanges, which an edit by hand moves only when asked to. */
  tied?: Set<number>;
}

export interface Sketch {
  graph: Graph;
  /** By node. */
  places: (Point | undefined)[];
  /** By track. Its ends may be where its nodes were before. */
  courses: (Point[] | undefined)[];
  /** By node: its ports in the clockwise order that is to be kept. */
  rings: number[][];
}

export const isSamePlace = (a: Point | undefined, b: Point | undefined): boolean =>
  !!a && !!b && distance(a, b) < 1e-6;

export const nameOf = ({ topology, keys }: Graph, node: number): string =>
  (topology.nodes[node].isStation ? "" : "the junction at ") + quote(keys[node]);

/** The nearest point that is a whole number of steps from `origin`. */
export const onGridOf = (origin: Point, { x, y }: Point): Point =>
  moved(origin, { x: Math.round(x - origin.x), y: Math.round(y - origin.y) });

// Adding 0 turns -0 into 0.
const tidy = (steps: number) => Math.round(steps * 1e9) / 1e9 + 0;
export const pointOf = ([east, north]: Place): Point => ({ x: east, y: 0 - north });
export const placeOf = ({ x, y }: Point): Place => [tidy(x), tidy(-y)];

/** The heading in which a course leaves the node at one of its ports. */
export const headingAt = (course: Point[], port: number): number =>
  isToPort(port)
    ? eighthsOf(course[course.length - 1], course[course.length - 2])
    : eighthsOf(course[0], course[1]);

export function sketchOf(graph: Graph, { positions = {}, junctions = {}, courses = [] }: Placement): Sketch {
  const { topology, keys } = graph;
  const [ofStation, ofJunction] = [positions, junctions].map((section) => new Map(Object.entries(section)));
  const places = topology.nodes.map(({ isStation }, node) => {
    const place = (isStation ? ofStation : ofJunction).get(keys[node]);
    return place && pointOf(place);
  });
  const given = groupBy(courses, ({ between }) => JSON.stringify(between));
  const take = (from: number, to: number) =>
    given
      .get(JSON.stringify([keys[from], keys[to]]))
      ?.shift()
      ?.points.map(pointOf)
      .filter((point, rank, all) => !isSamePlace(point, all[rank - 1]));
  const drawn = topology.tracks
    .map(({ from, to }) => take(from, to))
    .map((course, track) => course ?? take(topology.tracks[track].to, topology.tracks[track].from)?.reverse())
    .map((course) => (course?.length === 1 ? undefined : course));
  return { graph, places, courses: drawn, rings: ringsOf(topology, drawn) };
}

/** The order as drawn, where all of a node's tracks are. */
export const ringsOf = (
  { nodes }: Topology,
  courses: Sketch["courses"],
  otherwise?: number[][],
): number[][] =>
  nodes.map(({ ports }, node) => {
    const drawn = ports.flatMap((port) => {
      const course = courses[trackOfPort(port)];
      return course ? { port, heading: headingAt(course, port) } : [];
    });
    if (drawn.length < ports.length) return otherwise?.[node] ?? ports;
    return drawn.sort((a, b) => a.heading - b.heading).map(({ port }) => port);
  });

/** By node: how far it is from where its courses end, if it has any. */
export const shiftsOf = ({ graph, places, courses }: Sketch): (Point | undefined)[] =>
  graph.topology.nodes.map(({ ports }, node) => {
    const ends = ports.flatMap((port) => courses[trackOfPort(port)]?.at(isToPort(port) ? -1 : 0) ?? []);
    const at = places[node];
    return at && ports.length === 0 ? ORIGIN : at && ends.length > 0 ? minus(at, ends[0]) : undefined;
  });

export function placementOf({ graph: { topology, keys }, places, courses }: Sketch): Required<Placement> {
  const section = (ofStations: boolean) =>
    Object.fromEntries(
      places.flatMap((at, node) =>
        at && topology.nodes[node].isStation === ofStations ? [[keys[node], placeOf(at)]] : [],
      ),
    ) as Record<string, Place>;
  return {
    positions: section(true),
    junctions: section(false),
    courses: topology.tracks.flatMap(({ from, to }, track) => {
      const points = courses[track]?.map(placeOf);
      return points ? { between: [keys[from], keys[to]] as [string, string], points } : [];
    }),
  };
}

/** Takes along each course whose ends have moved alike, and drops those of which just one has. */
export function dropStaleCourses({ graph, places, courses }: Sketch): void {
  graph.topology.tracks.forEach(({ from, to }, track) => {
    const [course, start, end] = [courses[track], places[from], places[to]];
    courses[track] = undefined;
    if (!course || !start || !end) return;
    const shift = minus(start, course[0]);
    if (isSamePlace(moved(course[course.length - 1], shift), end))
      courses[track] = isSamePlace(start, course[0]) ? course : course.map((point) => moved(point, shift));
  });
}
