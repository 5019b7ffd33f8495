// Which format a command writes, and how it gets to its file.
import { writeFile } from "node:fs/promises";
import { extname } from "node:path";
import type { Command } from "commander";
import { formatOfFile } from "../outputs/formats.js";
import { type FileFlags, writeOutput } from "./files.js";

/** Endings that promise a format. Any other, such as `.txt` or `.out`, may hold anything. */
const FORMAT_ENDINGS = new Set(
  [
    "ai avif bmp dwg dxf emf eps gif heic ico jpeg jpg jxl pdf png ps psd svg svgz tif tiff webp wmf",
    "fgb geojson gml gpkg gpx kml kmz mbtiles mvt osm pbf pmtiles shp topojson webmap",
    "csv doc docx gz htm html json ods ppt pptx tsv xls xlsx xml yaml yml zip",
  ].flatMap((names) => names.split(" ").map((name) => `.${name}`)),
);

/**
 * The format that was asked for, else the one that the output file's ending names, else the first of
 * `formats`. An ending that names some other format is wrong usage.
 */
export function chosenFormat<Format extends string>(
  command: Command,
  formats: readonly Format[],
  { format, output = "" }: { format?: Format; output?: string },
): Format {
  const ending = extname(output).toLowerCase();
  const named = formatOfFile(output) ?? ending.slice(1);
  const chosen = format ?? formats.find((name) => name === named);
  if (chosen === undefined && FORMAT_ENDINGS.has(ending)) {
    command.error(
      `error: -o: ${command.name()} cannot write ${ending} files; it writes ${formats.join(", ")}`,
    );
  }
  return chosen ?? formats[0];
}

export const goesToTerminal = ({ output }: FileFlags): boolean =>
  (output === undefined || output === "-") && process.stdout.isTTY;

export async function writeContent(content: string | Uint8Array, flags: FileFlags): Promise<void> {
  if (typeof content === "string") await writeOutput(content, flags);
  else if (flags.output === undefined || flags.output === "-") process.stdout.write(content);
  else await writeFile(flags.output, content);
}
