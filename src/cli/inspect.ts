import type { Command } from "commander";
import { eastAsianWidth } from "get-east-asian-width";
import { inspect, type Inspection } from "../formats/inspect.js";
import { countOf } from "../core/model/errors.js";
import { defineFileFlags, type FileFlags, readInputResult } from "./files.js";
import { writeOutput } from "./output.js";
import { chosenFormat, formatOption } from "./arguments.js";
import { paragraphs, printable } from "./terminal.js";

const FORMATS = ["text", "json"] as const;

export function define(command: Command): void {
  defineFileFlags(command)
    .description(
      "Lists what a file holds: modes, lines, trips, dates and flaws. Nothing is solved or stored.",
    )
    .addOption(formatOption(FORMATS))
    .action(async (file: string, flags: FileFlags) => {
      const format = chosenFormat(command, FORMATS);
      const inspection = inspect(await readInputResult(file, flags));
      await writeOutput(format === "json" ? JSON.stringify(inspection) : textOf(inspection), flags.output);
    });
}

function textOf(inspection: Inspection): string {
  const { name, format, stations, junctions, tracks, firstDate, lastDate, reading, modes, lines, warnings } =
    inspection;
  const drawn = lines.filter(({ chosen }) => chosen);
  const leftOut = lines.filter(({ chosen }) => !chosen);
  const sizes = { line: drawn.length, station: stations, junction: junctions, track: tracks };
  const counts = Object.entries(sizes).map(([noun, count]) => countOf(count, noun));
  const summary = [
    `${name ? `${name} (${format})` : format}: ${counts.join(", ")}.`,
    ...(firstDate ? [`Service from ${firstDate} to ${lastDate ?? firstDate}.`] : []),
    ...(reading ? [reading.summary] : []),
  ];
  const lineTable = (heading: string, listed: typeof lines) =>
    table([heading, "mode", "colour", "trips", "routes"], listed.map(rowOf));
  const modeRows = modes.map((one) => [one.mode, one.routes, one.trips, one.chosen ? "yes" : "no"]);
  return paragraphs(
    summary,
    table(["Modes", "routes", "trips", "on the map"], modeRows),
    lineTable("Lines", drawn),
    lineTable("Left out", leftOut),
    warnings.length > 0 ? ["Warnings", ...warnings.map((warning) => `- ${warning}`)] : [],
  );
}

function rowOf({ chosen, id, label, mode, color, trips, routes }: Inspection["lines"][number]) {
  return [chosen ? id : label, mode, color, trips, routes.length || undefined];
}

const widthOf = (text: string): number =>
  Array.from(text).reduce((sum, letter) => sum + eastAsianWidth(letter.codePointAt(0) ?? 0), 0);

/** Columns without any value are left out. */
function table(header: string[], rows: (string | number | undefined)[][]): string[] {
  if (rows.length === 0) return [];
  const columns = [...header.keys()].filter((column) => rows.some((row) => row[column] !== undefined));
  const cells = [header, ...rows].map((row) => columns.map((column) => printable(String(row[column] ?? ""))));
  const widths = columns.map((_, at) => cells.reduce((most, row) => Math.max(most, widthOf(row[at])), 0));
  const padded = (cell: string, at: number) => cell + " ".repeat(widths[at] - widthOf(cell));
  return cells.map((row) => row.map(padded).join("  ").trimEnd());
}
