import { isBeyondDegrees, toMercator } from "../../geometry/projection.js";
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
  if (positions.some(isBeyondDegrees)) {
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

/** The part of a course between two distances along it. It has at least two points. */
export function slice(course: Point[], fromMetres: number, toMetres = Infinity): Point[] {
  const [start, end] = [locate(course, fromMetres), locate(course, toMetres)];
  return [start.point, ...course.slice(start.next, end.next), end.point];
}

export const pointAlong = (course: Point[], metres: number): Point => locate(course, metres).point;

function locate(course: Point[], metres: number): { point: Point; next: number } {
  let remaining = metres;
  for (let next = 1; next < course.length; next++) {
    const length = distance(course[next - 1], course[next]);
    if (length > remaining)
      return { point: between(course[next - 1], course[next], remaining / length), next };
    remaining -= length;
  }
  return { point: course[course.length - 1], next: course.length - 1 };
}

/**
 * How far along a course it passes nearest to one of the points, if that is within `nearMetres`. In the middle
 * of a segment, `slack` times the segment's length is allowed on top.
 */
export function metresAlong(
  course: Point[],
  points: Point[],
  nearMetres: number,
  slack = 0,
): number | undefined {
  let found: number | undefined;
  let [least, passed] = [Infinity, 0];
  for (let next = 1; next < course.length; next++) {
    const [a, b] = [course[next - 1], course[next]];
    const length = distance(a, b);
    for (const point of points) {
      const share = nearestShare(a, b, point);
      const offset = distance(point, between(a, b, share));
      if (offset < least && offset <= nearMetres + slack * length * 4 * share * (1 - share)) {
        [found, least] = [passed + share * length, offset];
      }
    }
    passed += length;
  }
  return found;
}

/** How far a point lies to the left of a course; negative if it lies to the right. */
export function sideOffset(course: Point[], point: Point): number {
  let nearest = Infinity;
  for (let next = 1; next < course.length; next++) {
    const [a, b] = [course[next - 1], course[next]];
    const offset = distance(point, between(a, b, nearestShare(a, b, point)));
    const isLeft = (b[0] - a[0]) * (point[1] - a[1]) > (b[1] - a[1]) * (point[0] - a[0]);
    if (offset < Math.abs(nearest)) nearest = isLeft ? offset : -offset;
  }
  return nearest;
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
