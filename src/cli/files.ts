import { access, constants, stat, writeFile } from "node:fs/promises";
import { dirname, extname } from "node:path";
import { buffer } from "node:stream/consumers";
import type { Command } from "commander";
import { readInstance, readInstanceFile } from "../formats/readInstance.js";
import type { ReadOptions } from "../formats/reading.js";
import type { Instance } from "../model/instance.js";
import { listArgument } from "./arguments.js";
import { printNote, ProgressBar } from "./terminal.js";

export interface FileFlags extends Pick<ReadOptions, "modes" | "routes"> {
  output?: string;
}

export function defineFileFlags(command: Command): Command {
  return command
    .argument(
      "<file>",
      "corridor JSON, line-graph GeoJSON, a GTFS zip or folder, CSV or xlsx; - for standard input",
    )
    .option("-o, --output <file>", "write the result here, not to standard output")
    .option(
      "--modes <list>",
      "GTFS: such as tram,subway, or all; by default the rail-bound ones if any",
      listArgument,
    )
    .option("--routes <list>", "GTFS: only these routes, by id or name", listArgument);
}

export async function readInput(file: string, { modes, routes, output }: FileFlags): Promise<Instance> {
  // Found only after a long solve, a mistyped path would cost the result.
  if (output !== undefined && output !== "-") await assertWritable(output);
  const bar = new ProgressBar();
  const options: ReadOptions = { modes, routes, onProgress: (fraction) => bar.show(fraction, "reading") };
  const reading =
    file === "-" ? readInstance(await buffer(process.stdin), options) : readInstanceFile(file, options);
  const { instance, warnings } = await reading.finally(() => bar.clear());
  for (const warning of warnings) printNote("warning", warning);
  return instance;
}

export async function assertWritable(path: string): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  if (existing?.isDirectory()) throw new Error(`cannot write ${path}: it is a folder`);
  await access(existing ? path : dirname(path), constants.W_OK).catch((error: unknown) => {
    const isMissing = (error as NodeJS.ErrnoException).code === "ENOENT";
    throw new Error(`cannot write ${path}: ${isMissing ? "its folder does not exist" : "permission denied"}`);
  });
}

/** The format that was asked for, else the one that the output file's ending names, else text. */
export function outputFormat<Format extends string>(
  formats: readonly Format[],
  { format, output = "" }: FileFlags & { format?: Format },
): Format | "text" {
  const ending = extname(output).toLowerCase();
  return format ?? formats.find((name) => `.${name}` === ending) ?? "text";
}

export async function writeOutput(text: string, { output }: FileFlags): Promise<void> {
  const content = text.endsWith("\n") ? text : `${text}\n`;
  if (output === undefined || output === "-") process.stdout.write(content);
  else await writeFile(output, content);
}
