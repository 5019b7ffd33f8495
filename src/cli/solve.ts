import { type Command, InvalidArgumentError } from "commander";
import type { Instance } from "../model/instance.js";
import { ALGORITHMS, type Progress, type Solution } from "../model/solution.js";
import { FORMAT_NAMES } from "../outputs/formats.js";
import { solve } from "../solvers/solve.js";
import { resolveOptions, type SolveOptions } from "../solvers/solveOptions.js";
import {
  checkUsage,
  choiceOption,
  listArgument,
  modelOption,
  numberArgument,
  timeLimitOption,
} from "./arguments.js";
import { defineFileFlags, type FileFlags, readInput, writeOutput } from "./files.js";
import { chosenFormat } from "./outputFlags.js";
import {
  checkOutput,
  checkPictureFlags,
  definePictureFlags,
  printResult,
  type PictureFlags,
} from "./pictureFlags.js";
import { printNote, ProgressBar } from "./terminal.js";

const FORMATS = ["text", ...FORMAT_NAMES] as const;
const DEFAULT_TIME_LIMIT_SECONDS = 120;

interface Flags
  extends FileFlags, PictureFlags, Pick<SolveOptions, "model" | "algorithm" | "threads" | "weights"> {
  timeLimit: number;
  memoryLimit?: number;
  format?: (typeof FORMATS)[number];
}

export function define(command: Command): void {
  defineFileFlags(command)
    .description(
      "Finds the order with the fewest crossings and proves it. Ctrl-C gives the best layout so far.",
    )
    .addOption(modelOption())
    .addOption(choiceOption("-a, --algorithm <algorithm>", "how to solve; by default auto", ALGORITHMS))
    .addOption(
      timeLimitOption("then give the best layout so far; or none").default(DEFAULT_TIME_LIMIT_SECONDS),
    )
    .addOption(
      choiceOption("-f, --format <format>", "by default the ending of the -o file, else text", FORMATS),
    )
    .option("--threads <count>", "by default the machine's cores, up to 8", numberArgument)
    .option("--memory-limit <MiB>", "for the solver's tables; by default 2048", numberArgument)
    .option(
      "--weights <list>",
      "weighted model: such as stationSwap=20,junctionSeparation=0",
      weightsArgument,
    );
  definePictureFlags(command).action(run);
}

function weightsArgument(text: string, earlier: Record<string, number> = {}): Record<string, number> {
  const entries = listArgument(text).map((entry): [string, number] => {
    const [name, value] = /^([\w-]+)=(.+)$/.exec(entry)?.slice(1) ?? [];
    if (!name) throw new InvalidArgumentError("Expected name=number, such as stationSwap=20.");
    return [name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase()), numberArgument(value)];
  });
  return { ...earlier, ...Object.fromEntries(entries) };
}

async function run(file: string, flags: Flags, command: Command): Promise<void> {
  const { model, algorithm, threads, weights, timeLimit, memoryLimit } = flags;
  const memoryLimitBytes = memoryLimit && memoryLimit * 2 ** 20;
  const options: SolveOptions = {
    model,
    algorithm,
    threads,
    weights,
    timeLimitSeconds: timeLimit,
    memoryLimitBytes,
  };
  const flagOf = (option: string) =>
    option === "memoryLimitBytes" ? "--memory-limit" : `--${option.replace(".", " ")}`;
  checkUsage(command, flagOf, () => resolveOptions({ kind: "corridor" }, options));
  const format = chosenFormat(command, FORMATS, flags);
  await checkOutput(command, format, flags);
  const instance = await readInput(file, flags);
  checkPictureFlags(command, instance, flags);
  if (weights && resolveOptions(instance, options).model !== "WEIGHTED") {
    printNote("warning", "--weights count only with --model weighted");
  }

  const solution = await solveUntilInterrupted(instance, options);
  if (solution.stoppedBy) {
    const cause = solution.stoppedBy === "CANCEL" ? "interrupted" : `--time-limit of ${timeLimit} s reached`;
    printNote(
      "warning",
      `${cause}; the best layout costs ${solution.cost}, and none less than ${solution.lowerBound}`,
    );
  }
  if (format !== "text") await printResult(instance, solution, format, flags);
  else await writeOutput((await import("./textReport.js")).solutionText(instance, solution), flags);
}

async function solveUntilInterrupted(instance: Instance, options: SolveOptions): Promise<Solution> {
  const interruption = new AbortController();
  const interrupt = () => interruption.abort();
  const bar = new ProgressBar();
  const onProgress = ({ fraction, bestCost, lowerBound, remainingMs }: Progress) => {
    const estimate = remainingMs === undefined ? "" : `, about ${Math.ceil(remainingMs / 1000)} s left`;
    bar.show(fraction, `best ${bestCost}, at least ${lowerBound}${estimate}`);
  };
  // Not `once`: run through npm or npx, one Ctrl-C arrives twice.
  process.on("SIGINT", interrupt).on("SIGTERM", interrupt);
  try {
    return await solve(instance, { ...options, signal: interruption.signal, onProgress });
  } finally {
    bar.clear();
    // Drawing can take long too, and then Ctrl-C ends the command. The echo of an earlier one must not.
    if (!interruption.signal.aborted) process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
  }
}
