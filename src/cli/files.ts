import { readFile } from "node:fs/promises";
import { type Command, Option } from "commander";
import { COLOR_CHOICES, GROUPINGS } from "../building/buildOptions.js";
import type { EditResult } from "../building/edits/applyEdits.js";
import { rethrowWithin } from "../core/model/errors.js";
import { checkReadOptions } from "../formats/checkReadOptions.js";
import { decodeText } from "../formats/decodeText.js";
import { parseJson } from "../formats/parseJson.js";
import { asFileFault, readInstance, readInstanceFile, type ReadResult } from "../formats/readInstance.js";
import { READERS } from "../formats/readers.js";
import { type ReadOptions, TABLE_SHAPES } from "../formats/reading.js";
import type { Instance } from "../core/model/instance.js";
import { checkUsage, choiceOption, listOption, numberOption, valuesOf } from "./arguments.js";
import { assertWritable, isStandardOutput, refuseOverwrite } from "./output.js";
import { printNote, withProgressBar } from "./terminal.js";

/** Each sets the read option of its name. */
const READ_FLAGS = [
  listOption("--modes <list>", "such as tram,subway, or all; by default the rail-bound ones if any"),
  listOption("--routes <list>", "only these routes, by id or name"),
  new Option("--date <YYYY-MM-DD>", "GTFS: only the trips of this day"),
  numberOption(
    "--merge-distance <metres>",
    "tracks that run together this close become one; by default by mode, and 0 for a line graph",
  ),
  choiceOption("--group <by>", "which routes make one line", GROUPINGS),
  numberOption("--min-share <percent>", "leave a line off tracks that fewer of its trips use; 0 keeps all"),
  choiceOption(
    "--colors <from>",
    "auto keeps the file's unless they fail to tell lines apart",
    COLOR_CHOICES,
  ),
  new Option(
    "--encoding <name>",
    "of a text file or a feed, such as shift_jis; by default what it declares, or UTF-8",
  ),
  choiceOption("--shape <shape>", "of a table; by default found from the content", Object.keys(TABLE_SHAPES)),
  listOption("--ignore-columns <list>", "of a table, by header or number"),
  new Option("--sheet <name>", "of a workbook"),
  new Option("--line-field <name>", "the column or GIS property that names the lines"),
  new Option("--color-field <name>", "the column or GIS property with the lines' colours"),
  new Option("--station-field <name>", "the column or GIS property that names the stations"),
];

export type ReadFlags = Omit<ReadOptions, "maxExpandedBytes" | "onProgress" | "signal">;

export interface FileFlags extends ReadFlags {
  output?: string;
  edits?: string;
  /** Further files that `solve` and `check` read. */
  keep?: string;
  font?: string[];
}

export interface Purpose {
  /** The result is the line graph that was read, with nothing changed but the order of its lines. */
  writesLineGraph?: boolean;
}

/** The input file, `--output`, and the flags that say how to read. */
export function defineFileFlags(command: Command): Command {
  command
    .argument("<file>", `${READERS.map(({ title }) => title).join(", ")}; - for standard input`)
    .option("-o, --output <file>", "write the result here, not to standard output");
  return defineReadFlags(command).addOption(editsOption());
}

export const editsOption = (): Option =>
  new Option("--edits <file>", "rename, recolour, hide, merge and wish, by a JSON document").helpGroup(
    "Reading:",
  );

/** A value that the library would refuse is reported as wrong usage. */
export function defineReadFlags(command: Command): Command {
  for (const option of READ_FLAGS) command.addOption(option.helpGroup("Reading:"));
  return command.hook("preAction", () =>
    checkUsage(command, () => checkReadOptions(readOptionsOf(command.opts()))),
  );
}

export const readOptionsOf = (flags: ReadFlags): ReadOptions => valuesOf(READ_FLAGS, flags);

/** Reads with a progress bar, and prints nothing else. */
export async function readInputResult(file: string, flags: FileFlags, purpose: Purpose = {}) {
  await assertWritable(flags.output);
  const edit = flags.edits === undefined ? undefined : await readEdits(flags.edits, flags.encoding);
  const result = await withProgressBar(async (show) => {
    const options: ReadOptions = { ...readOptionsOf(flags), onProgress: (done) => show(done, "reading") };
    if (file !== "-") return readInstanceFile(file, options);
    return readInstance(Buffer.concat(await process.stdin.toArray()), options);
  });
  protectInputs(file, result, flags, purpose);
  const { instance = result.instance, warnings = [] } = edit?.(result.instance) ?? {};
  return { ...result, instance, warnings: [...result.warnings, ...warnings] };
}

/** No input may be written over, but for a line graph that is put back whole. */
function protectInputs(file: string, read: ReadResult, flags: FileFlags, { writesLineGraph }: Purpose): void {
  const { output, edits, keep, font = [], mergeDistance, colors } = flags;
  const isChanged = Boolean(edits ?? colors ?? mergeDistance);
  const isLineGraph = read.format === "line-graph" && !read.members;
  const isPutBack = writesLineGraph && isLineGraph && !isChanged && !isStandardOutput(output);
  const others = [edits, keep].flatMap((path) => (path === undefined || path === file ? [] : [path]));
  refuseOverwrite(output, [...(isPutBack ? [] : [file]), ...(read.members ?? []), ...others, ...font]);
}

export async function readJsonFile(path: string, encoding?: string): Promise<unknown> {
  const bytes = await readFile(path).catch((error: unknown) => {
    throw asFileFault(error, path);
  });
  // The page saves edits as UTF-8, whatever the encoding of the map's file.
  return decodeText(bytes, undefined, encoding).then(parseJson).catch(rethrowWithin(path));
}

/** The document's form is checked at once, so that a slip in it does not cost a long read. */
async function readEdits(path: string, encoding?: string): Promise<(instance: Instance) => EditResult> {
  const { applyEdits } = await import("../building/edits/applyEdits.js");
  const { checkEdits } = await import("../building/edits/document.js");
  const document = await readJsonFile(path, encoding);
  checkEdits(document);
  return (instance) => applyEdits(instance, document);
}

/** As `readInputResult`, and says on standard error how the input was read. */
export async function readInput(file: string, flags: FileFlags, purpose?: Purpose): Promise<Instance> {
  const { instance, warnings, reading } = await readInputResult(file, flags, purpose);
  if (reading) printNote("note", reading.summary);
  for (const warning of warnings) printNote("warning", warning);
  return instance;
}
