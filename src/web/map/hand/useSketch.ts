/** The schematic as the user has made it, which may be ahead of the picture, and the way to change it. */
import { useMemo, useRef } from "react";
import type { MapDocument } from "../../../maps/document.js";
import { placementOf, type Sketch, sketchOf } from "../../../schematic/placement/sketch.js";
import type { Selection } from "../picture.js";
import type { Grid } from "./grid.js";

export interface Shaping {
  selection: Selection | undefined;
  select: (selection: Selection | undefined) => void;
  /** With its positions filled in, and with the changes that are on their way. */
  settled: MapDocument | undefined;
  /** It may be made twice, and may throw the reason for a refusal. */
  change: (change: (document: MapDocument) => MapDocument) => void;
}

function wholeSketch({ sketch: { graph } }: Grid, document: MapDocument): Sketch | undefined {
  const sketch = sketchOf(graph, document);
  return sketch.places.includes(undefined) || sketch.courses.includes(undefined) ? undefined : sketch;
}

export function useSketch(grid: Grid | undefined, shaping: Shaping | undefined) {
  const settled = useMemo(
    () => grid && shaping?.settled && wholeSketch(grid, shaping.settled),
    [grid, shaping?.settled],
  );
  // Between a change and its settled document, the latest stands in.
  const latest = useRef<Sketch>(undefined);
  if (settled ?? latest.current?.graph !== grid?.sketch.graph) latest.current = settled ?? grid?.sketch;
  const sketch = latest.current;
  return {
    sketch,
    edit: (edit: (before: Sketch) => Sketch): void => {
      if (!grid || !sketch) return;
      shaping?.change((document) => {
        const edited = edit(wholeSketch(grid, document) ?? sketch);
        if (!edited.places.includes(undefined)) latest.current = edited;
        return { ...document, ...placementOf(edited) };
      });
    },
  };
}
