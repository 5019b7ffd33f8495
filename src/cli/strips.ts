import { mkdir } from "node:fs/promises";
import { join } from "node:path";
import type { Command } from "commander";
import { countOf } from "../core/model/errors.js";
import { stripWarnings } from "../outputs/strips.js";
import { STRIP_FORMATS, type StripFormat } from "../outputs/writer.js";
import { writeStrips } from "../outputs/writeResult.js";
import { choiceOption } from "./arguments.js";
import { defineFileFlags } from "./files.js";
import { isStandardOutput, namingFile, refuseOverwrite, writeOutput } from "./output.js";
import { defineSolveFlags, type Flags, run } from "./solve.js";
import { printNote, printWarnings, withProgressBar } from "./terminal.js";

export function define(command: Command): void {
  defineFileFlags(command, ["-o, --output <folder>", "where the files go; it is made if need be"])
    .description(
      "Writes a file for each line, named after it: its stations in order, with its branches and loops, and the " +
        "badges of the lines to change to. A strip shows no order of lines, so only --save-map starts a search.",
    )
    .addOption(choiceOption("-f, --format <format>", "by default svg", STRIP_FORMATS));
  defineSolveFlags(command).action(drawStrips);
}

async function drawStrips(file: string, flags: Flags & { format?: StripFormat }, command: Command) {
  const { output: folder, document, format: stripFormat = document.look?.stripFormat } = flags;
  if (isStandardOutput(folder)) command.error("error: name a folder for the files, as in -o strips");
  if (stripFormat) document.look = { ...document.look, stripFormat };
  await run(file, { ...flags, output: undefined }, command, "strips", async ({ instance, look, plan }) => {
    await namingFile(folder, () => mkdir(folder, { recursive: true }));
    const written: Parameters<typeof stripWarnings>[0] = [];
    await withProgressBar(async (show) => {
      for await (const { content, ...strip } of writeStrips(instance, { ...look, signal: plan.signal })) {
        const path = join(folder, strip.fileName);
        refuseOverwrite(path, [file, flags.map, flags.edits, flags.keep]);
        await writeOutput(content, path);
        show(written.push(strip) / instance.lines.length, "drawing");
      }
    });
    printWarnings(stripWarnings(written));
    printNote("note", `${countOf(written.length, "strip")} in ${folder}`);
  });
}
