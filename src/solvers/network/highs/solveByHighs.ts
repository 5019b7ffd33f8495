/** Integer programming on HiGHS, warm-started from each part's best arrangement. */
import { setImmediate, setTimeout as sleep } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { packageFile } from "../../../package.js";
import type { Literal } from "../clauses/literals.js";
import { Part } from "../part.js";
import { Pacer } from "../steps.js";
import type { StretchGraph } from "../stretches.js";
import type { HighsReport, HighsRequest } from "./highsThread.js";
import { integerProgram, rowsOfProgram } from "./integerProgram.js";

const POLL_MS = 5;
/** HiGHS does not know of other bounds and may go on after a proof. A new thread costs about this long. */
const POLLS_TO_FINISH = 40;
const HIGHS_BYTES = 64 * 2 ** 20;
const BYTES_PER_ROW = 3000;
/** On more rows than this, HiGHS needs minutes for its first bound. */
const MAX_ROWS_FOR_BOUND = 100_000;

export const bytesOfProgram = (graph: StretchGraph): number =>
  HIGHS_BYTES + BYTES_PER_ROW * rowsOfProgram(graph);

/** Costs are whole, so a bound may be rounded up, once HiGHS's tolerances are allowed for. */
const roundedUp = (bound: number) => Math.ceil(bound - Math.min(0.5, 1e-4 + 1e-6 * Math.abs(bound)));

/** One part after the other. A part stays open if the pacer is stopped, or if its search outgrows the memory. */
export async function solveByHighs(parts: Part[], pacer: Pacer, memoryBytes: number): Promise<void> {
  let thread: Worker | undefined;
  let reports: (HighsReport & { error?: Error })[] = [];

  function startThread(): Worker {
    const inbox: typeof reports = (reports = []);
    // The parent's flags, such as --input-type, need not suit a thread that runs a file.
    return new Worker(packageFile("dist/src/solvers/network/highs/highsThread.js"), { execArgv: [] })
      .on("message", (report: HighsReport) => inbox.push(report))
      .on("error", (error) => inbox.push({ error }));
  }

  async function solvePart(part: Part): Promise<void> {
    thread ??= startThread();
    const built = await pacer.run(integerProgram(part));
    if (!built) return;
    thread.postMessage({ program: built.program, memoryBytes } satisfies HighsRequest);
    for (let pollsSinceProof = 0; !pacer.stopped && pollsSinceProof < POLLS_TO_FINISH;) {
      if (part.gap === 0) pollsSinceProof++;
      await sleep(POLL_MS);
      for (const { error, solution, bound, finished } of reports.splice(0)) {
        if (error) throw error;
        if (solution) {
          const isTrue = (literal: Literal) => Math.round(solution[literal >> 1]) !== (literal & 1);
          part.offer(built.formula.arrangementOf(isTrue));
        }
        if (bound !== undefined) part.prove(roundedUp(bound), "ILP");
        if (finished) return;
      }
      await pacer.pause();
    }
    await thread.terminate();
    thread = undefined;
  }

  try {
    for (const part of parts) if (part.gap > 0 && !pacer.stopped) await solvePart(part);
  } finally {
    await thread?.terminate();
  }
}

/**
 * Lets HiGHS raise bounds while the caller works on the same parts, until the returned function is called. Its
 * arrangements are not taken: a race between threads would then choose among the optimal layouts.
 */
export function boundByHighs(parts: Part[], memoryBytes: number): () => Promise<void> {
  let stopped = false;
  async function run(): Promise<void> {
    for (const part of parts) {
      if (rowsOfProgram(part.graph) > MAX_ROWS_FOR_BOUND || bytesOfProgram(part.graph) > memoryBytes)
        continue;
      const copy = new Part(part.graph, part.best);
      const shouldStop = async () => {
        part.prove(copy.lowerBound, "ILP");
        await setImmediate();
        return stopped || part.gap === 0;
      };
      if (await shouldStop()) continue;
      await solveByHighs([copy], new Pacer({ shouldStop }), memoryBytes);
      part.prove(copy.lowerBound, "ILP");
    }
  }
  // The caller can do without these bounds, and must not lose its layout over them.
  const running = run().catch((error: unknown) => process.emitWarning(`HiGHS failed: ${String(error)}`));
  return () => {
    stopped = true;
    return running;
  };
}
