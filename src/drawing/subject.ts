/** What pictures, web maps and tiles all start from: a layout, which lines call where, and how each line looks. */
import { groupBy, mapOfSets, pairwise, splitAt } from "../core/model/collections.js";
import { quote, throwIfAny } from "../core/model/errors.js";
import { type Instance, isRailway, type NamePlacing } from "../core/model/instance.js";
import type { Layout } from "../core/model/layout.js";
import { checkPermutations } from "../core/model/countLayout.js";
import { runToEnd } from "../core/model/steps.js";
import { portOrdersOf } from "../core/model/portOrders.js";
import type { Topology } from "../core/model/ports.js";
import { topologyOf } from "../core/model/topology.js";
import { LARGEST_INTERCHANGE } from "../schematic/measures.js";
import { type DrawOptions, resolveDrawOptions } from "./drawOptions.js";
import { stationNames, withNames } from "./labels/stationNames.js";
import { lineStyleFaults, type Style, styleOf } from "./style.js";

/** `trunks` is set where lines are drawn for a small sheet: the tracks on which they all lie under one stroke. */
export type Subject = ReturnType<typeof subjectOf> & { trunks?: Set<number> };

/** All that says which lines call where. */
interface Calls {
  topology: Topology;
  skipped: Map<number, Set<number>>;
}

export function subjectOf(instance: Instance, layout: Layout, options: DrawOptions, form: "map" | "strip") {
  throwIfAny(lineStyleFaults(instance));
  const topology = topologyOf(instance);
  const resolved = resolveDrawOptions(instance, options);
  const { warnings, ...naming } = stationNames(instance, resolved);
  const named = instance.kind === "network" ? withNames(instance, naming.names) : instance;
  const style = styleOf(named, topology, resolved, form === "strip");
  const orders = portOrdersOf(topology, layout);
  runToEnd(checkPermutations(topology, orders));
  const stations = instance.kind === "network" ? instance.nodes.map(({ station }) => station) : [];
  const skipped = skippedLines(instance);

  const interchanges: number[][] = [];
  const lineCountAt = (node: number) => linesCallingAt({ topology, skipped }, node).size;
  const railwayAt = (node: number) => Number(isOnRailway({ topology, skipped, style }, node));
  for (const [name, members] of groupBy(stations.keys(), (node) => stations[node]?.interchange)) {
    if (!name || members.length < 2) continue;
    if (members.length <= LARGEST_INTERCHANGE)
      interchanges.push(
        members.sort((a, b) => railwayAt(b) - railwayAt(a) || lineCountAt(b) - lineCountAt(a)),
      );
    else
      warnings.push(
        `the interchange ${quote(name)} has more than ${LARGEST_INTERCHANGE} stations, so they are drawn apart`,
      );
  }
  return {
    topology,
    orders,
    // By node; empty where there is none: as shown, beneath that in a second language, and as the data has it.
    ...naming,
    /** How an edit has set a station's name. */
    placingOf: (node: number): NamePlacing =>
      instance.kind === "corridor" ? { rows: instance.nameRows?.[node + 1] } : (stations[node] ?? {}),
    /** The index of the line's section that a track belongs to, or -1. */
    sectionOf: sectionFinder(instance, topology),
    /** By node, where there are any: the lines that pass without calling. */
    skipped,
    /** Whether a line only turns back at a node, in mid-route. */
    reverses: (node: number, line: number) =>
      instance.kind === "network" && !!instance.nodes[node].reversing?.includes(instance.lines[line].id),
    /** Groups of stations between which a rider can change on foot. The first is a railway's, with the most lines. */
    interchanges,
    /** By node, for the stations of those groups. */
    interchangeAt: new Map(interchanges.flatMap((group) => group.map((node) => [node, group]))),
    style,
    warnings,
  };
}

function sectionFinder({ kind, lines }: Instance, { nodes, tracks }: Topology) {
  const idOf = (node: number) => (kind === "corridor" ? `${node + 1}` : nodes[node].id);
  const keyOf = (line: number, ends: string[]) => JSON.stringify([line, ends.toSorted()]);
  const found = new Map(
    lines.flatMap(({ sections = [] }, line) =>
      sections.flatMap(({ along }, section) => pairwise(along).map((ends) => [keyOf(line, ends), section])),
    ),
  );
  return (line: number, track: number): number => {
    const { from, to } = tracks[track];
    return (lines[line].sections && found.get(keyOf(line, [from, to].map(idOf)))) ?? -1;
  };
}

function skippedLines(instance: Instance): Calls["skipped"] {
  const skipped = mapOfSets<number, number>();
  const skip = (node: number, line: number) => skipped.of(node).add(line);
  if (instance.kind === "corridor") {
    instance.lines.forEach(({ skips }, line) => skips?.forEach((position) => skip(position - 1, line)));
    return skipped;
  }
  const lineIndex = new Map(instance.lines.map(({ id }, line) => [id, line]));
  instance.nodes.forEach(({ notServing = [] }, node) => {
    for (const line of notServing.flatMap((id) => lineIndex.get(id) ?? [])) skip(node, line);
  });
  return skipped;
}

export const calls = ({ skipped }: Calls, node: number, line: number): boolean =>
  !skipped.get(node)?.has(line);

export function linesCallingAt(subject: Calls, node: number): Set<number> {
  const { topology } = subject;
  const lines = topology.nodes[node].ports.flatMap((port) => topology.linesAt(port));
  return new Set(lines.filter((line) => calls(subject, node, line)));
}

/** The lines that call at a station or at another of its interchange. */
export function linesToChangeAt(subject: Subject, node: number): number[] {
  const stations = subject.interchangeAt.get(node) ?? [node];
  return [...new Set(stations.flatMap((station) => [...linesCallingAt(subject, station)]))];
}

export const isOnRailway = (subject: Calls & { style: Style }, node: number): boolean =>
  [...linesCallingAt(subject, node)].some((line) => isRailway(subject.style.lines[line].mode));

/** Lines that lie side by side, cut into groups at each one that passes the station without calling. */
export function callingGroups(subject: Subject, node: number, order: number[]): number[][] {
  return splitAt(order, (line) => !calls(subject, node, line)).filter((group) => group.length > 0);
}
