// A line's course at one zoom is its track's middle plus a sideways offset. The middle has corners and the offset
// has steps, and both are averaged over a window that slides along the track. Lines on the same tracks get the
// same averaged middle, so they stay parallel, in concentric curves, and a step becomes an S. No track is too
// short for this, which matters on a map that is zoomed out.
//
// Distance along the path, `at`, is counted in half-windows, which are longer where a bundle is wider. The weight
// of the average is 3/4 (1 - t²), whose integrals give the result in closed form.
import { dot, minus, type Point, segmentIntersection } from "../geometry/point.js";

export interface Knot extends Point {
  at: number;
}

/** The offset changes by `by` pixels, to the right. */
export interface Step {
  at: number;
  by: number;
}

const SAMPLE_GAP = 1 / 5;
/** How many samples back and forth the crossing that closes a loop is looked for. */
const LOOP_SAMPLES = 12;

const smoothStep = (t: number) => 1 / 2 + (3 * t - t * t * t) / 4;
const smoothRamp = (t: number) => 3 / 16 + t / 2 + (6 * t * t - t * t * t * t) / 16;

interface Sample {
  point: Point;
  heading: Point;
}

/** The index of the last item at or before `at`, or -1. */
function lastUpTo(items: { at: number }[], at: number): number {
  let [low, high] = [-1, items.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (items[middle].at <= at) low = middle;
    else high = middle;
  }
  return low;
}

export class SmoothPath {
  readonly #knots: Knot[];
  readonly #velocities: Point[];
  readonly #steps: Step[];
  /** The offset before each step, and after the last. */
  readonly #offsets: number[];

  /** At least two knots, with `at` rising. Past its ends the path runs straight on. */
  constructor(knots: Knot[], firstOffset: number, steps: Step[]) {
    this.#knots = knots;
    this.#velocities = knots.slice(1).map((next, index) => {
      const { x, y, at } = knots[index];
      return { x: (next.x - x) / (next.at - at), y: (next.y - y) / (next.at - at) };
    });
    this.#steps = steps.toSorted((a, b) => a.at - b.at);
    let offset = firstOffset;
    this.#offsets = [offset, ...this.#steps.map(({ by }) => (offset += by))];
  }

  sample(at: number): Sample {
    const [knots, velocities, steps] = [this.#knots, this.#velocities, this.#steps];
    let knot = Math.max(0, Math.min(velocities.length - 1, lastUpTo(knots, at - 1)));
    let { x: dx, y: dy } = velocities[knot];
    let x = knots[knot].x + dx * (at - knots[knot].at);
    let y = knots[knot].y + dy * (at - knots[knot].at);
    for (knot++; knot < velocities.length && knots[knot].at < at + 1; knot++) {
      const t = at - knots[knot].at;
      const turnX = velocities[knot].x - velocities[knot - 1].x;
      const turnY = velocities[knot].y - velocities[knot - 1].y;
      x += turnX * smoothRamp(t);
      y += turnY * smoothRamp(t);
      dx += turnX * smoothStep(t);
      dy += turnY * smoothStep(t);
    }
    let step = lastUpTo(steps, at - 1) + 1;
    let offset = this.#offsets[step];
    for (; step < steps.length && steps[step].at < at + 1; step++) {
      offset += steps[step].by * smoothStep(at - steps[step].at);
    }
    const share = offset / (Math.sqrt(dx * dx + dy * dy) || 1);
    return { point: { x: x - dy * share, y: y + dx * share }, heading: { x: dx, y: dy } };
  }

  points(from: number, to: number): Point[] {
    const samples = [this.sample(from)];
    for (let at = from; at < to;) {
      at = Math.min(to, Math.max(at + SAMPLE_GAP, this.#nextBend(at)));
      samples.push(this.sample(at));
    }
    return withoutLoops(samples);
  }

  /** Where the window next takes in a corner or a step. Until then the path is straight. */
  #nextBend(at: number): number {
    const next = (items: { at: number }[]) => items.at(lastUpTo(items, at - 1) + 1)?.at ?? Infinity;
    return Math.min(next(this.#knots), next(this.#steps)) - 1;
  }
}

/** On the inside of a turn that is tighter than its offset, a line runs backwards and ties a small loop. */
function withoutLoops(samples: Sample[]): Point[] {
  const isForward = (index: number) =>
    dot(minus(samples[index].point, samples[index - 1].point), samples[index].heading) > 0;
  const points = [samples[0].point];
  for (let index = 1; index < samples.length; index++) {
    if (isForward(index) || index === samples.length - 1) {
      points.push(samples[index].point);
      continue;
    }
    const ahead = samples.slice(index, index + LOOP_SAMPLES).map(({ point }) => point);
    const crossing = firstCrossing(points, ahead);
    if (!crossing) continue;
    points.splice(crossing.kept, Infinity, crossing.point, ahead[crossing.resumes]);
    index += crossing.resumes;
  }
  return points;
}

function firstCrossing(behind: Point[], ahead: Point[]) {
  for (let resumes = 1; resumes < ahead.length; resumes++) {
    for (let kept = behind.length - 1; kept > Math.max(0, behind.length - LOOP_SAMPLES); kept--) {
      const point = segmentIntersection(behind[kept - 1], behind[kept], ahead[resumes - 1], ahead[resumes]);
      if (point) return { point, kept, resumes };
    }
  }
  return undefined;
}
