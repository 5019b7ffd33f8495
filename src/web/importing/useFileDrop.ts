import { useWindowEvent } from "@mantine/hooks";
import { useState } from "react";

/** A folder stands for the files that lie directly in it. */
async function filesOf(item: DataTransferItem): Promise<File[]> {
  const [entry, file] = [item.webkitGetAsEntry(), item.getAsFile()];
  if (!entry?.isDirectory) return file ? [file] : [];
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const entries = await new Promise<FileSystemEntry[]>((resolve, reject) =>
    reader.readEntries(resolve, reject),
  );
  const inside = entries.filter(
    ({ isFile, name }) => isFile && !name.startsWith("."),
  ) as FileSystemFileEntry[];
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
