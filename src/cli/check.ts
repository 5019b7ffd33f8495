import type { Command } from "commander";
import { AMPLE_LIMIT_SECONDS } from "../core/solvers/admit.js";
import { check, solve } from "../host/solve.js";
import { chosenFormat, formatOption, timeLimitOption } from "./arguments.js";
import { startDrawing } from "./drawing.js";
import { defineFileFlags } from "./files.js";
import { writeOutput } from "./output.js";
import { definePictureFlags } from "./pictureFlags.js";
import { modelOption, objectiveOf, type SolveFlags } from "./solveFlags.js";
import { checkText } from "./textReport.js";

const FORMATS = ["text", "json", "svg", "png", "pdf"] as const;
/** The picture of an obstruction needs a good layout, but no proof. */
const PICTURE_SECONDS = 5;

type Flags = SolveFlags & { timeLimit?: number; layout?: boolean };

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
  const format = chosenFormat(command, FORMATS);
  const isPicture = format !== "text" && format !== "json";
  const { timeLimit, layout = isPicture } = flags;
  const { model } = objectiveOf(flags);
  const { instance, plan, print } = await startDrawing(
    file,
    flags,
    command,
    format,
    timeLimit ?? AMPLE_LIMIT_SECONDS,
  );
  const result = await check(instance, { model, timeLimitSeconds: timeLimit && plan.orderSeconds(), layout });
  if (!isPicture)
    return writeOutput(
      format === "json" ? JSON.stringify(result) : checkText(instance, result),
      flags.output,
    );
  if (result.tracks) return print({}, { tracks: result.tracks });
  const timeLimitSeconds = Math.min(PICTURE_SECONDS, plan.orderSeconds());
  const solution = await solve(instance, { model, timeLimitSeconds });
  await print({ markCrossings: true, highlight: result.obstruction }, solution);
}
