/**
 * Brings the courses of tracks to their stations. The cyclic order at a station comes from the first metres of
 * its tracks, and there a shape misleads: it passes beside the station's point, and two tracks may leave on the
 * same rails and part later. So a track starts with a straight piece, long enough to point where it really goes.
 */
import { after, angleAt, distance, lengthOf, simplify, type Point } from "./plane.js";
import type { Station } from "./run.js";

const MIN_STRAIGHT_METRES = 30;
const STRAIGHT_PER_OFFSET = 4;
const MIN_ANGLE_DEGREES = 15;
const SIMPLIFY_METRES = 4;

export interface RawTrack {
  from: number;
  to: number;
  /** Near the stations at its ends, but not through them. */
  course: Point[];
}

interface Port {
  /** Leading away from the station. */
  course: Point[];
  length: number;
  straightMetres: number;
}

/** For each track, the points between its two stations. */
export function joinCourses(tracks: RawTrack[], stations: Station[]): Point[][] {
  const portsAt = stations.map((): Port[] => []);
  const addPort = (station: number, course: Point[]): Port => {
    const length = lengthOf(course);
    const offset = distance(stations[station].point, course[0]);
    const straightMetres = Math.min(length / 3, Math.max(MIN_STRAIGHT_METRES, STRAIGHT_PER_OFFSET * offset));
    const port = { course, length, straightMetres };
    portsAt[station].push(port);
    return port;
  };
  const ends = tracks.map(({ from, to, course }) => [
    addPort(from, course),
    addPort(to, course.toReversed()),
  ]);
  portsAt.forEach((ports, station) => {
    ports.forEach((port, index) => {
      for (const other of ports.slice(0, index)) part(stations[station].point, port, other);
    });
  });
  return tracks.map(({ from, to }, index) => {
    const [start, end] = ends[index];
    if (start.course.length === 2 || start.straightMetres + end.straightMetres >= start.length) return [];
    const middle = after(after(end.course, end.straightMetres).reverse(), start.straightMetres);
    return simplify([stations[from].point, ...middle, stations[to].point], SIMPLIFY_METRES).slice(1, -1);
  });
}

/** Makes two tracks straight up to where they are clearly apart, or else as far apart as they get. */
function part(station: Point, a: Port, b: Port): void {
  const angleAfter = (metres: number) =>
    angleAt(station, after(a.course, metres)[0], after(b.course, metres)[0]);
  const startOf = (port: Port) => after(port.course, port.straightMetres)[0];
  if (angleAt(station, startOf(a), startOf(b)) >= MIN_ANGLE_DEGREES) return;
  let best = { metres: 0, angle: 0 };
  const shorter = Math.min(a.length, b.length);
  for (
    let metres = MIN_STRAIGHT_METRES;
    metres < 1.2 * shorter && best.angle < MIN_ANGLE_DEGREES;
    metres *= 1.2
  ) {
    const angle = angleAfter(Math.min(metres, shorter));
    if (angle > best.angle) best = { metres: Math.min(metres, shorter), angle };
  }
  for (const port of [a, b]) port.straightMetres = Math.max(port.straightMetres, best.metres);
}
