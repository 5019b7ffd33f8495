import { disc, gapBetween } from "../../geometry/capsule.js";
import { distance, ORIGIN } from "../../geometry/point.js";
import { radiusOf, Router } from "./Router.js";
import { dropStaleCourses, isSamePlace, shiftsOf, type Sketch } from "./sketch.js";

/** In steps: two nodes that are nearer look like one. */
const LEAST_GAP = 0.5;

/**
 * Drops the courses of tracks whose ends have moved, or that a moved node now lies on. Of two nodes that have come
 * to one place, the one that moved loses it, unless only that one is `firm`. Gives those pairs, the loser first.
 */
export function clearWay(sketch: Sketch, firm = new Set<number>()): [number, number][] {
  const { graph, places } = sketch;
  const shifts = shiftsOf(sketch);
  const collisions: [number, number][] = [];
  dropStaleCourses(sketch);
  if (shifts.every((shift) => isSamePlace(shift, ORIGIN))) return collisions;
  const router = new Router(sketch);
  for (const [node, at] of places.entries()) {
    if (!at) continue;
    const mark = disc(at, radiusOf(graph, node));
    for (const { owner, shape } of router.near([at], mark.radius + LEAST_GAP)) {
      const { from, to } = owner < 0 ? { from: ~owner, to: ~owner } : graph.topology.tracks[owner];
      if (!places[node] || from === node || to === node || isSamePlace(shifts[node], shifts[from])) continue;
      if (owner >= 0 && gapBetween(mark, shape) < 0) router.setCourse(owner, undefined);
      if (owner >= 0 || distance(at, shape.from) >= LEAST_GAP || isSamePlace(shifts[node], ORIGIN)) continue;
      const pair: [number, number] = firm.has(node) && !firm.has(from) ? [from, node] : [node, from];
      collisions.push(pair);
      router.setPlace(pair[0], undefined);
    }
  }
  dropStaleCourses(sketch);
  return collisions;
}
