/** Closes the narrow space between two ways from one node to another, such as two carriageways that drift apart. */
import { addTo, DefaultMap, groupBy, mapOfLists } from "../../core/model/collections.js";
import { between, distance, type Point } from "../../geometry/point.js";
import { lengthOf, nearestOnPolyline } from "../../geometry/polyline.js";
import { resample } from "../../geometry/reshape.js";
import {
  type Arc,
  courseAlong,
  type Edge,
  graphOf,
  type Node,
  reversed,
  sectionsOf,
  type Walk,
} from "./graph.js";
import { REACH } from "./matchCourse.js";

/** In merge distances. Beside a one-way or short track, an island this wide is closed too. */
const WIDE_ISLAND = { exact: 2, generalised: 2.5 };
const SHORT_SIDE = 8;
/** Boats keep to no lane, and two courses across open water are the same way though they lie far apart. */
const OPEN_WATER = 5;
const MAX_TRACKS_ALONG = 8;
const OUTLINE_STEPS = 40;
/** Ways are the two sides of a loop if they lie farther apart than both of these. */
const MAX_WIDTH = { mergeDistances: 6, shareOfHop: 1 / 3 };
/** The other street of a one-way pair has no more hops than this, and is no more than this much longer. */
const MAX_HOPS_BACK = 3;
const MAX_DETOUR = 1.5;

/**
 * The less used side goes. Unless it `generalises`, no course ends up farther from its track than it may stray anyway.
 * `unit` is the merge distance.
 */
export function closeIslands(walks: Walk[], unit: number, generalises: boolean): void {
  const { leaving, linesOn } = graphOf(walks);
  const isFork = (node: Node) => leaving.of(node).length > 2;
  const replaced = new Map<Arc, Arc[]>();
  const taken = new Set<Edge>();

  for (const [track] of [...tripsByTrack(walks)].sort(([, a], [, b]) => a - b)) {
    const { from, to, forwards, course } = track;
    if (from === to || taken.has(track) || !(isFork(from) || isFork(to))) continue;
    const isMinor =
      linesOn(forwards).size * linesOn(forwards.back).size === 0 || lengthOf(course) < SHORT_SIDE * unit;
    const onLand = isMinor ? WIDE_ISLAND[generalises ? "generalised" : "exact"] : REACH;
    const width = (generalises && track.way === "water" ? OPEN_WATER : onLand) * unit;
    const mayTake = (arc: Arc) => arc.track !== track && arc.track.way === track.way && !replaced.has(arc);
    const arcsFrom = (node: Node) => leaving.of(node).filter(mayTake);
    const other = detourOf(track, arcsFrom, width);
    // A station on one side of an island would be left at the end of a spur. The other side has to go.
    if (!other || (other.length > 1 && !(isFork(from) && isFork(to)))) continue;
    if (other.length === 1) moveToMiddle(other[0], course);
    else if (!generalises && !keepsWithin(course, courseAlong(other), REACH * unit)) continue;
    replaced.set(forwards, other).set(forwards.back, reversed(other));
    for (const arc of other) taken.add(arc.track);
  }
  if (replaced.size > 0)
    for (const walk of walks) walk.arcs = walk.arcs.flatMap((arc) => replaced.get(arc) ?? arc);
}

function keepsWithin(course: Point[], other: Point[], metres: number): boolean {
  const isNear = (point: Point) => distance(point, nearestOnPolyline(point, other)) < metres;
  if (!isNear(course[course.length - 1])) return false;
  return (course.length > OUTLINE_STEPS ? resample(course, OUTLINE_STEPS) : course).every(isNear);
}

/** Another way from one end of the track to the other, of which each part lies within `width` of the other. */
function detourOf(track: Edge, arcsFrom: (node: Node) => Arc[], width: number): Arc[] | undefined {
  const { from, to, course } = track;
  const goOn = (path: Arc[], at: Node): Arc[] | undefined => {
    if (at === to) return keepsWithin(course, courseAlong(path), width) ? path : undefined;
    for (const arc of path.length < MAX_TRACKS_ALONG ? arcsFrom(at) : []) {
      const isNew = arc.head !== at && path.every(({ tail }) => tail !== arc.head);
      const found = isNew && keepsWithin(arc.course, course, width) && goOn([...path, arc], arc.head);
      if (found) return found;
    }
    return undefined;
  };
  return goOn([], from);
}

function moveToMiddle(arc: Arc, other: Point[]): void {
  const steps = Math.max(arc.track.course.length, other.length);
  const beside = resample(other, steps);
  const middle = resample(arc.course, steps).map((point, index) => between(point, beside[index]));
  arc.track.course = arc.isForwards ? middle : middle.reverse();
}

/**
 * Where a line has several ways between two stations and no station lies on them, a rider needs only one.
 *
 * The way that is busiest with all lines' trips stays, so that lines choose alike.
 */
export function closeBubbles(walks: Walk[], unit: number): void {
  const trips = tripsByTrack(walks);
  const loadOf = (hop: Arc[]) => Math.min(...hop.map(({ track }) => trips.get(track) ?? 0));
  for (const ofLine of groupBy(walks, ({ service }) => service.line).values()) {
    const hopsOf = ofLine.map(({ arcs }) => sectionsOf(arcs, ({ station }) => station !== undefined));
    // Each way that has been seen, and the one that takes its place.
    const known = new DefaultMap<Node, DefaultMap<Node, [Arc[], Arc[]][]>>(mapOfLists);
    const wayFor = (hop: Arc[]): Arc[] => {
      const [{ tail: from }, { head: to }] = [hop[0], hop[hop.length - 1]];
      const others = known.of(from).of(to);
      const same = others.find(
        ([seen]) => seen.length === hop.length && seen.every((arc, at) => arc === hop[at]),
      );
      if (same) return same[1];
      const way = others.map(([, kept]) => kept).find((other) => areBeside(hop, other, unit)) ?? hop;
      others.push([hop, way]);
      const back = known.of(to).of(from);
      back.push([reversed(hop), reversed(way)]);
      return way;
    };
    const loaded = hopsOf.flat().map((hop) => ({ hop, load: loadOf(hop) }));
    for (const { hop } of loaded.sort((a, b) => b.load - a.load)) wayFor(hop);
    const ways = hopsOf.map((hops) => hops.map(wayFor));
    const waysBack = oneWayPairs(ways, unit);
    ofLine.forEach((walk, index) => (walk.arcs = ways[index].flatMap((hop) => waysBack.get(hop) ?? hop)));
  }
}

/** Of a pair of one-way streets with stops in only one, that one stands for both. Gives the new way of each hop in the other. */
function oneWayPairs(walks: Arc[][][], unit: number): Map<Arc[], Arc[]> {
  const used = new Set(walks.flat(2));
  // A loop at the end of a line is no such pair: it meets the two-way street only once.
  const twoWay = new Set([...used].flatMap(({ back, tail }) => (used.has(back) ? tail : [])));
  const isOneWay = (hop: Arc[]) =>
    hop.some(({ back, track }) => track.way === "street" && !used.has(back)) &&
    twoWay.has(hop[0].tail) &&
    twoWay.has(hop[hop.length - 1].head);
  const onwards = groupBy(
    walks.flatMap((hops) => hops.map((_, step) => hops.slice(step, step + MAX_HOPS_BACK))),
    ([[{ tail }]]) => tail,
  );
  const [pairs, kept] = [new Map<Arc[], Arc[]>(), new Set<Arc[]>()];
  for (const hop of new Set(walks.flat().filter(isOneWay))) {
    for (const hops of kept.has(hop) ? [] : (onwards.get(hop[hop.length - 1].head) ?? [])) {
      const back = hops.slice(0, hops.findIndex((arcs) => arcs.at(-1)?.head === hop[0].tail) + 1);
      if (back.length < 2 || back.some((other) => other === hop || pairs.has(other))) continue;
      const way = reversed(back.flat());
      const isDetour = lengthOf(courseAlong(way)) > MAX_DETOUR * lengthOf(courseAlong(hop));
      if (isDetour || !areBeside(hop, way, unit)) continue;
      pairs.set(hop, way);
      for (const other of back) kept.add(other);
    }
  }
  return pairs;
}

function areBeside(one: Arc[], other: Arc[], unit: number): boolean {
  const [a, b] = [one, other].map(courseAlong);
  const span = distance(a[0], a[a.length - 1]);
  const width = Math.max(MAX_WIDTH.mergeDistances * unit, MAX_WIDTH.shareOfHop * span);
  return keepsWithin(a, b, width) && keepsWithin(b, a, width);
}

function tripsByTrack(walks: Walk[]): Map<Edge, number> {
  const trips = new Map<Edge, number>();
  for (const { service, arcs } of walks) for (const { track } of arcs) addTo(trips, track, service.trips);
  return trips;
}
