import type { Command } from "commander";
import { listArgument } from "./arguments.js";
import { defineReadFlags } from "./files.js";

type Actions = typeof import("./libraryActions.js");

const actions = (): Promise<Actions> => import("./libraryActions.js");

export function define(command: Command): void {
  const subcommand = (name: string, description: string) =>
    command.command(name).description(description).option("--workspace <name>", "the workspace", "default");

  subcommand("list", "list the libraries, with how many of their instances are solved").action(
    async (options: Parameters<Actions["list"]>[0]) => (await actions()).list(options),
  );

  const add = subcommand("add", "add files to a library, which is made if there is none")
    .argument("<library>", "its name")
    .argument("<files...>", "of any supported format")
    .option("--tags <tags>", "separated by commas", listArgument)
    .option("--source <note>", "where the files come from");
  defineReadFlags(add).action(async (...given: Parameters<Actions["add"]>) =>
    (await actions()).add(...given),
  );

  subcommand("export", "write a library with its best results and its runs to one file")
    .argument("<library>", "its name or id")
    .option("-o, --output <file>", "default: standard output")
    .action(async (...given: Parameters<Actions["exportTo"]>) => (await actions()).exportTo(...given));

  subcommand("import", "make a library from an exported file, checking every layout again")
    .argument("<file>", 'or "-" for standard input')
    .option("--name <name>", "default: the name in the file")
    .action(async (...given: Parameters<Actions["importFrom"]>) => (await actions()).importFrom(...given));
}
