// A corridor falls apart at each station that no line passes.
import { LIMITS, refuseOver } from "../../model/limits.js";
import { Part } from "../part.js";
import type { Budget, Search } from "../search.js";
import { forEachIndex, type Steps } from "../steps.js";
import { type Interval, stationOrder, type StationOrder } from "./intervals.js";
import { BOTTOM, crossingsInSteps, pinnedSide, type Sides, TOP } from "./sides.js";

/** Setting up a part costs as much as solving some dozens of lines. Past this many parts, small ones are joined. */
const MANY_PARTS = 1000;
const SMALL_PART_LINES = 16;
const JOINED_PART_LINES = 512;

/** Lines that share no track with any line outside. Its best sides are built only when they are needed. */
export class CorridorPart extends Part<() => Sides> {
  constructor(
    /** Sorted by their left ends. */
    readonly lines: Interval[],
    /** Their indices in the corridor. */
    readonly members: Int32Array,
    pairs: number,
    best: () => Sides,
    cost: number,
  ) {
    super(pairs, best, cost);
  }

  offer(cost: number, build: () => Sides): void {
    if (cost < this.cost) this.improve(build, cost);
  }

  /** The part as a search for answers of an engine's own kind. */
  search<Answer>(budget: Budget, sidesOf: (answer: Answer) => Sides): Search<Answer> {
    const known = () => this;
    return {
      host: budget.host,
      threads: budget.threads,
      memoryBytes: budget.memoryBytes,
      shouldStop: () => budget.shouldStop(),
      get bestCost() {
        return known().cost;
      },
      get lowerBound() {
        return known().lowerBound;
      },
      offer: (cost, build) => this.offer(cost, () => sidesOf(build())),
      prove: (lowerBound) => this.prove(lowerBound),
      advance: (fraction, remainingMs) => (this.progress = { fraction, remainingMs }),
    };
  }
}

/** Each part comes with a greedy answer. */
export function* splitCorridor(lines: readonly Interval[]): Steps<CorridorPart[]> {
  const order = stationOrder(lines);
  yield lines.length;
  const ranges = rangesOf(order);
  const { sides, crossings } = yield* firstSides(lines, order);
  const parts: CorridorPart[] = [];
  for (const { start, stop, pairs } of ranges) {
    const members = order.byStart.subarray(start, stop);
    const cost = members.reduce((sum, line) => sum + crossings[line], 0);
    const own = Array.from(members, (line) => lines[line]);
    parts.push(new CorridorPart(own, members, pairs, () => sidesWithin(members, sides), cost));
    yield 10 * members.length;
  }
  return parts;
}

/** Some lines' share of the sides of the whole corridor. */
function sidesWithin(members: Int32Array, all: Sides): Sides {
  return new Uint8Array(2 * members.length).map((_, end) => all[2 * members[end >> 1] + (end & 1)]);
}

/** Offers each part its share of the sides of the whole corridor. */
export function* offerSides(parts: CorridorPart[], all: Sides): Steps {
  for (const part of parts) {
    const sides = sidesWithin(part.members, all);
    part.offer(yield* crossingsInSteps(part.lines, sides), () => sides);
  }
}

/** The sides of the whole corridor, from an answer for each part. */
export function* joinSides(parts: CorridorPart[], answers: (() => Sides)[]): Steps<Sides> {
  const sides = new Uint8Array(2 * parts.reduce((sum, { lines }) => sum + lines.length, 0));
  for (const [at, { members }] of parts.entries()) {
    const own = answers[at]();
    for (let end = 0; end < own.length; end++) sides[2 * members[end >> 1] + (end & 1)] = own[end];
    yield own.length;
  }
  return sides;
}

/** A part's lines as a range of `byStart`, and how many pairs of them share a track. */
interface Range {
  start: number;
  stop: number;
  pairs: number;
}

function rangesOf({ from, to, byStart, byEnd }: StationOrder): Range[] {
  const ranges: Range[] = [];
  for (let at = 0, ended = 0; at < byStart.length; at++) {
    while (to[byEnd[ended]] <= from[byStart[at]]) ended++;
    if (ended === at) ranges.push({ start: at, stop: at, pairs: 0 });
    ranges[ranges.length - 1].stop++;
    ranges[ranges.length - 1].pairs += at - ended;
  }
  for (const { pairs } of ranges) refuseOver(LIMITS.overlaps, pairs, "pairs of lines that share a track");
  if (ranges.length <= MANY_PARTS) return ranges;
  const joined: Range[] = [];
  let growing: Range | undefined;
  for (const range of ranges) {
    const isSmall = range.stop - range.start <= SMALL_PART_LINES;
    if (isSmall && growing && range.stop - growing.start <= JOINED_PART_LINES) {
      growing.stop = range.stop;
      growing.pairs += range.pairs;
    } else {
      joined.push(range);
      growing = isSmall ? range : undefined;
    }
  }
  return joined;
}

/**
 * The first answer for a corridor, which must be there however short the time. In one pass from left to right, each
 * line takes the best of its four pairs of sides against the lines before it. O(|L| · k).
 * Also gives for each line its crossings with the lines before it in `byStart`.
 */
export function* firstSides(
  lines: readonly Interval[],
  { from, to, byStart }: StationOrder,
): Steps<{ sides: Sides; crossings: Int32Array }> {
  const sides = new Uint8Array(2 * lines.length);
  const crossings = new Int32Array(lines.length);
  const open = new Int32Array(lines.length);
  let openCount = 0;
  /** At 2 · left side + right side. */
  const costs = new Int32Array(4);
  yield* forEachIndex(lines.length, (rank) => {
    const line = byStart[rank];
    costs.fill(0);
    let kept = 0;
    for (let at = 0; at < openCount; at++) {
      const other = open[at];
      if (to[other] <= from[line]) continue;
      open[kept++] = other;
      const otherRight = sides[2 * other + 1];
      // This is `mustCross` for all four choices at once. The other line starts first, or is no shorter.
      if (to[other] < to[line]) {
        costs[2 * otherRight]++;
        costs[2 * otherRight + 1]++;
        continue;
      }
      const sharedLeft = from[other] === from[line] ? sides[2 * other] : -1;
      const sharedRight = to[other] === to[line] ? otherRight : -1;
      if (sharedLeft !== TOP && sharedRight !== BOTTOM) costs[2 * TOP + BOTTOM]++;
      if (sharedLeft !== BOTTOM && sharedRight !== TOP) costs[2 * BOTTOM + TOP]++;
    }
    open[kept] = line;
    openCount = kept + 1;

    const leftPin = pinnedSide(lines, 2 * line);
    const rightPin = pinnedSide(lines, 2 * line + 1);
    let best = -1;
    for (let choice = 0; choice < 4; choice++) {
      if (leftPin === 1 - (choice >> 1) || rightPin === 1 - (choice & 1)) continue;
      if (best < 0 || costs[choice] < costs[best]) best = choice;
    }
    sides[2 * line] = best >> 1;
    sides[2 * line + 1] = best & 1;
    crossings[line] = costs[best];
    return 10 + openCount;
  });
  return { sides, crossings };
}
