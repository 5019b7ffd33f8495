// A dry run of the sweep: the size of every table, and the legs into which the steps fall. O(k) per line.
import type { Interval } from "../sides.js";
import { type Course, courseOf, nextStep, START } from "./frontier.js";

/** Past these, the dry run itself would be slow, and the sweep out of all reach. */
const MAX_ENTRIES = 2 ** 64;
const maxPairs = (lines: number) => 64 * lines + 4e6;

/** Up to this many entries in all, every table is kept, as one leg. */
const SINGLE_LEG_ENTRIES = 2 ** 17;
const MIN_LEG_ENTRIES = 2 ** 11;
const MAX_LEG_ENTRIES = 2 ** 19;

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
export function survey(lines: readonly Interval[]): Survey | undefined {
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
  }
  return result;
}

export interface Legs {
  /** The step at which each leg starts, and the number of steps. */
  starts: number[];
  /** The most memory that tracing one of them takes. */
  traceBytes: number;
}

/** Rough sizes on the heap: a table's entry while it is sliced, and an open line in a step. */
const BYTES_PER_ENTRY = 12;
const BYTES_PER_OPEN_LINE = 160;
/** What a step counts for, in entries, however small its table: this bounds a leg's length. */
const STEP_ENTRIES = 16;

/** Cuts the steps, from the last, into the longest legs whose tracing costs little beside the sweep. */
export function cutIntoLegs({ course, sizes, enters, peak, total, multiplicity }: Survey): Legs {
  const steps = course.ending.length;
  const limit =
    total + STEP_ENTRIES * steps <= SINGLE_LEG_ENTRIES
      ? Infinity
      : Math.min(MAX_LEG_ENTRIES, Math.max(MIN_LEG_ENTRIES, peak / 64));
  const starts = [steps];
  // For each table, how many lines first appear in it, and end in the leg that is being cut.
  const entering = new Map<number, number>();
  let [freeLines, entries, traceBytes] = [0, 0, 0];
  for (let step = steps - 1; step >= 0; step--) {
    if (entries > limit) {
      starts.push(step + 1);
      entering.clear();
      freeLines = entries = 0;
    }
    freeLines -= entering.get(step + 1) ?? 0;
    const entry = enters[course.ending[step]];
    if (entry >= 0) {
      freeLines++;
      entering.set(entry, (entering.get(entry) ?? 0) + 1);
    }
    entries += Math.min(sizes[step], 2 ** freeLines) + STEP_ENTRIES;
    const openLines = (starts[starts.length - 1] - step) * multiplicity;
    traceBytes = Math.max(traceBytes, entries * BYTES_PER_ENTRY + openLines * BYTES_PER_OPEN_LINE);
  }
  starts.push(0);
  return { starts: starts.reverse(), traceBytes };
}
