// The counter: whether a layout keeps the rules of its model, and what it costs.
import { DefaultMap } from "./collections.js";
import { type Objective, OBJECTIVE_RULES, type ObjectiveOptions, resolveObjective } from "./costModel.js";
import { type Fault, MAX_FAULTS, quote, throwIfAny } from "./errors.js";
import { refuseIgnoredPins } from "./pins.js";
import type { Instance } from "./instance.js";
import type { Count, Crossing, Layout } from "./layout.js";
import { type CrossingPair, findEvents } from "./layoutEvents.js";
import { checkOptions } from "./optionRules.js";
import { type PortOrders, portOrdersOf } from "./portOrders.js";
import { farPort, isToPort, type Topology, toPort, trackOfPort } from "./ports.js";
import { MAX_LISTED_CROSSINGS } from "./solution.js";
import { forEachIndex, runToEnd, type Steps } from "./steps.js";
import { topologyOf } from "./topology.js";
import { wishedOrder } from "./wishes.js";

export interface CountedLayout extends Count {
  crossingList: Crossing[];
}

/**
 * Checks a layout against the model's rules and the instance's wishes, and counts it, in O(k log k) for each port.
 * Throws `INVALID_LAYOUT` with its faults.
 *
 * @example
 * import { corridorFromJson, countLayout } from "uncross";
 *
 * const lines = ["A", "B"].map((id) => ({ id, from: 1, to: 2 }));
 * const layout = [{ from: "1", to: "2", atFrom: ["A", "B"], atTo: ["B", "A"] }];
 * console.log(countLayout(corridorFromJson({ stations: 2, lines }), layout).crossings); // 1
 */
export function countLayout(
  instance: Instance,
  layout: Layout,
  options: ObjectiveOptions = {},
): CountedLayout {
  checkOptions(options, OBJECTIVE_RULES);
  refuseIgnoredPins(instance, options);
  const topology = topologyOf(instance);
  const orders = portOrdersOf(topology, layout);
  const { count, faults } = inspectOrders(topology, orders, resolveObjective(instance, options));
  throwIfAny(faults, "INVALID_LAYOUT");
  return count;
}

/**
 * The counter. It shares no code with the solvers, whose every layout passes through it. Any permutations count: the
 * `faults` are the rules of the model, the pins and the wishes that they break.
 */
export function inspectOrders(topology: Topology, orders: PortOrders, objective: Objective) {
  return runToEnd(inspectInSteps(topology, orders, objective));
}

/** For a solver's layout, in which a fault is one of ours. */
export function* recount(...layout: Parameters<typeof inspectInSteps>): Steps<CountedLayout> {
  const { count, faults } = yield* inspectInSteps(...layout);
  if (faults.length > 0)
    throw new Error(`A solver's layout is invalid: ${faults[0].place}: ${faults[0].message}`);
  return count;
}

/** `inspectOrders` for callers that must pause, or that need fewer crossings listed. */
export function* inspectInSteps(
  topology: Topology,
  orders: PortOrders,
  { model, weights }: Objective,
  mostListed = MAX_LISTED_CROSSINGS,
) {
  yield* checkPermutations(topology, orders);
  const { lineIds, nodes, tracks, maxDegree } = topology;
  const faults = model === "PERIPHERY" ? yield* peripheryFaults(topology, orders) : [];
  faults.push(...(yield* brokenWishes(topology, orders)));
  const tally = { trackCrossings: 0, swaps: 0, splits: 0, separations: 0 };
  const crossingList: Crossing[] = [];
  let weightedCost = 0;

  function weightAt(node: number, event: "Swap" | "Split" | "Separation"): number {
    const { isStation, ports } = nodes[node];
    if (!isStation) return weights[`junction${event}`] * ports.length;
    return weights[`station${event}`] * (ports.length > 2 ? ports.length : maxDegree);
  }

  function forbid(pairs: Iterable<CrossingPair>, port: number, where: string): void {
    if (faults.length >= MAX_FAULTS) return;
    for (const [a, b] of pairs) {
      const message = `lines ${quote(lineIds[a])} and ${quote(lineIds[b])} cross ${where}, which ${model} forbids`;
      if (faults.push({ place: placeOfPort(port), message }) === MAX_FAULTS) return;
    }
  }

  function record(pairs: Iterable<CrossingPair>, describe: (pair: CrossingPair) => Crossing): void {
    if (crossingList.length === mostListed) return;
    for (const pair of pairs) if (crossingList.push(describe(pair)) === mostListed) return;
  }

  /** By node: the lines that lie on more than two of its ports. */
  const forkingAt = new DefaultMap((node: number) => {
    const lines = nodes[node].ports.flatMap((port) => orders[port]).sort((a, b) => a - b);
    return new Set(lines.filter((line, at) => line === lines[at + 2]));
  });

  yield* findEvents(topology, orders, {
    trackCrossings(track, count, list) {
      tally.trackCrossings += count;
      if (model === "WEIGHTED") forbid(list(), toPort(track), "on the track");
      const [from, to] = [nodes[tracks[track].from].id, nodes[tracks[track].to].id];
      record(list(), ([a, b]) => ({ kind: "TRACK", lines: [lineIds[a], lineIds[b]], track, from, to }));
    },
    nodeCrossings(kind, node, port, count, list) {
      tally[kind === "SWAP" ? "swaps" : "splits"] += count;
      weightedCost += count * weightAt(node, kind === "SWAP" ? "Swap" : "Split");
      const isUnforked = (line: number) => !forkingAt.of(node).has(line);
      if (model !== "WEIGHTED") forbid(list(isUnforked), port, `inside ${quote(nodes[node].id)}`);
      record(list(), ([a, b, exitA, exitB]) => ({
        kind,
        lines: [lineIds[a], lineIds[b]],
        node: nodes[node].id,
        track: trackOfPort(port),
        exits: [trackOfPort(exitA), trackOfPort(exitB)],
      }));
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

function placeOfPort(port: number): string {
  return `tracks[${trackOfPort(port)}].${isToPort(port) ? "atTo" : "atFrom"}`;
}

/** Each port must list exactly its track's lines. Throws `INVALID_LAYOUT`. */
export function* checkPermutations({ lineIds, tracks }: Topology, orders: PortOrders): Steps {
  const faults: Fault[] = [];
  const report = (port: number, line: number, fault: string) =>
    faults.push({ place: placeOfPort(port), message: `line ${quote(lineIds[line])} ${fault}` });
  const awaitedAt = new Int32Array(lineIds.length).fill(-1);
  yield* forEachIndex(2 * tracks.length, (port) => {
    const { lines } = tracks[trackOfPort(port)];
    const order = orders[port];
    const wasChecked = isToPort(port) && order === orders[farPort(port)] && faults.length === 0;
    if (order === lines || wasChecked || faults.length >= MAX_FAULTS) return 0;
    let found = 0;
    for (let at = 0; at < lines.length; at++) awaitedAt[lines[at]] = port;
    for (let at = 0; at < order.length; at++) {
      const line = order[at];
      if (awaitedAt[line] === port) found++;
      else report(port, line, lines.includes(line) ? "is listed twice" : "does not run on this track");
      awaitedAt[line] = -1;
    }
    if (found < lines.length)
      for (const line of lines) if (awaitedAt[line] === port) report(port, line, "is missing");
    return lines.length;
  });
  throwIfAny(faults, "INVALID_LAYOUT");
}

/** Ends must lie outside all passing lines, and pinned ends on their side. */
function* peripheryFaults(topology: Topology, orders: PortOrders): Steps<Fault[]> {
  const faults: Fault[] = [];
  const passesAt = new Int32Array(topology.lineIds.length).fill(-1);
  yield* forEachIndex(orders.length, (port) => {
    const order = orders[port];
    if (order.length < 2 || faults.length >= MAX_FAULTS) return 0;
    const { ports } = topology.nodeAt(port);
    for (const exit of ports) {
      if (exit === port) continue;
      const onward = orders[exit];
      const all = topology.allContinue(port, exit);
      for (let at = 0; at < onward.length; at++) {
        if (all || topology.continues(onward[at], port, exit)) passesAt[onward[at]] = port;
      }
    }
    const passes = (line: number) => passesAt[line] === port;
    const [firstPassing, lastPassing] = [order.findIndex(passes), order.findLastIndex(passes)];
    let bottomSeen = false;
    for (let at = 0; at < order.length; at++) {
      const line = order[at];
      if (passes(line)) continue;
      const pin = topology.pinAt(port, line);
      const belowPassing = firstPassing >= 0 && at > firstPassing;
      const abovePassing = at < lastPassing;
      bottomSeen ||= pin === "BOTTOM";
      const offSide = pin === "TOP" ? belowPassing || bottomSeen : pin === "BOTTOM" && abovePassing;
      if (!offSide && !(belowPassing && abovePassing)) continue;
      const fault = offSide ? `is pinned ${pin} but ends elsewhere` : "ends between passing lines";
      faults.push({ place: placeOfPort(port), message: `line ${quote(topology.lineIds[line])} ${fault}` });
    }
    return order.length * ports.length;
  });
  return faults;
}

/** Each wish must hold at both ports of each of its tracks. Gives the first port at which one does not. */
function* brokenWishes({ lineIds, wishes = [] }: Topology, orders: PortOrders): Steps<Fault[]> {
  const faults: Fault[] = [];
  yield* forEachIndex(wishes.length, (index) => {
    let work = 0;
    for (const entry of wishes[index].entries) {
      const [left, right] = wishedOrder(wishes[index], entry);
      const isBroken = (port: number) => orders[port].indexOf(left) > orders[port].indexOf(right);
      const port = [entry, farPort(entry)].find(isBroken);
      work += orders[entry].length;
      if (port === undefined) continue;
      const message = `wishes[${index}] asks for line ${quote(lineIds[left])} before ${quote(lineIds[right])} here`;
      faults.push({ place: placeOfPort(port), message });
      break;
    }
    return work;
  });
  return faults;
}
