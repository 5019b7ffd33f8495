/** A zip or a folder as lists of files: its own, and one for each zip inside it. */
import { createReadStream } from "node:fs";
import { readdir, stat } from "node:fs/promises";
import { join, posix } from "node:path";
import { UncrossError } from "../core/model/errors.js";
import { groupBy } from "../core/model/collections.js";
import { contentOf, isClutter, openZip, refuseAbove, type StoredFile, totalSize, type Zip } from "./zip.js";

const MAX_EXPANDED_BYTES = 2 ** 32;
const MAX_NESTING = 3;
// A zip is read from its end, so one inside another has to be held in memory.
const MAX_INNER_ZIP_BYTES = 2 ** 29;
const INNER_ZIP = /\.(zip|kmz|xlsx)$/i;

/** The files without which a GTFS feed gives no map. */
export const FEED_FILES = ["routes.txt", "trips.txt", "stops.txt", "stop_times.txt"];

export interface Archive {
  /** Of a zip inside another: its path, without its ending. */
  name: string;
  files: StoredFile[];
}

export interface FeedFiles {
  /** Tells the feed from the others in messages and ids. */
  name: string;
  /** By name, in lower case. */
  files: Map<string, StoredFile>;
}

/** Opens zips within one budget of bytes. They stay open until `close`. */
export class Unpacker {
  /** The paths of the files that have been read from a folder. */
  readonly filesRead = new Set<string>();
  private readonly opened: Zip[] = [];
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

export function feedsIn({ name, files }: Archive): FeedFiles[] {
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
