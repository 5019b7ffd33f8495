/** The cheapest octilinear route of up to four segments between two points, by branch and bound. */
import { cross, distance, minus, moved, type Point } from "../../geometry/point.js";
import { segmentIntersection } from "../../geometry/polyline.js";
import { COMPASS, cornerRoom, eighthsOf, isLevel, snapped, turnBetween } from "../measures.js";

export interface RouteEnd {
  at: Point;
  /** By the heading in which the route leaves it. */
  costs: number[];
}

export interface RouteTask {
  ends: [RouteEnd, RouteEnd];
  halfWidth: number;
  /** What its stations need. */
  leastLength: number;
  /** For coming near other things. The flags say whether the segment is the route's first or last. */
  clashCost: (from: Point, to: Point, isFirst: boolean, isLast: boolean) => number;
}

export interface Route {
  points: Point[];
  cost: number;
}

const STEP_COST = 0.35;
/** By eighths of a turn. A track never turns by more than a right angle. */
const BEND_COSTS = [Infinity, 2, 5, Infinity, Infinity];
/** For a segment that is too short for its rounded corners. */
const CRAMP_COST = 7;
/** Stations move together to this share of their gaps, before their track takes a detour to make room. */
const TIGHTEST = 0.75;
/** For each step that they lack beyond that, and for each that their names do. */
const [LACK_COST, NAME_LACK_COST] = [3, 0.3];
/** Level names need this much more track. */
export const LEVEL_STRETCH = 1.5;
const STUB_STEPS = [1, 2, 3, 4, 6, 9];

/** A straight piece from an end of the route to its first bend. Without a heading, it is the end itself. */
interface Stub {
  tip: Point;
  heading?: number;
  cost: number;
  clash?: number;
}

/** The ways from one point to another with at most one bend. */
function* doglegs(from: Point, to: Point): Generator<{ first: number; last: number; corner?: Point }> {
  const [way, exact] = [minus(to, from), snapped(eighthsOf(from, to))];
  if (distance(from, to) < 1e-6) return;
  if (Number.isInteger(exact)) yield { first: exact, last: exact };
  for (let left = Math.ceil(exact) - 2; left < exact; left++) {
    for (let right = Math.floor(exact) + 1; right <= left + 2; right++) {
      const [a, b] = [left & 7, right & 7];
      const area = cross(COMPASS[a], COMPASS[b]);
      yield { first: a, last: b, corner: moved(from, COMPASS[a], cross(way, COMPASS[b]) / area) };
      yield { first: b, last: a, corner: moved(from, COMPASS[b], cross(COMPASS[a], way) / area) };
    }
  }
}

function shapeCost(points: Point[], { halfWidth, leastLength }: RouteTask): number {
  let [cost, total, room] = [0, 0, 0];
  for (let next = 1; next < points.length; next++) {
    const length = distance(points[next - 1], points[next]);
    const wanted = cornerRoom(halfWidth) * (next === 1 || next === points.length - 1 ? 1.4 : 1.8);
    if (points.length > 2) cost += CRAMP_COST * Math.max(0, 1 - length / wanted);
    total += length;
    room += length / (isLevel(eighthsOf(points[next - 1], points[next])) ? LEVEL_STRETCH : 1);
  }
  const lack = Math.max(0, TIGHTEST * leastLength - total);
  return cost + STEP_COST * total + LACK_COST * lack + NAME_LACK_COST * Math.max(0, leastLength - room);
}

/** Nothing if every route costs `limit` or more. */
export function cheapestRoute(task: RouteTask, limit: number): Route | undefined {
  const { ends, leastLength, clashCost } = task;
  const [start, end] = ends;
  const { x, y } = minus(end.at, start.at);
  const [minor, major] = [Math.abs(x), Math.abs(y)].sort((a, b) => a - b);
  const leaving = ({ heading }: Stub, { costs }: RouteEnd, onward: number) =>
    heading === undefined ? costs[onward] : costs[heading] + BEND_COSTS[turnBetween(heading, onward)];
  const stubClash = (stub: Stub, { at }: RouteEnd, isFirst: boolean) =>
    (stub.clash ??= stub.tip === at ? 0 : clashCost(at, stub.tip, isFirst, !isFirst));

  let best: Route | undefined;
  function tryStubs(out: Stub, into: Stub): void {
    const length = distance(start.at, out.tip) + distance(out.tip, into.tip) + distance(into.tip, end.at);
    const least = out.cost + into.cost + STEP_COST * length;
    if (least >= limit) return;
    const stubs = stubClash(out, start, true) + stubClash(into, end, false);
    if (least + stubs >= limit) return;
    const [isFirst, isLast] = [out.heading === undefined, into.heading === undefined];
    for (const { first, last, corner } of doglegs(out.tip, into.tip)) {
      let cost = stubs + leaving(out, start, first) + leaving(into, end, last ^ 4);
      if (corner) cost += BEND_COSTS[turnBetween(first, last)];
      if (cost + STEP_COST * length >= limit) continue;
      const middle = corner ? [out.tip, corner, into.tip] : [out.tip, into.tip];
      const points = [...(isFirst ? [] : [start.at]), ...middle, ...(isLast ? [] : [end.at])];
      cost += shapeCost(points, task);
      for (let next = 1; next < middle.length && cost < limit; next++) {
        const isEnd = next === middle.length - 1;
        cost += clashCost(middle[next - 1], middle[next], isFirst && next === 1, isLast && isEnd);
      }
      const isKnot =
        points.length === 5 && major > 0 && segmentIntersection(start.at, out.tip, into.tip, end.at);
      if (cost < limit - 1e-9 && !isKnot) best = { points, cost: (limit = cost) };
    }
  }
  // Routes with fewer bends come first, as they give the bound that spares most of the others.
  const [noOut, noIn] = ends.map(({ at, costs }): Stub => ({ tip: at, cost: Math.min(...costs) }));
  tryStubs(noOut, noIn);
  const shortest = STEP_COST * distance(start.at, end.at);
  // The halves put a jog in the middle, and the last makes room for many stations between near ends.
  const fitted = [major / 4, major / 2, minor / 2, (major - minor) / 2, leastLength / 3];
  const lengths = [...new Set([...STUB_STEPS, ...fitted.map((steps) => Math.ceil(2 * steps) / 2 || 1)])];
  const stubsAt = ({ at, costs }: RouteEnd, other: Stub): Stub[] =>
    [...COMPASS.keys()]
      .map((heading) => ({ heading, cost: costs[heading] + BEND_COSTS[1] }))
      .filter(({ cost }) => cost + other.cost + shortest < limit)
      .sort((a, b) => a.cost - b.cost)
      .flatMap(({ heading, cost }) =>
        lengths.map((steps) => ({ tip: moved(at, COMPASS[heading], steps), heading, cost })),
      );
  const [outs, ins] = [stubsAt(start, noIn), stubsAt(end, noOut)];
  for (const into of ins) tryStubs(noOut, into);
  for (const out of outs) tryStubs(out, noIn);
  for (const out of outs)
    for (let rank = 0; rank < ins.length && out.cost + ins[rank].cost + shortest < limit; rank++)
      tryStubs(out, ins[rank]);
  return best;
}
