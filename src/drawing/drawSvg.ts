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
import type { Subject } from "./scene.js";
import { styleOf } from "./style.js";
import { svgDocument } from "./svg/svgDocument.js";

const MOST_NODES = 100_000;
/** Lines summed over all tracks. */
const MOST_LANES = { corridor: 2_000_000, network: 300_000 };

/**
 * A standalone SVG file: a corridor as a strip map, a network at its geographic positions. The layout need
 * not keep any model's rules, as long as each port lists its track's lines.
 */
export function drawSvg(instance: Instance, layout: Layout, options: DrawOptions = {}): string {
  validateInstance(instance);
  refuseOversizedLayout(instance);
  refuseOversizedPicture(instance);
  const style = styleOf(instance, resolveDrawOptions(instance, options));
  const topology = topologyOf(instance);
  const orders = portOrdersOf(topology, layout);
  throwIfAny(permutationFaults(topology, orders), "INVALID_LAYOUT");
  const names =
    instance.kind === "corridor"
      ? instance.stations
      : instance.nodes.map(({ station }) => station?.label ?? "");
  const subject: Subject = { topology, orders, names, style };
  const scene = instance.kind === "corridor" ? stripScene(instance, subject) : mapScene(instance, subject);
  return svgDocument(subject, scene, instance.name);
}

function refuseOversizedPicture(instance: Instance): void {
  const isCorridor = instance.kind === "corridor";
  const lanes = isCorridor
    ? instance.lines.reduce((sum, { from, to }) => sum + to - from, 0)
    : instance.tracks.reduce((sum, { lines }) => sum + lines.length, 0);
  refuseOver(MOST_NODES, (isCorridor ? instance.stations : instance.nodes).length, "nodes", "picture");
  refuseOver(MOST_LANES[instance.kind], lanes, "lines, summed over all tracks,", "picture");
}
