import { UncrossError } from "../../model/errors.js";
import type { Algorithm, Method } from "../../model/solution.js";
import { fixLeftEnd } from "./fixLeftEnd.js";
import { type FptPlan, planFpt } from "./fpt/planFpt.js";
import { improveByAnnealing, onSpins } from "./heuristic.js";
import type { Part } from "./part.js";

/** The method for one part. */
export interface Task {
  part: Part;
  method: Method;
  predictedMs: number;
  run(): Promise<void>;
}

/** Up to here `auto` takes the table without asking what else there is. */
const TABLE_IS_QUICK_MS = 1000;

export function planTask(part: Part, algorithm: Algorithm): Task {
  const { lines, overlaps } = part;
  if (algorithm === "HEURISTIC") {
    return { part, method: "HEURISTIC", predictedMs: 0, run: () => improveByAnnealing(part) };
  }
  if (algorithm === "EXACT") {
    // Pruning leaves about the square root of the 2^|L| choices.
    const predictedMs = 2 ** (lines.length / 2) / 100;
    return { part, method: "EXACT", predictedMs, run: () => fixLeftEnd(lines, overlaps, part) };
  }
  const plan = planFpt(lines, part);
  const table: Task = { part, method: "FPT", predictedMs: plan.predictedMs, run: () => plan.run(part) };
  const fits = plan.bytes <= part.memoryBytes;
  if (algorithm === "FPT" && !fits) throw refusal(part, plan);
  if (algorithm === "FPT" || (fits && plan.predictedMs <= TABLE_IS_QUICK_MS)) return table;
  const branching = branchingTask(part);
  return fits && table.predictedMs <= Math.min(branching.predictedMs, part.remainingMs()) ? table : branching;
}

function branchingTask(part: Part): Task {
  return {
    part,
    method: "BRANCH_AND_BOUND",
    predictedMs: 1000 * 2 ** ((part.lines.length - 60) / 10),
    async run() {
      const spins = onSpins(part);
      if (!spins) return;
      const { branchAndBound } = await import("../spins/branchAndBound.js");
      await branchAndBound(spins.model.system, spins.search, {
        start: spins.model.spinsOf(part.bestSides()),
      });
    },
  };
}

function refusal({ lines, memoryBytes }: Part, { bytes }: FptPlan): UncrossError {
  const mebibytes = (size: number) => `${Math.ceil(size / 2 ** 20).toLocaleString("en")} MiB`;
  const need = Number.isFinite(bytes) ? mebibytes(bytes) : "more memory than any machine has";
  return new UncrossError(
    "TOO_LARGE_FOR_ALGORITHM",
    `fpt needs ${need} for the ${lines.length} lines from station ${lines[0].from} on, and the memory limit is ` +
      `${mebibytes(memoryBytes)}. The algorithm auto fits: it proves by branch and bound where it can. ` +
      "So does heuristic, which is quick but proves little.",
  );
}
