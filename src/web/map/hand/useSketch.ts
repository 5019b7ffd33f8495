/** The schematic as the user has made it, which may be ahead of the picture, and the way to change it. */
import { useMemo, useRef } from "react";
import type { MapDocument } from "../../../maps/document.js";
import { placementOf, type Sketch, sketchOf } from "../../../schematic/placement/sketch.js";
import type { Editor } from "../../editing/useEditor.js";
import type { Grid } from "./grid.js";

function wholeSketch({ sketch: { graph } }: Grid, document: MapDocument): Sketch | undefined {
  const sketch = sketchOf(graph, document);
  return sketch.places.includes(undefined) || sketch.courses.includes(undefined) ? undefined : sketch;
}

export function useSketch(grid: Grid | undefined, editor: Editor | undefined) {
  const document = editor?.keeping.settled;
  const settled = useMemo(() => grid && document && wholeSketch(grid, document), [grid, document]);
  // Between a change and its settled document, the latest stands in.
  const latest = useRef<Sketch>(undefined);
  if (settled ?? latest.current?.graph !== grid?.sketch.graph) latest.current = settled ?? grid?.sketch;
  const sketch = latest.current;
  return {
    sketch,
    edit: (edit: (before: Sketch) => Sketch): void => {
      if (!grid || !sketch) return;
      editor?.keeping.change((before) => {
        const edited = edit(wholeSketch(grid, before) ?? sketch);
        if (!edited.places.includes(undefined)) latest.current = edited;
        return { ...before, ...placementOf(edited) };
      });
    },
  };
}
