/**
 * The sweep, `fpt`: dynamic programming along a corridor, with one bit for each open line where the paper's programs
 * have a permutation. It is bucket elimination on the sides of the lines' ends, in the order in which lines end (R.
 * Dechter, "Bucket elimination: a unifying framework for reasoning", 1999).
 *
 * Why it is right. Whether two lines cross depends only on the sides of their ends (`mustCross`). A pair is counted
 * when its first line ends, and then all that matters of the other line is the side on which it started. So a table
 * of the fewest crossings so far, for each choice of those sides, holds all that the rest of the corridor needs to
 * know. A step ends one line: it counts that line's crossings with every open line, takes the best of the four ways
 * to place its ends, and drops it from the table. The least entry of any table is a lower bound, and that of the last
 * is the optimum. The sides that are traced back are recounted, and only a count that meets the bound is a proof.
 *
 * What it costs. O(2^k) for each line at worst, with up to k lines on a track, and less where lines form groups
 * (frontier.ts). Memory is two tables and some checkpoints (schedule.ts). Both are known before any table is filled.
 * The mirror image has the same crossings, so a large corridor is swept from the end that makes fewer entries.
 */
import type { CorridorPart } from "../../corridor/corridorPart.js";
import type { Interval } from "../../corridor/intervals.js";
import { crossingsInSteps, type Sides } from "../../corridor/sides.js";
import type { Budget, Search } from "../../search.js";
import { Pacer, type Steps } from "../../steps.js";
import { kernelsCanRun } from "../../webAssembly.js";
import type { CorridorPlan } from "../engine.js";
import { FREE, nextStep, type Survey, survey } from "./frontier.js";
import { traceLeg } from "./legs.js";
import { type Kernel, scalarKernel, type Table, type TableStore } from "./scalarKernel.js";
import { checkpointMoves, type Schedule, scheduleSweep } from "./schedule.js";
import { MAX_SIMD_MULTIPLICITY, simdKernel } from "./simd/simdKernel.js";

export interface FptPlan {
  /** Like the time, `Infinity` far out of reach. */
  bytes: number;
  predictedMs: number;
  run(search: Search<Sides>): Promise<void>;
}

/** From this many entries on, a second dry run, from right to left, costs little beside the sweep. */
const MIRROR_FROM_ENTRIES = 2 ** 22;
const MIRROR_FROM_ENTRIES_PER_LINE = 2 ** 15;
/** Loading the module pays from this many entries in all, and planning a step from this many in each. */
const SIMD_FROM_ENTRIES = 2 ** 17;
const SIMD_FROM_ENTRIES_PER_STEP = 2 ** 8;
/** A thread must have this many entries to fill to be worth its start, and this many in a table. */
const ENTRIES_PER_THREAD = 2 ** 29;
const PEAK_ENTRIES_PER_THREAD = 2 ** 19;
/** In the time estimate, the prediction weighs as much as this share of the sweep, measured. */
const PREDICTION_WEIGHT = 0.02;

const OUT_OF_REACH: FptPlan = {
  bytes: Infinity,
  predictedMs: Infinity,
  run: () => Promise.reject(new Error("A sweep that is out of reach cannot run.")),
};

export function* plan(part: CorridorPart, budget: Budget): Steps<CorridorPlan> {
  const table = yield* planFpt(part.lines, budget);
  return { ...table, run: (share) => table.run(part.search(share, (sides) => sides)) };
}

function mirrored(lines: readonly Interval[]): Interval[] {
  return lines.map(({ from, to, fromSide, toSide }) => ({
    from: -to,
    to: -from,
    fromSide: toSide,
    toSide: fromSide,
  }));
}

/** The fastest plan that fits the budget; if none fits, the leanest. Allocates no table. */
export function* planFpt(
  lines: readonly Interval[],
  budget: Pick<Budget, "threads" | "memoryBytes" | "host">,
  kernelFor = chooseKernel,
): Steps<FptPlan> {
  const { memoryBytes } = budget;
  const forward = yield* survey(lines);
  const isHeavy =
    !forward || forward.total > MIRROR_FROM_ENTRIES + MIRROR_FROM_ENTRIES_PER_LINE * lines.length;
  const backward = isHeavy ? yield* survey(mirrored(lines)) : undefined;
  const surveys = [forward, backward].filter((each) => each !== undefined);
  let leanest = OUT_OF_REACH;
  for (const surveyed of surveys.sort((a, b) => a.total - b.total)) {
    const schedule = yield* scheduleSweep(surveyed, kernelFor(surveyed, budget), memoryBytes);
    const { bytes, predictedMs } = schedule;
    const start = (search: Search<Sides>) =>
      run(schedule, surveyed === backward, memoryBytes - bytes, search);
    if (bytes < leanest.bytes) leanest = { bytes, predictedMs, run: start };
    if (bytes <= memoryBytes) break;
  }
  return leanest;
}

async function run(
  schedule: Schedule,
  isMirrored: boolean,
  spareBytes: number,
  search: Search<Sides>,
): Promise<void> {
  const pacer = new Pacer(search);
  const store = schedule.kernel.open(schedule.cells);
  const sides = await pacer.run(sweep(schedule, store, search)).finally(() => store.close());
  if (!sides) return;
  const cost = await pacer.complete(crossingsInSteps(schedule.survey.course.lines, sides));
  search.offer(cost, () => (isMirrored ? sides.map((_, end) => sides[end ^ 1]) : sides));
  if (cost <= search.lowerBound || schedule.kernel === scalarKernel) return;
  // A saturated byte made some layout look too cheap. Wide cells cannot.
  const wide = await pacer.run(scheduleSweep(schedule.survey, scalarKernel, spareBytes));
  if (wide && wide.bytes <= spareBytes) await run(wide, isMirrored, 0, search);
}

/** Fills the tables step by step, keeps checkpoints, and traces the legs from the last. */
function* sweep(schedule: Schedule, store: TableStore, search: Search<Sides>): Steps<Sides> {
  const { survey, starts, kernel, workCells, slots, entries, predictedMs } = schedule;
  const { course } = survey;
  const legs = starts.length - 1;
  /** The pins, and the sides traced so far. */
  const known = course.pins.slice();
  const checkpoints = new Map<number, Table>();
  const stackEnd = [workCells];
  const began = search.host.now() - PREDICTION_WEIGHT * predictedMs;
  let filled = 0;
  for (const { from, to, slot } of checkpointMoves(legs, slots)) {
    let table = checkpoints.get(from) ?? store.firstTable();
    while (table.frontier.ended < starts[to]) {
      const step = nextStep(course, table.frontier);
      const { ended, size } = step.after;
      const inTurn = ended % 2 === 0 ? 0 : workCells - kernel.cellsFor(size);
      table = yield* store.fill(
        step,
        table,
        ended === starts[to] && slot !== undefined ? stackEnd[slot] : inTurn,
      );
      const fraction = Math.min(1, (filled += size) / entries);
      search.prove(table.minimum);
      search.advance(
        fraction,
        ((1 - fraction) * (search.host.now() - began)) / (fraction + PREDICTION_WEIGHT),
      );
    }
    if (slot !== undefined) {
      checkpoints.set(to, table);
      stackEnd[slot + 1] = table.at + kernel.cellsFor(table.frontier.size);
      continue;
    }
    const cost = traceLeg(course, table.frontier, (index) => store.read(table, index), starts[to + 1], known);
    // Only the last leg is traced with no side fixed, which makes its cost the optimum.
    if (to === legs - 1) search.prove(cost);
    checkpoints.delete(to);
    if (to > 0) yield 0;
  }
  search.advance(1, 0);
  return Uint8Array.from(known);
}

function chooseKernel(
  { course, total, peak, multiplicity }: Survey,
  { threads, host }: Pick<Budget, "threads" | "host">,
): Kernel {
  const simdPays = total >= SIMD_FROM_ENTRIES && total >= SIMD_FROM_ENTRIES_PER_STEP * course.lines.length;
  if (!simdPays || multiplicity > MAX_SIMD_MULTIPLICITY || !kernelsCanRun()) return scalarKernel;
  const isSymmetric = course.pins.every((side) => side === FREE);
  const useful = Math.floor(
    Math.min(threads, host.threads?.cores ?? 1, total / ENTRIES_PER_THREAD, peak / PEAK_ENTRIES_PER_THREAD),
  );
  return simdKernel(isSymmetric, useful, host);
}
