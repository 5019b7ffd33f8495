// The flags that say what is minimised and what a search may spend, and Ctrl-C as the end of its time.
import { type Command, InvalidArgumentError, Option } from "commander";
import { MODELS, resolveObjective } from "../core/model/costModel.js";
import { checkOptions } from "../core/model/optionRules.js";
import { countPins, ignoredPinsWarnings, refuseIgnoredPins } from "../core/model/pins.js";
import { resolveOptions, SOLVE_RULES } from "../core/solvers/solveOptions.js";
import { secondsOf, type SolveChoices, withoutNote } from "../maps/document.js";
import {
  checkUsage,
  choiceOption,
  listArgument,
  numberArgument,
  numberOption,
  timeLimitOption,
} from "./arguments.js";
import { type FileFlags, readInput } from "./files.js";
import { printNote, printWarnings } from "./terminal.js";

const DEFAULT_SECONDS = 120;
const ECHO_MS = 1000;

export interface SolveFlags extends FileFlags, SolveChoices {
  threads?: number;
  memoryLimit?: number;
}

export function modelOption(): Option {
  const description =
    "what is minimised: periphery (crossings, with ends at the edge; a corridor's default), free (crossings), or " +
    "weighted (penalties; a network's default)";
  return choiceOption("-m, --model <model>", description, MODELS);
}

/** From the value of that option. */
export const modelNamed = (flag?: string) => MODELS.find((model) => model === flag?.toUpperCase());

export function weightsOption(): Option {
  const description = "weighted model: such as stationSwap=20,junctionSeparation=0";
  return new Option("--weights <list>", description).argParser((text, earlier?: Record<string, number>) => {
    const entries = listArgument(text).map((entry): [string, number] => {
      const [name, value] = /^([\w-]+)=(.+)$/.exec(entry)?.slice(1) ?? [];
      if (!name) throw new InvalidArgumentError("Expected name=number, such as stationSwap=20.");
      return [name.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase()), numberArgument(value)];
    });
    return { ...earlier, ...Object.fromEntries(entries) };
  });
}

export const defineBudgetFlags = (command: Command, atTheLimit: string): Command =>
  command
    .addOption(timeLimitOption(`${atTheLimit}; by default ${DEFAULT_SECONDS}, or none`))
    .addOption(numberOption("--threads <count>", "by default the machine's cores, up to 8"))
    .addOption(numberOption("--memory-limit <MiB>", "for the solver's tables; by default 2048"));

export const budgetOf = ({ document, threads, memoryLimit }: SolveFlags) => ({
  timeLimitSeconds: secondsOf(document.solve) ?? DEFAULT_SECONDS,
  threads,
  memoryLimitBytes: memoryLimit && memoryLimit * 2 ** 20,
});

export const objectiveOf = ({ document: { solve } }: SolveFlags) => ({
  model: solve?.model,
  weights: solve?.weights && withoutNote(solve.weights),
});

/** As `readInput`. It checks these flags first, and then names what the model will leave aside. */
export async function readProblem(
  file: string,
  flags: SolveFlags,
  command: Command,
  writesLineGraph = false,
) {
  const { model, algorithm, weights, changePrice } = flags;
  await checkUsage(command, () => {
    resolveOptions({ kind: "corridor" }, { model, algorithm, weights, ...budgetOf(flags) });
    checkOptions({ changePrice }, { changePrice: SOLVE_RULES.changePrice });
  });
  const instance = await readInput(file, flags, writesLineGraph);
  refuseIgnoredPins(instance, objectiveOf(flags));
  const used = resolveObjective(instance, objectiveOf(flags)).model;
  if (objectiveOf(flags).weights && used !== "WEIGHTED")
    printNote("warning", "--weights count only with --model weighted");
  printWarnings(ignoredPinsWarnings(countPins(instance), used));
  return instance;
}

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
