import { resolve } from "node:path";
import type { Command } from "commander";
import { rethrowWithin } from "../core/model/errors.js";
import type { Instance } from "../core/model/instance.js";
import type { Progress, Solution, StopReason } from "../core/model/solution.js";
import {
  type Algorithm,
  ALGORITHMS,
  describeEngine,
  flagOf as algorithmFlag,
} from "../core/solvers/engines/table.js";
import { readInstanceFile } from "../formats/readInstance.js";
import { FORMAT_NAMES } from "../outputs/formats.js";
import { secondsOf } from "../maps/document.js";
import { OpenMap } from "../maps/openMap.js";
import { checkOptions } from "../core/model/optionRules.js";
import { resolveOptions, SOLVE_RULES, type SolveOptions } from "../core/solvers/solveOptions.js";
import { checkUsage, choiceOption, numberOption } from "./arguments.js";
import { type BudgetFlags, budgetOf, defineBudgetFlags, untilInterrupted } from "./budgetFlags.js";
import { defineFileFlags, type FileFlags, readInput, readOptionsOf } from "./files.js";
import { objectiveOf, overridden, saveMapFile } from "./mapFlags.js";
import { modelOption, warnOfUnusedInput, weightsOption } from "./modelFlags.js";
import { writeOutput } from "./output.js";
import { chosenFormat, formatOption } from "./outputFlags.js";
import {
  checkOutput,
  checkPictureFlags,
  definePictureFlags,
  lookFlagsOf,
  type PictureFlags,
  prepareResult,
  printResult,
} from "./pictureFlags.js";
import { printNote, withProgressBar } from "./terminal.js";

const FORMATS = ["text", ...FORMAT_NAMES] as const;

type SolveFlags = Pick<SolveOptions, "model" | "algorithm" | "weights" | "changePrice">;

export interface Flags extends FileFlags, PictureFlags, SolveFlags, BudgetFlags {
  markChanges?: boolean;
  format?: (typeof FORMATS)[number];
}

const algorithmHelp = (name: Algorithm) => `  ${algorithmFlag(name)}\n      ${describeEngine(name)}`;

export function define(command: Command): void {
  defineFileFlags(command)
    .description(
      "Finds the order of least cost, and proves it. By default a corridor's cost is its crossings, with each line " +
        "ending at the edge of its bundle. A network's is a sum of penalties for crossings and for lines that drift " +
        "apart, so its order may have more crossings than it must. For the fewest crossings, give --model free. " +
        "Ctrl-C gives the best layout so far.",
    )
    .addOption(formatOption(FORMATS));
  defineSolveFlags(command)
    .addHelpText("after", `\nAlgorithms:\n${ALGORITHMS.map(algorithmHelp).join("\n")}`)
    .action(run);
}

export function defineSolveFlags(command: Command): Command {
  command
    .addOption(modelOption())
    .addOption(choiceOption("-a, --algorithm <algorithm>", "how to solve; by default auto", ALGORITHMS))
    .addOption(weightsOption())
    .option("--save-map <file>", "write all choices, the order and the positions as a map file, for --map")
    .option(
      "--keep <file>",
      "a line graph that was solved before: change it as little as the least cost allows",
    )
    .addOption(
      numberOption(
        "--change-price <cost>",
        "with a kept order: accept this much more cost to save one changed pair",
      ),
    );
  return definePictureFlags(
    defineBudgetFlags(command, "for the order, the schematic and the drawing together"),
  ).option("--mark-changes", "with a kept order: a halo on each track where lines changed sides");
}

/** `print` takes the place of the result, and needs no order. */
export async function run(
  file: string,
  flags: Flags,
  command: Command,
  print?: (map: OpenMap) => Promise<void>,
): Promise<void> {
  const { model, algorithm, weights, changePrice, saveMap, output = "-" } = flags;
  const format = chosenFormat(command, FORMATS, flags);
  await checkOutput(command, format, flags);
  if (saveMap !== undefined && resolve(saveMap) === resolve(output))
    command.error("error: --save-map and the result need a file each");
  if ((flags.keep ?? flags.map ?? saveMap) === undefined) {
    if (flags.markChanges) command.error("error: --mark-changes needs --keep or --map");
    if (changePrice !== undefined) command.error("error: --change-price needs --keep or --map");
  }
  const givenLimit = command.getOptionValueSource("timeLimit") === "default" ? undefined : flags.timeLimit;
  const timeLimit = givenLimit ?? secondsOf(flags.document.solve) ?? flags.timeLimit;
  const keep = flags.keep === undefined ? undefined : { instance: await readEarlierMap(flags.keep) };
  const budget = budgetOf({ ...flags, timeLimit });
  await checkUsage(command, () => {
    resolveOptions({ kind: "corridor" }, { model, algorithm, weights, ...budget });
    checkOptions({ changePrice }, { changePrice: SOLVE_RULES.changePrice });
  });
  const timeLimitSeconds = givenLimit === Infinity ? "none" : givenLimit;
  const document = overridden(flags.document, {
    read: readOptionsOf(flags),
    solve: { model, weights, algorithm, timeLimitSeconds, changePrice },
    look: lookFlagsOf(flags),
  });
  const instance = await readInput(file, flags, {
    writesLineGraph: format === "geojson" && flags.style !== "schematic",
  });
  await checkPictureFlags(command, instance, format, flags);
  warnOfUnusedInput(instance, objectiveOf(flags));

  const map = new OpenMap(instance, document);
  const plan = await prepareResult(map, print ? "strips" : format, flags, timeLimit);
  const isKept = map.kept && !keep && format !== "text" && format !== "json";
  const solution =
    isKept || (print && saveMap === undefined)
      ? undefined
      : await solveUntilInterrupted(map, { ...budget, timeLimitSeconds: plan.orderSeconds(), keep });
  for (const warning of map.warnings) printNote("warning", warning);
  if (solution) warnIfUnproven(solution, timeLimit);
  if (print) await print(map);
  else if (format !== "text") {
    const changes = flags.markChanges ? (solution?.changes ?? []) : [];
    await printResult(map, format, flags, plan, {
      markChanges: changes.flatMap(({ lines, tracks }) => tracks.map((track) => ({ track, lines }))),
    });
  } else if (solution)
    await writeOutput((await import("./textReport.js")).solutionText(instance, solution), output);
  if (saveMap === undefined) return;
  const settled = await map.settle();
  if (!settled.keep) printNote("warning", "the map is saved without its order, which is too large to keep");
  await saveMapFile(settled, saveMap);
}

async function readEarlierMap(file: string): Promise<Instance> {
  const { instance } = await readInstanceFile(file).catch(rethrowWithin(`--keep ${file}`));
  // Any other format brings no order, so its lines would be kept as they happen to be listed.
  if (instance.kind === "network" && instance.source) return instance;
  throw new Error(`--keep ${file}: expected a line graph, as solve --format geojson writes it`);
}

function solveUntilInterrupted(map: OpenMap, options: SolveOptions): Promise<Solution> {
  return withProgressBar((show) => {
    const onProgress = ({ fraction, bestCost, lowerBound, remainingMs }: Progress) => {
      const estimate = remainingMs === undefined ? "" : `, about ${Math.ceil(remainingMs / 1000)} s left`;
      show(fraction, `best ${bestCost}, at least ${lowerBound}${estimate}`);
    };
    return untilInterrupted((signal) => map.solve({ ...options, signal, onProgress }));
  });
}

function warnIfUnproven({ stoppedBy, cost, lowerBound, changePrice }: Solution, timeLimit: number): void {
  if (!stoppedBy) return;
  const causes: Record<StopReason, string> = {
    TIME_LIMIT: `--time-limit of ${timeLimit} s reached`,
    CANCEL: "interrupted",
    MEMORY_LIMIT: "a proof needs more memory than --memory-limit or the system allows",
    HEURISTIC: "the heuristic has no proof",
  };
  const none = changePrice === undefined ? "none" : "none with as few changes";
  const gap = lowerBound < cost ? `${none} less than ${lowerBound}` : "another of that cost may change less";
  printNote("warning", `${causes[stoppedBy]}; the best layout costs ${cost}, and ${gap}`);
}
