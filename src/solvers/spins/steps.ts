import type { Budget } from "../search.js";

/** A long computation that can pause. It yields the work since its last pause, in inner-loop turns. */
export type Steps<Result> = Generator<number, Result, void>;

/** A few milliseconds. */
const WORK_BETWEEN_CHECKS = 2e6;

/** Runs the steps to their result, or to `undefined` if the budget ends first. */
export async function runSteps<Result>(steps: Steps<Result>, budget: Budget): Promise<Result | undefined> {
  for (let work = Infinity; ;) {
    if (work >= WORK_BETWEEN_CHECKS) {
      if (await budget.shouldStop()) return undefined;
      work = 0;
    }
    const step = steps.next();
    if (step.done) return step.value;
    work += step.value;
  }
}
