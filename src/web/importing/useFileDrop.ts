import { useEffect, useEffectEvent, useState } from "react";

/** Makes the whole window a drop target. True while files are held over it. */
export function useFileDrop(onFiles: (files: File[]) => void): boolean {
  // Entering a child fires before leaving its parent, so the count is 0 only outside the window.
  const [depth, setDepth] = useState(0);
  const take = useEffectEvent(onFiles);
  useEffect(() => {
    const listening = new AbortController();
    const on = (type: "dragenter" | "dragover" | "dragleave" | "drop", handle?: (files: File[]) => void) => {
      const listener = (event: DragEvent) => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        handle?.([...event.dataTransfer.files]);
      };
      addEventListener(type, listener, { signal: listening.signal });
    };
    on("dragenter", () => setDepth((count) => count + 1));
    on("dragleave", () => setDepth((count) => Math.max(0, count - 1)));
    on("dragover");
    on("drop", (files) => {
      setDepth(0);
      take(files);
    });
    return () => listening.abort();
  }, []);
  return depth > 0;
}
