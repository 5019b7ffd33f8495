/** Draws nodes that lie close together into one: the two ends of a short track, or all around a roundabout. */
import { pairwise } from "../../core/model/collections.js";
import { between, centreOf, distance, type Point } from "../../geometry/point.js";
import { lengthOf } from "../../geometry/polyline.js";
import { resample, withEnds } from "../../geometry/reshape.js";
import { type Arc, courseAlong, type Edge, type Graph, graphOf, type Node, type Walk } from "./graph.js";

/** All in merge distances. A track shorter than this shrinks to a point, unless it joins two stations. */
const SHORT_TRACK = 1.6;
/** The same for a track to a station at which a line turns back in mid-route. */
const SHORT_STUB = 4;
/** A junction moves no farther than this in all, so that a row of short tracks does not become one point. */
const MAX_DRIFT = 1.3;
/** The way round a one-way ring that shrinks to a point: always, and when the map is generalised. */
const SMALL_RING = { exact: 7, generalised: 11 };
/** The same for a ring without a station: a gyratory, or a loop from a node back to itself on which a vehicle only turns. */
const BARE_RING = { exact: 4, generalised: 20 };

/** Nodes can be merged once each in one pass. */
class Merger {
  readonly graph: Graph;
  private readonly merged = new Set<Node>();
  private readonly gone = new Set<Edge>();

  constructor(private readonly walks: Walk[]) {
    this.graph = graphOf(walks);
  }

  degreeOf(node: Node): number {
    return this.graph.leaving.get(node)?.length ?? 0;
  }

  /** Whether the tracks can shrink to a point without losing a station or a whole part of the network. */
  mayShrink(tracks: Edge[]): boolean {
    const nodes = endsOf(tracks);
    return (
      nodes.every((node) => !this.merged.has(node)) &&
      tracks.every((track) => !this.gone.has(track)) &&
      nodes.filter(({ station }) => station).length < 2 &&
      nodes.reduce((sum, node) => sum + this.degreeOf(node), 0) > 2 * tracks.length
    );
  }

  shrink(tracks: Edge[], point: Point, drift: number): void {
    const nodes = endsOf(tracks);
    const node: Node = { point, station: nodes.find(({ station }) => station)?.station, drift };
    this.merged.add(node);
    for (const track of tracks) this.gone.add(track);
    for (const { track, isForwards } of nodes.flatMap((old) => this.graph.leaving.get(old) ?? [])) {
      track[isForwards ? "from" : "to"] = node;
      track.course = withEnds(track.course, track.from.point, track.to.point);
    }
  }

  finish(): void {
    if (this.gone.size === 0) return;
    for (const walk of this.walks) walk.arcs = walk.arcs.filter(({ track }) => !this.gone.has(track));
  }
}

const tracksAlong = (arcs: Arc[]): Edge[] => arcs.map(({ track }) => track);

const endsOf = (tracks: Edge[]): Node[] => [...new Set(tracks.flatMap(({ from, to }) => [from, to]))];

export function shrinkShortTracks(walks: Walk[], unitOf: (track: Edge) => number): void {
  const merger = new Merger(walks);
  // A fork pulls a plain node towards itself, as such a node can slide along its track without bending anything.
  const weightOf = (node: Node) => Math.max(merger.degreeOf(node) - 2, merger.degreeOf(node) ** 3 / 1000);
  const short = [...merger.graph.tracks]
    .map((track) => ({ track, length: lengthOf(track.course) }))
    .filter(({ track, length }) => length < SHORT_TRACK * unitOf(track))
    .sort((a, b) => a.length - b.length);
  for (const { track } of short) {
    if (!merger.mayShrink([track])) continue;
    const { from, to } = track;
    const point = between(from.point, to.point, weightOf(to) / (weightOf(from) + weightOf(to)));
    const driftOf = (node: Node) =>
      merger.degreeOf(node) === 2 ? 0 : node.drift + distance(node.point, point);
    const drift = Math.max(driftOf(from), driftOf(to));
    if (drift <= MAX_DRIFT * unitOf(track)) merger.shrink([track], point, drift);
  }
  merger.finish();
}

/** A line that steps aside to a station and comes straight back runs through it instead. */
export function shrinkStubs(walks: Walk[], unitOf: (track: Edge) => number): void {
  const merger = new Merger(walks);
  for (const [{ track, tail, head }, next] of walks.flatMap(({ arcs }) => pairwise(arcs))) {
    const isStub =
      next.track === track && head.station && lengthOf(track.course) < SHORT_STUB * unitOf(track);
    if (!isStub || !merger.mayShrink([track])) continue;
    const point = merger.degreeOf(head) === 1 ? tail.point : between(tail.point, head.point);
    merger.shrink([track], point, MAX_DRIFT * unitOf(track));
  }
  merger.finish();
}

export function shrinkRings(walks: Walk[], unitOf: (track: Edge) => number, generalises: boolean): void {
  const merger = new Merger(walks);
  const { leaving, linesOn } = merger.graph;
  const detail = generalises ? "generalised" : "exact";
  const ringFrom = (path: Arc[], metresLeft: number, isBare: boolean): Arc[] | undefined => {
    const last = path[path.length - 1];
    const left = metresLeft - lengthOf(last.track.course);
    if (isBare && last.head.station) return undefined;
    if (linesOn(last.back).size > 0 || left < distance(last.head.point, path[0].tail.point)) return undefined;
    if (last.head === path[0].tail) return merger.mayShrink(tracksAlong(path)) ? path : undefined;
    for (const next of leaving.get(last.head) ?? []) {
      const isNew = path.every(({ head }) => head !== next.head) && next.track.way === last.track.way;
      const ring = isNew && ringFrom([...path, next], left, isBare);
      if (ring) return ring;
    }
    return undefined;
  };

  for (const [node, arcs] of leaving) {
    for (const arc of arcs.length > 2 ? arcs : []) {
      const unit = unitOf(arc.track);
      const isLoop = arc.head === arc.tail && lengthOf(arc.track.course) < BARE_RING[detail] * unit;
      if (isLoop && merger.mayShrink([arc.track])) merger.shrink([arc.track], node.point, node.drift);
      const ring =
        arc.tail === node &&
        (ringFrom([arc], SMALL_RING[detail] * unit, false) ??
          ringFrom([arc], BARE_RING[detail] * unit, true));
      if (!ring) continue;
      const middle = centreOf(resample(courseAlong(ring), 16).slice(1));
      merger.shrink(tracksAlong(ring), middle, (MAX_DRIFT * unit) / 2);
    }
  }
  merger.finish();
}
