import { between, clamp, distance, headingOf, nearestOnSegment, type Point } from "./point.js";

/** A point on a curve, and the way the curve runs there. */
export interface Pose {
  point: Point;
  heading: Point;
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
export function tangentAt(before: Point, point: Point, after: Point): Point {
  const ratio = distance(point, after) / distance(before, point);
  if (!(ratio > 1e-9 && ratio < 1e9)) return headingOf(before, after);
  return headingOf(between(point, before, ratio), between(point, after, 1 / ratio));
}

/** A polyline that is looked up by distance, and whose heading turns gradually between its points. */
export class Course {
  readonly length: number;
  private readonly points: Point[];
  private readonly posts: number[];
  private readonly headings: Point[];

  /** `before` and `after` say where the curve comes from and goes on to. */
  constructor(points: Point[], before = points[0], after = points[points.length - 1]) {
    this.points = points;
    this.posts = mileposts(points);
    this.length = this.posts[points.length - 1];
    const extended = [before, ...points, after];
    this.headings = points.map((point, index) => tangentAt(extended[index], point, extended[index + 2]));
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
      heading: headingOf({ x: 0, y: 0 }, between(headings[low], headings[high], share)),
    };
  }

  /** `steps` + 1 evenly spaced poses. */
  sample(steps: number, from = 0, to = this.length): Pose[] {
    return Array.from({ length: steps + 1 }, (_, step) => this.at(from + ((to - from) * step) / steps));
  }
}

export function nearestOnPolyline(point: Point, points: Point[]): Point {
  let nearest = points[0];
  for (let index = 1; index < points.length; index++) {
    const candidate = nearestOnSegment(point, points[index - 1], points[index]);
    if (distance(point, candidate) < distance(point, nearest)) nearest = candidate;
  }
  return nearest;
}

export type Cubic = [from: Point, leaving: Point, arriving: Point, to: Point];

export function pointOnCubic(cubic: Cubic, t: number): Point {
  const s = 1 - t;
  return {
    x: s * s * (s * cubic[0].x + 3 * t * cubic[1].x) + t * t * (3 * s * cubic[2].x + t * cubic[3].x),
    y: s * s * (s * cubic[0].y + 3 * t * cubic[1].y) + t * t * (3 * s * cubic[2].y + t * cubic[3].y),
  };
}
