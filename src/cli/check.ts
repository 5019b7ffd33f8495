import type { Command } from "commander";
import { AMPLE_LIMIT_SECONDS } from "../core/solvers/admit.js";
import type { CheckOptions } from "../core/solvers/check.js";
import { check, solve } from "../host/solve.js";
import { OpenMap } from "../maps/openMap.js";
import { timeLimitOption } from "./arguments.js";
import { defineFileFlags, type FileFlags, readInput } from "./files.js";
import { objectiveOf } from "./mapFlags.js";
import { modelOption, warnOfUnusedInput } from "./modelFlags.js";
import { writeOutput } from "./output.js";
import { chosenFormat, formatOption } from "./outputFlags.js";
import {
  checkOutput,
  checkPictureFlags,
  definePictureFlags,
  prepareResult,
  printResult,
  type PictureFlags,
} from "./pictureFlags.js";
import { checkText } from "./textReport.js";

const FORMATS = ["text", "json", "svg", "png", "pdf"] as const;
/** The picture of an obstruction needs a good layout, but no proof. */
const PICTURE_SECONDS = 5;

interface Flags extends FileFlags, PictureFlags, Pick<CheckOptions, "model" | "layout"> {
  timeLimit?: number;
  format?: (typeof FORMATS)[number];
}

export function define(command: Command): void {
  defineFileFlags(command)
    .description("Says whether the map can be drawn without crossings. If not, names lines that force one.")
    .addOption(modelOption())
    .addOption(timeLimitOption("then fail; by default none"))
    .addOption(formatOption(FORMATS))
    .option("--layout", "also give the layout without crossings, if there is one");
  definePictureFlags(command).action(run);
}

async function run(file: string, flags: Flags, command: Command): Promise<void> {
  const format = chosenFormat(command, FORMATS, flags);
  await checkOutput(command, format, flags);
  const instance = await readInput(file, flags);
  await checkPictureFlags(command, instance, format, flags);
  const isPicture = format !== "text" && format !== "json";
  const { timeLimit, layout = isPicture } = flags;
  const { model } = objectiveOf(flags);
  const map = new OpenMap(instance, flags.document);
  warnOfUnusedInput(instance, { model });
  const plan = await prepareResult(map, format, flags, timeLimit ?? AMPLE_LIMIT_SECONDS);
  const result = await check(instance, { model, timeLimitSeconds: timeLimit && plan.orderSeconds(), layout });
  if (!isPicture)
    await writeOutput(format === "json" ? JSON.stringify(result) : checkText(instance, result), flags.output);
  else if (result.tracks) await printResult(map, format, flags, plan, {}, { tracks: result.tracks });
  else {
    const { tracks } = await solve(instance, {
      model,
      timeLimitSeconds: Math.min(PICTURE_SECONDS, plan.orderSeconds()),
    });
    const marks = { markCrossings: true, highlight: result.obstruction };
    await printResult(map, format, { ...marks, ...flags }, plan, {}, { tracks });
  }
}
