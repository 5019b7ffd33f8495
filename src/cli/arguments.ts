import { extname } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { UncrossError } from "../core/model/errors.js";
import { FORMAT_NAMES, formatOfFile, OUTPUT_FORMATS } from "../outputs/formats.js";

const BINARY_FORMATS: unknown[] = FORMAT_NAMES.filter((name) => OUTPUT_FORMATS[name].isBinary);

export function numberArgument(text: string): number {
  const value = /^\s*$/.test(text) ? NaN : Number(text);
  if (Number.isNaN(value)) throw new InvalidArgumentError("Expected a number.");
  return value;
}

export const countArgument = (least: number, most: number) => (text: string) => {
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
};

export function listArgument(text: string, earlier: string[] = []): string[] {
  const entries = text.split(",").map((entry) => entry.trim());
  if (entries.includes("")) throw new InvalidArgumentError("Expected a list such as a,b,c.");
  return [...earlier, ...entries];
}

export const numberOption = (flags: string, description: string): Option =>
  new Option(flags, description).argParser(numberArgument);

export const listOption = (flags: string, description: string): Option =>
  new Option(flags, description).argParser(listArgument);

/** An option that takes one of `choices`, in either letter case, and gives it in lower case, with hyphens. */
export function choiceOption(flags: string, description: string, choices: readonly string[]): Option {
  const spelt = (choice: string) => choice.toLowerCase().replaceAll("_", "-");
  const allowed = choices.map(spelt);
  return new Option(flags, description).choices(allowed).argParser((text) => {
    if (allowed.includes(spelt(text))) return spelt(text);
    throw new InvalidArgumentError(`Allowed choices are ${allowed.join(", ")}.`);
  });
}

export function timeLimitOption(description: string): Option {
  return new Option("-t, --time-limit <seconds>", description).argParser((text) => {
    const seconds = text === "none" ? Infinity : numberArgument(text);
    if (seconds < 0) throw new InvalidArgumentError("Expected a number that is not negative, or none.");
    return seconds;
  });
}

/** The options whose flags have other names. */
const FLAG_NAMES: Partial<Record<string, string>> = { memoryLimitBytes: "memory-limit", fonts: "font" };

/** The flag for the place of a fault, as in `--weights stationSwap` for `weights.stationSwap`. */
function flagAt(place: string): string {
  const [option, ...within] = place.split(".");
  return [`--${FLAG_NAMES[option] ?? option.replace(/[A-Z]/g, "-$&").toLowerCase()}`, ...within].join(" ");
}

/** Runs one of the library's option checks, and reports what it refuses as wrong usage. */
export async function checkUsage(command: Command, check: () => unknown): Promise<void> {
  try {
    await check();
  } catch (error) {
    if (!(error instanceof UncrossError)) throw error;
    command.error(error.faults.map(({ place, message }) => `error: ${flagAt(place)}: ${message}`).join("\n"));
  }
}

// Which format a command writes.
/** Endings that promise a format. Any other, such as `.txt` or `.out`, may hold anything. */
const FORMAT_ENDINGS = new Set(
  [
    "ai avif bmp dwg dxf emf eps gif heic ico jpeg jpg jxl pdf png ps psd svg svgz tif tiff webp wmf",
    "fgb geojson gml gpkg gpx kml kmz mbtiles mvt osm pbf pmtiles shp topojson webmap",
    "csv doc docx gz htm html json ods ppt pptx tsv xls xlsx xml yaml yml zip",
  ].flatMap((names) => names.split(" ").map((name) => `.${name}`)),
);

export const formatOption = (formats: readonly string[]): Option =>
  choiceOption("-f, --format <format>", `by default the ending of the -o file, else ${formats[0]}`, formats);

/**
 * The format that was asked for, else the one that the output file's ending names, else the first of
 * `formats`. An ending that names some other format is wrong usage.
 */
export function chosenFormat<Format extends string>(command: Command, formats: readonly Format[]): Format {
  const { format, output = "-" } = command.opts<{ format?: Format; output?: string }>();
  const ending = extname(output).toLowerCase();
  const named = formatOfFile(output) ?? ending.slice(1);
  const chosen = format ?? formats.find((name) => name === named);
  if (chosen === undefined && FORMAT_ENDINGS.has(ending)) {
    command.error(
      `error: -o: ${command.name()} cannot write ${ending} files; it writes ${formats.join(", ")}`,
    );
  }
  if (output === "-" && process.stdout.isTTY && BINARY_FORMATS.includes(chosen))
    command.error(`error: ${chosen} is no text for a terminal; name a file with -o`);
  return chosen ?? formats[0];
}
