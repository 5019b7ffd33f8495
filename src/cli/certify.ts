import type { Command } from "commander";
import { certify } from "../host/solve.js";
import { defineFileFlags } from "./files.js";
import { writeOutput } from "./output.js";
import {
  budgetOf,
  defineBudgetFlags,
  modelOption,
  objectiveOf,
  readProblem,
  type SolveFlags,
  untilInterrupted,
} from "./solveFlags.js";
import { printNote } from "./terminal.js";

export function define(command: Command): void {
  defineBudgetFlags(defineFileFlags(command), "then certify the bound so far")
    .description(
      "Solves a corridor under the periphery model, and writes as JSON its layout and why none costs less. " +
        "uncross verify checks that.",
    )
    .addOption(modelOption().hideHelp())
    .action(run);
}

async function run(file: string, flags: SolveFlags, command: Command): Promise<void> {
  const options = { ...budgetOf(flags), model: objectiveOf(flags).model };
  const instance = await readProblem(file, flags, command);
  const certificate = await untilInterrupted((signal) => certify(instance, { ...options, signal }));
  const { cost, lowerBound } = certificate;
  if (lowerBound < cost)
    printNote("warning", `stopped early: the layout costs ${cost}, and the certified bound is ${lowerBound}`);
  await writeOutput(JSON.stringify(certificate), flags.output);
}
