import type { Command } from "commander";
import type { CertifyOptions } from "../core/solvers/certify/certify.js";
import { resolveOptions } from "../core/solvers/solveOptions.js";
import { certify } from "../host/solve.js";
import { checkUsage } from "./arguments.js";
import { type BudgetFlags, budgetOf, defineBudgetFlags, untilInterrupted } from "./budgetFlags.js";
import { defineFileFlags, type FileFlags, readInput } from "./files.js";
import { objectiveOf } from "./mapFlags.js";
import { modelOption } from "./modelFlags.js";
import { writeOutput } from "./output.js";
import { printNote } from "./terminal.js";

type Flags = FileFlags & BudgetFlags & Pick<CertifyOptions, "model">;

export function define(command: Command): void {
  defineBudgetFlags(defineFileFlags(command), "then certify the bound so far")
    .description(
      "Solves a corridor under the periphery model, and writes as JSON its layout and why none costs less. " +
        "uncross verify checks that.",
    )
    .addOption(modelOption().hideHelp())
    .action(run);
}

async function run(file: string, flags: Flags, command: Command): Promise<void> {
  const options = { ...budgetOf(flags), model: objectiveOf(flags).model };
  await checkUsage(command, () => resolveOptions({ kind: "corridor" }, options));
  const instance = await readInput(file, flags);
  const certificate = await untilInterrupted((signal) => certify(instance, { ...options, signal }));
  const { cost, lowerBound } = certificate;
  if (lowerBound < cost)
    printNote("warning", `stopped early: the layout costs ${cost}, and the certified bound is ${lowerBound}`);
  await writeOutput(JSON.stringify(certificate), flags.output);
}
