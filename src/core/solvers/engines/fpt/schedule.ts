// Fits a sweep into its memory budget: as many checkpoints as are worth their room, and what that will cost.
import type { Steps } from "../../steps.js";
import { cutIntoLegs } from "./legs.js";
import type { Survey } from "./frontier.js";
import type { Kernel } from "./scalarKernel.js";

export interface Schedule {
  survey: Survey;
  /** The step at which each leg starts, and then the number of steps. */
  starts: number[];
  kernel: Kernel;
  /** The two tables in use lie at the two ends of this many cells. The checkpoints follow, as a stack. */
  workCells: number;
  cells: number;
  slots: number;
  /** Entries to fill, with those filled again from checkpoints. */
  entries: number;
  bytes: number;
  predictedMs: number;
}

/** Checkpoints take at most as much as this many of the largest, or this much memory if that is more. */
const MAX_LARGE_CHECKPOINTS = 16;
const SMALL_BYTES = 32 * 2 ** 20;
/** Of the slots, each time that a schedule is too large. */
const SLOTS_KEPT = 0.9;
const MS_PER_STEP = 2e-3;
const MS_PER_PAIR = 1e-4;
const MS_PER_FRESH_BYTE = 4e-7;

/** With too small a budget, the result is the leanest schedule, and its `bytes` are over the budget. */
export function* scheduleSweep(survey: Survey, kernel: Kernel, memoryBytes: number): Steps<Schedule> {
  const { sizes } = survey;
  const { starts, traceBytes } = yield* cutIntoLegs(survey);
  const legs = starts.length - 1;
  const entriesBefore = [0];
  let workCells = 0;
  // The last leg is only traced.
  for (let step = 0; step < starts[legs - 1]; step++) {
    entriesBefore.push(entriesBefore[step] + sizes[step + 1]);
    workCells = Math.max(workCells, kernel.cellsFor(sizes[step]) + kernel.cellsFor(sizes[step + 1]));
  }
  const checkpointCells = starts.map((step) => kernel.cellsFor(sizes[step]));

  function withSlots(slots: number): Schedule {
    const stackEnd = [workCells];
    let [cells, entries, steps] = [workCells, 0, starts[legs]];
    for (const { from, to, slot } of checkpointMoves(legs, slots)) {
      entries += entriesBefore[starts[to]] - entriesBefore[starts[from]];
      steps += starts[to] - starts[from];
      if (slot === undefined) continue;
      stackEnd[slot + 1] = stackEnd[slot] + checkpointCells[to];
      cells = Math.max(cells, stackEnd[slot + 1]);
    }
    const needed = kernel.bytesFor(cells) + traceBytes;
    // What no store can address must not seem to fit.
    const bytes = cells > kernel.maxCells && needed <= memoryBytes ? Infinity : needed;
    const msPerStep = MS_PER_STEP + (MS_PER_PAIR * survey.pairs) / sizes.length;
    const predictedMs = kernel.msFor(entries) + steps * msPerStep + needed * MS_PER_FRESH_BYTE;
    return { survey, starts, kernel, workCells, cells, slots, entries, bytes, predictedMs };
  }

  const largest = checkpointCells.reduce((most, cells) => Math.max(most, cells));
  const worthwhile = Math.max(
    kernel.bytesFor(workCells + MAX_LARGE_CHECKPOINTS * largest),
    kernel.bytesFor(workCells) + SMALL_BYTES,
  );
  for (let slots = Math.max(0, legs - 2); ;) {
    const schedule = withSlots(slots);
    if (slots === 0 || schedule.bytes <= Math.min(memoryBytes, worthwhile + traceBytes)) return schedule;
    slots = Math.floor(SLOTS_KEPT * slots);
    yield 50 * legs;
  }
}

// Tracing needs the table at the start of each leg, last leg first. With s slots for tables, binomial
// checkpointing serves C(s + r + 1, r) legs in r sweeps, so memory need not grow with the corridor's length.

/** Sweep from the start of leg `from` to that of leg `to`; then keep the table in `slot`, or else trace `to`. */
export interface Move {
  from: number;
  to: number;
  slot?: number;
}

/** How far to go before the next checkpoint, with this many legs to trace and slots to spare. */
function distance(legs: number, slots: number): number {
  // What r sweeps serve with one slot fewer, with these slots, and what r - 1 sweeps serve.
  let [beyond, reach, reachBefore] = [slots + 1, slots + 2, 1];
  for (let sweeps = 2; reach < legs; sweeps++) {
    beyond = (beyond * (slots + sweeps)) / sweeps;
    reachBefore = reach;
    reach += beyond;
  }
  return Math.min(reachBefore, Math.max(1, legs - beyond, Math.floor(legs / (slots + 2))));
}

export function* checkpointMoves(legs: number, slots: number): Generator<Move> {
  // The first leg starts from the empty table, which needs no slot.
  const kept = [0];
  for (let to = legs - 1; to >= 0;) {
    const from = kept[kept.length - 1];
    const slot = kept.length - 1;
    if (slot < slots && to - from > 1) {
      const next = from + distance(to - from + 1, slots - slot);
      kept.push(next);
      yield { from, to: next, slot };
    } else {
      yield { from, to };
      if (from === to--) kept.pop();
    }
  }
}
