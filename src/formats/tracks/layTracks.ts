/**
 * Decides which hops are tracks. Short hops go first; a longer one that runs along tracks which are already
 * there is an express, and uses them.
 */
import { followPartWay, followShape } from "./followShape.js";
import { guessPath, type Stretches } from "./guessPath.js";
import { hopsOf, type Hop } from "./hops.js";
import { lengthOf, metresAlong, slice, type Plane } from "./plane.js";
import { Railway, type Course } from "./railway.js";
import { pairKey, type Run, type Station, type Way } from "./run.js";

interface Tolerance extends Stretches {
  /** A shape that comes this near to a station passes through it. */
  nearMetres: number;
  /** How far the way may bend from the straight line of a hop without a shape, as a share of its length. */
  bend: number;
}

// Rails are few and far apart, so a train that skips stations has little choice. Streets are everywhere.
const ON_RAILS: Tolerance = { nearMetres: 100, travelled: 1.4, plausible: 1.25, loop: 1.15, bend: 0.06 };
const ELSEWHERE: Tolerance = { nearMetres: 40, travelled: 1.25, plausible: 1.15, loop: 1.05, bend: 0 };
const RAIL_WAYS: Way[] = ["subway", "rail", "monorail"];
const STREET_WIDTH_METRES = 30;

export interface LaidTracks {
  /** For each run, its stations with those that it passes without calling. */
  paths: Map<Run, number[]>;
  /** By `pairKey`, for the tracks that have a shape. */
  courses: Map<number, Course>;
}

export function layTracks(runs: Run[], stations: Station[], plane: Plane): LaidTracks {
  const laid: LaidTracks = { paths: new Map(), courses: new Map() };
  for (const way of new Set(runs.map((run) => run.way))) {
    const ofWay = runs.filter((run) => run.way === way);
    const railway = new Railway(stations, ofWay);
    const hopPaths = new Map<number, number[]>();
    const withPassed = (calls: number[]) =>
      calls.flatMap((to, step) => {
        const path = step === 0 ? undefined : hopPaths.get(pairKey(calls[step - 1], to));
        return path ? (path[0] === to ? path.toReversed() : path).slice(1) : [to];
      });
    for (const hop of hopsOf(ofWay, stations, plane).sort((a, b) => a.length - b.length)) {
      const path = layHop(railway, hop, way);
      if (path.length === 2) continue;
      hopPaths.set(pairKey(hop.from, hop.to), path);
      for (const { run, step } of hop.uses) {
        railway.addTurns(run, withPassed(run.stations.slice(Math.max(0, step - 1), step + 3)));
      }
    }
    for (const run of ofWay) laid.paths.set(run, withPassed(run.stations));
    for (const [key, course] of railway.courses) if (!laid.courses.has(key)) laid.courses.set(key, course);
  }
  return laid;
}

/** Gives the hop's path, and lays the tracks that it lacks. */
function layHop(railway: Railway, hop: Hop, way: Way): number[] {
  const tolerance = RAIL_WAYS.includes(way) ? ON_RAILS : ELSEWHERE;
  const candidates = () => (way === "other" ? [] : stopsOfItsLines(railway, hop));
  if (hop.courses.length === 0) {
    const points = [hop.from, hop.to].map((station) => railway.stations[station].point);
    return (
      guessPath(railway, hop, tolerance) ??
      layGap(railway, { ...hop, points, bend: tolerance.bend }, candidates())
    );
  }
  for (const course of hop.courses) {
    const path = followShape(railway, hop, course, tolerance.nearMetres);
    if (path) return path;
  }
  const { start, gap, end } = followPartWay(railway, hop, hop.courses[0], tolerance.nearMetres);
  const unused = candidates().filter((station) => !start.includes(station) && !end.includes(station));
  const middle = layGap(railway, { from: start[start.length - 1], to: end[0], points: gap }, unused);
  return [...start.slice(0, -1), ...middle, ...end.slice(1)];
}

/** But for those just before and after the hop, to which it would only turn back. */
function stopsOfItsLines(railway: Railway, { uses }: Hop): number[] {
  const lines = new Set(uses.map(({ run }) => run.line));
  const stops = new Set([...lines].flatMap((line) => [...railway.stationsOf(line)]));
  for (const { run, step } of uses) {
    for (const station of run.stations.slice(Math.max(0, step - 1), step + 3)) stops.delete(station);
  }
  return [...stops];
}

interface Gap extends Course {
  to: number;
  /** Given if the points are no shape, but the straight line. */
  bend?: number;
}

/**
 * Lays tracks along the gap, through those of `candidates` that lie on it. Trains that take turns to skip stations,
 * and buses that stop at other corners on their way back, would otherwise get two tracks on top of each other.
 */
function layGap(railway: Railway, { from, to, points, bend }: Gap, candidates: number[]): number[] {
  const length = lengthOf(points);
  const passed = candidates
    .map((station) => {
      const metres = metresAlong(points, railway.stations[station].platforms, STREET_WIDTH_METRES, bend);
      return { station, metres: metres ?? 0 };
    })
    .filter(({ metres }) => metres > 0 && metres < length)
    .sort((a, b) => a.metres - b.metres);
  const stops = [{ station: from, metres: 0 }, ...passed, { station: to, metres: length }];
  stops.slice(1).forEach((end, index) => {
    const start = stops[index];
    railway.lay(
      start.station,
      end.station,
      bend === undefined ? slice(points, start.metres, end.metres) : undefined,
    );
  });
  return stops.map(({ station }) => station);
}
