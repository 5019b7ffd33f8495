import { type Objective, type ObjectiveOptions, resolveObjective } from "./costModel.js";
import { type Fault, quote, throwIfAny } from "./errors.js";
import type { Instance } from "./instance.js";
import type { Count, Crossing, Layout } from "./layout.js";
import { visitEvents } from "./layoutEvents.js";
import { peripheryFaults, permutationFaults, placeOfPort } from "./layoutRules.js";
import { type PortOrders, portOrdersOf } from "./portOrders.js";
import { MAX_LISTED_CROSSINGS } from "./solution.js";
import { type Topology, topologyOf } from "./topology.js";

export interface CountedLayout extends Count {
  crossingList: Crossing[];
}

const MAX_CROSSING_FAULTS = 1000;

/** Checks a layout against the model's rules and counts it. Throws `INVALID_LAYOUT` with every fault. */
export function countLayout(
  instance: Instance,
  layout: Layout,
  options: ObjectiveOptions = {},
): CountedLayout {
  const topology = topologyOf(instance);
  const { count, faults } = inspectOrders(
    topology,
    portOrdersOf(topology, layout),
    resolveObjective(instance, options),
  );
  throwIfAny(faults, "INVALID_LAYOUT");
  return count;
}

/**
 * The counter. It shares no code with the solvers, whose every layout passes through it. Any permutations
 * are counted; `faults` says which of the model's rules they break.
 */
export function inspectOrders(
  topology: Topology,
  orders: PortOrders,
  { model, weights }: Objective,
): { count: CountedLayout; faults: Fault[] } {
  throwIfAny(permutationFaults(topology, orders), "INVALID_LAYOUT");
  const { lineIds, nodes, tracks, maxDegree } = topology;
  const faults = model === "PERIPHERY" ? peripheryFaults(topology, orders) : [];
  const tally = { trackCrossings: 0, swaps: 0, splits: 0, separations: 0 };
  const crossingList: Crossing[] = [];
  let weightedCost = 0;

  function weightAt(node: number, event: "Swap" | "Split" | "Separation"): number {
    const { isStation, ports } = nodes[node];
    if (!isStation) return weights[`junction${event}`] * ports.length;
    return weights[`station${event}`] * (ports.length > 2 ? ports.length : maxDegree);
  }

  function forbid(port: number, a: number, b: number, where: string): void {
    if (faults.length >= MAX_CROSSING_FAULTS) return;
    const pair = `${quote(lineIds[a])} and ${quote(lineIds[b])}`;
    faults.push({
      place: placeOfPort(port),
      message: `lines ${pair} cross ${where}, which ${model} forbids`,
    });
  }

  const forks = (node: number, line: number) =>
    nodes[node].ports.filter((port) => tracks[port >> 1].lines.includes(line)).length > 2;

  visitEvents(topology, orders, {
    trackCrossing(track, a, b) {
      tally.trackCrossings++;
      if (model === "WEIGHTED") forbid(2 * track + 1, a, b, "on the track");
      if (crossingList.length === MAX_LISTED_CROSSINGS) return;
      const [from, to] = [nodes[tracks[track].from].id, nodes[tracks[track].to].id];
      crossingList.push({ kind: "TRACK", lines: [lineIds[a], lineIds[b]], track, from, to });
    },
    nodeCrossing(node, port, a, b, exitA, exitB) {
      const isSwap = exitA === exitB;
      tally[isSwap ? "swaps" : "splits"]++;
      weightedCost += weightAt(node, isSwap ? "Swap" : "Split");
      if (model !== "WEIGHTED" && !forks(node, a) && !forks(node, b)) {
        forbid(port, a, b, `inside ${quote(nodes[node].id)}`);
      }
      if (crossingList.length === MAX_LISTED_CROSSINGS) return;
      crossingList.push({
        kind: isSwap ? "SWAP" : "SPLIT",
        lines: [lineIds[a], lineIds[b]],
        node: nodes[node].id,
        track: port >> 1,
        exits: [exitA >> 1, exitB >> 1],
      });
    },
    separations(node, count) {
      tally.separations += count;
      if (count > 0) weightedCost += count * weightAt(node, "Separation");
    },
  });

  const crossings = tally.trackCrossings + tally.swaps + tally.splits;
  const cost = model === "WEIGHTED" ? weightedCost : crossings;
  return { count: { cost, crossings, ...tally, crossingList }, faults };
}
