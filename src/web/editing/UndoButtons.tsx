import { useWindowEvent } from "@mantine/hooks";
import { IconButton } from "../parts/fields.js";
import type { Keeping } from "./useDocument.js";

export function UndoButtons({ undo, redo }: Pick<Keeping, "undo" | "redo">) {
  useWindowEvent("keydown", (event) => {
    const key = event.key.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || (key !== "z" && key !== "y")) return;
    // A field with text has an undo of its own.
    if (event.target instanceof Element && event.target.matches("input:read-write, textarea")) return;
    event.preventDefault();
    (key === "y" || event.shiftKey ? redo : undo)?.();
  });
  return (
    <div className="undo floating">
      <IconButton
        label="Undo"
        icon="M6 3L3 6l3 3M3 6h6.5a3.5 3.5 0 0 1 0 7H6"
        aria-disabled={!undo}
        onClick={undo}
      />
      <IconButton
        label="Redo"
        icon="M10 3l3 3-3 3M13 6H6.5a3.5 3.5 0 0 0 0 7H10"
        aria-disabled={!redo}
        onClick={redo}
      />
    </div>
  );
}
