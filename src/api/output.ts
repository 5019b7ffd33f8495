import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { withoutNulls } from "../catalog/faults.js";
import { awaitPicture, type Subject } from "../catalog/pictures.js";
import { awaitSchematic } from "../catalog/schematics.js";
import type { Drawn } from "../catalog/tasks/outputs.js";
import type { Tasks } from "../catalog/tasks/taskProcess.js";
import type { Solution } from "../core/model/solution.js";
import { fileNameOf } from "../outputs/fileNames.js";
import { OUTPUT_FORMATS, type OutputFormat, type OutputOptions } from "../outputs/formats.js";
import { readPicture, tagOf } from "../store/pictures.js";
import { findSchematicFor } from "../store/schematics.js";
import { type Context, getOwn, runOn } from "./context.js";

/** A solution's text can run to megabytes: it is read, and parsed, only for the fields that need it. */
export interface SolutionSource {
  instanceId: string;

  /** The fields that are known without the text. They win over it, since a bound may have risen since. */
  summary: Pick<Solution, "cost" | "lowerBound"> &
    Partial<Solution> & { productVersion: string; createdAt: Date };
  text: () => Promise<string>;
  parsed?: Promise<Solution>;
}

export type UnsolvedLayoutSource = ReturnType<Tasks["unsolvedLayout"]> & { instanceId: string };

/** The writers check the values. Fonts are files on this machine, so they are never the caller's to name. */
export function outputOptionsOf({ settings }: Context, given?: object | null): OutputOptions {
  return { ...withoutNulls(given), fonts: settings.fonts };
}

/** What a download sends. Its bytes are read in pieces, from `start` to before `end`. */
export interface OutputFile {
  size: number;
  /** A hash of the bytes. */
  tag: string | null;
  warnings: string[];
  read: (start: number, end: number) => AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
}

export function textFile(text: string, warnings: string[] = []): OutputFile {
  const bytes = Buffer.from(text);
  const read = (start: number, end: number) => [bytes.subarray(start, end)];
  return { size: bytes.length, tag: tagOf(bytes), warnings, read };
}

export async function pictureFile(context: Context, subject: Subject): Promise<OutputFile> {
  const picture = await awaitPicture(context, subject);
  return { ...picture, read: (start, end) => readPicture(context.db, picture.jobId, start, end) };
}

export const bytesOf = ({ size, read }: OutputFile): Promise<Buffer> => buffer(Readable.from(read(0, size)));

/** A layout that is read only if need be. `version` changes whenever it does. */
interface LazyLayout {
  version: unknown[];
  load: () => Promise<Drawn>;
}

/** They are written and not drawn, so a pipeline gets them also while no worker runs. */
const DATA_FORMATS: OutputFormat[] = ["json", "geojson"];

/** A layout of an instance, as a file. */
export async function writeOutput(
  context: Context,
  instanceId: string,
  drawn: Drawn | LazyLayout,
  format: OutputFormat,
  given?: object | null,
): Promise<OutputFile & { name: string; mediaType: string }> {
  const { ending, mediaType, isStyled } = OUTPUT_FORMATS[format];
  const instance = await getOwn(context, "instance", instanceId);
  const options = outputOptionsOf(context, given);
  // A mistyped option should not cost the wait for a schematic.
  const check = () => runOn(context, instanceId, "checkOutput", { format, options });
  const needsSchematic = options.style === "schematic" && isStyled;
  const schematicId = needsSchematic && (await awaitSchematic(context, instanceId, check));
  const named = { name: fileNameOf(instance.name, ending), mediaType };
  const isLazy = drawn !== "unsolved" && "load" in drawn;
  const load = async () => ({ drawn: isLazy ? await drawn.load() : drawn });
  if (DATA_FORMATS.includes(format)) {
    const schematic = await findSchematicFor(context.db, instanceId, options);
    const request = { ...(await load()), format, options: { ...options, typeface: undefined }, schematic };
    const { content, warnings } = await runOn(context, instanceId, "output", request);
    return { ...named, ...textFile(content as string, warnings) };
  }
  const version = [instance.name, schematicId, isLazy ? drawn.version : drawn];
  return { ...named, ...(await pictureFile(context, { instance, version, format, options, load })) };
}

/** As the type `Download`. */
export async function asDownload(file: Awaited<ReturnType<typeof writeOutput>>, format: OutputFormat) {
  const { isBinary } = OUTPUT_FORMATS[format];
  const content = (await bytesOf(file)).toString(isBinary ? "base64" : "utf8");
  return { ...file, content, encoding: isBinary ? ("BASE64" as const) : ("TEXT" as const) };
}

export async function writeText(...request: Parameters<typeof writeOutput>): Promise<string> {
  const file = await writeOutput(...request);
  for (const warning of file.warnings) request[0].warnings.add(warning);
  return String(await bytesOf(file));
}
