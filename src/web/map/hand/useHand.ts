/** Selecting and moving a schematic's stations and junctions, by mouse, touch and keyboard. */
import type { KeyboardEvent, MouseEvent, RefObject } from "react";
import { useEffect, useMemo, useRef, useState } from "react";
import { minBy } from "../../../core/model/numbers.js";
import { boxOfPoints, isInside } from "../../../geometry/capsule.js";
import { cross, distance, dot, minus, ORIGIN, type Point } from "../../../geometry/point.js";
import type { MapDocument } from "../../../maps/document.js";
import { moveNodes, snappedMove, stopsBeside } from "../../../schematic/placement/handEdits.js";
import { placementOf, type Sketch, sketchOf } from "../../../schematic/placement/sketch.js";
import type { Editor } from "../../editing/useEditor.js";
import { middleOf } from "../LegibleNames.js";
import type { Picture } from "../picture.js";
import { ARROWS, type Viewport } from "../Viewport.js";
import type { Grid } from "./grid.js";

/** How near a pointer must come to a node: to any, and to one that is selected. */
const REACH_PIXELS = { mouse: [5, 9], touch: [10, 22] };

/** Without `nodes`, it draws a box. */
export interface HandDrag {
  nodes: Set<number> | undefined;
  /** In pixels of the window, where the other two are in steps. */
  start: Point;
  from: Point;
  /** Once the pointer has moved. */
  to?: Point;
}

const isTouch = (event: Event) => "pointerType" in event && event.pointerType === "touch";

export type Hand = ReturnType<typeof useHand>;

export function useHand(
  picture: Picture | undefined,
  editor: Editor | undefined,
  viewport: RefObject<Viewport | null>,
  drag: HandDrag | undefined,
) {
  const grid = editor && picture?.grid;
  const { sketch, edit } = useSketch(grid, editor);
  const [ids, setIds] = useState<string[]>([]);
  const [isAdding, setAdding] = useState(false);
  const [stopsFollow, setStopsFollow] = useState(false);
  const nodes = grid?.sketch.graph.topology.nodes ?? [];
  /** In the order in which they were chosen. */
  const chosen = useMemo(() => {
    const nodeById = new Map(nodes.map(({ id }, node) => [id, node]));
    return new Set(ids.flatMap((id) => nodeById.get(id) ?? []));
  }, [grid, ids]);
  const placeOf = (node: number) => sketch?.places[node] ?? ORIGIN;
  const nodeNearest = (point: Point) => minBy([...nodes.keys()], (node) => distance(placeOf(node), point));

  const selection = editor?.selection;
  useEffect(() => selection && setIds(selection.kind === "station" ? [selection.id] : []), [selection]);
  function choose(wanted: Iterable<number>): void {
    const all = [...new Set(wanted)].map((node) => nodes[node]);
    setIds(all.map(({ id }) => id));
    editor?.select(all.length === 1 && all[0].isStation ? { kind: "station", id: all[0].id } : undefined);
  }

  function apply(change: (before: Sketch) => Sketch): void {
    viewport.current?.hold();
    edit(change);
  }
  const followersOf = (before: Sketch, moving: Set<number>) =>
    stopsFollow ? stopsBeside(before, moving) : [];
  const snap = (before: Sketch, moving: Set<number>, by: Point) =>
    snappedMove(before, moving, by, followersOf(before, moving));
  const moveOf = (moving: Set<number>, by: Point) => (before: Sketch) =>
    moveNodes(before, moving, by, followersOf(before, moving));

  const by = sketch && drag?.nodes && drag.to && snap(sketch, drag.nodes, minus(drag.to, drag.from));
  const trial = useMemo(() => {
    if (!sketch || !drag?.nodes || !by) return undefined;
    try {
      return { by, sketch: moveOf(drag.nodes, by)(sketch) };
    } catch (error) {
      return { by, refusal: (error as Error).message };
    }
  }, [sketch, by?.x, by?.y]);

  /** The node whose mark is under the pointer, or else one that is near it. */
  function nodeUnder({ target, clientX, clientY, nativeEvent }: MouseEvent): number | undefined {
    if (!grid) return undefined;
    const point = grid.pointAt(clientX, clientY);
    const nearest = nodeNearest(point);
    const reaches = REACH_PIXELS[isTouch(nativeEvent) ? "touch" : "mouse"];
    const mark = target instanceof Element ? target.closest<SVGElement>("[data-station]") : null;
    if (mark) return nodes.findIndex(({ id }) => id === mark.dataset.station);
    const reach = Math.max(0.3, reaches[Number(chosen.has(nearest))] / grid.pixelsPerStep());
    return distance(placeOf(nearest), point) <= reach ? nearest : undefined;
  }

  /** The nearest node in about that direction. */
  function nextNode(from: number, way: Point): number {
    return minBy([...nodes.keys()], (node) => {
      const offset = minus(placeOf(node), placeOf(from));
      if (dot(offset, way) > 1e-6) return dot(offset, way) + 2 * Math.abs(cross(offset, way));
      return node === from ? 1e9 : Infinity;
    });
  }

  return {
    grid,
    sketch,
    chosen,
    drag,
    /** What the drag would do, if it ended here. */
    trial,
    isAdding,
    setAdding,
    stopsFollow,
    setStopsFollow,
    choose,
    apply,
    /** A finger drags only what is selected, as it pans from anywhere else. */
    gripAt(event: MouseEvent) {
      const [node, adds] = [nodeUnder(event), event.shiftKey || isAdding];
      const isChosen = node !== undefined && chosen.has(node);
      const isLoose = node !== undefined && !adds && !isTouch(event.nativeEvent);
      const moving = isChosen ? chosen : isLoose ? new Set([node]) : undefined;
      if (!grid || !(adds || moving)) return undefined;
      return { nodes: moving, from: grid.pointAt(event.clientX, event.clientY) };
    },
    drop(): void {
      if (!drag?.to) return;
      const box = boxOfPoints([drag.from, drag.to]);
      const isBoxed = (node: number) => isInside(boxOfPoints([placeOf(node)]), box);
      choose(drag.nodes ?? [...chosen, ...[...nodes.keys()].filter(isBoxed)]);
      if (drag.nodes && by && distance(by, ORIGIN) > 0) apply(moveOf(drag.nodes, by));
    },
    /** Says whether it takes the click. */
    click(event: MouseEvent): boolean {
      const [node, adds] = [nodeUnder(event), !!grid && (event.shiftKey || isAdding)];
      if (node !== undefined && !adds) choose([node]);
      else if (node !== undefined)
        choose(chosen.has(node) ? [...chosen].filter((other) => other !== node) : [...chosen, node]);
      else if (!adds) setIds([]);
      return node !== undefined || adds;
    },
    /** Says whether it takes the key. */
    press({ key, shiftKey, repeat, currentTarget }: KeyboardEvent): boolean {
      const [way, last] = [ARROWS[key], [...chosen].at(-1)];
      if (!grid || !sketch) return false;
      if (key === "Enter" && last === undefined) {
        const { x, y } = middleOf(currentTarget.getBoundingClientRect());
        choose([nodeNearest(grid.pointAt(x, y))]);
      } else if (!way || last === undefined) return false;
      else if (!shiftKey) {
        const next = nextNode(last, way);
        choose(isAdding ? [...[...chosen].filter((node) => node !== next), next] : [next]);
        viewport.current?.reveal(grid.handles[next]);
      } else if (!repeat) apply(moveOf(chosen, snap(sketch, chosen, way)));
      return true;
    },
  };
}

function wholeSketch({ sketch: { graph } }: Grid, document: MapDocument): Sketch | undefined {
  const sketch = sketchOf(graph, document);
  return sketch.places.includes(undefined) || sketch.courses.includes(undefined) ? undefined : sketch;
}

/** The schematic as the user has made it, which may be ahead of the picture, and the way to change it. */
function useSketch(grid: Grid | undefined, editor: Editor | undefined) {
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
