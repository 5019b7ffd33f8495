/** Finds the stations that a hop passes without calling, where its shape shows them. */
import type { Hop } from "./hops.js";
import { distance, lengthOf, metresAlong, slice, type Point } from "./plane.js";
import type { Railway } from "./railway.js";

// A shape with few points cuts the corners of the rails, so it counts as near from farther away.
const SLACK_PER_SEGMENT = 0.04;
// A track that the hop uses takes it forwards by at least this share of the track's length.
const MIN_ADVANCE = 0.7;
// Tracks that lead only part of the way may be another line's, running close by. They must fit this much better.
const PART_WAY_STRICTNESS = 4;

interface Reach {
  path: number[];
  metres: number;
}

/** The path of tracks from end to end of the hop whose stations all lie on `course`, in order. */
export function followShape(
  railway: Railway,
  hop: Hop,
  course: Point[],
  nearMetres: number,
): number[] | undefined {
  const place = (station: number) =>
    station === hop.to
      ? lengthOf(course)
      : metresAlong(course, railway.stoppingPointsOf(station), nearMetres, SLACK_PER_SEGMENT);
  const { path } = reach(railway, hop.from, place, hop.to);
  return path.at(-1) === hop.to ? path : undefined;
}

/** The tracks that the hop uses from either end, and its course between them, for which there is no track. */
export function followPartWay(
  railway: Railway,
  hop: Hop,
  course: Point[],
  nearMetres: number,
): { start: number[]; gap: Point[]; end: number[] } {
  const reachFrom = (first: number, along: Point[], barred: number[]) => {
    // A station just short of the far end is another level or platform of it.
    const last = lengthOf(along) - PART_WAY_STRICTNESS * nearMetres;
    return reach(railway, first, (station) => {
      const metres = metresAlong(along, railway.stoppingPointsOf(station), nearMetres / PART_WAY_STRICTNESS);
      return metres !== undefined && metres < last && !barred.includes(station) ? metres : undefined;
    });
  };
  const start = reachFrom(hop.from, course, [hop.to]);
  const backwards = slice(course, start.metres).reverse();
  const end = reachFrom(hop.to, backwards, start.path);
  return { start: start.path, gap: slice(backwards, end.metres).reverse(), end: end.path.toReversed() };
}

/** The path from `first` that gets farthest along a course; of two such, the one that passes more stations. */
function reach(
  railway: Railway,
  first: number,
  place: (station: number) => number | undefined,
  goal?: number,
): Reach {
  const places = new Map<number, number | undefined>([[first, undefined]]);
  let best: Reach = { path: [first], metres: 0 };
  const waiting = new Map([[first, best]]);
  while (waiting.size > 0) {
    const [station, current] = [...waiting].reduce((a, b) => (a[1].metres <= b[1].metres ? a : b));
    waiting.delete(station);
    best = current;
    if (station === goal) break;
    for (const next of railway.neighboursOf(station)) {
      if (!places.has(next)) places.set(next, place(next));
      const metres = places.get(next);
      const apart = distance(railway.stations[station].point, railway.stations[next].point);
      if (metres === undefined || metres - current.metres <= MIN_ADVANCE * apart) continue;
      if (current.path.length >= (waiting.get(next)?.path.length ?? 0)) {
        waiting.set(next, { path: [...current.path, next], metres });
      }
    }
  }
  return best;
}
