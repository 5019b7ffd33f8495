import { Argument, type Command } from "commander";
import { writeInstance } from "../formats/writeInstance.js";
import {
  checkGeneratorOptions,
  generateInstance,
  GENERATOR_FAMILIES,
  type InstanceFamily,
  type InstanceGeneratorOptions,
} from "../core/solvers/generateInstance.js";
import { checkUsage, numberArgument } from "./arguments.js";
import { assertWritable, writeOutput } from "./output.js";

interface Flags extends Omit<InstanceGeneratorOptions, "family"> {
  output?: string;
}

export function define(command: Command): void {
  const families =
    "random: a corridor with ends drawn evenly; band: one where a line ends and one starts at each station; " +
    "tree, planar: connected networks of short lines";
  command
    .description(
      "Writes a corridor or a line graph for experiments. The same flags always give the same one.",
    )
    .addArgument(new Argument("<family>", families).choices(GENERATOR_FAMILIES))
    .requiredOption("--lines <count>", "the number of lines", numberArgument)
    .option(
      "--multiplicity <count>",
      "lines on the fullest track; by default 12 for band, 6 for a network, and about half of the lines for random",
      numberArgument,
    )
    .option("--seed <number>", "by default 1", numberArgument)
    .option("-o, --output <file>", "write it here, not to standard output")
    .action(run);
}

async function run(family: InstanceFamily, { output, ...sizes }: Flags, command: Command): Promise<void> {
  const options = { family, ...sizes };
  await checkUsage(command, () => checkGeneratorOptions(options));
  await assertWritable(output);
  await writeOutput(writeInstance(generateInstance(options)), output);
}
