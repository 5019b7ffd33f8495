/** From bytes to an instance: find what they are, let that format's reader read them, and build what it gives. */
import { open, stat } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { getSystemErrorMap } from "node:util";
import { objectOr } from "../core/json/jsonValues.js";
import { withoutNulls } from "../core/model/collections.js";
import { countOf, invalidInput, listOf, quote } from "../core/model/errors.js";
import type { Instance, Network } from "../core/model/instance.js";
import { allFiles, type Archive, readMember, Unpacker } from "./archives.js";
import { checkReadOptions } from "./checkReadOptions.js";
import type { Contents } from "./contents.js";
import { decodeText } from "./decodeText.js";
import { parseJson, scanIfLong } from "./parseJson.js";
import { type Format, READERS, refuseByStart, soleMemberOf, unusedOptionWarnings } from "./readers.js";
import type { Content, Input, Reading, ReadOptions } from "./reading.js";
import { refuseLongText } from "./textLimits.js";

export interface ReadResult {
  /** Valid. */
  instance: Instance;
  /** What was left out, mended or assumed. */
  warnings: string[];
  /** How a table or a GIS file was read. */
  reading?: Reading;
  /** The modes and lines of a source with routes, also those that were not chosen. */
  contents?: Contents;
  format: Format;
  /** The `encoding` option, if it was given. */
  encoding?: string;
  /** For a zip, a folder or a shapefile: the files on disk that were read beside the one that was named. */
  members?: string[];
}

const START_BYTES = 100;
const NO_INPUT = { archives: [], files: [], text: "", json: {}, xmlRoot: "" };

/**
 * Reads any supported format, which it finds from the content.
 *
 * @example
 * import { readInstance } from "uncross";
 * const { instance, reading } = await readInstance("line,station\nA,Harbour\nA,Market\nB,Market\nB,Castle");
 * console.log(reading?.summary, instance.lines);
 */
export async function readInstance(
  content: Uint8Array | string,
  options: ReadOptions = {},
): Promise<ReadResult> {
  const source =
    typeof content === "string" ? content : Buffer.from(content.buffer, content.byteOffset, content.length);
  return readAndBuild((unpacker) => inputOfContent(source, unpacker, options), options);
}

/**
 * As `readInstance`, for a file, a pipe, a folder, or a .shp with the files beside it. A feed is streamed.
 *
 * @example
 * import { readInstanceFile } from "uncross";
 * const { instance, warnings } = await readInstanceFile("examples/coast-line.json");
 * console.log(instance.lines.length, warnings);
 */
export function readInstanceFile(path: string, options: ReadOptions = {}): Promise<ReadResult> {
  return readAndBuild((unpacker) => inputOfPath(path, unpacker, options), options).catch((error: unknown) => {
    throw asFileFault(error, path);
  });
}

async function readAndBuild(openInput: (unpacker: Unpacker) => Promise<Input>, options: ReadOptions) {
  await checkReadOptions(options);
  options.signal?.throwIfAborted();
  const unpacker = new Unpacker(options.maxExpandedBytes);
  const [{ syntax }, reader, content] = await openInput(unpacker)
    .then(async (input) => [input, ...(await readInput(input, options))] as const)
    .finally(() => unpacker.close());
  const { warnings } = content;
  const { instance, contents } = await build(content, options);
  // Lines that were made for the map keep their colours, unless others are asked for.
  if (options.colors && !contents) {
    const lines = instance.lines.map((line) => ({ line, routes: [] }));
    (await import("../building/lines/colors.js")).dropUselessColors(lines, options.colors, warnings);
  }
  options.onProgress?.(1);
  warnings.push(...unusedOptionWarnings(reader, options));
  const reading = content.reading && withLines(content.reading, instance);
  const members = syntax === "files" ? [...unpacker.filesRead] : undefined;
  const origin = { format: reader.format, encoding: options.encoding, members };
  return withoutNulls<ReadResult>({ instance, warnings, contents, reading, ...origin });
}

async function readInput(input: Input, options: ReadOptions): Promise<[(typeof READERS)[number], Content]> {
  for (const reader of READERS) {
    const files = input.files.filter(({ path }) => "members" in reader && reader.members.test(path));
    const own = { ...input, files };
    if (reader.recognises(own)) return [reader, await (await reader.load()).read(own, options)];
  }
  const member = soleMemberOf(input);
  refuseLongText(member.size);
  return readMember(member, async (bytes) => readInput(await inputOfText(bytes, options), options));
}

async function inputOfPath(path: string, unpacker: Unpacker, options: ReadOptions): Promise<Input> {
  const found = await stat(path);
  if (found.isDirectory()) return inputOfArchives(await unpacker.folder(path));
  if (/\.shp$/i.test(path)) {
    const stemOf = (name: string) => name.replace(/\.\w+$/, "");
    const beside = await unpacker.filesIn(dirname(path), ".");
    const files = beside.filter((file) => stemOf(file.path) === stemOf(basename(path)));
    return inputOfArchives([{ name: "", files }]);
  }
  const file = await open(path);
  try {
    if (found.isFile()) {
      const start = (await file.read(Buffer.alloc(START_BYTES), 0, START_BYTES, 0)).buffer;
      if (isZip(start)) return inputOfArchives(await unpacker.zip(path));
      // Such files are often too large as well, which is the less useful thing to be told.
      refuseByStart(start);
    }
    refuseLongText(found.size);
    return await inputOfContent(await file.readFile(), unpacker, options);
  } finally {
    await file.close();
  }
}

async function inputOfContent(content: Buffer | string, unpacker: Unpacker, options: ReadOptions) {
  const isArchive = typeof content !== "string" && isZip(content);
  return isArchive ? inputOfArchives(await unpacker.zip(content)) : inputOfText(content, options);
}

function isZip(start: Buffer): boolean {
  return ["504b0304", "504b0506", "504b0708"].includes(start.toString("hex", 0, 4));
}

function inputOfArchives(archives: Archive[]): Input {
  return { ...NO_INPUT, syntax: "files", archives, files: allFiles(archives) };
}

async function inputOfText(content: Buffer | string, { encoding }: ReadOptions): Promise<Input> {
  refuseLongText(content.length);
  const isText = typeof content === "string";
  const start = isText ? Buffer.from(content.slice(0, START_BYTES), "latin1") : content;
  refuseByStart(start);
  // Decoding a large file takes as long as scanning it.
  const isScanned = !encoding && start.toString("latin1", 0, 1) === "{" && scanIfLong(content);
  const text = withoutFence(isText ? content.replace(/^\uFEFF+/, "") : await decodeText(content, encoding));
  if (!/\S/.test(text)) throw invalidInput("The input is empty.");
  if (text.startsWith("PK\x03\x04"))
    throw invalidInput("This is a zip that was read as text. Send it as bytes or base64.");
  // A table's title may start with a bracket too. A comment is not JSON, but is best named as a fault in it.
  if (/^\s*(\/[/*].*[\r\n]\s*)?(\{|\[\s*[[\]{"])/.test(text))
    return { ...NO_INPUT, syntax: "JSON", json: objectOr(await parseJson(text, { isScanned })) };
  if (!/^\s*<(\?xml|!--|!DOCTYPE|(\w+:)?(kml|osm|gpx|html|svg)\b)/i.test(text))
    return { ...NO_INPUT, syntax: "text", text };
  const head = text.slice(0, 2 ** 16).replace(/<!--[^]*?(-->|$)/g, "");
  return { ...NO_INPUT, syntax: "XML", text, xmlRoot: /<(?:\w+:)?([A-Za-z]\w*)/.exec(head)?.[1] ?? "" };
}

/** Text that was copied from a Markdown page. The fence's line stays, so that rows keep their numbers. */
function withoutFence(text: string): string {
  return text.startsWith("```") ? text.replace(/^```\w*/, "").replace(/```\s*$/, "") : text;
}

export function asFileFault(error: unknown, path: string): unknown {
  const { errno = 0, path: failed = path, syscall } = (error ?? {}) as NodeJS.ErrnoException;
  const cause = syscall && getSystemErrorMap().get(errno)?.[1];
  return cause ? invalidInput(`Cannot read ${JSON.stringify(failed)}: ${cause}.`) : error;
}

function withLines({ summary, ...reading }: Omit<Reading, "lines">, built: Instance): Reading {
  const lines = built.lines.map(({ id }) => id);
  const stations = built.kind === "corridor" ? built.stations : built.nodes.filter(({ station }) => station);
  const ofTable = reading.shape ? `${countOf(stations.length, "station")} and ` : "";
  const found = `${ofTable}${countOf(lines.length, "line")} (${listOf(lines.map(quote))})`;
  return { summary: `${summary}: ${found}.`, lines, ...reading };
}

/** From what a reader gives to an instance. The builder is loaded only if it is needed, so that JSON starts fast. */
async function build({ source, schedule, warnings }: Content, options: ReadOptions) {
  if ("kind" in source)
    return { instance: source.kind === "network" ? await reworked(source, options, warnings) : source };
  if ("paths" in source)
    return { instance: (await import("../building/sketch/buildSketch.js")).buildSketch(source, warnings) };
  const { buildNetwork } = await import("../building/buildNetwork.js");
  const { withChosenRoutes } = await import("./chooseRoutes.js");
  const { contentsOf } = await import("./contents.js");
  const chosen = schedule || source.isTyped ? source : withChosenRoutes(source, options, warnings);
  const { instance, lines } = buildNetwork(chosen, options, warnings);
  if (source.isTyped) return { instance };
  const tripCounts = schedule?.tripCounts ?? new Map(source.runs.map(({ route }) => [route, undefined]));
  return { instance, contents: { ...contentsOf(lines, tripCounts), ...schedule?.days } };
}

/** A network that comes ready is changed only on request. */
async function reworked(given: Network, { mergeDistance }: ReadOptions, warnings: string[]) {
  if (mergeDistance)
    return (await import("../building/rebuildNetwork.js")).rebuildNetwork(given, mergeDistance, warnings);
  if (mergeDistance !== 0)
    warnings.push(...(await import("../building/doubledTrack.js")).doubledTrackWarnings(given));
  return given;
}
