/**
 * Brings the courses of tracks to their stations. The cyclic order at a station comes from the first metres of
 * its tracks, and there a shape misleads: it passes beside the station's point, and two tracks may leave on the
 * same rails and part later. So a track starts with a straight piece, long enough to point where it really goes.
 * Where that would take it far from its shape, only its first metres lean to the side on which it will part.
 */
import { angleAt, distance, lengthOf, pointAlong, sideOffset, simplify, slice, type Point } from "./plane.js";
import type { Station } from "./run.js";

const MIN_STRAIGHT_METRES = 30;
const STRAIGHT_PER_OFFSET = 4;
const MIN_ANGLE_DEGREES = 15;
const MAX_SHORTCUT_METRES = 400;
const PARTED_METRES = 80;
const LEAN_METRES = 15;
const LEAN_RADIANS = 0.04;
const SIMPLIFY_METRES = 4;

export interface RawTrack {
  from: number;
  to: number;
  /** Near the stations at its ends, but not through them. */
  course: Point[];
}

interface Port {
  station: Point;
  /** Leading away from the station. */
  course: Point[];
  length: number;
  straightMetres: number;
  /** Tracks that leave together lean from one heading, by a step to the left for each that parts to their right. */
  lean?: { heading: number; steps: number };
}

/** For each track, the points between its two stations. */
export function joinCourses(tracks: RawTrack[], stations: Station[]): Point[][] {
  const portsAt = stations.map((): Port[] => []);
  const addPort = (index: number, course: Point[]): Port => {
    const [station, length] = [stations[index].point, lengthOf(course)];
    const wanted = Math.max(MIN_STRAIGHT_METRES, STRAIGHT_PER_OFFSET * distance(station, course[0]));
    const port = { station, course, length, straightMetres: Math.min(length / 3, wanted) };
    for (const other of portsAt[index]) part(other, port);
    portsAt[index].push(port);
    return port;
  };
  const ends = tracks.map(({ from, to, course }) => [
    addPort(from, course),
    addPort(to, course.toReversed()),
  ]);
  return ends.map(([start, end]) => {
    const [first, last] = [start.straightMetres, start.length - end.straightMetres];
    const middle = start.course.length > 2 && first < last ? slice(start.course, first, last) : [];
    const simplified = simplify([start.station, ...middle, end.station], SIMPLIFY_METRES).slice(1, -1);
    return [...leanPoint(start), ...simplified, ...leanPoint(end)];
  });
}

const startOf = (port: Port): Point => pointAlong(port.course, port.straightMetres);

/** Makes two tracks straight up to where they are clearly apart, or else as far apart as they get. */
function part(a: Port, b: Port): void {
  if (angleAt(a.station, startOf(a), startOf(b)) >= MIN_ANGLE_DEGREES) return;
  let best = { metres: 0, angle: 0 };
  for (const metres of stepsUpTo(Math.min(a.length, b.length))) {
    const angle = angleAt(a.station, pointAlong(a.course, metres), pointAlong(b.course, metres));
    if (angle > best.angle) best = { metres, angle };
    if (angle >= MIN_ANGLE_DEGREES) break;
  }
  const isFaithful = ({ course }: Port) =>
    simplify(slice(course, 0, best.metres), MAX_SHORTCUT_METRES).length === 2;
  if (!isFaithful(a) || !isFaithful(b)) {
    lean(a, b);
    return;
  }
  for (const port of [a, b]) port.straightMetres = Math.max(port.straightMetres, best.metres);
}

function lean(a: Port, b: Port): void {
  const [shorter, longer] = a.length < b.length ? [a, b] : [b, a];
  const offsets = stepsUpTo(shorter.length).map((metres) =>
    sideOffset(longer.course, pointAlong(shorter.course, metres)),
  );
  const side = Math.sign(
    offsets.find((offset) => Math.abs(offset) > PARTED_METRES) ?? offsets[offsets.length - 1],
  );
  const [x, y] = startOf(a);
  const heading = (a.lean ?? b.lean)?.heading ?? Math.atan2(y - a.station[1], x - a.station[0]);
  shorter.lean = { heading, steps: (shorter.lean?.steps ?? 0) + side };
  longer.lean = { heading, steps: (longer.lean?.steps ?? 0) - side };
}

function leanPoint({ station: [x, y], lean }: Port): Point[] {
  if (!lean) return [];
  const angle = lean.heading + lean.steps * LEAN_RADIANS;
  return [[x + LEAN_METRES * Math.cos(angle), y + LEAN_METRES * Math.sin(angle)]];
}

function stepsUpTo(length: number): number[] {
  const steps: number[] = [];
  for (let metres = MIN_STRAIGHT_METRES; metres < length; metres *= 1.2) steps.push(metres);
  return [...steps, length];
}
