/** Selecting and moving a schematic's stations and junctions, by mouse, touch and keyboard. */
import {
  type KeyboardEvent,
  type MouseEvent,
  type PointerEvent,
  type RefObject,
  useEffect,
  useMemo,
  useRef,
  useState,
} from "react";
import { minBy } from "../../../core/model/numbers.js";
import { boxOfPoints, isInside } from "../../../geometry/capsule.js";
import { cross, distance, dot, minus, ORIGIN, type Point } from "../../../geometry/point.js";
import type { MapDocument } from "../../../maps/document.js";
import { moveNodes, snappedMove, stopsBeside } from "../../../schematic/placement/handEdits.js";
import { placementOf, type Sketch, sketchOf } from "../../../schematic/placement/sketch.js";
import type { Editor } from "../../editing/useEditor.js";
import { middleOf } from "../LegibleNames.js";
import type { Picture } from "../picture.js";
import type { Viewport } from "../Viewport.js";
import type { Grid } from "./grid.js";

const START_PIXELS = 4;
/** How near a pointer must come to a node: to any, and to one that is selected. */
const REACH_PIXELS = { mouse: [5, 9], touch: [10, 22] };

const ARROWS: Partial<Record<string, Point>> = {
  ArrowLeft: { x: -1, y: 0 },
  ArrowRight: { x: 1, y: 0 },
  ArrowUp: { x: 0, y: -1 },
  ArrowDown: { x: 0, y: 1 },
};

/** In steps. Without `nodes`, it draws a box. */
interface Gesture {
  nodes?: Set<number>;
  from: Point;
  /** Once the pointer has moved. */
  to?: Point;
}

export type Hand = ReturnType<typeof useHand>;

export function useHand(
  picture: Picture | undefined,
  editor: Editor | undefined,
  viewport: RefObject<Viewport | null>,
) {
  const grid = editor && picture?.grid;
  const { sketch, edit } = useSketch(grid, editor);
  const [ids, setIds] = useState<string[]>([]);
  const [gesture, setGesture] = useState<Gesture>();
  const [isAdding, setAdding] = useState(false);
  const [stopsFollow, setStopsFollow] = useState(false);
  const nodes = grid?.sketch.graph.topology.nodes ?? [];
  /** In the order in which they were chosen. */
  const chosen = useMemo(() => {
    const nodeById = new Map(nodes.map(({ id }, node) => [id, node]));
    return new Set(ids.flatMap((id) => nodeById.get(id) ?? []));
  }, [grid, ids]);
  const placeOf = (node: number) => sketch?.places[node] ?? ORIGIN;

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

  const by =
    sketch && gesture?.nodes && gesture.to && snap(sketch, gesture.nodes, minus(gesture.to, gesture.from));
  const trial = useMemo(() => {
    if (!sketch || !gesture?.nodes || !by) return undefined;
    try {
      return { by, sketch: moveOf(gesture.nodes, by)(sketch) };
    } catch (error) {
      return { by, refusal: (error as Error).message };
    }
  }, [sketch, by?.x, by?.y]);

  /** The node whose mark is under the pointer, or else one that is near it. */
  function nodeUnder({ target, clientX, clientY, nativeEvent }: MouseEvent): number | undefined {
    if (!grid) return undefined;
    const point = grid.pointAt(clientX, clientY);
    const nearest = minBy([...nodes.keys()], (node) => distance(placeOf(node), point));
    const reaches =
      REACH_PIXELS["pointerType" in nativeEvent && nativeEvent.pointerType === "touch" ? "touch" : "mouse"];
    const mark = target instanceof Element ? target.closest<SVGElement>("[data-station]") : null;
    if (mark) return nodes.findIndex(({ id }) => id === mark.dataset.station);
    const reach = Math.max(0.3, reaches[Number(chosen.has(nearest))] / grid.pixelsPerStep());
    return distance(placeOf(nearest), point) <= reach ? nearest : undefined;
  }

  /** The nearest node in about that direction. */
  function nextNode(from: number, way: Point): number {
    return minBy([...nodes.keys()], (node) => {
      const offset = minus(placeOf(node), placeOf(from));
      return dot(offset, way) > 1e-6
        ? dot(offset, way) + 2 * Math.abs(cross(offset, way))
        : node === from
          ? 1e9
          : Infinity;
    });
  }

  return {
    grid,
    sketch,
    chosen,
    gesture,
    /** What the drag would do, if it ended here. */
    trial,
    isAdding,
    setAdding,
    stopsFollow,
    setStopsFollow,
    choose,
    apply,
    /** Says whether it takes the pointer. A finger drags only what is selected, as it pans from anywhere else. */
    begin(event: PointerEvent): boolean {
      const { isPrimary, button, shiftKey, pointerType, clientX, clientY } = event;
      const [node, adds] = [nodeUnder(event), shiftKey || isAdding];
      const isChosen = node !== undefined && chosen.has(node);
      const isLoose = node !== undefined && !adds && pointerType !== "touch";
      const moving = isChosen ? chosen : isLoose ? new Set([node]) : undefined;
      const takes = !!grid && isPrimary && !button && (adds || !!moving);
      setGesture(takes ? { nodes: moving, from: grid.pointAt(clientX, clientY) } : undefined);
      return takes;
    },
    follow: ({ clientX, clientY, currentTarget, pointerId }: PointerEvent): void => {
      const to = grid?.pointAt(clientX, clientY);
      if (!grid || !to || !gesture) return;
      if (!gesture.to && distance(to, gesture.from) * grid.pixelsPerStep() < START_PIXELS) return;
      currentTarget.setPointerCapture(pointerId);
      setGesture({ ...gesture, to });
    },
    cancel: () => setGesture(undefined),
    /** Whether it was a drag, and so no click. */
    end(): boolean {
      setGesture(undefined);
      if (!gesture?.to) return false;
      const box = boxOfPoints([gesture.from, gesture.to]);
      const isBoxed = (node: number) => isInside(boxOfPoints([placeOf(node)]), box);
      choose(gesture.nodes ?? [...chosen, ...[...nodes.keys()].filter(isBoxed)]);
      if (gesture.nodes && by && distance(by, ORIGIN) > 0) apply(moveOf(gesture.nodes, by));
      return true;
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
      if (key === "Escape" && gesture) setGesture(undefined);
      else if (key === "Escape" && last !== undefined) choose([]);
      else if (key === "Enter" && last === undefined) {
        const { x, y } = middleOf(currentTarget.getBoundingClientRect());
        choose([minBy([...nodes.keys()], (node) => distance(placeOf(node), grid.pointAt(x, y)))]);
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
