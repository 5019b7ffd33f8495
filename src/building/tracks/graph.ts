/** The network while it is being built. The walks are the truth: a track exists as long as some walk uses it. */
import { type DefaultMap, mapOfLists, mapOfSets } from "../../core/model/collections.js";
import type { Point } from "../../geometry/point.js";
import type { Line } from "../../core/model/instance.js";
import type { Service, Station } from "../journeys.js";
import type { Way } from "../modes.js";

export interface Node {
  point: Point;
  station?: Station;
  /** How far the junctions that it took in have moved, if it took in any. */
  drift?: number;
}

/** A track of the network that is being built. */
export class Edge {
  readonly forwards: Arc;

  constructor(
    public from: Node,
    public to: Node,
    /** From the point of `from` to that of `to`. */
    public course: Point[],
    readonly way: Way,
  ) {
    this.forwards = new Arc(this);
  }
}

/** A track in one of its two directions. */
export class Arc {
  readonly back: Arc;
  readonly isForwards: boolean;

  constructor(
    readonly track: Edge,
    back?: Arc,
  ) {
    this.isForwards = !back;
    this.back = back ?? new Arc(track, this);
  }

  get tail(): Node {
    return this.isForwards ? this.track.from : this.track.to;
  }

  get head(): Node {
    return this.back.tail;
  }

  get course(): Point[] {
    return this.isForwards ? this.track.course : this.track.course.toReversed();
  }
}

export interface Walk {
  service: Service;
  arcs: Arc[];
}

/**
 * What the walks make up together, until they change: the tracks, the arcs that leave each node, and the lines that
 * run along an arc in its direction.
 */
export function graphOf(walks: Walk[]) {
  const tracks = new Set<Edge>();
  for (const { arcs } of walks) for (const { track } of arcs) tracks.add(track);
  const leaving = mapOfLists<Node, Arc>();
  for (const { forwards } of tracks)
    for (const arc of [forwards, forwards.back]) leaving.of(arc.tail).push(arc);
  // They take longest to find, and many steps never ask.
  let lines: DefaultMap<Arc, Set<Line>> | undefined;
  const linesOn = (arc: Arc): ReadonlySet<Line> => (lines ??= linesByArc(walks)).of(arc);
  return { tracks, leaving, linesOn };
}

function linesByArc(walks: Walk[]): DefaultMap<Arc, Set<Line>> {
  const lines = mapOfSets<Arc, Line>();
  for (const { service, arcs } of walks) {
    for (const arc of arcs) {
      lines.of(arc).add(service.line);
      if (!service.oneWay) lines.of(arc.back).add(service.line);
    }
  }
  return lines;
}

export const callsAt = ({ calls }: Service, { station }: Node): boolean =>
  station !== undefined && calls.has(station);

/** Cuts a walk's arcs at each node that `isCut` accepts. */
export function sectionsOf(arcs: Arc[], isCut: (node: Node) => boolean): Arc[][] {
  const sections: Arc[][] = [];
  arcs.forEach((arc, index) => {
    if (index === 0 || isCut(arc.tail)) sections.push([]);
    sections[sections.length - 1].push(arc);
  });
  return sections;
}

export const courseAlong = (arcs: Arc[]): Point[] =>
  arcs.flatMap(({ course }, index) => (index === 0 ? course : course.slice(1)));

export const nodesAlong = (arcs: Arc[]): Node[] => [arcs[0].tail, ...arcs.map(({ head }) => head)];

export const reversed = (arcs: Arc[]): Arc[] => arcs.map(({ back }) => back).reverse();

export const tracksAlong = (arcs: Arc[]): Edge[] => arcs.map(({ track }) => track);
