import { resolve } from "node:path";
import type { Command } from "commander";
import { rethrowWithin } from "../core/model/errors.js";
import type { Instance } from "../core/model/instance.js";
import type { Progress, Solution, StopReason } from "../core/model/solution.js";
import { type Algorithm, ALGORITHMS, describeEngine, flagOf } from "../core/solvers/engines/table.js";
import { readInstanceFile } from "../formats/readInstance.js";
import { FORMAT_NAMES, type OutputFormat } from "../outputs/formats.js";
import { choiceOption, chosenFormat, formatOption, numberOption } from "./arguments.js";
import { type Drawing, startDrawing } from "./drawing.js";
import { defineFileFlags } from "./files.js";
import { saveMapFile } from "./mapFlags.js";
import { writeOutput } from "./output.js";
import { definePictureFlags } from "./pictureFlags.js";
import {
  budgetOf,
  defineBudgetFlags,
  modelOption,
  type SolveFlags,
  untilInterrupted,
  weightsOption,
} from "./solveFlags.js";
import { printNote, printWarnings, withProgressBar } from "./terminal.js";

const FORMATS = ["text", ...FORMAT_NAMES] as const;

export type Flags = SolveFlags & { markChanges?: boolean };

const algorithmHelp = (name: Algorithm) => `  ${flagOf(name)}\n      ${describeEngine(name)}`;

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
    .action((file: string, flags: Flags) => run(file, flags, command, chosenFormat(command, FORMATS)));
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

/** `print` takes the place of the result's file. */
export async function run(
  file: string,
  flags: Flags,
  command: Command,
  format: OutputFormat | "text",
  print?: (drawing: Drawing) => Promise<void>,
): Promise<void> {
  const { saveMap, output = "-" } = flags;
  if (saveMap !== undefined && resolve(saveMap) === resolve(output))
    command.error("error: --save-map and the result need a file each");
  if ((flags.keep ?? flags.map ?? saveMap) === undefined) {
    if (flags.markChanges) command.error("error: --mark-changes needs --keep or --map");
    if (flags.changePrice !== undefined) command.error("error: --change-price needs --keep or --map");
  }
  const keep = flags.keep === undefined ? undefined : { instance: await readEarlierMap(flags.keep) };
  const budget = budgetOf(flags);
  const drawing = await startDrawing(file, flags, command, format, budget.timeLimitSeconds);
  const { instance, map, plan } = drawing;

  const solve = () =>
    withProgressBar((show) => {
      const onProgress = ({ fraction, bestCost, lowerBound, remainingMs }: Progress) => {
        const estimate = remainingMs === undefined ? "" : `, about ${Math.ceil(remainingMs / 1000)} s left`;
        show(fraction, `best ${bestCost}, at least ${lowerBound}${estimate}`);
      };
      const options = { ...budget, timeLimitSeconds: plan.orderSeconds(), keep, onProgress };
      return untilInterrupted((signal) => map.solve({ ...options, signal }));
    });
  const isKept = map.kept && !keep && format !== "text" && format !== "json";
  const showsNoOrder = format === "strips" && saveMap === undefined;
  const solution = isKept || showsNoOrder ? undefined : await solve();
  printWarnings(map.warnings);
  if (solution) warnIfUnproven(solution, budget.timeLimitSeconds);
  if (print) await print(drawing);
  else if (format !== "text") {
    const changes = flags.markChanges ? (solution?.changes ?? []) : [];
    const markChanges = changes.flatMap(({ lines, tracks }) => tracks.map((track) => ({ track, lines })));
    await drawing.print({ markChanges }, showsNoOrder ? { tracks: [] } : undefined);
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
