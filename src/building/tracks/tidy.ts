/**
 * Takes out the detail that is smaller than the merge distance: junctions a few metres apart, the two sides of an
 * island, a step into a side road and back. Each rule changes the walks along with the tracks, so they stay walks.
 */
import { chainFrom, pairwise, Partition } from "../../core/model/collections.js";
import { between, centreOf, distance, type Point } from "../../geometry/point.js";
import { lengthOf } from "../../geometry/polyline.js";
import { resample, withEnds } from "../../geometry/reshape.js";
import { type Arc, callsAt, courseAlong, Edge, graphOf, type Node, tracksAlong, type Walk } from "./graph.js";
import { closeBubbles, closeIslands } from "./islands.js";

/** In merge distances. A walk does not go out and back for less than this, unless it calls there. */
const SHORT_SPUR = { exact: 1.3, generalised: 25 };
const MAX_ROUNDS = 40;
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

/**
 * `unit` is the merge distance. If it `generalises`, larger things go too that are real but of no use to a rider, such
 * as the way round a block to turn.
 */
export function tidy(walks: Walk[], unit: number, generalises: boolean): Walk[] {
  if (generalises) closeBubbles(walks, unit);
  let rest = walks;
  for (let round = 0, count = Infinity; round < MAX_ROUNDS; round++) {
    for (const walk of rest) dropSpurs(walk, SHORT_SPUR[generalises ? "generalised" : "exact"] * unit);
    rest = rest.filter(({ arcs }) => arcs.length > 0);
    joinChains(rest);
    const { size } = graphOf(rest).tracks;
    if (size === count) break;
    count = size;
    Merger.pass(rest, (merger) => shrinkRings(merger, unit, generalises));
    Merger.pass(rest, (merger) => shrinkShortTracks(merger, unit));
    closeIslands(rest, unit, generalises);
    if (generalises) Merger.pass(rest, (merger) => shrinkStubs(merger, unit));
  }
  return rest.filter(({ arcs }) => arcs.length > 0);
}

function dropSpurs(walk: Walk, maxMetres: number): void {
  const kept: Arc[] = [];
  let dropped = 0;
  for (const arc of walk.arcs) {
    const isSpur = kept.at(-1) === arc.back && !callsAt(walk.service, arc.tail);
    dropped = isSpur ? dropped + lengthOf(arc.track.course) : 0;
    if (isSpur && dropped < maxMetres) kept.pop();
    else kept.push(arc);
  }
  walk.arcs = kept;
}

/** Makes one track of those that meet at junctions where nothing happens. */
function joinChains(walks: Walk[]): void {
  const { leaving, linesOn } = graphOf(walks);
  const carrySame = (a: Arc, b: Arc) =>
    linesOn(a).size === linesOn(b).size && [...linesOn(a)].every((line) => linesOn(b).has(line));
  const idle = new Set<Node>();
  for (const [node, [a, b, third]] of leaving as Map<Node, (Arc | undefined)[]>) {
    if (node.station || !a || !b || third || a.track === b.track || a.track.way !== b.track.way) continue;
    if (carrySame(a.back, b) && carrySame(b.back, a)) idle.add(node);
  }
  if (idle.size === 0) return;

  const chainOf = new Map<Arc, Arc>();
  const onwards = (arc: Arc): Arc | undefined =>
    idle.has(arc.head) ? leaving.get(arc.head)?.find((next) => next !== arc.back) : undefined;
  const joinFrom = (first: Arc) => {
    if (chainOf.has(first) || !idle.has(first.head)) return;
    const arcs = chainFrom(first, onwards);
    const { forwards } = new Edge(first.tail, arcs[arcs.length - 1].head, courseAlong(arcs), first.track.way);
    for (const arc of arcs) chainOf.set(arc, forwards).set(arc.back, forwards.back);
  };
  for (const [node, arcs] of leaving) if (!idle.has(node)) arcs.forEach(joinFrom);
  // What is left are rings without a station, each of which keeps one junction.
  for (const [node, arcs] of leaving) if (!chainOf.has(arcs[0]) && idle.delete(node)) arcs.forEach(joinFrom);

  for (const walk of walks) {
    walk.arcs = walk.arcs
      .filter((arc, index, arcs) => index === 0 || onwards(arcs[index - 1]) !== arc)
      .map((arc) => chainOf.get(arc) ?? arc);
  }
}

/** Where tracks meet at a junction and no walk turns from one to the other, they only cross: each gets its own node. */
export function partCrossings(walks: Walk[]): void {
  const joined = new Partition<Arc>();
  const ends = new Set<Node>();
  for (const { arcs } of walks) {
    ends.add(arcs[0].tail).add(arcs[arcs.length - 1].head);
    for (const [before, after] of pairwise(arcs)) joined.join(before.back, after);
  }
  for (const [node, arcs] of graphOf(walks).leaving) {
    if (node.station || ends.has(node) || arcs.length < 4) continue;
    for (const group of new Set(arcs.map((arc) => joined.groupOf(arc)))) {
      const own = { ...node };
      for (const { track, isForwards } of group) track[isForwards ? "from" : "to"] = own;
    }
  }
  joinChains(walks);
}

/**
 * Draws nodes that lie close together into one: the two ends of a short track, or all around a roundabout.
 *
 * Nodes can be merged once each in one pass.
 */
class Merger {
  readonly graph;
  private readonly merged = new Set<Node>();
  private readonly gone = new Set<Edge>();

  private constructor(readonly walks: Walk[]) {
    this.graph = graphOf(walks);
  }

  /** Applies a rule, and takes the tracks that it has shrunk out of the walks. */
  static pass(walks: Walk[], rule: (merger: Merger) => void): void {
    const merger = new Merger(walks);
    rule(merger);
    if (merger.gone.size === 0) return;
    for (const walk of walks) walk.arcs = walk.arcs.filter(({ track }) => !merger.gone.has(track));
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

  shrink(tracks: Edge[], point: Point, drift?: number): void {
    const nodes = endsOf(tracks);
    const node: Node = { point, station: nodes.find(({ station }) => station)?.station, drift };
    this.merged.add(node);
    for (const track of tracks) this.gone.add(track);
    for (const { track, isForwards } of nodes.flatMap((old) => this.graph.leaving.get(old) ?? [])) {
      track[isForwards ? "from" : "to"] = node;
      track.course = withEnds(track.course, track.from.point, track.to.point);
    }
  }
}

const endsOf = (tracks: Edge[]): Node[] => [...new Set(tracks.flatMap(({ from, to }) => [from, to]))];

function shrinkShortTracks(merger: Merger, unit: number): void {
  // A fork pulls a plain node towards itself, as such a node can slide along its track without bending anything.
  const weightOf = (node: Node) => Math.max(merger.degreeOf(node) - 2, merger.degreeOf(node) ** 3 / 1000);
  const short = [...merger.graph.tracks]
    .map((track) => ({ track, length: lengthOf(track.course) }))
    .filter(({ length }) => length < SHORT_TRACK * unit)
    .sort((a, b) => a.length - b.length);
  for (const { track } of short) {
    if (!merger.mayShrink([track])) continue;
    const { from, to } = track;
    const point = between(from.point, to.point, weightOf(to) / (weightOf(from) + weightOf(to)));
    const driftOf = (node: Node) =>
      merger.degreeOf(node) === 2 ? 0 : (node.drift ?? 0) + distance(node.point, point);
    const drift = Math.max(driftOf(from), driftOf(to));
    if (drift <= MAX_DRIFT * unit) merger.shrink([track], point, drift);
  }
}

/** A line that steps aside to a station and comes straight back runs through it instead. */
function shrinkStubs(merger: Merger, unit: number): void {
  for (const [{ track, tail, head }, next] of merger.walks.flatMap(({ arcs }) => pairwise(arcs))) {
    if (next.track !== track || !head.station || !merger.mayShrink([track])) continue;
    if (lengthOf(track.course) >= SHORT_STUB * unit) continue;
    const point = merger.degreeOf(head) === 1 ? tail.point : between(tail.point, head.point);
    merger.shrink([track], point, MAX_DRIFT * unit);
  }
}

function shrinkRings(merger: Merger, unit: number, generalises: boolean): void {
  const { leaving, linesOn } = merger.graph;
  const detail = generalises ? "generalised" : "exact";
  const [small, bare] = [SMALL_RING[detail] * unit, BARE_RING[detail] * unit];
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
      const isLoop = arc.head === arc.tail && lengthOf(arc.track.course) < bare;
      if (isLoop && merger.mayShrink([arc.track])) merger.shrink([arc.track], node.point, node.drift);
      const ring = arc.tail === node && (ringFrom([arc], small, false) ?? ringFrom([arc], bare, true));
      if (!ring) continue;
      const middle = centreOf(resample(courseAlong(ring), 16).slice(1));
      merger.shrink(tracksAlong(ring), middle, (MAX_DRIFT * unit) / 2);
    }
  }
}
