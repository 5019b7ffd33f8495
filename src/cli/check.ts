import type { Command } from "commander";
import type { Instance } from "../model/instance.js";
import type { CheckResult } from "../model/solution.js";
import { check, type CheckOptions } from "../solvers/check.js";
import { solve } from "../solvers/solve.js";
import { choiceOption, modelOption, timeLimitOption } from "./arguments.js";
import { defineFileFlags, type FileFlags, outputFormat, readInput, writeOutput } from "./files.js";
import { checkPictureFlags, definePictureFlags, picture, type PictureFlags } from "./pictureFlags.js";
import { checkText } from "./textReport.js";

const FORMATS = ["text", "json", "svg"] as const;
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
    .addOption(
      choiceOption("-f, --format <format>", "by default the ending of the -o file, else text", FORMATS),
    )
    .option("--layout", "also give the layout without crossings, if there is one");
  definePictureFlags(command).action(run);
}

async function run(file: string, flags: Flags, command: Command): Promise<void> {
  const format = outputFormat(FORMATS, flags);
  const instance = await readInput(file, flags);
  checkPictureFlags(command, instance, flags);
  const layout = flags.layout ?? format === "svg";
  const result = await check(instance, { model: flags.model, timeLimitSeconds: flags.timeLimit, layout });
  if (format === "svg") await writeOutput(await obstructionPicture(instance, result, flags), flags);
  else await writeOutput(format === "json" ? JSON.stringify(result) : checkText(instance, result), flags);
}

async function obstructionPicture(instance: Instance, result: CheckResult, flags: Flags): Promise<string> {
  if (result.tracks) return picture(instance, result.tracks, flags);
  const { tracks } = await solve(instance, { model: flags.model, timeLimitSeconds: PICTURE_SECONDS });
  return picture(instance, tracks, { markCrossings: true, highlight: result.obstruction, ...flags });
}
