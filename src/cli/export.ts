import type { Command } from "commander";
import { type ObjectiveOptions, resolveObjective } from "../core/model/costModel.js";
import {
  EXPORT_FORMATS,
  type ExportFormat,
  type ExportOptions,
  exportProblemChunks,
  FORMULATIONS,
} from "../core/solvers/export/exportProblem.js";
import { checkUsage, choiceOption } from "./arguments.js";
import { defineFileFlags, type FileFlags, readInput } from "./files.js";
import { objectiveOf } from "./mapFlags.js";
import { modelOption, warnOfUnusedInput, weightsOption } from "./modelFlags.js";
import { writeOutput } from "./output.js";
import { chosenFormat, formatOption } from "./outputFlags.js";

interface Flags extends FileFlags, ObjectiveOptions, Pick<ExportOptions, "formulation"> {
  format?: ExportFormat;
}

export function define(command: Command): void {
  defineFileFlags(command)
    .description(
      "Writes the whole problem for another solver, such as CBC or toulbar2. Its optimum is the least cost.",
    )
    .addOption(formatOption(EXPORT_FORMATS))
    .addOption(
      choiceOption(
        "--formulation <variables>",
        "sides: one for each line end, a corridor's default under periphery; orders: one for each pair at each port",
        FORMULATIONS,
      ),
    )
    .addOption(modelOption())
    .addOption(weightsOption())
    .action(run);
}

async function run(file: string, flags: Flags, command: Command): Promise<void> {
  const { formulation, output } = flags;
  const { model, weights } = objectiveOf(flags);
  const format = chosenFormat(command, EXPORT_FORMATS, flags);
  await checkUsage(command, () => resolveObjective({ kind: "network" }, flags));
  const instance = await readInput(file, flags);
  warnOfUnusedInput(instance, { model, weights });
  await writeOutput(exportProblemChunks(instance, { format, formulation, model, weights }), output);
}
