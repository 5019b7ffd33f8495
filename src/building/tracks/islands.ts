/** Closes the narrow space between a track and another way between its two nodes, such as two carriageways that drift apart. */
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
  tripsByTrack,
  type Walk,
} from "./graph.js";
import { REACH } from "./tolerances.js";

/** In merge distances. Beside a one-way or short track, an island this wide is closed too. */
const WIDE_ISLAND = { exact: 2, generalised: 2.5 };
const SHORT_SIDE = 8;
/** Boats keep to no lane, and two courses across open water are the same way though they lie far apart. */
const OPEN_WATER = 5;
const MAX_TRACKS_ALONG = 8;
const OUTLINE_STEPS = 40;

/** The less used side goes. Unless it `generalises`, no course ends up farther from its track than it may stray anyway. */
export function closeIslands(walks: Walk[], unitOf: (track: Edge) => number, generalises: boolean): void {
  const { leaving, linesOn } = graphOf(walks);
  const isFork = (node: Node) => leaving.of(node).length > 2;
  const replaced = new Map<Arc, Arc[]>();
  const taken = new Set<Edge>();

  for (const [track] of [...tripsByTrack(walks)].sort(([, a], [, b]) => a - b)) {
    const { from, to, forwards, course } = track;
    if (from === to || taken.has(track) || !(isFork(from) || isFork(to))) continue;
    const unit = unitOf(track);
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

export function keepsWithin(course: Point[], other: Point[], metres: number): boolean {
  const isNear = (point: Point) => distance(point, nearestOnPolyline(point, other)) < metres;
  return (
    isNear(course[course.length - 1]) &&
    (course.length > OUTLINE_STEPS ? resample(course, OUTLINE_STEPS) : course).every(isNear)
  );
}

/** Another way from one end of the track to the other, of which each part lies within `width` of the other. */
function detourOf(
  { from, to, course }: Edge,
  arcsFrom: (node: Node) => Arc[],
  width: number,
): Arc[] | undefined {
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
