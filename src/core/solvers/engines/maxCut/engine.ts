// What branch and bound is expected to cost. The search itself is large, and is loaded only for a part that gets it.
import type { CorridorPart } from "../../corridor/corridorPart.js";
import type { Budget } from "../../search.js";
import { atMost, runSteps } from "../../steps.js";
import type { CorridorPlan } from "../engine.js";

/** Fitted to random corridors and bands. Past `STEEP_PAIRS`, the time grows as the cube of the pairs. */
const START_MS = 200;
const MS_PER_PAIR = 0.1;
const STEEP_PAIRS = 75_000;
export const WORK_PER_MS = 700_000;
/** Ample. With less it still runs, on shorter vectors and with fewer open branches. */
const BYTES_PER_PAIR = 1500;
const BYTES_PER_LINE = 64_000;

export const plan = (part: CorridorPart, { memoryBytes }: Budget): CorridorPlan => ({
  bytes: Math.min(memoryBytes, BYTES_PER_PAIR * part.pairs + BYTES_PER_LINE * part.lines.length),
  predictedMs: START_MS + MS_PER_PAIR * part.pairs * (1 + (part.pairs / STEEP_PAIRS) ** 2),
  async run(budget, mostMs = Infinity) {
    const { searchOnSpins } = await import("./corridorModel.js");
    const { branchAndBound } = await import("./branchAndBound.js");
    const steps = searchOnSpins(part, budget, (model, search, start) =>
      atMost(mostMs * WORK_PER_MS, branchAndBound(model, search, start)),
    );
    await runSteps(steps, budget);
  },
});
