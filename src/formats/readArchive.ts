import { createReadStream } from "node:fs";
import { readdir, readFile, stat } from "node:fs/promises";
import { join, posix } from "node:path";
import { listOf, quote, UncrossError } from "../model/errors.js";
import { FEED_FILES } from "./gtfs/feed.js";
import { readFeed } from "./gtfs/readFeed.js";
import type { ReadOptions, ReadResult } from "./reading.js";
import { contentOf, isClutter, MAX_EXPANDED_BYTES, openZip, refuseAbove, totalSize } from "./zip.js";
import type { StoredFile } from "./zip.js";

const MAX_NESTING = 3;
// A zip is read from its end, so one inside another has to be held in memory.
const MAX_INNER_ZIP_BYTES = 2 ** 29;

/** A feed or a workbook, from the bytes or the path of a zip. */
export async function readZip(source: Buffer | string, options: ReadOptions, depth = 0): Promise<ReadResult> {
  const limit = options.maxExpandedBytes ?? MAX_EXPANDED_BYTES;
  const zip = await openZip(source, limit);
  try {
    if (zip.files.some(({ path }) => path === "xl/workbook.xml")) {
      const { readWorkbook } = await import("./tables/readWorkbook.js");
      return await readWorkbook(zip.files, async () =>
        typeof source === "string" ? readFile(source) : source,
      );
    }
    return await findFeed(zip.files, { ...options, maxExpandedBytes: limit - totalSize(zip.files) }, depth);
  } finally {
    zip.close();
  }
}

/** The feed in this folder, or in one directly inside it. */
export async function readFolder(folder: string, options: ReadOptions): Promise<ReadResult> {
  return findFeed(await filesIn(folder, ""), options, 0);
}

async function filesIn(root: string, subfolder: string): Promise<StoredFile[]> {
  const files: StoredFile[] = [];
  for (const name of await readdir(join(root, subfolder)).catch(() => [])) {
    const path = posix.join(subfolder, name);
    const found = isClutter(path) ? undefined : await stat(join(root, path)).catch(() => undefined);
    if (found?.isFile())
      files.push({ path, size: found.size, chunks: () => createReadStream(join(root, path)) });
    else if (found?.isDirectory() && !subfolder)
      for (const file of await filesIn(root, path)) files.push(file);
  }
  return files;
}

async function findFeed(files: StoredFile[], options: ReadOptions, depth: number): Promise<ReadResult> {
  const nameOf = ({ path }: StoredFile) => posix.basename(path).toLowerCase();
  const folderOf = ({ path }: StoredFile) => posix.normalize(`/${posix.dirname(path)}`).slice(1);
  const feedFiles = files.filter((file) => FEED_FILES.includes(nameOf(file)));
  if (feedFiles.length > 0) {
    const folders = [...new Set(feedFiles.map(folderOf))];
    if (folders.length > 1 && !folders.includes("")) throw severalFeeds(folders);
    const inFeed = files.filter((file) => folderOf(file) === (folders.length > 1 ? "" : folders[0]));
    return readFeed(new Map(inFeed.map((file) => [nameOf(file), file])), options);
  }
  const zips = files.filter((file) => nameOf(file).endsWith(".zip"));
  if (zips.length > 1) throw severalFeeds(zips.map(({ path }) => path));
  if (zips.length === 0) {
    const found = listOf(files.map(({ path }) => quote(path))) || "no files";
    throw new UncrossError(
      "INVALID_INPUT",
      `This is neither an xlsx workbook nor a GTFS feed, which needs ${listOf(FEED_FILES)}. It holds ${found}.`,
    );
  }
  if (depth >= MAX_NESTING) {
    throw new UncrossError("LIMIT_EXCEEDED", `Zips inside zips are read to a depth of ${MAX_NESTING}.`);
  }
  refuseAbove(MAX_INNER_ZIP_BYTES, zips, "The zip inside");
  return readZip(await contentOf(zips[0]), options, depth + 1);
}

function severalFeeds(places: string[]): UncrossError {
  const message = `There are several feeds here: ${listOf(places.map(quote))}. Give one of them.`;
  return new UncrossError("INVALID_INPUT", message);
}
