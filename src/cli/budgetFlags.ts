// What a search may spend, and Ctrl-C as the end of its time.
import type { Command } from "commander";
import type { BudgetOptions } from "../core/solvers/solveOptions.js";
import { numberOption, timeLimitOption } from "./arguments.js";

const DEFAULT_TIME_LIMIT_SECONDS = 120;
const ECHO_MS = 1000;

export interface BudgetFlags {
  timeLimit: number;
  threads?: number;
  memoryLimit?: number;
}

export const defineBudgetFlags = (command: Command, atTheLimit: string): Command =>
  command
    .addOption(timeLimitOption(`${atTheLimit}; or none`).default(DEFAULT_TIME_LIMIT_SECONDS))
    .addOption(numberOption("--threads <count>", "by default the machine's cores, up to 8"))
    .addOption(numberOption("--memory-limit <MiB>", "for the solver's tables; by default 2048"));

export const budgetOf = ({ timeLimit, threads, memoryLimit }: BudgetFlags): BudgetOptions => ({
  timeLimitSeconds: timeLimit,
  threads,
  memoryLimitBytes: memoryLimit && memoryLimit * 2 ** 20,
});

export async function untilInterrupted<Result>(
  search: (signal: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const interruption = new AbortController();
  const interrupt = () => interruption.abort();
  // Not `once`: run through npm or npx, one Ctrl-C arrives twice.
  process.on("SIGINT", interrupt).on("SIGTERM", interrupt);
  try {
    return await search(interruption.signal);
  } finally {
    // Drawing can take long too, and then Ctrl-C ends the command. The echo of an earlier one must not.
    const release = () => process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
    if (interruption.signal.aborted) setTimeout(release, ECHO_MS).unref();
    else release();
  }
}
