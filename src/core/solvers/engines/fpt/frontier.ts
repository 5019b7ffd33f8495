// The shape of the sweep's tables. The lines end one at a time, and a table holds the least cost so far for
// each choice of sides for the left ends of the open lines. Lines that every step so far has treated alike
// form a group, and only the number of them on `BOTTOM` matters: a group of g lines is one digit of radix
// g + 1 in the table's index, in place of g bits. One step takes O(k) to describe.
import { type Interval, sortedBy, stationOrder } from "../../corridor/intervals.js";
import { BOTTOM, mustCross, pinnedSide } from "../../corridor/sides.js";
import type { Steps } from "../../steps.js";

// What one open line adds to the cost of a line that ends, read off `mustCross` once for each kind of pair.

/** A number for each way to place the ending line: at 2 · left side + right side. */
export type ByOption = [number, number, number, number];

interface PairCost {
  /** The crossings with the open line's left end on `TOP`. */
  onTop: ByOption;
  /** What moving it to `BOTTOM` adds. Equal slopes are one object. */
  slope: ByOption;
}

/** The side of an end that is still to be chosen. */
export const FREE = -1;
/** Stands for the pin of the open line's right end, when that end is at a later station. */
const ENDS_LATER = 2;
const FLAT: ByOption = [0, 0, 0, 0];

const slopes = new Map([[FLAT.join(), FLAT]]);

/** A known end has one side under all options, so no option needs to be forbidden. */
export const leftSideOf = (option: number, known: number): number => (known === FREE ? option >> 1 : known);
export const rightSideOf = (option: number, known: number): number => (known === FREE ? option & 1 : known);

function pairCost(left: number, right: number, startSign: number, otherRight: number): PairCost {
  // Two free right ends at one station are not counted. If they cross, trading them uncrosses the two and adds no other
  // crossing, and the inner line then runs straight. So that option was as good, and ties go to the straight one.
  if (otherRight === FREE) return { onTop: FLAT, slope: FLAT };
  const pair = [
    { from: 1, to: 3 },
    { from: 1 + startSign, to: otherRight === ENDS_LATER ? 4 : 3 },
  ];
  const [onTop, onBottom] = [0, 1].map((otherLeft) =>
    FLAT.map((_, option) => {
      const sides = [leftSideOf(option, left), rightSideOf(option, right), otherLeft, otherRight & 1];
      return Number(mustCross(pair, Uint8Array.from(sides), 0, 1));
    }),
  ) as ByOption[];
  const slope = onBottom.map((cost, option) => cost - onTop[option]) as ByOption;
  const shared = slopes.get(slope.join()) ?? slope;
  slopes.set(slope.join(), shared);
  return { onTop, slope: shared };
}

const kinds: (PairCost[] | undefined)[] = [];

/** The costs for an ending line with these known sides, to be indexed by `kindOfPair`. */
function pairCosts(left: number, right: number): PairCost[] {
  return (kinds[3 * (left + 1) + right + 1] ??= [-1, 0, 1].flatMap((startSign) =>
    [FREE, 0, 1, ENDS_LATER].map((otherRight) => pairCost(left, right, startSign, otherRight)),
  ));
}

/** `startSign` is negative if the open line starts first, and `otherRight` is its pin or `ENDS_LATER`. */
const kindOfPair = (startSign: number, otherRight: number): number => 4 * (startSign + 1) + otherRight + 1;

export interface Course {
  lines: readonly Interval[];
  /** The lines by left end. */
  starting: Int32Array;
  /** The lines by right end: step i ends `ending[i]`. */
  ending: Int32Array;
  /** A side or `FREE` for each end, indexed as `Sides` is. */
  pins: Int8Array;
}

export interface Frontier {
  started: number;
  ended: number;
  /** The table's digits, least significant first. */
  groups: (readonly number[])[];
  /** Open lines on which the table does not depend. */
  outside: number[];
  /** The table's number of entries. */
  size: number;
}

export interface Digit {
  radix: number;
  /** What one more line on `BOTTOM` adds to the index in the table before the step. */
  stride: number;
  /** What it adds to the step's cost. */
  slope: ByOption;
}

/**
 * after[d] = the least, over the options, of before[Σ d · stride + left side · endingStride] + base + Σ d · slope.
 */
export interface Step {
  line: number;
  endingStride: number;
  base: ByOption;
  digits: Digit[];
  after: Frontier;
}

export const START: Frontier = { started: 0, ended: 0, groups: [], outside: [], size: 1 };

export function courseOf(lines: readonly Interval[]): Course {
  const pins = new Int8Array(2 * lines.length);
  for (let end = 0; end < pins.length; end++) pins[end] = pinnedSide(lines, end);
  const isPinned = (line: number) => Number(pins[2 * line + 1] !== FREE);
  const { byStart, to } = stationOrder(lines);
  // A pair is counted when its first line ends, so at a station the free right ends go first, and then the shortest.
  const endKeys = to.map((station, line) => 2 * station + isPinned(line));
  return { lines, pins, starting: byStart, ending: sortedBy(endKeys, byStart.toReversed()) };
}

/** Ends the next line. A left end whose side is in `known` takes no room in the table. */
export function nextStep(course: Course, before: Frontier, known: Int8Array = course.pins): Step {
  const { lines, starting, pins } = course;
  const line = course.ending[before.ended];
  const { from, to } = lines[line];
  const costs = pairCosts(known[2 * line], pins[2 * line + 1]);
  const groups: number[][] = [];
  const after: Frontier = { started: before.started, ended: before.ended + 1, groups, outside: [], size: 1 };
  const step: Step = { line, endingStride: 0, base: [0, 0, 0, 0], digits: [], after };
  const { base, digits } = step;

  /** Puts an open line with those of its old group, from digit `first` on, that have the same slope. */
  function place(other: number, stride: number, first: number): void {
    if (other === line) {
      step.endingStride = stride;
      return;
    }
    const otherRight = lines[other].to === to ? pins[2 * other + 1] : ENDS_LATER;
    const { onTop, slope } = costs[kindOfPair(Math.sign(lines[other].from - from), otherRight)];
    const side = known[2 * other];
    for (let option = 0; option < 4; option++) {
      base[option] += side === BOTTOM ? onTop[option] + slope[option] : onTop[option];
    }
    if (side !== FREE || (stride === 0 && slope === FLAT)) {
      after.outside.push(other);
      return;
    }
    let digit = first;
    while (digit < digits.length && digits[digit].slope !== slope) digit++;
    if (digit === digits.length) {
      digits.push({ radix: 2, stride, slope });
      groups.push([other]);
    } else {
      digits[digit].radix++;
      groups[digit].push(other);
    }
  }

  let stride = 1;
  for (const group of before.groups) {
    const first = digits.length;
    for (const other of group) place(other, stride, first);
    stride *= group.length + 1;
  }
  const first = digits.length;
  for (const other of before.outside) place(other, 0, first);
  while (after.started < lines.length && lines[starting[after.started]].from < to) {
    place(starting[after.started++], 0, first);
  }
  for (const { radix } of digits) after.size *= radix;
  return step;
}

// A dry run of the sweep: the size of every table. O(k) per line.

/** Past these, the dry run itself would be slow, and the sweep out of all reach. */
const MAX_ENTRIES = 2 ** 64;
const maxPairs = (lines: number) => 64 * lines + 4e6;
const LINES_PER_STEP = 32;

export interface Survey {
  course: Course;
  /** The entries of the table before each step, and after the last. */
  sizes: number[];
  /** The step before which each line is first in a table, if it ever is. */
  enters: Int32Array;
  peak: number;
  total: number;
  /** Pairs of lines that share a track. */
  pairs: number;
  multiplicity: number;
}

/** Undefined for a corridor far out of reach. */
export function* survey(lines: readonly Interval[]): Steps<Survey | undefined> {
  const course = courseOf(lines);
  const enters = new Int32Array(lines.length).fill(-1);
  const result = { course, sizes: [1], enters, peak: 1, total: 0, pairs: 0, multiplicity: 0 };
  for (let frontier = START; frontier.ended < lines.length;) {
    const { digits, after } = nextStep(course, frontier);
    frontier = after;
    for (let digit = digits.length - 1; digit >= 0 && digits[digit].stride === 0; digit--) {
      for (const line of after.groups[digit]) enters[line] = after.ended;
    }
    result.sizes.push(after.size);
    result.peak = Math.max(result.peak, after.size);
    result.total += after.size;
    result.pairs += after.started - after.ended;
    result.multiplicity = Math.max(result.multiplicity, after.started - after.ended + 1);
    if (after.size > MAX_ENTRIES || result.pairs > maxPairs(lines.length)) return undefined;
    if (after.ended % LINES_PER_STEP === 0) yield LINES_PER_STEP * 50 * result.multiplicity;
  }
  return result;
}
