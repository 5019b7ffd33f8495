import { rotated } from "./collections.js";
import type { Side } from "./instance.js";
import { maxOf } from "./numbers.js";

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

/** Turns a track's course or order into that seen on the way out of the port's node, and back. */
export const outward = <Item>(port: number, items: Item[]) => (isToPort(port) ? items.toReversed() : items);

/** Behind more junctions than this, a station is no neighbour. */
const MOST_NODES_SEARCHED = 30;

/**
 * An instance as numbers. Lines are indexed as in `instance.lines`, nodes as in `instance.nodes` (or
 * `stations`), and tracks as in a layout. Track t has the ports 2t at its `from` node and 2t + 1 at `to`.
 */
export class Topology {
  /** The largest number of ports at a node. */
  readonly maxDegree: number;

  constructor(
    readonly lineIds: string[],
    readonly nodes: TopologyNode[],
    readonly tracks: TopologyTrack[],
    /** As in `instance.wishes`, if there are any. */
    readonly wishes?: TopologyWish[],
  ) {
    this.maxDegree = maxOf(nodes, ({ ports }) => ports.length);
  }

  withWishes(wishes: TopologyWish[] | undefined): Topology {
    return wishes === this.wishes ? this : new Topology(this.lineIds, this.nodes, this.tracks, wishes);
  }

  trackAt(port: number): TopologyTrack {
    return this.tracks[trackOfPort(port)];
  }

  linesAt(port: number): number[] {
    return this.trackAt(port).lines;
  }

  nodeOf(port: number): number {
    return isToPort(port) ? this.trackAt(port).to : this.trackAt(port).from;
  }

  nodeAt(port: number): TopologyNode {
    return this.nodes[this.nodeOf(port)];
  }

  /** The node at the other end of the port's track. */
  nodeBeyond(port: number): number {
    return this.nodeOf(farPort(port));
  }

  pinAt(port: number, line: number): Side | undefined {
    return this.trackAt(port).pins?.[endOfPort(port)].get(line);
  }

  /** The other ports of the port's node, left to right for one who enters by it. */
  portsAhead(port: number): number[] {
    const { ports } = this.nodeAt(port);
    return rotated(ports, ports.indexOf(port)).slice(1);
  }

  /** Whether a line that lies on two different ports of one node runs between them. */
  continues(line: number, port: number, other: number): boolean {
    const heading = this.trackAt(port).towards?.get(line);
    const otherHeading = this.trackAt(other).towards?.get(line);
    const oneWay = heading !== undefined && otherHeading !== undefined;
    if (oneWay && (heading === port) === (otherHeading === other)) return false;
    const { excluded } = this.nodeAt(port);
    if (!excluded) return true;
    const [far, otherFar] = [this.nodeBeyond(port), this.nodeBeyond(other)];
    return !excluded.some(
      ({ line: barred, farNodes: [a, b] }) =>
        barred === line && ((a === far && b === otherFar) || (a === otherFar && b === far)),
    );
  }

  /** True if nothing can keep a line from running between two ports of one node. It saves asking for each line. */
  allContinue(port: number, other: number): boolean {
    return !(this.trackAt(port).towards && this.trackAt(other).towards) && !this.nodeAt(port).excluded;
  }

  /** The ports to which a line continues from `port`, left to right. Where there is none, it ends. */
  exitsOf(port: number, line: number): number[] {
    const isExit = (exit: number) => this.linesAt(exit).includes(line) && this.continues(line, port, exit);
    return this.portsAhead(port).filter(isExit);
  }

  /** The lines that run between two ports of a node. */
  linesBetween(port: number, other: number): number[] {
    const onOther = new Set(this.linesAt(other));
    return this.linesAt(port).filter((line) => onOther.has(line) && this.continues(line, port, other));
  }

  /** The lines that end at a port. */
  endsAt(port: number): number[] {
    const passing = new Set(this.portsAhead(port).flatMap((other) => this.linesBetween(port, other)));
    return this.linesAt(port).filter((line) => !passing.has(line));
  }

  /** By port. */
  neighboursOf(node: number): number[] {
    return this.nodes[node].ports.map((port) => this.nodeBeyond(port));
  }

  /** The stations to which a port leads with only junctions between, the nearest first. */
  stationsBeyond(port: number): number[] {
    const stations = [];
    const seen = new Set([this.nodeBeyond(port)]);
    for (const node of seen) {
      if (this.nodes[node].isStation) stations.push(node);
      else if (seen.size > MOST_NODES_SEARCHED) break;
      else if (node !== this.nodeOf(port)) for (const next of this.neighboursOf(node)) seen.add(next);
    }
    return stations;
  }

  /**
   * The tracks, joined into chains through the nodes that have just two, unless `isEnd` holds there. A chain lists the
   * port by which it enters each of its tracks. A ring without an end begins anywhere.
   */
  chains(isEnd: (node: number) => boolean = () => false): number[][] {
    const ends = this.nodes.map(({ ports }, node) => ports.length !== 2 || isEnd(node));
    const isUsed = new Uint8Array(this.tracks.length);
    const chains: number[][] = [];
    const walkFrom = (start: number) => {
      const chain = [];
      for (let port = start; !isUsed[trackOfPort(port)]; [port] = this.portsAhead(farPort(port))) {
        chain.push(port);
        isUsed[trackOfPort(port)] = 1;
        if (ends[this.nodeBeyond(port)]) break;
      }
      if (chain.length > 0) chains.push(chain);
    };
    this.nodes.forEach(({ ports }, node) => ends[node] && ports.forEach(walkFrom));
    this.tracks.forEach((_, track) => walkFrom(fromPort(track)));
    return chains;
  }

  /** The nodes along a chain, with both of its ends. */
  nodesAlong(chain: number[]): number[] {
    return [this.nodeOf(chain[0]), ...chain.map((port) => this.nodeBeyond(port))];
  }

  /** The nodes along each chain. */
  runs(isEnd?: (node: number) => boolean): number[][] {
    return this.chains(isEnd).map((chain) => this.nodesAlong(chain));
  }
}
