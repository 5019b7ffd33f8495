import { type Command, Option } from "commander";
import { COLOR_CHOICES, GROUPINGS } from "../building/runs.js";
import { rethrowWithin } from "../core/model/errors.js";
import { checkReadOptions } from "../formats/checkReadOptions.js";
import { readInstance, readInstanceFile, type ReadResult } from "../formats/readInstance.js";
import { READERS } from "../formats/readers.js";
import { type ReadOptions, TABLE_SHAPES } from "../formats/reading.js";
import { withoutNote } from "../maps/document.js";
import { editMap } from "../maps/stages.js";
import { checkUsage, choiceOption, listOption, numberOption } from "./arguments.js";
import { choicesOf, defineMapFlags, type MapFlags } from "./mapFlags.js";
import { assertWritable, isStandardOutput, refuseOverwrite } from "./output.js";
import { printNote, printWarnings, withProgressBar } from "./terminal.js";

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

export interface FileFlags extends MapFlags {
  output?: string;
  saveMap?: string;
  keep?: string;
}

/** The input file, `--output`, and the flags that say how to read. */
export function defineFileFlags(
  command: Command,
  output = ["-o, --output <file>", "write the result here, not to standard output"],
): Command {
  command
    .argument("<file>", `${READERS.map(({ title }) => title).join(", ")}; - for standard input`)
    .option(output[0], output[1]);
  return defineMapFlags(defineReadFlags(command));
}

/** A value that the library would refuse is reported as wrong usage. */
export function defineReadFlags(command: Command): Command {
  for (const option of READ_FLAGS) command.addOption(option.helpGroup("Reading:"));
  return command.hook("preAction", () =>
    checkUsage(command, () => checkReadOptions(choicesOf(command.opts()).read)),
  );
}

/**
 * Reads with a progress bar, and prints nothing else. With `writesLineGraph`, the result is to be the line graph that was
 * read, with nothing changed but the order of its lines.
 */
export async function readInputResult(file: string, flags: FileFlags, writesLineGraph = false) {
  await assertWritable(flags.output);
  await assertWritable(flags.saveMap);
  const choices = withoutNote(flags.document.read);
  await checkReadOptions(choices).catch(rethrowWithin(`${flags.map}, map.read`));
  const result = await withProgressBar(async (show) => {
    const options: ReadOptions = { ...choices, onProgress: (done) => show(done, "reading") };
    if (file !== "-") return readInstanceFile(file, options);
    return readInstance(Buffer.concat(await process.stdin.toArray()), options);
  });
  protectInputs(file, result, flags, writesLineGraph);
  const { instance, warnings, wishPlaces } = await editMap(
    result.instance,
    flags.document,
    flags.map ? "map" : "edits",
  );
  Object.assign(flags, { wishPlaces });
  return { ...result, instance, warnings: [...result.warnings, ...warnings] };
}

/** No input may be written over, but for a line graph that is put back whole, and the map file by its settled self. */
function protectInputs(file: string, read: ReadResult, flags: FileFlags, writesLineGraph: boolean): void {
  const { output, saveMap, map, edits, keep, document } = flags;
  const isChanged = Boolean(map ?? edits ?? document.read?.colors ?? document.read?.mergeDistance);
  const isLineGraph = read.format === "line-graph" && !read.members;
  const isPutBack = writesLineGraph && isLineGraph && !isChanged && !isStandardOutput(output);
  const named = [edits, keep].filter((path) => path !== file);
  const others = [read.members, named, document.look?.fonts, document.look?.typeface].flat();
  refuseOverwrite(output, [isPutBack ? undefined : file, ...others, map]);
  if (saveMap !== undefined) refuseOverwrite(saveMap, [file, ...others]);
}

/** As `readInputResult`, and says on standard error how the input was read. */
export async function readInput(file: string, flags: FileFlags, writesLineGraph = false) {
  const { instance, warnings, reading } = await readInputResult(file, flags, writesLineGraph);
  if (reading) printNote("note", reading.summary);
  printWarnings(warnings);
  return instance;
}
