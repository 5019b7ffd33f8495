// Left and right in this file rest on y growing downwards.
import type { Point } from "../core/model/projection.js";

export type { Point };

export const ORIGIN: Point = { x: 0, y: 0 };

export const minus = (a: Point, b: Point): Point => ({ x: a.x - b.x, y: a.y - b.y });
export const times = (a: Point, factor: number): Point => ({ x: a.x * factor, y: a.y * factor });
export const dot = (a: Point, b: Point): number => a.x * b.x + a.y * b.y;
/** Positive if `b` points to the right of `a`. */
export const cross = (a: Point, b: Point): number => a.x * b.y - a.y * b.x;
export const distance = (a: Point, b: Point): number => Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);
export const leftOf = (heading: Point): Point => ({ x: heading.y, y: -heading.x });

export function moved(point: Point, vector: Point, factor = 1): Point {
  return { x: point.x + vector.x * factor, y: point.y + vector.y * factor };
}

export function between(a: Point, b: Point, share = 0.5): Point {
  return { x: a.x + (b.x - a.x) * share, y: a.y + (b.y - a.y) * share };
}

/** The unit vector from one point to another; east if they coincide. */
export function headingOf(from: Point, to: Point): Point {
  const length = distance(from, to);
  return length < 1e-9 ? { x: 1, y: 0 } : { x: (to.x - from.x) / length, y: (to.y - from.y) / length };
}

export const unit = (vector: Point): Point => headingOf(ORIGIN, vector);

export function centreOf(points: Point[]): Point {
  const sum = points.reduce((total, point) => moved(total, point), { x: 0, y: 0 });
  return times(sum, 1 / points.length);
}

/** The angle at `corner` between the directions to `a` and to `b`, from 0 to 180 degrees. */
export function angleAt(corner: Point, a: Point, b: Point): number {
  const [toA, toB] = [minus(a, corner), minus(b, corner)];
  return (Math.abs(Math.atan2(cross(toA, toB), dot(toA, toB))) * 180) / Math.PI;
}

/** Rises from 0 to 1, flat at both ends. */
export const ease = (share: number): number => share * share * (3 - 2 * share);
