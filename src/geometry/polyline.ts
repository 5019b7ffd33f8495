import { clamp, minBy } from "../core/model/numbers.js";

import { boxOf, type Capsule } from "./capsule.js";
import { between, cross, distance, dot, headingOf, leftOf, moved, type Point, times, unit } from "./point.js";

/** A point on a curve, and the way the curve runs there. */
export interface Pose {
  point: Point;
  heading: Point;
}

/** A sample of a curve. One without a tangent is a corner. */
export interface CurvePoint extends Point {
  /** Either way along the curve. */
  tangent?: Point;
}

/** The point of an offset curve, to the left of a pose. `slope` is the rate at which the offset grows there. */
export function beside({ point, heading }: Pose, offset: number, slope = 0): CurvePoint {
  const tangent = slope === 0 ? heading : unit(moved(heading, leftOf(heading), slope));
  return { x: point.x + heading.y * offset, y: point.y - heading.x * offset, tangent };
}

/** A bar across a curve, which reaches as far to either side. */
export function barAcross(pose: Pose, reach: number, radius: number): Capsule {
  return { from: beside(pose, reach), to: beside(pose, -reach), radius };
}

/** The distance from the first point to each point, along the line. */
export function mileposts(points: Point[]): number[] {
  let total = 0;
  return points.map((point, index) => (total += index === 0 ? 0 : distance(points[index - 1], point)));
}

export function lengthOf(points: Point[]): number {
  let total = 0;
  for (let next = 1; next < points.length; next++) total += distance(points[next - 1], points[next]);
  return total;
}

/** The heading at `point` of the circle through three points, of which the nearer neighbour says more. */
function tangentAt(before: Point, point: Point, after: Point): Point {
  const ratio = distance(point, after) / distance(before, point);
  if (!(ratio > 1e-9 && ratio < 1e9)) return headingOf(before, after);
  return headingOf(between(point, before, ratio), between(point, after, 1 / ratio));
}

/** A polyline that is looked up by distance, and whose heading turns gradually between its points. */
export class Course {
  readonly length: number;
  private readonly posts: number[];
  private readonly headings: Point[];

  /** `before` and `after` say where the curve comes from and goes on to. */
  constructor(
    readonly points: CurvePoint[],
    before: Point = points[0],
    after: Point = points[points.length - 1],
  ) {
    this.posts = mileposts(points);
    this.length = this.posts[points.length - 1];
    const extended = [before, ...points, after];
    this.headings = points.map((point, index) => {
      const estimate = tangentAt(extended[index], point, extended[index + 2]);
      return point.tangent ? times(point.tangent, dot(point.tangent, estimate) < 0 ? -1 : 1) : estimate;
    });
  }

  at(along: number): Pose {
    const { points, posts, headings } = this;
    let low = 0;
    let high = points.length - 1;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (posts[middle] <= along) low = middle;
      else high = middle;
    }
    const share = clamp((along - posts[low]) / (posts[high] - posts[low] || 1), 0, 1);
    return {
      point: between(points[low], points[high], share),
      heading: unit(between(headings[low], headings[high], share)),
    };
  }

  /** Two distances along it, and between them those of its own points. */
  postsFrom(start: number, end: number): number[] {
    return [start, ...this.posts.filter((post) => post > start && post < end), end];
  }

  /** `steps` + 1 evenly spaced poses. */
  sample(steps: number, from = 0, to = this.length): Pose[] {
    return Array.from({ length: steps + 1 }, (_, step) => this.at(from + ((to - from) * step) / steps));
  }
}

export function nearestOnPolyline(point: Point, points: Point[]): Point {
  const candidates = points.map((end, at) => (at === 0 ? end : nearestOnSegment(point, points[at - 1], end)));
  return minBy(candidates, (candidate) => distance(point, candidate));
}

/** The pairs of segments, one of each polyline, whose boxes come within `gap` of each other. */
export function nearSegments(first: Point[], second: Point[], gap: number): [Point, Point, Point, Point][] {
  const pairs: [Point, Point, Point, Point][] = [];
  for (let index = 1; index < first.length; index++) {
    const [a, b] = [first[index - 1], first[index]];
    const { minX, minY, maxX, maxY } = boxOf({ from: a, to: b, radius: gap });
    for (let other = 1; other < second.length; other++) {
      const c = second[other - 1];
      const d = second[other];
      if ((c.x < minX && d.x < minX) || (c.x > maxX && d.x > maxX)) continue;
      if ((c.y < minY && d.y < minY) || (c.y > maxY && d.y > maxY)) continue;
      pairs.push([a, b, c, d]);
    }
  }
  return pairs;
}

/** Where two polylines cross, and the sine of the angle between them there. */
export function crossingsOf(first: Point[], second: Point[]): { at: Point; sine: number }[] {
  const crossings: { at: Point; sine: number }[] = [];
  for (const [a, b, c, d] of nearSegments(first, second, 0)) {
    const at = segmentIntersection(a, b, c, d);
    // A crossing at the joint of two segments is found twice.
    if (!at || crossings.some((other) => distance(at, other.at) < 1e-3)) continue;
    crossings.push({ at, sine: Math.abs(cross(headingOf(a, b), headingOf(c, d))) });
  }
  return crossings;
}

export type Cubic = [from: Point, leaving: Point, arriving: Point, to: Point];

export function pointOnCubic(cubic: Cubic, t: number): Point {
  const s = 1 - t;
  return {
    x: s * s * (s * cubic[0].x + 3 * t * cubic[1].x) + t * t * (3 * s * cubic[2].x + t * cubic[3].x),
    y: s * s * (s * cubic[0].y + 3 * t * cubic[1].y) + t * t * (3 * s * cubic[2].y + t * cubic[3].y),
  };
}

/** Where on the segment from `a` to `b` it is nearest to `point`, from 0 to 1. */
export function nearestShare(point: Point, a: Point, b: Point): number {
  const dx = b.x - a.x;
  const dy = b.y - a.y;
  return clamp(((point.x - a.x) * dx + (point.y - a.y) * dy) / (dx * dx + dy * dy || 1), 0, 1);
}

export const nearestOnSegment = (point: Point, a: Point, b: Point): Point =>
  between(a, b, nearestShare(point, a, b));

export function distanceToSegment(point: Point, a: Point, b: Point): number {
  const share = nearestShare(point, a, b);
  return Math.sqrt((a.x + (b.x - a.x) * share - point.x) ** 2 + (a.y + (b.y - a.y) * share - point.y) ** 2);
}

export function segmentIntersection(a: Point, b: Point, c: Point, d: Point): Point | undefined {
  const turn = (b.x - a.x) * (d.y - c.y) - (b.y - a.y) * (d.x - c.x);
  // Pieces of one line are parallel but for rounding, and the shares below would be noise.
  if (Math.abs(turn) <= 1e-9 * Math.abs((b.x - a.x) * (d.x - c.x) + (b.y - a.y) * (d.y - c.y)))
    return undefined;
  const alongFirst = ((c.x - a.x) * (d.y - c.y) - (c.y - a.y) * (d.x - c.x)) / turn;
  const alongSecond = ((c.x - a.x) * (b.y - a.y) - (c.y - a.y) * (b.x - a.x)) / turn;
  const meet = alongFirst >= 0 && alongFirst <= 1 && alongSecond >= 0 && alongSecond <= 1;
  return meet ? between(a, b, alongFirst) : undefined;
}
