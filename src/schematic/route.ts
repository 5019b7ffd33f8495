import type { Box } from "../geometry/capsule.js";
import type { Point } from "../geometry/point.js";
import { COMPASS, eighthsOf, turnBetween } from "./measures.js";

const TINY = 1e-7;
const STEP_X = Float64Array.from(COMPASS, ({ x }) => x);
const STEP_Y = Float64Array.from(COMPASS, ({ y }) => y);
const STEP_LENGTH = Float64Array.from(COMPASS, ({ x, y }) => Math.hypot(x, y));

/** Whole where it is one of the eight. */
function snapped(heading: number): number {
  return Math.abs(heading - Math.round(heading)) < TINY ? Math.round(heading) & 7 : heading;
}

/** A polyline that is laid again and again in the same memory, as the search tries millions. */
export class Route implements Box {
  /** Of segments. */
  count = 0;
  readonly xs: Float64Array;
  readonly ys: Float64Array;
  /** By segment. Whole numbers, unless the route is askew. */
  readonly headings: Float64Array;
  readonly lengths: Float64Array;
  isAskew = false;
  cost = NaN;
  /** Up to date only after `enclose`. */
  minX = NaN;
  minY = NaN;
  maxX = NaN;
  maxY = NaN;

  constructor(mostPoints = 4) {
    const size = Math.max(4, mostPoints);
    this.xs = new Float64Array(size);
    this.ys = new Float64Array(size);
    this.headings = new Float64Array(size);
    this.lengths = new Float64Array(size);
  }

  static through(points: Point[]): Route {
    const route = new Route(points.length);
    route.layThrough(points);
    return route;
  }

  points(): Point[] {
    return Array.from({ length: this.count + 1 }, (_, index) => ({ x: this.xs[index], y: this.ys[index] }));
  }

  layThrough(points: Point[]): void {
    this.count = points.length - 1;
    this.isAskew = false;
    points.forEach(({ x, y }, index) => {
      this.xs[index] = x;
      this.ys[index] = y;
      if (index === 0) return;
      const before = points[index - 1];
      this.headings[index - 1] = snapped(eighthsOf(before, points[index]));
      this.lengths[index - 1] = Math.sqrt((x - before.x) ** 2 + (y - before.y) ** 2);
      this.isAskew ||= !Number.isInteger(this.headings[index - 1]);
    });
  }

  copy(other: Route, dx: number, dy: number): void {
    this.count = other.count;
    this.isAskew = other.isAskew;
    this.cost = other.cost;
    for (let index = 0; index <= other.count; index++) {
      this.xs[index] = other.xs[index] + dx;
      this.ys[index] = other.ys[index] + dy;
      this.headings[index] = other.headings[index];
      this.lengths[index] = other.lengths[index];
    }
  }

  equals(other: Route): boolean {
    for (let index = 0; index <= this.count; index++) {
      if (this.xs[index] !== other.xs[index] || this.ys[index] !== other.ys[index]) return false;
    }
    return this.count === other.count;
  }

  /** How many steps of the grid a segment takes. */
  stepsOf(segment: number): number {
    return Math.round(this.lengths[segment] / STEP_LENGTH[this.headings[segment] | 0]);
  }

  /**
   * Lays up to three segments in the given headings, if they can reach from one point to the other. With three
   * there are many ways: `steps` then gives the length of the first, or if it is negative, that of the last.
   */
  lay(headings: Float64Array, count: number, from: Point, to: Point, steps: number): boolean {
    const { xs, ys, lengths } = this;
    let dx = to.x - from.x;
    let dy = to.y - from.y;
    if (count === 1) {
      const heading = headings[0] | 0;
      if (Math.abs(dx * STEP_Y[heading] - dy * STEP_X[heading]) > TINY) return false;
      lengths[0] = (dx * STEP_X[heading] + dy * STEP_Y[heading]) / STEP_LENGTH[heading] ** 2;
    } else {
      if (count === 3) {
        const fixed = steps > 0 ? 0 : 2;
        lengths[fixed] = Math.abs(steps);
        dx -= lengths[fixed] * STEP_X[headings[fixed] | 0];
        dy -= lengths[fixed] * STEP_Y[headings[fixed] | 0];
      }
      const free = count === 3 && steps > 0 ? 1 : 0;
      lengths[free] = stepsAlong(headings[free] | 0, headings[free + 1] | 0, dx, dy);
      lengths[free + 1] = stepsAlong(headings[free + 1] | 0, headings[free] | 0, dx, dy);
    }
    xs[0] = from.x;
    ys[0] = from.y;
    for (let index = 0; index < count; index++) {
      if (lengths[index] < TINY) return false;
      const heading = headings[index] | 0;
      xs[index + 1] = xs[index] + lengths[index] * STEP_X[heading];
      ys[index + 1] = ys[index] + lengths[index] * STEP_Y[heading];
      lengths[index] *= STEP_LENGTH[heading];
      this.headings[index] = heading;
    }
    xs[count] = to.x;
    ys[count] = to.y;
    this.count = count;
    this.isAskew = false;
    return true;
  }

  enclose(margin: number): void {
    const { xs, ys } = this;
    let minX = xs[0];
    let maxX = minX;
    let minY = ys[0];
    let maxY = minY;
    for (let index = 1; index <= this.count; index++) {
      if (xs[index] < minX) minX = xs[index];
      if (xs[index] > maxX) maxX = xs[index];
      if (ys[index] < minY) minY = ys[index];
      if (ys[index] > maxY) maxY = ys[index];
    }
    this.minX = minX - margin;
    this.minY = minY - margin;
    this.maxX = maxX + margin;
    this.maxY = maxY + margin;
  }
}

/** The steps in one heading which, with some in another, make up a vector. */
function stepsAlong(own: number, other: number, dx: number, dy: number): number {
  return (
    (dx * STEP_Y[other] - dy * STEP_X[other]) / (STEP_X[own] * STEP_Y[other] - STEP_Y[own] * STEP_X[other])
  );
}

/** A length for the first of three segments, at `share` of the range that works, or of `longest` if that is endless. */
export function firstSteps(
  headings: Float64Array,
  from: Point,
  to: Point,
  longest: number,
  share: number,
): number {
  const first = headings[0] | 0;
  let least = 0;
  let most = Infinity;
  // The other two lengths are linear in the first, and must stay positive.
  for (let index = 1; index <= 2; index++) {
    const own = headings[index] | 0;
    const other = headings[3 - index] | 0;
    const base = stepsAlong(own, other, to.x - from.x, to.y - from.y);
    const loss = stepsAlong(own, other, STEP_X[first], STEP_Y[first]);
    if (loss < 0) least = Math.max(least, base / loss);
    if (loss > 0) most = Math.min(most, base / loss);
  }
  if (most === Infinity) most = least + longest;
  return Math.max(1, Math.round(least + (0.1 + 0.8 * share) * (most - least)));
}

/** The headings of a route with up to two bends. */
export interface Pattern {
  headings: Float64Array;
  count: number;
  /** Away from its two ends. */
  atFrom: number;
  atTo: number;
  /** In eighths of a turn. */
  turning: number;
}

const TURNS = [-2, -1, 1, 2];

/** By sector: the even ones are the eight headings themselves, and the odd ones the wedges between them. */
const PATTERNS = Array.from({ length: 16 }, (_, sector): Pattern[] => {
  const bent = (runs: number[][]) =>
    runs.flatMap((run) => TURNS.map((turn) => [...run, run[run.length - 1] + turn]));
  // Counted on from the sector's own heading, so that what a run can reach is a plain interval.
  const straight = [-4, -3, -2, -1, 0, 1, 2, 3, 4].map((offset) => [(sector >> 1) + offset]);
  const reaches = (run: number[]) =>
    run.length === 1 ? 2 * run[0] === sector : 2 * Math.min(...run) < sector && sector < 2 * Math.max(...run);
  return [...straight, ...bent(straight), ...bent(bent(straight))]
    .filter(reaches)
    .map((run) => ({
      headings: Float64Array.from(run, (heading) => heading & 7),
      count: run.length,
      atFrom: run[0] & 7,
      atTo: (run[run.length - 1] + 4) & 7,
      turning: run.slice(1).reduce((sum, to, index) => sum + turnBetween(run[index], to), 0),
    }))
    .sort((a, b) => a.turning - b.turning);
});

/** Those that bend least come first. */
export function patternsBetween(from: Point, to: Point): Pattern[] {
  const heading = snapped(eighthsOf(from, to));
  return PATTERNS[Math.floor(heading) + Math.ceil(heading)];
}
