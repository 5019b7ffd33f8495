/** The readers of zips and tables are loaded only when needed, so that a JSON file starts fast. */
import { open, stat, type FileHandle } from "node:fs/promises";
import { UncrossError } from "../model/errors.js";
import { checkReadOptions } from "./checkReadOptions.js";
import { readCorridorJson } from "./corridorJson.js";
import { decodeText } from "./decodeText.js";
import { readLineGraph } from "./lineGraphReader.js";
import { Notes } from "./notes.js";
import { parseJson } from "./parseJson.js";
import type { ReadOptions, ReadResult } from "./reading.js";

const MAX_TEXT_BYTES = 2 ** 28;

/** Reads any supported format, which it finds from the content. */
export async function readInstance(
  content: Uint8Array | string,
  options: ReadOptions = {},
): Promise<ReadResult> {
  options.signal?.throwIfAborted();
  await checkReadOptions(options);
  const source =
    typeof content === "string" ? content : Buffer.from(content.buffer, content.byteOffset, content.length);
  if (typeof source !== "string" && isZip(source)) {
    return noteUnusedChoices(await (await import("./readArchive.js")).readZip(source, options), options);
  }
  refuseLongText(source.length);
  const { text, warnings, guess } = await decodeText(source, options.encoding);
  const read = await fromText(withoutFence(text), options);
  read.warnings.unshift(...warnings);
  return noteUnusedChoices(guess ? { ...read, encoding: guess } : read, options);
}

/** As `readInstance`, for a file, a pipe or a GTFS folder. A feed is streamed. */
export async function readInstanceFile(path: string, options: ReadOptions = {}): Promise<ReadResult> {
  await checkReadOptions(options);
  try {
    const found = await stat(path);
    if (found.isDirectory()) return await (await import("./readArchive.js")).readFolder(path, options);
    const file = await open(path);
    try {
      if (found.isFile() && isZip(await startOf(file))) {
        return noteUnusedChoices(await (await import("./readArchive.js")).readZip(path, options), options);
      }
      refuseLongText(found.size);
      return await readInstance(await file.readFile(), options);
    } finally {
      await file.close();
    }
  } catch (error) {
    throw asFileFault(error, path);
  }
}

async function startOf(file: FileHandle): Promise<Buffer> {
  return (await file.read(Buffer.alloc(4), 0, 4, 0)).buffer;
}

function isZip(start: Buffer): boolean {
  return ["504b0304", "504b0506", "504b0708"].includes(start.toString("hex", 0, 4));
}

function refuseLongText(size: number): void {
  if (size <= MAX_TEXT_BYTES) return;
  throw new UncrossError(
    "LIMIT_EXCEEDED",
    `The input is past the limit of ${MAX_TEXT_BYTES} bytes for text.`,
  );
}

/** Text that was copied from a Markdown page. The fence's line stays, so that rows keep their numbers. */
function withoutFence(text: string): string {
  return text.startsWith("```") ? text.replace(/^```\w*/, "").replace(/```\s*$/, "") : text;
}

async function fromText(text: string, options: ReadOptions): Promise<ReadResult> {
  if (!/\S/.test(text)) throw new UncrossError("INVALID_INPUT", "The input is empty.");
  if (text.startsWith("PK\x03\x04")) {
    throw new UncrossError(
      "INVALID_INPUT",
      "This is a zip that was read as text. Send it as bytes or base64.",
    );
  }
  // A table's title may start with a bracket too. A comment is not JSON, but is best named as a fault in it.
  if (!/^\s*(\/[/*].*[\r\n]\s*)?(\{|\[\s*[[\]{"])/.test(text)) {
    const { readCsv } = await import("./tables/readCsv.js");
    const warnings: string[] = [];
    return { format: "table", instance: readCsv(text, warnings), warnings };
  }
  const value = (await parseJson(text)) as object;
  if ("features" in value) return fromLineGraph(value, options);
  if ("stations" in value || "lines" in value) {
    const notes = new Notes();
    return { format: "corridor", instance: readCorridorJson(value, notes), warnings: notes.all() };
  }
  throw new UncrossError(
    "INVALID_INPUT",
    'This JSON is neither a corridor (an object with "stations" and "lines") nor a line graph (a GeoJSON FeatureCollection with "features").',
  );
}

async function fromLineGraph(value: object, { mergeDistance, colors }: ReadOptions): Promise<ReadResult> {
  const notes = new Notes();
  let network = readLineGraph(value, notes);
  const warnings = notes.all();
  if (mergeDistance) {
    const rebuilt = (await import("../building/rebuildNetwork.js")).rebuildNetwork(network, mergeDistance);
    network = rebuilt.network;
    warnings.push(...rebuilt.warnings);
  } else if (mergeDistance !== 0) {
    warnings.push(...(await import("../building/doubledTrack.js")).doubledTrackWarnings(network));
  }
  if (colors === "palette") for (const line of network.lines) delete line.color;
  return { format: "line-graph", instance: network, warnings };
}

function noteUnusedChoices(result: ReadResult, { modes, routes }: ReadOptions): ReadResult {
  if (result.format !== "gtfs" && (modes?.length || routes?.length)) {
    result.warnings.push("Modes and routes choose from a GTFS feed. This input is none, and was read whole.");
  }
  return result;
}

const FILE_FAULTS = new Map([
  ["ENOENT", "there is no such file or folder"],
  ["ENOTDIR", "there is no such file or folder"],
  ["EISDIR", "it is a folder"],
  ["EACCES", "permission is denied"],
]);

export function asFileFault(error: unknown, path: string): unknown {
  const { code = "", path: failed = path } = (error ?? {}) as NodeJS.ErrnoException;
  const cause = FILE_FAULTS.get(code);
  return cause
    ? new UncrossError("INVALID_INPUT", `Cannot read ${JSON.stringify(failed)}: ${cause}.`)
    : error;
}
