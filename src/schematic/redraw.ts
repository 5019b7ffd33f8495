/** Turns a skeleton's drawing back into a network. */
import { rotated } from "../core/model/collections.js";
import type { Network } from "../core/model/instance.js";
import { isToPort, outward, type Topology, trackOfPort } from "../core/model/ports.js";
import { fromMercator, type Position, toMercator } from "../core/model/projection.js";
import { BEARING_METRES, topologyOf } from "../core/model/topology.js";
import { boxOfPoints, middleOf } from "../geometry/capsule.js";
import { clamp, maxOf } from "../core/model/numbers.js";
import { mercatorPlan } from "../geometry/network.js";
import { headingOf, moved, type Point } from "../geometry/point.js";
import { lengthOf } from "../geometry/polyline.js";
import { clockwise, eighthsOf, METRES_PER_STEP, vectorOf } from "./measures.js";
import { cutAt } from "./placeStops.js";
import { courseOf, type Link, type Skeleton } from "./skeleton.js";

/** In Web Mercator metres from the middle of the world: the map stays inside, so that it is not cut in two. */
const EDGE_OF_WORLD = 19_000_000;

/** In steps of the grid. */
export interface Drawing {
  /** By node. A search leaves gaps for those without a track. */
  places: Point[];
  /** By track that has lines. */
  courses: Point[][];
}

/** `stops` says how far along each link its stops lie. */
export function drawingOf({ topology, chains }: Skeleton, stops: Map<Link, number[]>): Drawing {
  const places = new Array<Point>(topology.nodes.length);
  const courses: Point[][] = [];
  for (const { ports, links } of chains) {
    const points = links.flatMap(courseOf);
    const posts: number[] = [];
    let passed = 0;
    for (const link of links) {
      for (const along of stops.get(link) ?? []) posts.push(passed + along);
      passed += lengthOf(courseOf(link));
    }
    cutAt(points, posts).forEach((course, rank) => {
      const port = ports[rank];
      places[topology.nodeOf(port)] = course[0];
      places[topology.nodeBeyond(port)] = course[course.length - 1];
      courses[trackOfPort(port)] = outward(port, course);
    });
  }
  return { places, courses };
}

/** The network with a drawing's coordinates, whose origin goes to the middle of its own. */
export function networkOf(network: Network, { places, courses }: Drawing): Network {
  const middle = middleOf(boxOfPoints(mercatorPlan(network).nodes));
  const reach = maxOf(places, ({ x, y }) => Math.max(Math.abs(x), Math.abs(y)));
  const most = Math.max(0, EDGE_OF_WORLD - reach * METRES_PER_STEP);
  const [east, north] = [middle.x, -middle.y].map((metres) => clamp(metres, -most, most));
  const positionOf = ({ x, y }: Point): Position => {
    const [longitude, latitude] = fromMercator([east + x * METRES_PER_STEP, north - y * METRES_PER_STEP]);
    return [Math.round(longitude * 1e9) / 1e9, Math.round(latitude * 1e9) / 1e9];
  };
  const nodes = network.nodes.map((node, index) => ({ ...node, position: positionOf(places[index]) }));
  const positions = new Map(nodes.map(({ id, position }) => [id, position]));
  let used = 0;
  const tracks = network.tracks.map((track) => ({
    ...track,
    course:
      track.lines.length > 0
        ? courses[used++].map(positionOf)
        : [track.from, track.to].map((id) => positions.get(id) ?? track.course[0]),
  }));
  return { ...network, nodes, tracks };
}

// The order of the tracks around a node is read ten metres along each. In real files, courses often begin beside
// their node, and two tracks that leave it in one order cross at once into the other. Drawn out, such a twist would
// be a knot as large as a hop. So the layout undoes it, and it is put back here at its own small size: one of the
// tracks begins a few metres behind the node, and passes it on the side that its place in the order asks for.

/** In metres: how far from the node such a track passes. */
const BESIDE = 0.2;

function pointOf(position: Position): Point {
  const [x, y] = toMercator(position);
  return { x, y: -y };
}

/** Changes the network's courses so that it has the orders of `wanted`. */
export function restoreOrders(network: Network, wanted: Topology): void {
  const courses = network.tracks.flatMap(({ lines, course }) => (lines.length > 0 ? [course] : []));
  topologyOf(network).nodes.forEach(({ ports: drawn }, node) => {
    const { ports } = wanted.nodes[node];
    const kept = longestInOrder(ports, drawn);
    if (kept.length === ports.length) return;
    const centre = pointOf(network.nodes[node].position);
    const nextPoint = (port: number) => {
      const course = courses[trackOfPort(port)];
      return pointOf(course[isToPort(port) ? course.length - 2 : 1]);
    };
    kept.forEach((before, rank) => {
      const after = kept[(rank + 1) % kept.length];
      const onwards = rotated(ports, ports.indexOf(before));
      const strays = onwards.slice(1, after === before ? undefined : onwards.indexOf(after));
      const [from, to] = [before, after].map((port) => eighthsOf(centre, nextPoint(port)));
      strays.forEach((port, index) => {
        const heading = from + (clockwise(from, to) * (index + 1)) / (strays.length + 1);
        const bearing = moved(centre, vectorOf(heading), BESIDE);
        const { x, y } = moved(bearing, headingOf(bearing, nextPoint(port)), -BEARING_METRES);
        const course = courses[trackOfPort(port)];
        course[isToPort(port) ? course.length - 1 : 0] = fromMercator([x, -y]);
      });
    });
  });
}

/** Many of the ports that have the same cyclic order in both lists. */
function longestInOrder(wanted: number[], drawn: number[]): number[] {
  let longest: number[] = [];
  for (let start = 0; start < wanted.length && longest.length < wanted.length; start++) {
    const ranks = new Map(rotated(drawn, drawn.indexOf(wanted[start])).map((port, rank) => [port, rank]));
    let last = -1;
    const run = rotated(wanted, start).filter((port) => {
      const rank = ranks.get(port) ?? -1;
      return rank > last && (last = rank) >= 0;
    });
    if (run.length > longest.length) longest = run;
  }
  return longest;
}
