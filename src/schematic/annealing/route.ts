import { eighths, type int, snapped, STEP_X, STEP_Y, stepLength, TINY, whole } from "./grid.js";

/** A polyline that is laid again and again in the same memory, as the search tries millions. */
export class Route {
  /** Of segments. */
  count: int = 0;
  readonly xs: Float64Array;
  readonly ys: Float64Array;
  /** By segment. Whole numbers, unless the route is askew. */
  readonly headings: Float64Array;
  readonly lengths: Float64Array;
  isAskew: boolean = false;
  cost: number = NaN;
  /** Up to date only after `enclose`. */
  minX: number = NaN;
  minY: number = NaN;
  maxX: number = NaN;
  maxY: number = NaN;

  constructor(mostPoints: int) {
    const size = mostPoints > 4 ? mostPoints : 4;
    this.xs = new Float64Array(size);
    this.ys = new Float64Array(size);
    this.headings = new Float64Array(size);
    this.lengths = new Float64Array(size);
  }

  startAt(x: number, y: number): void {
    this.count = 0;
    this.isAskew = false;
    this.xs[0] = x;
    this.ys[0] = y;
  }

  lineTo(x: number, y: number): void {
    const index = this.count++;
    const dx = x - this.xs[index];
    const dy = y - this.ys[index];
    this.xs[index + 1] = x;
    this.ys[index + 1] = y;
    this.headings[index] = snapped(eighths(dx, dy));
    this.lengths[index] = Math.sqrt(dx * dx + dy * dy);
    if (!Number.isInteger(this.headings[index])) this.isAskew = true;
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
  stepsOf(segment: int): number {
    return Math.round(this.lengths[segment] / stepLength(whole(this.headings[segment])));
  }

  /**
   * Lays up to three segments in the given headings, if they can reach from one point to the other. With three
   * there are many ways: `steps` then gives the length of the first, or if it is negative, that of the last.
   */
  lay(
    headings: Float64Array,
    count: int,
    x: number,
    y: number,
    toX: number,
    toY: number,
    steps: number,
  ): boolean {
    const lengths = this.lengths;
    let dx = toX - x;
    let dy = toY - y;
    if (count === 1) {
      const heading = whole(headings[0]);
      if (Math.abs(dx * STEP_Y[heading] - dy * STEP_X[heading]) > TINY) return false;
      lengths[0] = (dx * STEP_X[heading] + dy * STEP_Y[heading]) / (1 + (heading & 1));
    } else {
      if (count === 3) {
        const fixed = steps > 0 ? 0 : 2;
        lengths[fixed] = Math.abs(steps);
        dx -= lengths[fixed] * STEP_X[whole(headings[fixed])];
        dy -= lengths[fixed] * STEP_Y[whole(headings[fixed])];
      }
      const free = count === 3 && steps > 0 ? 1 : 0;
      lengths[free] = stepsAlong(whole(headings[free]), whole(headings[free + 1]), dx, dy);
      lengths[free + 1] = stepsAlong(whole(headings[free + 1]), whole(headings[free]), dx, dy);
    }
    this.startAt(x, y);
    for (let index = 0; index < count; index++) {
      if (lengths[index] < TINY) return false;
      const heading = whole(headings[index]);
      this.xs[index + 1] = this.xs[index] + lengths[index] * STEP_X[heading];
      this.ys[index + 1] = this.ys[index] + lengths[index] * STEP_Y[heading];
      lengths[index] *= stepLength(heading);
      this.headings[index] = heading;
    }
    this.xs[count] = toX;
    this.ys[count] = toY;
    this.count = count;
    return true;
  }

  enclose(margin: number): void {
    this.minX = this.minY = Infinity;
    this.maxX = this.maxY = -Infinity;
    for (let index = 0; index <= this.count; index++) {
      this.minX = Math.min(this.minX, this.xs[index] - margin);
      this.minY = Math.min(this.minY, this.ys[index] - margin);
      this.maxX = Math.max(this.maxX, this.xs[index] + margin);
      this.maxY = Math.max(this.maxY, this.ys[index] + margin);
    }
  }

  overlaps(other: Route): boolean {
    return (
      this.minX < other.maxX && other.minX < this.maxX && this.minY < other.maxY && other.minY < this.maxY
    );
  }
}

/** The steps in one heading which, with some in another, make up a vector. Not finite if the two are parallel. */
export function stepsAlong(own: int, other: int, dx: number, dy: number): number {
  return (
    (dx * STEP_Y[other] - dy * STEP_X[other]) / (STEP_X[own] * STEP_Y[other] - STEP_Y[own] * STEP_X[other])
  );
}

/** A length for the first of three segments, at `share` of the range that works, or of `longest` if that is endless. */
export function firstSteps(
  headings: Float64Array,
  dx: number,
  dy: number,
  longest: number,
  share: number,
): number {
  const first = whole(headings[0]);
  let least: number = 0;
  let most: number = Infinity;
  // The other two lengths are linear in the first, and must stay positive.
  for (let index = 1; index <= 2; index++) {
    const own = whole(headings[index]);
    const other = whole(headings[3 - index]);
    const base = stepsAlong(own, other, dx, dy);
    const loss = stepsAlong(own, other, STEP_X[first], STEP_Y[first]);
    if (loss < 0) least = Math.max(least, base / loss);
    if (loss > 0) most = Math.min(most, base / loss);
  }
  if (most === Infinity) most = least + longest;
  return Math.max(1, Math.round(least + (0.1 + 0.8 * share) * (most - least)));
}

/** The headings of a route with up to two bends. */
export class Pattern {
  readonly headings: Float64Array = new Float64Array(3);
  readonly count: int;
  /** Away from its two ends. */
  readonly atFrom: int;
  readonly atTo: int;
  /** In eighths of a turn. */
  readonly turning: number;

  constructor(first: int, second: int, third: int) {
    this.count = second === first ? 1 : third === second ? 2 : 3;
    this.atFrom = first & 7;
    this.atTo = (third + 4) & 7;
    this.turning = Math.abs(second - first) + Math.abs(third - second);
    this.headings[0] = first & 7;
    this.headings[1] = second & 7;
    this.headings[2] = third & 7;
  }
}

/** The even sectors are the eight headings themselves, and the odd ones the wedges between them. */
function patternsOf(sector: int): Pattern[] {
  const patterns: Pattern[] = [];
  // Counted on from the sector's own heading, so that what a run can reach is a plain interval.
  for (let first = (sector >> 1) - 4; first <= (sector >> 1) + 4; first++) {
    if (2 * first === sector) patterns.push(new Pattern(first, first, first));
    for (let second = first - 2; second <= first + 2; second++) {
      for (let third = second - 2; third <= second + 2 && second !== first; third++) {
        const least = Math.min(first, Math.min(second, third));
        const most = Math.max(first, Math.max(second, third));
        if (2 * least < sector && 2 * most > sector) patterns.push(new Pattern(first, second, third));
      }
    }
  }
  return patterns.sort((a: Pattern, b: Pattern): int => whole(a.turning - b.turning));
}

const PATTERNS: Pattern[][] = [];
for (let sector = 0; sector < 16; sector++) PATTERNS.push(patternsOf(sector));

/** Those that bend least come first. */
export function patternsAlong(dx: number, dy: number): Pattern[] {
  const heading = snapped(eighths(dx, dy));
  return PATTERNS[whole(Math.floor(heading) + Math.ceil(heading))];
}
