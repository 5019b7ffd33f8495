// The map document of a command: the file of `--map`, then that of `--edits`, then the flags.
import { readFile, stat } from "node:fs/promises";
import { dirname, relative, resolve } from "node:path";
import { type Command, Option, type OptionValues } from "commander";
import { isObject } from "../core/json/jsonValues.js";
import { rethrowWithin } from "../core/model/errors.js";
import { refuseOver } from "../core/model/limits.js";
import { decodeText } from "../formats/decodeText.js";
import { parseJson } from "../formats/parseJson.js";
import { asFileFault } from "../formats/readInstance.js";
import { READ_RULES } from "../formats/reading.js";
import { checkEdits } from "../building/edits/document.js";
import { FILE_KEYS, type MapDocument } from "../maps/document.js";
import { formatMap, MOST_MAP_BYTES, parseMap } from "../maps/mapFile.js";
import { PICTURE_RULES } from "../outputs/writer.js";
import { writeOutput } from "./output.js";

export interface MapFlags {
  map?: string;
  edits?: string;
  encoding?: string;
  /** What the two files and the flags say together. */
  document: MapDocument;
}

export function defineMapFlags(command: Command): Command {
  const options = [
    new Option("--map <file>", "a map file: edits, options, the order and positions; a flag overrides it"),
    new Option("--edits <file>", "rename, recolour, hide, merge and wish, by a JSON document"),
  ];
  for (const option of options) command.addOption(option.helpGroup("Reading:"));
  // Their form is checked at once, so that a slip in it does not cost a long read.
  return command.hook("preAction", async () => {
    const { map, edits, encoding } = command.opts<MapFlags>();
    const documents = [
      map === undefined ? {} : await readMapFile(map, encoding),
      edits === undefined ? {} : checkEdits(await readJsonFile(edits, encoding)),
      choicesOf(command.opts()),
    ];
    command.setOptionValue("document", documents.reduce(overridden));
  });
}

/** The flags alone, as sections of a map document. Most have the name of their option. */
export function choicesOf(flags: OptionValues) {
  const { model, weights, algorithm, timeLimit, changePrice, font } = flags as Record<string, unknown>;
  const timeLimitSeconds = timeLimit === Infinity ? "none" : timeLimit;
  const among = (rules: object) =>
    Object.fromEntries(Object.entries(flags).filter(([name]) => name in rules));
  return {
    read: among(READ_RULES),
    solve: { model, weights, algorithm, timeLimitSeconds, changePrice },
    look: { ...among(PICTURE_RULES), fonts: font, markChanges: undefined },
  } as Required<Pick<MapDocument, "read" | "solve" | "look">>;
}

/** The page saves its files as UTF-8, so `encoding`, which is the source's, is only for text that is not. */
async function readText(path: string, encoding?: string): Promise<string> {
  const bytes = await readFile(path).catch((error: unknown) => {
    throw asFileFault(error, path);
  });
  return decodeText(bytes, undefined, encoding).catch(rethrowWithin(path));
}

export async function readJsonFile(path: string, encoding?: string): Promise<unknown> {
  return parseJson(await readText(path, encoding)).catch(rethrowWithin(path));
}

async function readMapFile(path: string, encoding?: string): Promise<MapDocument> {
  const { size } = await stat(path).catch(() => ({ size: 0 }));
  refuseOver(MOST_MAP_BYTES, size, "bytes", path);
  const document = await parseMap(await readText(path, encoding)).catch(rethrowWithin(path));
  return withPaths(document, (file) => resolve(dirname(path), file));
}

/** Paths in a map file lead from its own folder. */
export function saveMapFile(document: MapDocument, path: string): Promise<void> {
  return writeOutput(formatMap(withPaths(document, (file) => relative(dirname(path), file))), path);
}

function withPaths(document: MapDocument, change: (path: string) => string): MapDocument {
  if (!document.look) return document;
  const entries = Object.entries(document.look).map(([key, value]): [string, unknown] => [
    key,
    FILE_KEYS.includes(key) ? (value as string[]).map(change) : value,
  ]);
  return { ...document, look: Object.fromEntries(entries) };
}

/** Objects are joined key by key, and lists of entries, such as `orders`, one after the other. */
function overridden(document: MapDocument, changes: MapDocument): MapDocument {
  function joined(base: unknown, change: unknown): unknown {
    if (Array.isArray(base) && Array.isArray(change) && [base, change].flat().every(isObject))
      return [...new Map([base, change].flat().map((entry) => [JSON.stringify(entry), entry])).values()];
    if (!isObject(change)) return change ?? base;
    const entries = new Map(Object.entries(isObject(base) ? base : {}));
    for (const [key, value] of Object.entries(change)) entries.set(key, joined(entries.get(key), value));
    const given = [...entries].filter(([, value]) => value !== undefined);
    return given.length > 0 ? Object.fromEntries(given) : undefined;
  }
  return joined(document, changes) ?? {};
}
