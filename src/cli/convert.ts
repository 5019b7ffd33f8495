import type { Command } from "commander";
import { inLanguage } from "../drawing/labels/stationNames.js";
import { writeInstance } from "../formats/writeInstance.js";
import { chosenFormat, listOption } from "./arguments.js";
import { defineFileFlags, type FileFlags, readInput } from "./files.js";
import { writeOutput } from "./output.js";
import { printWarnings } from "./terminal.js";

export function define(command: Command): void {
  defineFileFlags(command)
    .addOption(listOption("--language <code>", "of station names, such as en"))
    .description("Writes a corridor as corridor JSON, and a network as line-graph GeoJSON.")
    .action(async (file: string, flags: FileFlags & { language?: string[] }) => {
      chosenFormat(command, ["json", "geojson"]);
      const given = await readInput(file, flags, true);
      const { instance, warnings } = inLanguage(given, flags.language);
      printWarnings(warnings);
      await writeOutput(writeInstance(instance), flags.output);
    });
}
