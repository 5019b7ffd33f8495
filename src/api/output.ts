import { Readable } from "node:stream";
import { buffer } from "node:stream/consumers";
import { awaitEnd, failureOf } from "../catalog/drawingJobs.js";
import { withoutNulls } from "../catalog/faults.js";
import { awaitPicture, readPicture, type Subject, tagOf } from "../catalog/pictures.js";
import { awaitSchematic, findSchematicFor } from "../catalog/schematics.js";
import type { Drawn } from "../catalog/tasks/mapStages.js";
import type { Tasks } from "../catalog/tasks/taskProcess.js";
import type { Solution } from "../core/model/solution.js";
import { Refusal } from "../jobs/refusal.js";
import type { Look } from "../maps/document.js";
import { fileNameOf } from "../outputs/fileNames.js";
import { OUTPUT_FORMATS, type OutputFormat, type OutputOptions } from "../outputs/formats.js";
import type { StoredMap } from "../store/generated/client.js";
import { isFinal } from "../store/jobs/findJobs.js";
import type { Context } from "./context.js";
import { conflict, ready, type ReadyMap, revisionOf, settle } from "./revisions.js";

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
type LazyLayout = Pick<Subject, "version"> & { load: () => Promise<Drawn> };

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
  const instance = await context.getOwn("instance", instanceId);
  const options = outputOptionsOf(context, given);
  // A mistyped option should not cost the wait for a schematic.
  const check = () => context.runOn(instanceId, "checkOutput", { format, options });
  const needsSchematic = options.style === "schematic" && isStyled;
  const schematicId = needsSchematic && (await awaitSchematic(context, instanceId, check));
  const named = { name: fileNameOf(instance.name, ending), mediaType };
  const isLazy = drawn !== "unsolved" && "load" in drawn;
  const load = async () => ({ drawn: isLazy ? await drawn.load() : drawn });
  if (DATA_FORMATS.includes(format)) {
    const schematic = await findSchematicFor(context.db, instanceId, options);
    const request = { ...(await load()), format, options: { ...options, typeface: undefined }, schematic };
    const { content, warnings } = await context.runOn(instanceId, "output", request);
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

export const lookOf = ({ look }: StoredMap) => JSON.parse(look) as Look;

/** A newer revision takes the job and the schematic away, so what comes of `work` holds only if there is none. */
async function whileCurrent<Result>(
  context: Context,
  seen: StoredMap,
  work: (map: ReadyMap) => Promise<Result>,
) {
  const map = await ready(context, seen);
  const result = work(map);
  await result.catch(() => undefined);
  const now = await context.getOwn("map", map.id);
  if (now.instanceId !== map.instanceId) throw conflict(now);
  return result;
}

/** The solution of the map's job as JSON text, once that has ended. */
async function awaitOrder(context: Context, { jobId }: ReadyMap): Promise<string> {
  const job = await awaitEnd(context, await context.getOwn("job", jobId));
  const solution = await context.load.solution(jobId);
  if (solution) return solution.json;
  if (job.state === "FAILED") throw failureOf(job);
  throw new Refusal(
    "CANCELLED",
    "The map's job was cancelled before it had an order. solveMap starts it anew.",
  );
}

export function writeMap(
  context: Context,
  seen: StoredMap,
  format: OutputFormat,
  { options, unsolved = false, wait = true }: { options?: object | null; unsolved?: boolean; wait?: boolean },
) {
  async function orderOf(map: ReadyMap) {
    if (unsolved) return "unsolved";
    const ended = { version: [map.jobId], load: async () => ({ solution: await awaitOrder(context, map) }) };
    const job = await context.getOwn("job", map.jobId);
    if (job.state === "SUCCEEDED") return ended;
    // An order that the document has for exactly this problem needs no search, which is then only for the bound.
    if (job.keeps && format !== "json") {
      const { settled, document } = await revisionOf(context, map);
      const tracks = await context.runOn(map.instanceId, "keptOrder", { document: settled ?? document });
      if (tracks) return { tracks };
    }
    if (wait || isFinal(job)) return ended;
    const soFar = await context.load.solution(map.jobId);
    if (!soFar) throw new Refusal("NOT_READY", "The map's job has no order yet.", 1);
    return { solution: soFar.json };
  }
  return whileCurrent(context, seen, async (map) => {
    const look = { ...lookOf(map), ...options };
    const file = await writeOutput(context, map.instanceId, await orderOf(map), format, look);
    return { ...file, name: fileNameOf(map.name, OUTPUT_FORMATS[format].ending) };
  });
}

export async function settledDocument(context: Context, seen: StoredMap, wait: boolean): Promise<string> {
  const { mapId, revision, document, settled, sourceId } = await revisionOf(context, seen);
  if (settled !== null) return settled;
  return whileCurrent(context, seen, async (map) => {
    const { db, load } = context;
    const look = lookOf(map);
    if (look.style === "schematic") await awaitSchematic(context, map.instanceId);
    const schematic = await findSchematicFor(db, map.instanceId, look);
    if (wait) await awaitOrder(context, map);
    const hasEnded = isFinal(await context.getOwn("job", map.jobId));
    const solution = hasEnded ? (await load.solution(map.jobId))?.json : undefined;
    const text = await settle(context, sourceId, { document, solution, schematic });
    const where = { mapId, revision, map: { instanceId: map.instanceId } };
    if (solution) await db.mapRevision.updateMany({ where, data: { settled: text } });
    return text;
  });
}
