/** New polylines from old ones. Each has at least two points. */
import simplifyPolyline from "simplify-js";
import { between, distance, type Point } from "./point.js";
import { distanceToSegment, lengthOf, nearestShare } from "./polyline.js";

/** Douglas and Peucker's method: drops points while the line moves by less than `tolerance`. */
export const simplify = <Kind extends Point>(points: Kind[], tolerance: number): Kind[] =>
  simplifyPolyline(points, tolerance, true) as Kind[];

function locate(points: Point[], along: number): { point: Point; next: number } {
  let remaining = Math.max(0, along);
  for (let next = 1; next < points.length; next++) {
    const length = distance(points[next - 1], points[next]);
    if (length > remaining)
      return { point: between(points[next - 1], points[next], remaining / length), next };
    remaining -= length;
  }
  return { point: points[points.length - 1], next: points.length - 1 };
}

export const pointAlong = (points: Point[], along: number): Point => locate(points, along).point;

/** The part between two distances from the start. */
export function slice(points: Point[], from: number, to = Infinity): Point[] {
  const [start, end] = [locate(points, from), locate(points, to)];
  return [start.point, ...points.slice(start.next, end.next), end.point];
}

/** `steps` + 1 points at even distances, with the same two ends. */
export function resample(points: Point[], steps: number): Point[] {
  const step = lengthOf(points) / steps;
  const samples = [points[0]];
  let ahead = step;
  for (let next = 1; next < points.length; next++) {
    const length = distance(points[next - 1], points[next]);
    for (; ahead < length && samples.length < steps; ahead += step) {
      samples.push(between(points[next - 1], points[next], ahead / length));
    }
    ahead -= length;
  }
  while (samples.length <= steps) samples.push(points[points.length - 1]);
  return samples;
}

/** Evenly spaced points, about `step` apart. */
export const sampleEvery = (points: Point[], step: number, leastSteps = 1): Point[] =>
  resample(points, Math.max(leastSteps, Math.round(lengthOf(points) / step)));

/** The same line, with no piece longer than `longest`. */
export function subdivided(points: Point[], longest: number): Point[] {
  return points.flatMap((point, index) => {
    if (index === 0) return point;
    const steps = Math.ceil(distance(points[index - 1], point) / longest) || 1;
    return Array.from({ length: steps }, (_, step) => between(points[index - 1], point, (step + 1) / steps));
  });
}

/** Moves each inner point halfway to the middle of its neighbours, so many times. The points should be evenly spaced. */
export function smooth(points: Point[], times: number): Point[] {
  const result = points.map(({ x, y }) => ({ x, y }));
  for (let time = 0; time < times; time++) {
    let { x, y } = result[0];
    for (let index = 1; index < result.length - 1; index++) {
      const [point, after] = [result[index], result[index + 1]];
      const [newX, newY] = [(x + 2 * point.x + after.x) / 4, (y + 2 * point.y + after.y) / 4];
      ({ x, y } = point);
      point.x = newX;
      point.y = newY;
    }
  }
  return result;
}

/** Where the line comes nearest to `point`: how far along it, and how far off. */
export function nearestPlace(points: Point[], point: Point): { along: number; offset: number } {
  const nearest = { along: 0, offset: Infinity };
  let passed = 0;
  for (let next = 1; next < points.length; next++) {
    const [a, b] = [points[next - 1], points[next]];
    const [length, offset] = [distance(a, b), distanceToSegment(point, a, b)];
    if (offset < nearest.offset) {
      nearest.along = passed + length * nearestShare(point, a, b);
      nearest.offset = offset;
    }
    passed += length;
  }
  return nearest;
}

/** How many units along a line make up for one unit to its side, when its end is moved. */
const RAMP = 2;

/** The line, changed near its two ends so that it runs from `from` to `to` without a hook or a sharp step. */
export function withEnds(points: Point[], from: Point, to: Point): Point[] {
  const length = lengthOf(points);
  const lengthToDrop = (outwards: Point[], end: Point): number => {
    const gap = distance(outwards[0], end);
    if (gap === 0) return 0;
    const head = slice(outwards, 0, Math.min(RAMP * gap, length / 2));
    const { along, offset } = nearestPlace(head, end);
    // An end that lies straight before the line only lengthens it.
    const aside = along > 0 ? offset : distanceToSegment(outwards[0], end, head[head.length - 1]);
    return along + RAMP * aside;
  };
  const [first, last] = [lengthToDrop(points, from), lengthToDrop(points.toReversed(), to)];
  if (first + last >= length) return [from, to];
  const kept = slice(points, first, length - last);
  return [from, ...kept.slice(first > 0 ? 0 : 1, last > 0 ? undefined : -1), to];
}
