/**
 * Decides which hops are tracks. Short hops go first; a longer one that runs along tracks which are already
 * there is an express, and uses them.
 */
import { followShape, type Followed } from "./followShape.js";
import { guessPath, type Stretches } from "./guessPath.js";
import { hopsOf, type Hop } from "./hops.js";
import type { Plane, Point } from "./plane.js";
import { Railway } from "./railway.js";
import { pairKey, type Run, type Station, type Way } from "./run.js";

interface Tolerance extends Stretches {
  /** A shape that comes this near to a station passes through it. */
  nearMetres: number;
}

// Rails are few and far apart, so a train that skips stations has little choice. Streets are everywhere.
const ON_RAILS: Tolerance = { nearMetres: 100, travelled: 1.4, plausible: 1.25 };
const IN_STREETS: Tolerance = { nearMetres: 40, travelled: 1.25, plausible: 1.15 };
const ON_STREET_LEVEL: Way[] = ["tram", "road", "other"];

export interface LaidTracks {
  /** For each run, its stations with those that it passes without calling. */
  paths: Map<Run, number[]>;
  /** By `pairKey`, for the tracks that have a shape. */
  courses: Map<number, { from: number; points: Point[] }>;
}

export function layTracks(runs: Run[], stations: Station[], plane: Plane): LaidTracks {
  const laid: LaidTracks = { paths: new Map(), courses: new Map() };
  for (const way of new Set(runs.map((run) => run.way))) {
    const ofWay = runs.filter((run) => run.way === way);
    const tolerance = ON_STREET_LEVEL.includes(way) ? IN_STREETS : ON_RAILS;
    const railway = new Railway(stations);
    for (const run of ofWay) railway.addTurns(run, run.stations);
    const hopPaths = new Map<number, number[]>();
    const pathOf = (from: number, to: number) => {
      const path = hopPaths.get(pairKey(from, to)) ?? [from, to];
      return path[0] === from ? path : path.toReversed();
    };
    for (const hop of hopsOf(ofWay, stations, plane).sort((a, b) => a.length - b.length)) {
      hopPaths.set(pairKey(hop.from, hop.to), layHop(railway, hop, tolerance, laid.courses));
      for (const { run, step } of hop.uses) {
        const around = run.stations.slice(Math.max(0, step - 1), step + 3);
        railway.addTurns(run, withPassed(around, pathOf));
      }
    }
    for (const run of ofWay) laid.paths.set(run, withPassed(run.stations, pathOf));
  }
  return laid;
}

function withPassed(calls: number[], pathOf: (from: number, to: number) => number[]): number[] {
  return calls.flatMap((station, step) =>
    step === 0 ? [station] : pathOf(calls[step - 1], station).slice(1),
  );
}

/** Gives the hop's path, and lays the track that it lacks, if any. */
function layHop(railway: Railway, hop: Hop, tolerance: Tolerance, courses: LaidTracks["courses"]): number[] {
  if (hop.courses.length === 0) {
    const path = guessPath(railway, hop, tolerance);
    if (!path) railway.lay(hop.from, hop.to);
    return path ?? [hop.from, hop.to];
  }
  const tries = hop.courses.map((course) => followShape(railway, hop, course, tolerance.nearMetres));
  const { path, gap }: Followed = tries.find((followed) => !followed.gap) ?? tries[0];
  if (gap) {
    const [from, to] = path.slice(gap.step);
    railway.lay(from, to, gap.course);
    if (!courses.has(pairKey(from, to))) courses.set(pairKey(from, to), { from, points: gap.course });
  }
  return path;
}
