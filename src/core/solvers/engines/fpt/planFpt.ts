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
import { crossingsInSteps, type Interval, type Sides } from "../../corridor/sides.js";
import type { Budget, Search } from "../../search.js";
import { Pacer, runSteps, type Steps } from "../../steps.js";
import { kernelsCanRun } from "../../webAssembly.js";
import type { CorridorPlan } from "../engine.js";
import { FREE } from "./pairCosts.js";
import { scalarKernel } from "./scalarKernel.js";
import { type Schedule, scheduleSweep } from "./schedule.js";
import { MAX_SIMD_MULTIPLICITY, simdKernel } from "./simd/simdKernel.js";
import { type Survey, survey } from "./frontier.js";
import { sweep } from "./sweep.js";
import type { Kernel } from "./tables.js";

export interface FptPlan {
  /** Like the time, `Infinity` far out of reach. */
  bytes: number;
  predictedMs: number;
  run(search: Search<Sides>): Promise<void>;
}

/** From this many entries on, a second dry run, from right to left, costs little beside the sweep. */
const MIRROR_FROM_ENTRIES = 2 ** 22;
const MIRROR_FROM_ENTRIES_PER_LINE = 2 ** 15;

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
  const result = await sweep(schedule, search);
  if (!result) return;
  const { sides, bound } = result;
  const cost = await new Pacer(search).complete(crossingsInSteps(schedule.survey.course.lines, sides));
  search.offer(cost, () => (isMirrored ? sides.map((_, end) => sides[end ^ 1]) : sides));
  if (cost <= bound || schedule.kernel === scalarKernel) return;
  // A saturated byte made some layout look too cheap. Wide cells cannot.
  const wide = await runSteps(scheduleSweep(schedule.survey, scalarKernel, spareBytes), search);
  if (wide && wide.bytes <= spareBytes) await run(wide, isMirrored, 0, search);
}

/** Loading the module pays from this many entries in all, and planning a step from this many in each. */
const SIMD_FROM_ENTRIES = 2 ** 17;
const SIMD_FROM_ENTRIES_PER_STEP = 2 ** 8;
/** A thread must have this many entries to fill to be worth its start, and this many in a table. */
const ENTRIES_PER_THREAD = 2 ** 29;
const PEAK_ENTRIES_PER_THREAD = 2 ** 19;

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
