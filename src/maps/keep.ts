/** A layout by the names of stations and lines, and back. This file runs in browsers too. */
import { DefaultMap, groupBy } from "../core/model/collections.js";
import type { Instance, Line, Network, NetworkNode } from "../core/model/instance.js";
import type { Layout } from "../core/model/layout.js";
import { inputLayout } from "../core/model/portOrders.js";
import type { Topology } from "../core/model/ports.js";
import { topologyOf } from "../core/model/topology.js";
import { keysOf } from "../schematic/placement/keys.js";
import type { KeptOrder, KeptTrack } from "./document.js";

/** Each name that no other item has as its name or id, and else the id. */
function namesOrIds(items: { id: string; name: string }[]): string[] {
  const [bearers, ids] = [groupBy(items, ({ name }) => name), new Set(items.map(({ id }) => id))];
  return items.map(({ id, name }) =>
    name.trim() && bearers.get(name)?.length === 1 && !ids.has(name) ? name : id,
  );
}

export const lineKeys = (lines: Line[]): string[] =>
  namesOrIds(lines.map(({ id, ownLabel, label }) => ({ id, name: ownLabel ?? label ?? "" })));

function nodeKeys(instance: Instance, topology: Topology): string[] {
  if (instance.kind === "network") return keysOf(instance, topology);
  return namesOrIds(instance.stations.map((name, at) => ({ id: `${at + 1}`, name })));
}

/** A lone line has no order. Beside a junction it still shows which stations the junction lies between. */
function listedTracks({ nodes, tracks }: Topology): number[] {
  return tracks.flatMap(({ from, to, lines }, track) =>
    lines.length > 1 || !nodes[from].isStation || !nodes[to].isStation ? track : [],
  );
}

/** The `keep` section for a layout; by default for the order that came in with the instance. */
export function keepOf(instance: Instance, given?: Layout): KeptOrder {
  const topology = topologyOf(instance);
  const layout = given ?? inputLayout(instance, topology);
  const keys = nodeKeys(instance, topology);
  const keyOfLine = new Map(lineKeys(instance.lines).map((key, line) => [topology.lineIds[line], key]));
  const tracks = listedTracks(topology).map((track): KeptTrack => {
    const [{ from, to }, { atFrom, atTo }] = [topology.tracks[track], layout[track]];
    const [lines, atEnd] = [atFrom, atTo].map((ids) => ids.map((id) => keyOfLine.get(id) ?? id));
    const isSame = lines.every((line, place) => line === atEnd[place]);
    return { between: [keys[from], keys[to]], lines, ...(!isSame && { atEnd }) };
  });
  return { tracks };
}

/** The ids of those lines that the instance still has. */
function lineFinder({ lines }: Instance): (keys: string[]) => string[] {
  const idOf = new Map(lines.map(({ id }) => [id, id]));
  lineKeys(lines).forEach((key, line) => idOf.set(key, lines[line].id));
  return (keys) => keys.flatMap((key) => idOf.get(key) ?? []);
}

/** The inverse of `keepOf`, for an instance with the same tracks and lines. */
export function layoutFrom(instance: Instance, topology: Topology, { tracks }: KeptOrder): Layout {
  const idsOf = lineFinder(instance);
  const layout = inputLayout(instance, topology);
  for (const [rank, track] of listedTracks(topology).entries()) {
    const { lines = [], atEnd = lines } = tracks.at(rank) ?? {};
    layout[track] = { ...layout[track], atFrom: idsOf(lines), atTo: idsOf(atEnd) };
  }
  return layout;
}

/**
 * The kept order as a network for `solve` to keep. Nodes and tracks that the instance still has lie where they do
 * there, so that they match. Any other node is a junction, which the matching passes over.
 */
export function earlierNetwork(instance: Instance, topology: Topology, { tracks }: KeptOrder): Network {
  const keys = nodeKeys(instance, topology);
  const present = new Map(nodesOf(instance).map((node, at) => [keys[at], node]));
  const nodes = new DefaultMap((key: string): NetworkNode => {
    const { id, station, position = [0, 1 + nodes.size / 1e6] } = present.get(key) ?? {};
    return { id: key, position, station: station && { ...station, id: station.id ?? id } };
  });
  // Only their courses tell two tracks between the same nodes apart.
  const presentTracks = instance.kind === "network" ? instance.tracks : [];
  const byEnds = groupBy(presentTracks, ({ from, to }) => JSON.stringify([from, to]));
  const idsOf = lineFinder(instance);
  const earlier = tracks.map(({ between, lines, atEnd }) => {
    const [from, to] = between.map((key) => nodes.of(key));
    const same = byEnds.get(JSON.stringify(between.map((key) => present.get(key)?.id)))?.shift();
    return {
      from: from.id,
      to: to.id,
      course: same?.course ?? [from.position, to.position],
      lines: idsOf(lines).map((id) => ({ id })),
      orderAtTo: atEnd && idsOf(atEnd),
    };
  });
  const lines = instance.lines.map(({ id, label, color }) => ({ id, label, color }));
  return { kind: "network", nodes: [...nodes.values()], tracks: earlier, lines };
}

function nodesOf(instance: Instance): NetworkNode[] {
  if (instance.kind === "network") return instance.nodes;
  return instance.stations.map((label, at) => ({
    id: `${at + 1}`,
    position: [at / 1e5, 0],
    station: { label },
  }));
}
