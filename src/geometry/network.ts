/** A network as a figure in the plane: where its tracks lie, and how they join into chains. */
import type { Network } from "../core/model/instance.js";
import {
  continues,
  farPort,
  fromPort,
  isToPort,
  nodeOfPort,
  type Topology,
  trackAtPort,
  trackOfPort,
} from "../core/model/ports.js";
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
    courses: network.tracks.filter(({ lines }) => lines.length > 0).map(({ course }) => course.map(pointOf)),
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
  return isToPort(port) ? courses[trackOfPort(port)].toReversed() : courses[trackOfPort(port)];
}

/** The way in which a track leaves its node, taken over `reach` so that small wiggles do not count. */
export function outwardHeading(plan: Plan, port: number, reach: number): Point {
  const points = outwardPoints(plan, port);
  return headingOf(points[0], pointAlong(points, Math.min(reach, lengthOf(points) / 2)));
}

/**
 * The tracks of a network, joined into chains through the nodes that have just two, unless `isEnd` holds there. A
 * chain lists the port by which it enters each of its tracks. A ring without an end begins anywhere.
 */
export function chainsOf(topology: Topology, isEnd: (node: number) => boolean = () => false): number[][] {
  const { nodes, tracks } = topology;
  const ends = nodes.map(({ ports }, node) => ports.length !== 2 || isEnd(node));
  const isUsed = new Uint8Array(tracks.length);
  const chains: number[][] = [];
  function walkFrom(start: number): void {
    const chain = [];
    for (let port = start; !isUsed[trackOfPort(port)];) {
      chain.push(port);
      isUsed[trackOfPort(port)] = 1;
      const next = nodeOfPort(topology, farPort(port));
      if (ends[next]) break;
      const [first, second] = nodes[next].ports;
      port = first === farPort(port) ? second : first;
    }
    if (chain.length > 0) chains.push(chain);
  }
  nodes.forEach(({ ports }, node) => ends[node] && ports.forEach(walkFrom));
  tracks.forEach((_, track) => walkFrom(fromPort(track)));
  return chains;
}

/** By port. */
export const neighboursOf = (topology: Topology, node: number): number[] =>
  topology.nodes[node].ports.map((port) => nodeOfPort(topology, farPort(port)));

/** Behind more junctions than this, a station is no neighbour. */
const MOST_NODES_SEARCHED = 30;

/** The stations to which a port leads with only junctions between, the nearest first. */
export function stationsBeyond(topology: Topology, port: number): number[] {
  const stations = [];
  const seen = new Set([nodeOfPort(topology, farPort(port))]);
  for (const node of seen) {
    if (topology.nodes[node].isStation) stations.push(node);
    else if (seen.size > MOST_NODES_SEARCHED) break;
    else if (node !== nodeOfPort(topology, port))
      for (const next of neighboursOf(topology, node)) seen.add(next);
  }
  return stations;
}

/** The nodes along a chain, with both of its ends. */
export function nodesAlong(topology: Topology, chain: number[]): number[] {
  return [chain[0], ...chain.map(farPort)].map((port) => nodeOfPort(topology, port));
}

/** The nodes along each chain. */
export const runsOf = (topology: Topology, isEnd?: (node: number) => boolean): number[][] =>
  chainsOf(topology, isEnd).map((chain) => nodesAlong(topology, chain));

/** The lines that run between two ports of a node. */
export function linesBetween(topology: Topology, port: number, other: number): number[] {
  const onOther = new Set(trackAtPort(topology, other).lines);
  return trackAtPort(topology, port).lines.filter(
    (line) => onOther.has(line) && continues(topology, line, port, other),
  );
}

/** The lines that end at a port. */
export function endsAt(topology: Topology, port: number): number[] {
  const others = topology.nodes[nodeOfPort(topology, port)].ports.filter((other) => other !== port);
  const passing = new Set(others.flatMap((other) => linesBetween(topology, port, other)));
  return trackAtPort(topology, port).lines.filter((line) => !passing.has(line));
}
