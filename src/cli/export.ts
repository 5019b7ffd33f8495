import type { Command } from "commander";
import {
  EXPORT_FORMATS,
  type ExportOptions,
  exportProblemChunks,
  FORMULATIONS,
} from "../core/solvers/export/exportProblem.js";
import { choiceOption, chosenFormat, formatOption } from "./arguments.js";
import { defineFileFlags } from "./files.js";
import { writeOutput } from "./output.js";
import { modelOption, objectiveOf, readProblem, type SolveFlags, weightsOption } from "./solveFlags.js";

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
    .action(async (file: string, flags: SolveFlags & Pick<ExportOptions, "formulation">) => {
      const options = { format: chosenFormat(command, EXPORT_FORMATS), formulation: flags.formulation };
      const instance = await readProblem(file, flags, command);
      await writeOutput(exportProblemChunks(instance, { ...options, ...objectiveOf(flags) }), flags.output);
    });
}
