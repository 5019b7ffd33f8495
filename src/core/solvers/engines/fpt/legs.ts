// Cuts the steps into legs: runs that `traceLeg` can sweep again for little, beside the sweep itself.
import type { Steps } from "../../steps.js";
import {
  type Course,
  FREE,
  type Frontier,
  leftSideOf,
  nextStep,
  rightSideOf,
  type Step,
  type Survey,
} from "./frontier.js";
import { fillEntries } from "./scalarKernel.js";

export interface Legs {
  /** The step at which each leg starts, and then the number of steps. */
  starts: number[];
  /** The most memory that tracing one of them takes. */
  traceBytes: number;
}

/** Up to this many entries in all, every table is kept, as one leg. */
const SINGLE_LEG_ENTRIES = 2 ** 17;
/** Otherwise tracing a leg may fill this share of the entries that sweeping it does, within two bounds. */
const TRACED_SHARE = 1 / 512;
const MIN_LEG_ENTRIES = 2 ** 11;
const MAX_LEG_ENTRIES = 2 ** 20;
/** What a step counts for, in entries, however small its table: this bounds a leg's length. */
const STEP_ENTRIES = 16;
/** A leg gives up to this share of its length to start at a smaller table, as that is what a checkpoint holds. */
const SLACK = 0.25;
/** Rough sizes on the heap. */
const BYTES_PER_ENTRY = 12;
const BYTES_PER_STEP = 2000;
const BYTES_PER_OPEN_LINE = 16;

/** The longest leg up to `end` whose tables, with the sides of later lines fixed, stay small enough. */
function longestLeg({ course, sizes, enters }: Survey, end: number, minEntries: number) {
  // For each table, how many of the lines that end in the leg first appear in it.
  const entering = new Map<number, number>();
  let [start, freeLines, entries, swept] = [end, 0, 0, 0];
  while (start > 0 && entries <= Math.max(minEntries, Math.min(MAX_LEG_ENTRIES, TRACED_SHARE * swept))) {
    freeLines -= entering.get(start--) ?? 0;
    const entry = enters[course.ending[start]];
    if (entry >= 0) {
      freeLines++;
      entering.set(entry, (entering.get(entry) ?? 0) + 1);
    }
    entries += Math.min(sizes[start], 2 ** freeLines) + STEP_ENTRIES;
    swept += sizes[start];
  }
  return { start, entries };
}

export function* cutIntoLegs(survey: Survey): Steps<Legs> {
  const { sizes, total, multiplicity } = survey;
  const steps = sizes.length - 1;
  const isSmall = total + STEP_ENTRIES * steps <= SINGLE_LEG_ENTRIES;
  const starts = [steps];
  let traceBytes = 0;
  do {
    const end = starts[starts.length - 1];
    const { start, entries } = longestLeg(survey, end, isSmall ? Infinity : MIN_LEG_ENTRIES);
    let best = start;
    for (let step = start + 1; step < start + SLACK * (end - start); step++) {
      if (2 * sizes[step] <= sizes[best]) best = step;
    }
    starts.push(best);
    const stepBytes = (end - best) * (BYTES_PER_STEP + multiplicity * BYTES_PER_OPEN_LINE);
    traceBytes = Math.max(traceBytes, entries * BYTES_PER_ENTRY + stepBytes);
    yield 50 * (end - start);
  } while (starts[starts.length - 1] > 0);
  return { starts: starts.reverse(), traceBytes };
}

// Recovers the sides of the lines that end in one leg, a run of steps, from the table at its start. Legs are
// traced from the last to the first, so every line that outlasts the leg has its side already. With those
// bits fixed, the leg's tables are so small that it is swept again with all of them kept.

/** Ties go to `TOP` on the left, and then to the same side on the right. */
const OPTIONS_BY_PREFERENCE = [0, 1, 3, 2];

/** The frontier without its known lines, and where each of its entries lies in the full table. */
function slice(frontier: Frontier, known: Int8Array): { sliced: Frontier; indices: Float64Array } {
  const sliced: Frontier = { ...frontier, groups: [], outside: [...frontier.outside], size: 1 };
  const strides: number[] = [];
  let [origin, stride] = [0, 1];
  for (const group of frontier.groups) {
    const free: number[] = [];
    for (const line of group) {
      if (known[2 * line] === FREE) free.push(line);
      else {
        origin += known[2 * line] * stride;
        sliced.outside.push(line);
      }
    }
    if (free.length > 0) {
      sliced.groups.push(free);
      sliced.size *= free.length + 1;
      strides.push(stride);
    }
    stride *= group.length + 1;
  }
  const indices = new Float64Array(sliced.size);
  indices[0] = origin;
  for (let digit = 0, size = 1; digit < strides.length; digit++) {
    const end = size * (sliced.groups[digit].length + 1);
    for (let at = size; at < end; at++) indices[at] = indices[at - size] + strides[digit];
    size = end;
  }
  return { sliced, indices };
}

/** Gives the step's line its best sides, given those of the lines that end after it. */
function chooseSides(step: Step, costBefore: (index: number) => number, known: Int8Array): void {
  const costs = [...step.base];
  let index = 0;
  step.digits.forEach(({ stride, slope }, digit) => {
    for (const line of step.after.groups[digit]) {
      index += known[2 * line] * stride;
      for (let option = 0; option < 4; option++) costs[option] += known[2 * line] * slope[option];
    }
  });
  const [left, right] = [2 * step.line, 2 * step.line + 1];
  let best = 0;
  let bestCost = Infinity;
  for (const option of OPTIONS_BY_PREFERENCE) {
    if (leftSideOf(option, known[left]) !== option >> 1) continue;
    const cost = costs[option] + costBefore(index + (option >> 1) * step.endingStride);
    if (cost < bestCost) [best, bestCost] = [option, cost];
  }
  known[left] = best >> 1;
  known[right] = rightSideOf(best, known[right]);
}

/** Writes the sides for the steps up to `end` to `known`, and returns the least cost up to there. */
export function traceLeg(
  course: Course,
  start: Frontier,
  costAtStart: (index: number) => number,
  end: number,
  known: Int8Array,
): number {
  const { sliced, indices } = slice(start, known);
  const steps: Step[] = [];
  const tableAt = [0, sliced.size];
  for (let frontier = sliced; frontier.ended < end;) {
    const step = nextStep(course, frontier, known);
    frontier = step.after;
    tableAt.push(tableAt[steps.push(step)] + frontier.size);
  }
  const cells = new Int32Array(tableAt[steps.length + 1]);
  for (let at = 0; at < indices.length; at++) cells[at] = costAtStart(indices[at]);
  steps.forEach((step, at) => fillEntries(cells, step, tableAt[at], tableAt[at + 1]));
  for (let at = steps.length - 1; at >= 0; at--) {
    chooseSides(steps[at], (index) => cells[tableAt[at] + index], known);
  }
  return cells[tableAt[steps.length]];
}
