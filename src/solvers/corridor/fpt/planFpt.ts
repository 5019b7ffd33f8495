// The paper's accelerated FPT algorithm, with one bit per open line in place of a permutation: O(2^k) per
// line at worst, and less where lines form groups (frontier.ts). docs/sweep.md explains the whole.
import type { Budget, Search } from "../../search.js";
import { type Interval, mustCross, type Sides } from "../sides.js";
import type { Course } from "./frontier.js";
import { scalarKernel } from "./scalarKernel.js";
import { cutIntoLegs, type Survey, survey } from "./survey.js";
import { Sweep } from "./sweep.js";
import type { Kernel } from "./tables.js";

export interface FptPlan {
  /** The bits that index the largest table. Like the other two figures, `Infinity` far out of reach. */
  width: number;
  bytes: number;
  predictedMs: number;
  run(search: Search<Sides>): Promise<void>;
}

/** From this many entries on, a second dry run, from right to left, costs little beside the sweep. */
const MIRROR_FROM_ENTRIES = 2 ** 22;
const MIRROR_FROM_ENTRIES_PER_LINE = 2 ** 15;

const OUT_OF_REACH: FptPlan = {
  width: Infinity,
  bytes: Infinity,
  predictedMs: Infinity,
  run: () => Promise.reject(new Error("A sweep that is out of reach cannot run.")),
};

function mirrored(lines: readonly Interval[]): Interval[] {
  return lines.map(({ from, to, fromSide, toSide }) => ({
    from: -to,
    to: -from,
    fromSide: toSide,
    toSide: fromSide,
  }));
}

function countCrossings({ lines, starting }: Course, sides: Sides): number {
  let crossings = 0;
  starting.forEach((line, at) => {
    for (let next = at + 1; next < starting.length && lines[starting[next]].from < lines[line].to; next++) {
      if (mustCross(lines, sides, line, starting[next])) crossings++;
    }
  });
  return crossings;
}

function planSweep(surveyed: Survey, isMirrored: boolean, kernel: Kernel, memoryBytes: number): FptPlan {
  const sweep = new Sweep(surveyed, cutIntoLegs(surveyed), kernel, memoryBytes);
  return {
    width: Math.ceil(Math.log2(surveyed.peak)),
    bytes: sweep.bytes,
    predictedMs: sweep.predictedMs,
    async run(search) {
      const traced = await sweep.run(search);
      if (!traced) return;
      const sides = isMirrored ? traced.map((_, end) => traced[end ^ 1]) : traced;
      search.offer(countCrossings(surveyed.course, traced), () => sides);
      search.advance(1, 0);
    },
  };
}

/** The plan with the fewest entries that fits the budget; if none fits, the leanest. Allocates no table. */
export function planFpt(
  lines: readonly Interval[],
  { threads, memoryBytes }: Pick<Budget, "threads" | "memoryBytes">,
  chooseKernel: (surveyed: Survey, threads: number) => Kernel = () => scalarKernel,
): FptPlan {
  const forward = survey(lines);
  const isHeavy =
    (forward?.total ?? Infinity) > MIRROR_FROM_ENTRIES + MIRROR_FROM_ENTRIES_PER_LINE * lines.length;
  const plans = [forward, isHeavy ? survey(mirrored(lines)) : undefined]
    .filter((surveyed) => surveyed !== undefined)
    .sort((a, b) => a.total - b.total)
    .map((surveyed) =>
      planSweep(surveyed, surveyed !== forward, chooseKernel(surveyed, threads), memoryBytes),
    );
  return (
    plans.find(({ bytes }) => bytes <= memoryBytes) ??
    plans.sort((a, b) => a.bytes - b.bytes).at(0) ??
    OUT_OF_REACH
  );
}
