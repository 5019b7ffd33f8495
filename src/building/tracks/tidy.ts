/**
 * Takes out the detail that is smaller than the merge distance: junctions a few metres apart, the two sides of an
 * island, a step into a side road and back. Each rule changes the walks along with the tracks, so they stay walks.
 */
import { between, distance, type Point } from "../../geometry/point.js";
import { lengthOf, nearestOnPolyline } from "../../geometry/polyline.js";
import { resample, withEnds } from "../../geometry/reshape.js";
import { groupBy } from "../../model/groupBy.js";
import {
  type Arc,
  arcsByNode,
  callsAt,
  courseAlong,
  linesByArc,
  type Node,
  Track,
  tracksOf,
  type Walk,
} from "./graph.js";
import type { Tolerances } from "./tolerances.js";

/** All in merge distances. A track shorter than this shrinks to a point, unless it joins two stations. */
const SHORT_TRACK = 1.6;
/** A junction moves no farther than this in all, so that a row of short tracks does not become one point. */
const MAX_DRIFT = 1.3;
/** Two tracks between the same nodes, or a loop at one, enclose only an island if it is narrower than this. */
const NARROW_ISLAND = 2;
/** A walk does not go out and back for less than this, unless it calls there. */
const SHORT_SPUR = 1.3;
const MAX_ROUNDS = 40;

/** `longestSpurMetres` is for ways out and back to no station that are to go although they are real. */
export function tidy(walks: Walk[], tolerances: Tolerances, longestSpurMetres = 0): Walk[] {
  const unitOf = ({ way }: Track) => tolerances(way).mergeMetres;
  let rest = walks;
  for (let round = 0, count = Infinity; round < MAX_ROUNDS; round++) {
    for (const walk of rest)
      dropSpurs(walk, (track) => Math.max(longestSpurMetres, SHORT_SPUR * unitOf(track)));
    rest = rest.filter(({ arcs }) => arcs.length > 0);
    joinChains(rest);
    const { size } = tracksOf(rest);
    if (size === count) break;
    count = size;
    closeIslands(rest, unitOf);
    joinChains(rest);
    shrinkShortTracks(rest, unitOf);
  }
  return rest.filter(({ arcs }) => arcs.length > 0);
}

function dropSpurs(walk: Walk, limitOf: (track: Track) => number): void {
  const kept: Arc[] = [];
  let dropped = 0;
  for (const arc of walk.arcs) {
    const isSpur = kept.at(-1) === arc.back && !callsAt(walk.service, arc.tail);
    dropped = isSpur ? dropped + lengthOf(arc.track.course) : 0;
    if (isSpur && dropped < limitOf(arc.track)) kept.pop();
    else kept.push(arc);
  }
  walk.arcs = kept;
}

/** Makes one track of those that meet at junctions where nothing happens. */
export function joinChains(walks: Walk[]): void {
  const leaving = arcsByNode(tracksOf(walks));
  const linesOn = linesByArc(walks);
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
    const arcs: Arc[] = [];
    for (let arc: Arc | undefined = first; arc; arc = onwards(arc)) arcs.push(arc);
    const { forwards } = new Track(
      first.tail,
      arcs[arcs.length - 1].head,
      courseAlong(arcs),
      first.track.way,
    );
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

function farthestFrom(course: Point[], other: Point[]): number {
  return course.reduce((most, point) => Math.max(most, distance(point, nearestOnPolyline(point, other))), 0);
}

/** Few enough points to compare each with each. */
const outline = (course: Point[]): Point[] => (course.length > 200 ? resample(course, 200) : course);

function closeIslands(walks: Walk[], unitOf: (track: Track) => number): void {
  const replaced = new Map<Arc, Arc[]>();
  for (const [node, arcs] of arcsByNode(tracksOf(walks))) {
    for (const parallel of groupBy(arcs, ({ head }) => head).values()) {
      const kept: Arc[] = [];
      for (const arc of parallel) {
        if (replaced.has(arc)) continue;
        const limit = NARROW_ISLAND * unitOf(arc.track);
        if (arc.head === node) {
          const isSmall = arc.course.every((point) => distance(point, node.point) < (limit * 2) / 3);
          if (isSmall) replaced.set(arc, []).set(arc.back, []);
          continue;
        }
        const isBeside = ({ course, track }: Arc) => {
          const [a, b] = [outline(course), outline(arc.course)];
          return track.way === arc.track.way && farthestFrom(a, b) < limit && farthestFrom(b, a) < limit;
        };
        const twin = kept.find(isBeside);
        if (!twin) {
          kept.push(arc);
          continue;
        }
        replaced.set(arc, [twin]).set(arc.back, [twin.back]);
        const steps = Math.max(arc.track.course.length, twin.track.course.length);
        const other = resample(arc.course, steps);
        const middle = resample(twin.course, steps).map((point, index) => between(point, other[index]));
        twin.track.course = twin.isForwards ? middle : middle.reverse();
      }
    }
  }
  const final = (arc: Arc): Arc[] => replaced.get(arc)?.flatMap(final) ?? [arc];
  if (replaced.size > 0) for (const walk of walks) walk.arcs = walk.arcs.flatMap(final);
}

function shrinkShortTracks(walks: Walk[], unitOf: (track: Track) => number): void {
  const tracks = tracksOf(walks);
  const leaving = arcsByNode(tracks);
  // A fork pulls a plain node towards itself, as a node can slide along its track without bending anything.
  const weightOf = (node: Node) =>
    [0, 0.001, 0.01][leaving.get(node)?.length ?? 0] ?? (leaving.get(node)?.length ?? 0) - 2;
  const short = [...tracks]
    .map((track) => ({ track, length: lengthOf(track.course) }))
    .filter(({ track, length }) => length < SHORT_TRACK * unitOf(track) && track.from !== track.to)
    .sort((a, b) => a.length - b.length);

  const changed = new Set<Node>();
  const gone = new Set<Track>();
  for (const { track } of short) {
    const { from, to } = track;
    const isAlone = leaving.get(from)?.length === 1 && leaving.get(to)?.length === 1;
    if ((from.station && to.station) || changed.has(from) || changed.has(to) || isAlone) continue;
    const point = between(from.point, to.point, weightOf(to) / (weightOf(from) + weightOf(to)));
    const driftOf = (node: Node) =>
      leaving.get(node)?.length === 2 ? 0 : node.drift + distance(node.point, point);
    const drift = Math.max(driftOf(from), driftOf(to));
    if (drift > MAX_DRIFT * unitOf(track)) continue;

    const node: Node = { point, station: from.station ?? to.station, drift };
    gone.add(track);
    changed.add(node);
    for (const arc of [...(leaving.get(from) ?? []), ...(leaving.get(to) ?? [])]) {
      if (arc.track === track) continue;
      arc.track[arc.isForwards ? "from" : "to"] = node;
      arc.track.course = withEnds(arc.track.course, arc.track.from.point, arc.track.to.point);
    }
  }
  if (gone.size > 0) for (const walk of walks) walk.arcs = walk.arcs.filter(({ track }) => !gone.has(track));
}

/** Where tracks meet at a junction and no walk turns from one to the other, they only cross: each gets its own node. */
export function partCrossings(walks: Walk[]): void {
  const partners = new Map<Arc, Set<Arc>>();
  const ends = new Set<Node>();
  for (const { arcs } of walks) {
    ends.add(arcs[0].tail).add(arcs[arcs.length - 1].head);
    for (let step = 1; step < arcs.length; step++) {
      const [a, b] = [arcs[step - 1].back, arcs[step]];
      partners
        .set(a, (partners.get(a) ?? new Set<Arc>()).add(b))
        .set(b, (partners.get(b) ?? new Set<Arc>()).add(a));
    }
  }
  for (const [node, arcs] of arcsByNode(tracksOf(walks))) {
    if (node.station || ends.has(node) || arcs.length < 4) continue;
    const waiting = new Set(arcs);
    for (const first of waiting) {
      const [own, joined] = [{ ...node }, new Set([first])];
      for (const arc of joined) {
        waiting.delete(arc);
        arc.track[arc.isForwards ? "from" : "to"] = own;
        for (const partner of partners.get(arc) ?? []) joined.add(partner);
      }
    }
  }
  joinChains(walks);
}
