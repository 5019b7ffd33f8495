/** Files as they are dropped, and which of those that came together make one source. */
import { useWindowEvent } from "@mantine/hooks";
import { zipSync } from "fflate";
import { useState } from "react";
import { groupBy } from "../../core/model/collections.js";

const FEED_TABLES = /^(stops|routes|trips|stop_times)\.(txt|csv)$/i;
const SHAPEFILE_PART = /\.(shp|shx|dbf|prj|cpg|sbn|sbx|qix|qmd|shp\.xml)$/i;

export const bytesIn = async (file: File) => new Uint8Array(await file.arrayBuffer());

/** Not compressed, which would hold up the page for longer than it saves. */
async function zipOf(files: File[], name: string): Promise<File> {
  const entries = await Promise.all(files.map(async (file) => [file.name, await bytesIn(file)] as const));
  return new File([zipSync(Object.fromEntries(entries), { level: 0 })], `${name}.zip`);
}

/** A feed's tables become one zip, and so do the parts of shapefiles. Any other file stands alone. */
export async function sourcesOf(files: File[]): Promise<File[]> {
  const isFeed = files.filter(({ name }) => FEED_TABLES.test(name)).length > 1;
  const shapes = files.find(({ name }) => /\.shp$/i.test(name));
  const groups = groupBy(files, (file) => {
    if (shapes && SHAPEFILE_PART.test(file.name)) return shapes.name.slice(0, -".shp".length);
    return isFeed ? "Feed" : file;
  });
  return Promise.all(
    [...groups].map(async ([key, parts]) => (key instanceof File ? key : zipOf(parts, key))),
  );
}

/** A browser hands them out in batches, of 100 in Chrome. */
async function entriesOf(reader: FileSystemDirectoryReader): Promise<FileSystemEntry[]> {
  const batch = await new Promise<FileSystemEntry[]>((resolve, reject) =>
    reader.readEntries(resolve, reject),
  );
  return batch.length === 0 ? [] : [...batch, ...(await entriesOf(reader))];
}

const isOrdinaryFile = (entry: FileSystemEntry): entry is FileSystemFileEntry =>
  entry.isFile && !entry.name.startsWith(".");

/** A folder stands for the files that lie directly in it. */
async function filesOf(item: DataTransferItem): Promise<File[]> {
  const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
  if (!entry?.isDirectory) return file ? [file] : [];
  const inside = (await entriesOf((entry as FileSystemDirectoryEntry).createReader())).filter(isOrdinaryFile);
  return Promise.all(inside.map((one) => new Promise<File>((resolve, reject) => one.file(resolve, reject))));
}

/** Makes the whole window a drop target. True while files are held over it. */
export function useFileDrop(onFiles: (files: File[]) => void): boolean {
  // Entering a child fires before leaving its parent, so the sum is 0 only outside the window.
  const [depth, setDepth] = useState(0);
  const follow = (step: number) => (event: DragEvent) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    setDepth((sum) => Math.max(0, sum + step));
    if (event.type === "drop")
      void Promise.all([...event.dataTransfer.items].map(filesOf)).then((files) => onFiles(files.flat()));
  };
  useWindowEvent("dragenter", follow(1));
  useWindowEvent("dragover", follow(0));
  useWindowEvent("dragleave", follow(-1));
  useWindowEvent("drop", follow(-Infinity));
  return depth > 0;
}
