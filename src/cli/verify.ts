import type { Command } from "commander";
import { countOf } from "../core/model/errors.js";
import { checkerSource, verify } from "../host/verify.js";
import { defineReadFlags, type FileFlags, readInput } from "./files.js";
import { defineMapFlags, readJsonFile } from "./mapFlags.js";
import { writeOutput } from "./output.js";

type Flags = FileFlags & { source?: boolean };

export function define(command: Command): void {
  defineMapFlags(defineReadFlags(command))
    .description("Checks a certificate. The exit status is 0 only if it holds for that corridor.")
    .argument("[file]", "the corridor, as uncross certify read it; - for standard input")
    .argument("[certificate]", "what uncross certify wrote")
    .option("--source", "print the checker, one file that runs alone: node checker.mjs FILE CERTIFICATE")
    .action(run);
}

async function run(file: string | undefined, path: string | undefined, flags: Flags, command: Command) {
  if (flags.source && file === undefined) return writeOutput(checkerSource());
  if (flags.source || file === undefined || path === undefined)
    command.error("error: expected a file and its certificate, or --source alone");
  const instance = await readInput(file, flags);
  const { cost, lowerBound } = await verify(instance, await readJsonFile(path));
  const verdict = lowerBound === cost ? "which is the optimum" : `and none has fewer than ${lowerBound}`;
  await writeOutput(`The certificate holds: its layout has ${countOf(cost, "crossing")}, ${verdict}.`);
}
