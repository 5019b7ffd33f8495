/** Integer programming on HiGHS, warm-started from each part's best arrangement. */
import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { packageFile } from "../../../package.js";
import type { Part } from "../part.js";
import type { Pacer } from "../steps.js";
import type { HighsReport, HighsRequest } from "./highsThread.js";
import { integerProgram } from "./integerProgram.js";

const POLL_MS = 5;

/** Costs are whole, so a bound may be rounded up, once HiGHS's tolerances are allowed for. */
const roundedUp = (bound: number) => Math.ceil(bound - Math.min(0.5, 1e-4 + 1e-6 * Math.abs(bound)));

/** A part stays open if the pacer is stopped, or if its search outgrows the memory or `maxNodes`. */
export async function solveByHighs(
  parts: Part[],
  pacer: Pacer,
  memoryBytes: number,
  maxNodes = 2 ** 31 - 1,
): Promise<void> {
  if (parts.length === 0 || pacer.stopped) return;
  // The parent's flags, such as --input-type, need not suit a thread that runs a file.
  const thread = new Worker(packageFile("dist/src/solvers/network/highs/highsThread.js"), { execArgv: [] });
  const reports: (HighsReport | Error)[] = [];
  thread.on("message", (report: HighsReport) => reports.push(report));
  thread.on("error", (error) => reports.push(error));

  async function solvePart(part: Part): Promise<void> {
    const built = await pacer.run(integerProgram(part));
    if (!built) return;
    thread.postMessage({ program: built.program, memoryBytes, maxNodes } satisfies HighsRequest);
    while (!pacer.stopped) {
      await sleep(POLL_MS);
      for (const report of reports.splice(0)) {
        if (report instanceof Error) throw report;
        const { solution, bound, finished } = report;
        if (solution) {
          part.offer(
            built.formula.arrangementOf((literal) => Math.round(solution[literal >> 1]) !== (literal & 1)),
          );
        }
        if (bound !== undefined) part.prove(roundedUp(bound));
        if (finished) return;
      }
      await pacer.pause();
    }
  }

  try {
    for (const part of parts) await solvePart(part);
  } finally {
    await thread.terminate();
  }
}
