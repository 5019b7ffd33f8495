/** A schematic's picture as the graph that its editing works on, and the way between its steps and the screen. */
import { groupBy } from "../../../core/model/collections.js";
import { Topology } from "../../../core/model/ports.js";
import { minus, moved, ORIGIN, type Point, times } from "../../../geometry/point.js";
import type { Placement } from "../../../schematic/placement/placement.js";
import { type Graph, sketchOf } from "../../../schematic/placement/sketch.js";

export type Grid = NonNullable<ReturnType<typeof gridOf>>;

interface Track {
  from: string;
  to: string;
  atFrom: string[];
  width: number;
}

export function gridOf(picture: SVGSVGElement, drawn: Track[]) {
  const layer = picture.querySelector<SVGGElement>("#nodes");
  if (!layer) return undefined;
  const step = Number(layer.dataset.step);
  const handles = [...layer.querySelectorAll("circle")];
  const nodeById = new Map(handles.map(({ dataset }, node) => [dataset.id, node]));
  const lineIds = [...new Set(drawn.flatMap(({ atFrom }) => atFrom))];
  const tracks = drawn.map(({ from, to, atFrom }) => ({
    from: nodeById.get(from) ?? 0,
    to: nodeById.get(to) ?? 0,
    lines: atFrom.map((id) => lineIds.indexOf(id)),
  }));
  const nodeOf = tracks.flatMap(({ from, to }) => [from, to]);
  const portsAt = groupBy(nodeOf.keys(), (port) => nodeOf[port]);
  const nodes = handles.map(({ dataset: { id = "", junction } }, node) => ({
    id,
    isStation: junction === undefined,
    ports: portsAt.get(node) ?? [],
  }));
  const graph: Graph = {
    topology: new Topology(lineIds, nodes, tracks),
    keys: handles.map(({ dataset }) => dataset.key ?? ""),
    halfWidths: drawn.map(({ width }) => width / step / 2),
    tied: new Set(handles.flatMap(({ dataset }, node) => ("tied" in dataset ? node : []))),
  };
  const sketch = sketchOf(graph, JSON.parse(layer.dataset.placement ?? "{}") as Placement);
  const first = { x: handles[0].cx.baseVal.value, y: handles[0].cy.baseVal.value };
  const origin = moved(first, sketch.places[0] ?? ORIGIN, -step);
  return {
    layer,
    handles,
    /** As it is drawn. */
    sketch,
    /** In the units of the map, as is `step`. */
    origin,
    step,
    pixelsPerStep: () => step * (layer.getScreenCTM()?.a ?? 1),
    /** From pixels of the window to steps. */
    pointAt: (x: number, y: number): Point =>
      times(minus(new DOMPoint(x, y).matrixTransform(layer.getScreenCTM()?.inverse()), origin), 1 / step),
  };
}
