/**
 * Finds the stations that a hop without a shape passes without calling. A hop is taken for an express if tracks
 * join its ends without much of a detour. How much depends on what the runs on those tracks show.
 */
import type { Hop } from "./hops.js";
import { angleAt, distance } from "./plane.js";
import type { Railway } from "./railway.js";

/** A path's length over the straight line. */
export interface Stretches {
  /** Runs make all of the path's turns. */
  travelled: number;
  /** Some turn is made by no run, and is gentle. */
  plausible: number;
  /** The hop's own line comes back by the path. Beyond this stretch, the two are the sides of a loop. */
  loop: number;
}

const MAX_UNSEEN_TURN_DEGREES = 35;
const MAX_SKETCH_STRETCH = 1.2;

export function guessPath(railway: Railway, hop: Hop, stretches: Stretches): number[] | undefined {
  const limit = (stretch: number) =>
    hop.length * Math.min(stretch, hop.isSketched ? MAX_SKETCH_STRETCH : Infinity);
  const pointOf = (station: number) => railway.stations[station].point;
  const isTravelled = (before: number, at: number, next: number) =>
    (railway.linesTurning(before, at, next) ?? railway.linesTurning(next, at, before)) !== undefined;
  const isPlausible = (before: number, at: number, next: number) =>
    isTravelled(before, at, next) ||
    angleAt(pointOf(at), pointOf(before), pointOf(next)) >= 180 - MAX_UNSEEN_TURN_DEGREES;
  const found =
    shortestPath(railway, hop, limit(stretches.travelled), isTravelled) ??
    shortestPath(railway, hop, limit(stretches.plausible), isPlausible);
  return found && (found.length <= limit(stretches.loop) || !closesLoop(railway, hop, found.path))
    ? found.path
    : undefined;
}

function closesLoop(railway: Railway, hop: Hop, path: number[]): boolean {
  const skipped = new Set(path.slice(1, -1));
  return hop.uses.every(({ run, step }) => {
    if (run.stations.some((station) => skipped.has(station))) return true;
    const [first, second, third] = run.stations[step] === hop.from ? path : path.toReversed();
    return (
      !railway.linesTurning(first, second, third) && railway.linesTurning(third, second, first)?.has(run.line)
    );
  });
}

interface Walk {
  path: number[];
  length: number;
  /** With the straight line that is left to the goal. */
  estimate: number;
}

/** A* over directed tracks. It sees only the ellipse that `maxLength` leaves, so a plain list does for its queue. */
function shortestPath(
  railway: Railway,
  { from, to, length }: Hop,
  maxLength: number,
  mayTurn: (before: number, at: number, next: number) => boolean,
): Walk | undefined {
  const pointOf = (station: number) => railway.stations[station].point;
  const queue: Walk[] = [{ path: [from], length: 0, estimate: length }];
  const done = new Set<string>();
  for (let walk = queue.pop(); walk; walk = queue.pop()) {
    const { path } = walk;
    const [before, at] = [path.at(-2), path[path.length - 1]];
    if (at === to) return walk;
    if (done.has(`${before}>${at}`)) continue;
    done.add(`${before}>${at}`);
    for (const next of railway.neighboursOf(at)) {
      const length = walk.length + distance(pointOf(at), pointOf(next));
      const estimate = length + distance(pointOf(next), pointOf(to));
      if (estimate > maxLength || path.includes(next)) continue;
      if (before === undefined ? next === to : !mayTurn(before, at, next)) continue;
      const place = queue.findLastIndex((other) => other.estimate >= estimate) + 1;
      queue.splice(place, 0, { path: [...path, next], length, estimate });
    }
  }
  return undefined;
}
