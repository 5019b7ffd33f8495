/** Finds the stations that a hop passes without calling, where its shape shows them. */
import type { Hop } from "./hops.js";
import { after, between, distance, lengthOf, nearestShare, type Point } from "./plane.js";
import type { Railway } from "./railway.js";

// A shape with few points cuts the corners of the rails, so it counts as near from farther away.
const SLACK_PER_SEGMENT = 0.04;
// A track that the hop uses takes it forwards by at least this share of the track's length.
const MIN_ADVANCE = 0.7;

export interface Followed {
  /** From the hop's `from` to its `to`. */
  path: number[];
  /** Where the shape leaves the tracks that there are, between `path[step]` and the next station. */
  gap?: { step: number; course: Point[] };
}

/** Follows tracks from both ends of the hop for as long as their stations lie on `course`, in order. */
export function followShape(
  railway: Railway,
  { from, to }: Hop,
  course: Point[],
  nearMetres: number,
): Followed {
  const forwards = reach(railway, from, to, course, nearMetres);
  if (forwards.path.at(-1) === to) return { path: forwards.path };
  const rest = after(course, forwards.metres).reverse();
  const last = forwards.path[forwards.path.length - 1];
  const backwards = reach(railway, to, last, rest, nearMetres, forwards.path.slice(0, -1));
  const ending = backwards.path.toReversed();
  if (ending[0] === last) return { path: [...forwards.path, ...ending.slice(1)] };
  const gap = { step: forwards.path.length - 1, course: after(rest, backwards.metres).reverse() };
  return { path: [...forwards.path, ...ending], gap };
}

interface Reach {
  path: number[];
  metres: number;
}

/** The path from `start` that gets farthest along the course; of two such, the one that passes more stations. */
function reach(
  railway: Railway,
  start: number,
  goal: number,
  course: Point[],
  nearMetres: number,
  barred: number[] = [],
): Reach {
  const metresOf = new Map<number, number | undefined>([[goal, lengthOf(course)]]);
  for (const station of [start, ...barred]) metresOf.set(station, undefined);
  const waiting = new Map<number, Reach>([[start, { path: [start], metres: 0 }]]);
  let best: Reach = { path: [start], metres: 0 };
  while (waiting.size > 0) {
    const [station, current] = [...waiting].reduce((a, b) => (a[1].metres <= b[1].metres ? a : b));
    waiting.delete(station);
    best = current;
    if (station === goal) break;
    for (const next of railway.neighboursOf(station)) {
      if (!metresOf.has(next))
        metresOf.set(next, metresAlong(course, railway.stoppingPointsOf(next), nearMetres));
      const metres = metresOf.get(next);
      const apart = distance(railway.stations[station].point, railway.stations[next].point);
      if (metres === undefined || metres - current.metres <= MIN_ADVANCE * apart) continue;
      if (current.path.length >= (waiting.get(next)?.path.length ?? 0)) {
        waiting.set(next, { path: [...current.path, next], metres });
      }
    }
  }
  return best;
}

/** How far along the course it passes nearest to one of the points, if that is near. */
function metresAlong(course: Point[], points: Point[], nearMetres: number): number | undefined {
  let [found, least, passed]: [number | undefined, number, number] = [undefined, Infinity, 0];
  for (let next = 1; next < course.length; next++) {
    const [a, b] = [course[next - 1], course[next]];
    const length = distance(a, b);
    for (const point of points) {
      const share = nearestShare(a, b, point);
      const offset = distance(point, between(a, b, share));
      const slack = SLACK_PER_SEGMENT * length * 4 * share * (1 - share);
      if (offset < least && offset <= nearMetres + slack) [found, least] = [passed + share * length, offset];
    }
    passed += length;
  }
  return found;
}
