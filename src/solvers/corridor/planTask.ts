import { mebibytes, UncrossError } from "../../model/errors.js";
import type { Algorithm, Method } from "../../model/solution.js";
import { fixLeftEnd } from "./fixLeftEnd.js";
import { type FptPlan, planFpt } from "./fpt/planFpt.js";
import { improveByAnnealing, onSpins } from "./heuristic.js";
import type { Part } from "./part.js";

/** The work on one part. */
export interface Task {
  part: Part;
  predictedMs: number;
  /** Resolves to the method that had the last word. */
  run(): Promise<Method>;
}

/** Branch and bound asks whether to stop after a fixed amount of work, which takes about this long. */
const MS_PER_POLL = 3;

export function planTask(part: Part, algorithm: Algorithm): Task {
  const task = (method: Method, predictedMs: number, work: () => Promise<void>): Task => ({
    part,
    predictedMs,
    run: () => work().then(() => method),
  });
  if (algorithm === "HEURISTIC") return task("HEURISTIC", 0, () => improveByAnnealing(part));
  if (algorithm === "EXACT") {
    // Pruning leaves about the square root of the 2^|L| choices.
    return task("EXACT", 2 ** (part.lines.length / 2) / 100, () =>
      fixLeftEnd(part.lines, part.overlaps, part),
    );
  }
  const table = planFpt(part.lines, part);
  const fits = table.bytes <= part.memoryBytes;
  if (algorithm === "AUTO") return autoTask(part, fits ? table : undefined);
  if (!fits) throw refusal(part, table);
  return task("FPT", table.predictedMs, () => table.run(part));
}

/**
 * The table's time is certain, that of branch and bound only typical. So where branching looks quicker it
 * goes first, but for no longer than the table would take. That allowance is counted in work, not on the
 * clock, so that a busy machine gives the same layout as an idle one.
 */
function autoTask(part: Part, table: FptPlan | undefined): Task {
  const size = part.overlaps.others.length;
  const branchingMs = 200 + 0.05 * size * (1 + (size / 150_000) ** 2);
  const branchFirst = !table || branchingMs < table.predictedMs;
  return {
    part,
    predictedMs: branchFirst ? branchingMs : table.predictedMs,
    async run() {
      if (table && (!branchFirst || 2 * table.predictedMs < part.remainingMs())) {
        if (branchFirst) await branch(part, table.predictedMs / MS_PER_POLL);
        if (part.isProven()) return "BRANCH_AND_BOUND";
        await table.run(part);
        if (part.isProven() || (await part.shouldStop())) return "FPT";
      }
      await branch(part);
      return "BRANCH_AND_BOUND";
    },
  };
}

async function branch(part: Part, mostPolls = Infinity): Promise<void> {
  if (await part.shouldStop()) return;
  const { model, search } = onSpins(part) ?? {};
  if (!model || !search) return;
  const { branchAndBound } = await import("../spins/branchAndBound.js");
  let polls = 0;
  search.shouldStop = async () => (await part.shouldStop()) || ++polls > mostPolls;
  await branchAndBound(model.system, search, { start: model.spinsOf(part.bestSides()) });
}

function refusal({ lines, memoryBytes }: Part, { bytes }: FptPlan): UncrossError {
  const need = Number.isFinite(bytes) ? mebibytes(bytes) : "more memory than any machine has";
  return new UncrossError(
    "TOO_LARGE_FOR_ALGORITHM",
    `fpt needs ${need} for the ${lines.length} lines from station ${lines[0].from} on, and the memory limit is ` +
      `${mebibytes(memoryBytes)}. The algorithm auto fits: it proves by branch and bound where it can. ` +
      "So does heuristic, which is quick but proves little.",
  );
}
