import { maxBy } from "../core/model/numbers.js";
import { cross, distance, dot, headingOf, leftOf, minus, moved, type Point } from "./point.js";

/** All points within `radius` of a segment: the shape of a station's mark, a row of text or a piece of bundle. */
export interface Capsule {
  from: Point;
  to: Point;
  radius: number;
}

export interface Box {
  minX: number;
  minY: number;
  maxX: number;
  maxY: number;
}

export function boxOf({ from, to, radius }: Capsule, margin = 0): Box {
  return {
    minX: Math.min(from.x, to.x) - radius - margin,
    minY: Math.min(from.y, to.y) - radius - margin,
    maxX: Math.max(from.x, to.x) + radius + margin,
    maxY: Math.max(from.y, to.y) + radius + margin,
  };
}

/** A shape in a spatial index. */
export interface Entry extends Box {
  shape: Capsule;
  /** The index of whatever it belongs to, or -1. */
  owner: number;
}

export function entryOf(shape: Capsule, owner = -1): Entry {
  const { minX, minY, maxX, maxY } = boxOf(shape);
  return { minX, minY, maxX, maxY, shape, owner };
}

export function boxAround(boxes: Box[]): Box {
  const around = boxOfPoints(boxes.length > 0 ? [] : [{ x: 0, y: 0 }]);
  for (const { minX, minY, maxX, maxY } of boxes) {
    around.minX = Math.min(around.minX, minX);
    around.minY = Math.min(around.minY, minY);
    around.maxX = Math.max(around.maxX, maxX);
    around.maxY = Math.max(around.maxY, maxY);
  }
  return around;
}

export function boxOfPoints(points: Point[], margin = 0): Box {
  let [minX, minY, maxX, maxY] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y } of points) {
    if (x < minX) minX = x;
    if (x > maxX) maxX = x;
    if (y < minY) minY = y;
    if (y > maxY) maxY = y;
  }
  return { minX: minX - margin, minY: minY - margin, maxX: maxX + margin, maxY: maxY + margin };
}

export const middleOf = (box: Box): Point => ({ x: (box.minX + box.maxX) / 2, y: (box.minY + box.maxY) / 2 });

export function isInside(box: Box, outer: Box): boolean {
  return box.minX >= outer.minX && box.minY >= outer.minY && box.maxX <= outer.maxX && box.maxY <= outer.maxY;
}

export function touchesBox(shape: Capsule, { minX, minY, maxX, maxY }: Box): boolean {
  const box = boxOf(shape);
  if (box.maxX < minX || box.minX > maxX || box.maxY < minY || box.minY > maxY) return false;
  // A slanted shape may pass a corner. It then has all four corners on one side.
  const heading = headingOf(shape.from, shape.to);
  const sides = [minX, maxX].flatMap((x) =>
    [minY, maxY].map((y) => cross(heading, minus({ x, y }, shape.from))),
  );
  return Math.min(...sides) < shape.radius && Math.max(...sides) > -shape.radius;
}

export const disc = (centre: Point, radius: number): Capsule => ({ from: centre, to: centre, radius });

/** Not a spread: V8 gives each such copy a hidden class of its own, which makes every collision test slow. */
export const withRadius = ({ from, to }: Capsule, radius: number): Capsule => ({ from, to, radius });

export function capsulesAlong(points: Point[], radius: number): Capsule[] {
  return points.slice(1).map((to, index) => ({ from: points[index], to, radius }));
}

/** Negative where the two overlap. */
export function gapBetween(a: Capsule, b: Capsule): number {
  const cuts = straddles(a, b) && straddles(b, a);
  const square = cuts
    ? 0
    : Math.min(squareTo(a, b.from), squareTo(a, b.to), squareTo(b, a.from), squareTo(b, a.to));
  return Math.sqrt(square) - a.radius - b.radius;
}

/** Whether the second has an end on either side of the first. Pieces of one line may seem to, but for the margin. */
function straddles({ from, to }: Capsule, other: Capsule): boolean {
  const along = minus(to, from);
  return cross(along, minus(other.from, from)) * cross(along, minus(other.to, from)) < -1e-9;
}

/** The square of the distance. It is the innermost step of every collision test, so it calls nothing. */
function squareTo({ from, to }: Capsule, point: Point): number {
  const dx = to.x - from.x;
  const dy = to.y - from.y;
  const x = point.x - from.x;
  const y = point.y - from.y;
  const ahead = x * dx + y * dy;
  const share = ahead <= 0 ? 0 : Math.min(1, ahead / (dx * dx + dy * dy));
  return (x - share * dx) ** 2 + (y - share * dy) ** 2;
}

/** An earlier axis wins unless a later one makes the pill this much smaller. */
const CLEARLY_SMALLER = 0.9;

/** A small capsule around some points, along one of `axes` or along the points' own longest reach. */
export function pillAround(points: Point[], axes: Point[], padding: number): Capsule {
  const farthest = (from: Point) => maxBy(points, (point) => distance(from, point));
  const end = farthest(points[0]);
  const areaOf = ({ from, to, radius }: Capsule) => radius * (2 * distance(from, to) + Math.PI * radius);
  return [...axes, headingOf(end, farthest(end))]
    .map((axis) => pillAlong(axis, points, padding))
    .reduce((best, pill) => (areaOf(pill) < CLEARLY_SMALLER * areaOf(best) ? pill : best));
}

function pillAlong(axis: Point, points: Point[], padding: number): Capsule {
  const [origin] = points;
  const sideways = points.map((point) => cross(minus(point, origin), axis));
  const left = sideways.reduce((a, b) => Math.max(a, b));
  const right = sideways.reduce((a, b) => Math.min(a, b));
  const [middle, thickness] = [(left + right) / 2, (left - right) / 2];
  let [start, end] = [Infinity, -Infinity];
  points.forEach((point, index) => {
    const along = dot(minus(point, origin), axis);
    const slack = Math.sqrt(Math.max(0, thickness ** 2 - (sideways[index] - middle) ** 2));
    [start, end] = [Math.min(start, along + slack), Math.max(end, along - slack)];
  });
  if (start > end) start = end = (start + end) / 2;
  const base = moved(origin, leftOf(axis), middle);
  return { from: moved(base, axis, start), to: moved(base, axis, end), radius: thickness + padding };
}
