import { toMercator } from "../../model/geometry.js";
import type { Position } from "../../model/instance.js";

/** In metres on the ground. */
export type Point = [x: number, y: number];

export interface Plane {
  toPoint: (position: Position) => Point;
  toPosition: (point: Point) => Position;
}

const RADIANS = Math.PI / 180;
const [METRES_PER_DEGREE] = toMercator([1, 0]);

/** Web Mercator, so that angles are those of the map, scaled to be true at the mean latitude of `positions`. */
export function planeAround(positions: Position[]): Plane {
  if (positions.some(([x, y]) => Math.abs(x) > 180 || Math.abs(y) > 90)) {
    return { toPoint: (position) => position, toPosition: (point) => point };
  }
  const latitude = positions.reduce((sum, [, y]) => sum + y, 0) / positions.length;
  const scale = Math.cos(latitude * RADIANS);
  return {
    toPoint(position) {
      const [x, y] = toMercator(position);
      return [x * scale, y * scale];
    },
    toPosition(point) {
      const [x, y] = point.map((metres) => metres / scale / METRES_PER_DEGREE);
      return [roundDegrees(x), roundDegrees(Math.atan(Math.sinh(y * RADIANS)) / RADIANS)];
    },
  };
}

/** To about ten centimetres. */
export const roundDegrees = (degrees: number): number => Math.round(degrees * 1e6) / 1e6;

export const distance = (a: Point, b: Point): number => Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);

export function between(a: Point, b: Point, share: number): Point {
  return [a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share];
}

/** Where on the segment from `a` to `b` it is nearest to `point`, from 0 to 1. */
export function nearestShare(a: Point, b: Point, point: Point): number {
  const dx = b[0] - a[0];
  const dy = b[1] - a[1];
  const share = ((point[0] - a[0]) * dx + (point[1] - a[1]) * dy) / (dx * dx + dy * dy);
  return share > 0 ? Math.min(share, 1) : 0;
}

/** The angle at `corner` between the directions to `a` and to `b`, from 0 to 180 degrees. */
export function angleAt(corner: Point, a: Point, b: Point): number {
  const [toA, toB] = [a, b].map(([x, y]) => Math.atan2(y - corner[1], x - corner[0]));
  const angle = Math.abs(toA - toB) / RADIANS;
  return Math.min(angle, 360 - angle);
}

export function lengthOf(course: Point[]): number {
  return course.reduce((sum, point, index) => (index > 0 ? sum + distance(course[index - 1], point) : 0), 0);
}

/** The rest of a course after `metres` along it. */
export function after(course: Point[], metres: number): Point[] {
  let remaining = metres;
  for (let next = 1; next < course.length; next++) {
    const length = distance(course[next - 1], course[next]);
    if (length > remaining)
      return [between(course[next - 1], course[next], remaining / length), ...course.slice(next)];
    remaining -= length;
  }
  return course.slice(-1);
}

/** Douglas and Peucker's method: drops points while the course moves by less than `tolerance`. */
export function simplify(course: Point[], tolerance: number): Point[] {
  const kept = new Set([0, course.length - 1]);
  const spans = [[0, course.length - 1]];
  for (let span = spans.pop(); span; span = spans.pop()) {
    const [a, b] = span.map((index) => course[index]);
    let [farthest, most] = [-1, tolerance];
    for (let index = span[0] + 1; index < span[1]; index++) {
      const offset = distance(course[index], between(a, b, nearestShare(a, b, course[index])));
      if (offset > most) [farthest, most] = [index, offset];
    }
    if (farthest < 0) continue;
    kept.add(farthest);
    spans.push([span[0], farthest], [farthest, span[1]]);
  }
  return course.filter((_, index) => kept.has(index));
}
