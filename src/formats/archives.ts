/** A zip or a folder as lists of files: its own, and one for each zip inside it. yauzl is loaded only for a zip. */
import { createReadStream } from "node:fs";
import { readdir, readFile, stat } from "node:fs/promises";
import { join, posix } from "node:path";
import type { Entry, ZipFile } from "yauzl";
import { groupBy } from "../core/model/collections.js";
import { invalidInput, rethrowWithin, UncrossError } from "../core/model/errors.js";
import { refuseOver } from "../core/model/limits.js";

const MAX_EXPANDED_BYTES = 2 ** 32;
const MAX_NESTING = 3;
// A zip is read from its end, so one inside another has to be held in memory.
const MAX_INNER_ZIP_BYTES = 2 ** 29;
const INNER_ZIP = /\.(zip|kmz|xlsx)$/i;

/** The files without which a GTFS feed gives no map. */
export const FEED_FILES = ["routes.txt", "trips.txt", "stops.txt", "stop_times.txt"];
const END_RECORD_BYTES = 22;
const MAX_ENTRIES = 10_000;
// Feeds shrink to between a fifth and a fortieth. Only a zip that is made to harm gets near this ratio.
const MAX_RATIO = 200;
const ANY_RATIO_BELOW_BYTES = 2 ** 25;

export interface Archive {
  /** Of a zip inside another: its path, without its ending. */
  name: string;
  files: StoredFile[];
}

/** Opens zips within one budget of bytes. They stay open until `close`. */
export class Unpacker {
  /** The paths of the files that have been read from a folder. */
  readonly filesRead = new Set<string>();
  private readonly opened: { close(): void }[] = [];
  private packedLeft = MAX_INNER_ZIP_BYTES;

  constructor(private expandedLeft = MAX_EXPANDED_BYTES) {}

  /** From the bytes or the path of a zip. */
  async zip(source: Buffer | string, name = "", depth = 0): Promise<Archive[]> {
    const zip = await openZip(source, this.expandedLeft);
    this.opened.push(zip);
    this.expandedLeft -= totalSize(zip.files);
    return this.withInnerZips({ name, files: zip.files }, depth);
  }

  /** What is in this folder, or in those directly inside it. */
  async folder(path: string): Promise<Archive[]> {
    return this.withInnerZips({ name: "", files: await this.filesIn(path, "") }, 0);
  }

  /** Goes one level down, and only from the `subfolder` "". */
  async filesIn(root: string, subfolder: string): Promise<StoredFile[]> {
    const files: StoredFile[] = [];
    for (const name of await readdir(join(root, subfolder)).catch(() => [])) {
      const path = posix.join(subfolder, name);
      const found = isClutter(path) ? undefined : await stat(join(root, path)).catch(() => undefined);
      const chunks = () => {
        this.filesRead.add(join(root, path));
        return createReadStream(join(root, path));
      };
      if (found?.isFile()) files.push({ path, size: found.size, chunks });
      else if (found?.isDirectory() && !subfolder)
        for (const file of await this.filesIn(root, path)) files.push(file);
    }
    return files;
  }

  close(): void {
    for (const zip of this.opened) zip.close();
  }

  private async withInnerZips(archive: Archive, depth: number): Promise<Archive[]> {
    const feeds = feedsIn(archive).map(({ name }) => name);
    // A feed at the top is the feed, whatever else lies around it.
    if (isWorkbook(archive) || feeds.includes(archive.name)) return [archive];
    const nameOf = ({ path }: StoredFile) => posix.join(archive.name, path.replace(INNER_ZIP, ""));
    // So is a feed in a folder beside the zip that it was unpacked from.
    const zips = archive.files.filter(
      (file) => (feeds.length > 0 ? /\.zip$/i : INNER_ZIP).test(file.path) && !feeds.includes(nameOf(file)),
    );
    if (zips.length > 0 && depth >= MAX_NESTING)
      throw new UncrossError("LIMIT_EXCEEDED", `Zips inside zips are read to a depth of ${MAX_NESTING}.`);
    refuseAbove(this.packedLeft, zips, "The zip inside");
    this.packedLeft -= totalSize(zips);
    const archives = [archive];
    for (const file of zips)
      archives.push(...(await this.zip(await contentOf(file), nameOf(file), depth + 1)));
    return archives;
  }
}

/** With paths from the top of the outermost. */
export const allFiles = (archives: Archive[]): StoredFile[] =>
  archives.flatMap(({ name, files }) =>
    files.map((file) => ({ ...file, path: posix.join(name, file.path) })),
  );

export const isWorkbook = ({ files }: Archive): boolean =>
  files.some(({ path }) => path === "xl/workbook.xml");

/** Each has a name that tells it from the others in messages and ids, and its files by their names in lower case. */
export function feedsIn({ name, files }: Archive) {
  const nameOf = ({ path }: StoredFile) => posix.basename(path).toLowerCase();
  const folderOf = ({ path }: StoredFile) => posix.normalize(`/${posix.dirname(path)}`).slice(1);
  const feeds = [...groupBy(files, folderOf)]
    .map(([folder, inFolder]) => ({
      name: [name, folder].filter(Boolean).join("/"),
      files: new Map(inFolder.map((file) => [nameOf(file), file])),
    }))
    .filter((feed) => FEED_FILES.some((required) => feed.files.has(required)));
  const top = feeds.filter((feed) => feed.name === name);
  return top.length > 0 ? top : feeds;
}

/** A file in a zip or a folder. It can be read more than once. */
export interface StoredFile {
  /** With `/` between folders. */
  path: string;
  size: number;
  chunks(): AsyncIterable<Buffer>;
}

/** Opens bytes or a path. Nothing is expanded for the limit's sake: yauzl holds each file to its stated size. */
export async function openZip(source: Buffer | string, maxExpandedBytes: number) {
  let zip: ZipFile | undefined;
  try {
    zip = await openLeniently(source);
    const files = await filesOf(zip);
    const byRatio = Math.max(ANY_RATIO_BELOW_BYTES, MAX_RATIO * zip.fileSize);
    refuseAbove(Math.min(maxExpandedBytes, byRatio), files, "This zip");
    return { files: files.filter(({ path }) => !isClutter(path)), close: zip.close.bind(zip) };
  } catch (error) {
    zip?.close();
    throw asDamage(error, "");
  }
}

async function openLeniently(source: Buffer | string): Promise<ZipFile> {
  const { default: yauzl } = await import("yauzl");
  // Names are never used as paths here, so those that yauzl would refuse as unsafe do no harm.
  const options = { autoClose: false, decodeStrings: false };
  try {
    return await (typeof source === "string"
      ? yauzl.openPromise(source, options)
      : yauzl.fromBufferPromise(source, options));
  } catch (error) {
    // Some servers add bytes after the zip's end, which yauzl takes for a comment of the wrong length.
    if (!(error as Error).message.includes("comment length")) throw error;
    const bytes = typeof source === "string" ? await readFile(source) : source;
    const record = bytes.lastIndexOf("PK\x05\x06");
    const end = record + END_RECORD_BYTES + bytes.readUInt16LE(record + END_RECORD_BYTES - 2);
    return yauzl.fromBufferPromise(bytes.subarray(0, end), options);
  }
}

export const totalSize = (files: StoredFile[]): number => files.reduce((sum, { size }) => sum + size, 0);

export function refuseAbove(maxBytes: number, files: StoredFile[], what: string): void {
  const size = totalSize(files);
  if (size <= maxBytes) return;
  const [has, may] = [size, maxBytes].map((bytes) => bytes.toLocaleString("en"));
  throw new UncrossError("LIMIT_EXCEEDED", `${what} expands to ${has} bytes, past the limit of ${may}.`);
}

export async function contentOf(file: StoredFile): Promise<Buffer> {
  const content = Buffer.alloc(file.size);
  let filled = 0;
  for await (const chunk of file.chunks()) filled += chunk.copy(content, filled);
  return content;
}

/** Gives a file's bytes to `read`, and puts its path before the place of each fault in them. */
export async function readMember<Result>(file: StoredFile, read: (content: Buffer) => Promise<Result>) {
  return read(await contentOf(file)).catch(rethrowWithin(file.path));
}

/** Folders, and what macOS and editors leave beside the real files. */
function isClutter(path: string): boolean {
  return /\/$|(^|\/)(__MACOSX\/|\.[^./])/.test(path);
}

async function filesOf(zip: ZipFile): Promise<StoredFile[]> {
  refuseOver(MAX_ENTRIES, zip.entryCount, "files in the zip");
  const { default: yauzl } = await import("yauzl");
  const files: StoredFile[] = [];
  for await (const entry of zip.eachEntry()) {
    const { generalPurposeBitFlag: flags, fileNameRaw, extraFields } = entry;
    const path = yauzl.getFileNameLowLevel(flags, fileNameRaw, extraFields, false);
    files.push({ path, size: entry.uncompressedSize, chunks: () => chunksOf(zip, entry, path) });
  }
  return files;
}

async function* chunksOf(zip: ZipFile, entry: Entry, path: string): AsyncIterable<Buffer> {
  if (entry.isEncrypted()) {
    throw invalidInput("has a password. Unpack the zip first.", path);
  }
  const { crc32 } = await import("node:zlib");
  try {
    let checksum = 0;
    for await (const chunk of (await zip.openReadStreamPromise(entry)) as AsyncIterable<Buffer>) {
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
    if (checksum !== entry.crc32) throw new Error("wrong checksum");
  } catch (error) {
    throw asDamage(error, path);
  }
}

function asDamage(error: unknown, place: string): UncrossError {
  if (error instanceof UncrossError) return error;
  return invalidInput(`The zip is damaged or incomplete: ${(error as Error).message}`, place);
}
