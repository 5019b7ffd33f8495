/** A network as a figure in the plane: where its nodes and tracks lie. */
import { type Network, usedTracks } from "../core/model/instance.js";
import { outward, type Topology, trackOfPort } from "../core/model/ports.js";
import { type Position, projectionOf } from "../core/model/projection.js";
import { between, distance, headingOf, minus, moved, type Point } from "./point.js";
import { lengthOf, mileposts } from "./polyline.js";
import { pointAlong } from "./reshape.js";

/** Where a network's nodes and tracks lie, whatever the order of its lines. Both are indexed as in its topology. */
export interface Plan {
  nodes: Point[];
  /** The middle of each track, from its `from` node to its `to` node. */
  courses: Point[][];
}

/** In Web Mercator metres, with y growing southwards. */
export function mercatorPlan(network: Network): Plan {
  const project = projectionOf(network);
  const pointOf = (position: Position): Point => {
    const [x, north] = project(position);
    return { x, y: -north };
  };
  return {
    nodes: network.nodes.map(({ position }) => pointOf(position)),
    courses: usedTracks(network).map(({ course }) => course.map(pointOf)),
  };
}

export function movedPlan({ nodes, courses }: Plan, move: (point: Point) => Point): Plan {
  return { nodes: nodes.map(move), courses: courses.map((course) => course.map(move)) };
}

/** Real courses often begin beside their nodes. Each is bent evenly along its length until it meets them. */
export function attachedPlan({ nodes, courses }: Plan, { tracks }: Topology): Plan {
  const attached = courses.map((course, track) => {
    const [from, to] = [nodes[tracks[track].from], nodes[tracks[track].to]];
    const posts = mileposts(course);
    const last = course.length - 1;
    if (posts[last] < 1e-6 * distance(from, to) || posts[last] === 0) return [from, to];
    const [atFrom, atTo] = [minus(from, course[0]), minus(to, course[last])];
    return course.map((point, index) => moved(point, between(atFrom, atTo, posts[index] / posts[last])));
  });
  return { nodes, courses: attached };
}

/** A track's course as seen from one of its ports. */
export function outwardPoints({ courses }: Plan, port: number): Point[] {
  return outward(port, courses[trackOfPort(port)]);
}

/** The way in which a track leaves its node, taken over `reach` so that small wiggles do not count. */
export function outwardHeading(plan: Plan, port: number, reach: number): Point {
  const points = outwardPoints(plan, port);
  return headingOf(points[0], pointAlong(points, Math.min(reach, lengthOf(points) / 2)));
}
