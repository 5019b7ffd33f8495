import { refuseOversizedLayout } from "../model/limits.js";
import type { Instance } from "../model/instance.js";
import type { Layout } from "../model/layout.js";
import { inputLayout, layoutOf } from "../model/portOrders.js";
import { topologyOf } from "../model/topology.js";
import { layOutSides } from "./corridor/layoutFromSides.js";
import { sidesOnTop } from "./corridor/sides.js";
import { runToEnd } from "./steps.js";

/**
 * The map before solving. For a network that is the order that came in, which may break a model's rules. A
 * corridor brings no order, so it gets the best layout with every unpinned end on top.
 *
 * @example
 * import { countLayout, generateCorridor, unsolvedLayout } from "uncross";
 *
 * const corridor = generateCorridor({ family: "random", lines: 20 });
 * console.log(countLayout(corridor, unsolvedLayout(corridor)).crossings, "crossings before solving");
 */
export function unsolvedLayout(instance: Instance): Layout {
  refuseOversizedLayout(instance);
  const topology = topologyOf(instance);
  if (instance.kind === "network") return inputLayout(instance, topology);
  const orders = layOutSides(instance.lines, sidesOnTop(instance.lines), topology.tracks.length);
  return layoutOf(topology, runToEnd(orders));
}
