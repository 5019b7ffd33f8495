import { refuseOversizedLayout } from "../model/describeInstance.js";
import { throwIfAny } from "../model/errors.js";
import type { Instance } from "../model/instance.js";
import type { Layout } from "../model/layout.js";
import { permutationFaults } from "../model/layoutRules.js";
import { refuseOver } from "../model/limits.js";
import { portOrdersOf } from "../model/portOrders.js";
import { topologyOf } from "../model/topology.js";
import { validateInstance } from "../model/validateInstance.js";
import { stripScene } from "./corridor/stripScene.js";
import { type DrawOptions, resolveDrawOptions } from "./drawOptions.js";
import { mapScene } from "./network/mapScene.js";
import { linesCallingAt } from "./network/plan.js";
import { schematicScene } from "./schematic/schematicScene.js";
import type { Subject } from "./scene.js";
import { type Style, styleOf } from "./style.js";
import { type Picture, svgDocument } from "./svg/svgDocument.js";

const MOST_NODES = 100_000;
/** Lines summed over all tracks. */
const MOST_LANES = { corridor: 2_000_000, network: 300_000 };

/**
 * A standalone SVG file: a corridor as a strip map, a network at its geographic positions or as the `schematic`
 * that is given. The layout need not keep any model's rules, as long as each port lists its track's lines.
 *
 * @example
 * import { drawSvg, readInstanceFile, solve } from "uncross";
 *
 * const { instance } = await readInstanceFile("examples/harbour-city.geojson");
 * console.log(drawSvg(instance, (await solve(instance)).tracks, { theme: "dark" }));
 */
export function drawSvg(instance: Instance, layout: Layout, options: DrawOptions = {}): string {
  return drawPicture(instance, layout, options).svg;
}

/** As `drawSvg`, with the picture's size and what a reader of it should be told. */
export function drawPicture(instance: Instance, layout: Layout, options: DrawOptions = {}): Picture {
  validateInstance(instance);
  refuseOversizedLayout(instance);
  refuseOversizedPicture(instance);
  const style = styleOf(instance, resolveDrawOptions(instance, options));
  const subject = subjectOf(instance, layout, style);
  const scene =
    instance.kind === "corridor"
      ? stripScene(instance, subject)
      : style.schematic
        ? schematicScene(style.schematic.network, subject)
        : mapScene(instance, subject);
  return svgDocument(subject, scene, instance);
}

function subjectOf(instance: Instance, layout: Layout, style: Style): Subject {
  const topology = topologyOf(instance);
  const orders = portOrdersOf(topology, layout);
  throwIfAny(permutationFaults(topology, orders), "INVALID_LAYOUT");
  if (instance.kind === "corridor") {
    return { topology, orders, style, names: instance.stations, skipped: new Map(), interchanges: [] };
  }
  const lineIndex = new Map(topology.lineIds.map((id, line) => [id, line]));
  const skipped = new Map<number, Set<number>>();
  const groups = new Map<string, number[]>();
  instance.nodes.forEach(({ station, notServing }, node) => {
    if (notServing?.length) skipped.set(node, new Set(notServing.flatMap((id) => lineIndex.get(id) ?? [])));
    if (station?.interchange)
      groups.set(station.interchange, [...(groups.get(station.interchange) ?? []), node]);
  });
  const names = instance.nodes.map(({ station }) => station?.label ?? "");
  const interchanges = [...groups.values()].filter((nodes) => nodes.length > 1);
  const lineCounts = new Map(
    interchanges.flat().map((node) => [node, linesCallingAt({ topology, skipped }, node).size]),
  );
  for (const nodes of interchanges) nodes.sort((a, b) => (lineCounts.get(b) ?? 0) - (lineCounts.get(a) ?? 0));
  return { topology, orders, style, names, skipped, interchanges };
}

function refuseOversizedPicture(instance: Instance): void {
  const isCorridor = instance.kind === "corridor";
  const lanes = isCorridor
    ? instance.lines.reduce((sum, { from, to }) => sum + to - from, 0)
    : instance.tracks.reduce((sum, { lines }) => sum + lines.length, 0);
  refuseOver(MOST_NODES, (isCorridor ? instance.stations : instance.nodes).length, "nodes", "picture");
  refuseOver(MOST_LANES[instance.kind], lanes, "lines, summed over all tracks,", "picture");
}
