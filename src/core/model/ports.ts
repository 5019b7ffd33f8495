import type { Side } from "./instance.js";

/**
 * An instance as numbers. Lines are indexed as in `instance.lines`, nodes as in `instance.nodes` (or
 * `stations`), and tracks as in a layout. Track t has the ports 2t at its `from` node and 2t + 1 at `to`.
 */
export interface Topology {
  lineIds: string[];
  nodes: TopologyNode[];
  tracks: TopologyTrack[];
  /** The largest number of ports at a node. */
  maxDegree: number;
  /** As in `instance.wishes`, if there are any. */
  wishes?: TopologyWish[];
}

export interface TopologyNode {
  id: string;
  isStation: boolean;
  /** Clockwise, and only those with lines. Entering by one port, the next in this list is the leftmost exit. */
  ports: number[];
  /** Lines barred from running between the tracks to two far nodes. */
  excluded?: { line: number; farNodes: [number, number] }[];
}

export interface TopologyTrack {
  from: number;
  to: number;
  /** In the order that came in. */
  lines: number[];
  /** For each one-way line, the port that it runs towards. */
  towards?: Map<number, number>;
  /** Pinned ends by line, at the `from` port and at the `to` port. */
  pins?: [Map<number, Side>, Map<number, Side>];
}

/** A wish as numbers. */
export interface TopologyWish {
  left: number;
  right: number;
  /** For each of its tracks, the port by which one enters it on the way from the first station to the second. */
  entries: number[];
}

/** Which end of its track a port is: 0 at the `from` node, 1 at the `to` node. */
export type TrackEnd = 0 | 1;

/** The port of a track at its `from` node. */
export const fromPort = (track: number): number => 2 * track;

/** The port of a track at its `to` node. */
export const toPort = (track: number): number => 2 * track + 1;

export const portsOfTrack = (track: number): [from: number, to: number] => [fromPort(track), toPort(track)];

export const trackOfPort = (port: number): number => port >> 1;

export const endOfPort = (port: number): TrackEnd => (port & 1) as TrackEnd;

export const isToPort = (port: number): boolean => endOfPort(port) === 1;

/** The port at the other end of the same track. */
export const farPort = (port: number): number => port ^ 1;

export const trackAtPort = ({ tracks }: Pick<Topology, "tracks">, port: number): TopologyTrack =>
  tracks[trackOfPort(port)];

export function nodeOfPort(topology: Pick<Topology, "tracks">, port: number): number {
  const { from, to } = trackAtPort(topology, port);
  return isToPort(port) ? to : from;
}

export function pinAt(topology: Topology, port: number, line: number): Side | undefined {
  return trackAtPort(topology, port).pins?.[endOfPort(port)].get(line);
}

/** Whether a line that lies on two different ports of one node runs between them. */
export function continues(topology: Topology, line: number, port: number, other: number): boolean {
  const heading = trackAtPort(topology, port).towards?.get(line);
  const otherHeading = trackAtPort(topology, other).towards?.get(line);
  const oneWay = heading !== undefined && otherHeading !== undefined;
  if (oneWay && (heading === port) === (otherHeading === other)) return false;
  const { excluded } = topology.nodes[nodeOfPort(topology, port)];
  if (!excluded) return true;
  const far = nodeOfPort(topology, farPort(port));
  const otherFar = nodeOfPort(topology, farPort(other));
  return !excluded.some(
    ({ line: barred, farNodes: [a, b] }) =>
      barred === line && ((a === far && b === otherFar) || (a === otherFar && b === far)),
  );
}

/** True if nothing can keep a line from running between two ports of one node. It saves asking for each line. */
export function allContinue(topology: Topology, port: number, other: number): boolean {
  const mayBeOneWay = trackAtPort(topology, port).towards && trackAtPort(topology, other).towards;
  return !mayBeOneWay && !topology.nodes[nodeOfPort(topology, port)].excluded;
}

/** The ports to which a line continues from `port`, left to right. Where there is none, it ends. */
export function exitsOf(topology: Topology, port: number, line: number): number[] {
  const { ports } = topology.nodes[nodeOfPort(topology, port)];
  const entry = ports.indexOf(port);
  return [...ports.slice(entry + 1), ...ports.slice(0, entry)].filter(
    (exit) => trackAtPort(topology, exit).lines.includes(line) && continues(topology, line, port, exit),
  );
}
