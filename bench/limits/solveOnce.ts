// Solves one of the largest inputs in a process of its own, and says how well the limits held.
import { describeInstance } from "../../src/core/model/limits.js";
import { UncrossError } from "../../src/core/model/errors.js";
import { effortOf } from "../../src/core/solvers/effort.js";
import { solve } from "../../src/host/solve.js";
import { resolveOptions } from "../../src/core/solvers/solveOptions.js";
import { ownPeakMebibytes } from "../peakMemory.js";
import { problemOf, type Variant } from "./inputs.js";

export interface Outcome {
  /** The status with its reason, or the refusal. */
  verdict: string;
  isRefused: boolean;
  ms: number;
  /** Of the time that no limit can cut. */
  estimateMs: number;
  /** The longest time in which no timer or signal could run. */
  longestPauseMs: number;
  mebibytes: number;
}

const [name, scale, variant, seconds] = process.argv.slice(2);
const { instance, options } = problemOf(name, Number(scale), JSON.parse(variant) as Variant);
const startedAt = performance.now();
let [lastTurn, longestPauseMs] = [startedAt, 0];
function turn(): void {
  longestPauseMs = Math.max(longestPauseMs, performance.now() - lastTurn);
  lastTurn = performance.now();
}
const timer = setInterval(turn, 5);
const { verdict, isRefused } = await solve(instance, {
  ...options,
  threads: 2,
  timeLimitSeconds: Number(seconds),
}).then(
  ({ status, stoppedBy = "", cost, lowerBound }) => ({
    verdict: `${status} ${stoppedBy} ${lowerBound}..${cost}`,
    isRefused: false,
  }),
  (error: unknown) => {
    if (!(error instanceof UncrossError)) throw error;
    return { verdict: error.message, isRefused: true };
  },
);
turn();
clearInterval(timer);
const ms = performance.now() - startedAt;
const effort = effortOf(instance, describeInstance(instance), resolveOptions(instance, options));
const times = { ms, estimateMs: effort.leastMs, longestPauseMs };
console.log(
  JSON.stringify({ verdict, isRefused, ...times, mebibytes: ownPeakMebibytes() } satisfies Outcome),
);
