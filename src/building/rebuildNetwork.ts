/**
 * Merges the tracks of a network that exists already, such as a line graph with a track for each route and direction.
 * Each line is taken apart into runs that between them make all its turns, and a network is built from those.
 */
import { sourceAfter } from "../core/json/lineGraphSource.js";
import { groupByEach } from "../core/model/collections.js";
import { quote } from "../core/model/errors.js";
import { type Network, usedTracks } from "../core/model/instance.js";
import { farPort, outward, portsOfTrack, type Topology, trackOfPort } from "../core/model/ports.js";
import { topologyOf } from "../core/model/topology.js";
import { buildNetwork } from "./buildNetwork.js";
import { routeOf, type Run, type Stop } from "./runs.js";

export function rebuildNetwork(source: Network, mergeDistance: number, warnings: string[]): Network {
  const topology = topologyOf(source);
  const tracks = usedTracks(source);
  const stops = source.nodes.map(({ id, position, station }): Stop | undefined => {
    const name = station?.label ?? station?.id ?? id;
    return station && { id, position, name, translations: station.translations };
  });
  const lines = source.lines.map((line) => ({ line: { ...line }, routes: [routeOf({ id: line.id })] }));
  const allPorts = [...tracks.keys()].flatMap(portsOfTrack);
  const portsOfLine = groupByEach(allPorts, (port) => topology.linesAt(port));

  const runs = lines.flatMap(({ line, routes: [route] }, index) =>
    walksCovering(topology, index, portsOfLine.of(index)).map((ports): Run => {
      const nodes = topology.nodesAlong(ports).filter((node) => stops[node]);
      const courseFrom = (port: number) => outward(port, tracks[trackOfPort(port)].course);
      return {
        route,
        stops: nodes.flatMap((node) => stops[node] ?? []),
        passing: [...nodes.keys()].filter((step) => source.nodes[nodes[step]].notServing?.includes(line.id)),
        course: () => ports.flatMap(courseFrom),
        trips: 1,
        oneWay: true,
      };
    }),
  );
  const { name, credit } = source;
  const { instance } = buildNetwork({ name, credit, runs, lines }, { mergeDistance }, warnings);
  carryOver(source, instance, warnings);
  return instance;
}

/** Walks, as the ports by which they enter tracks, that take each of the line's tracks and turns in every allowed direction. */
function walksCovering(topology: Topology, line: number, ports: number[]): number[][] {
  const mayEnter = (port: number) => topology.trackAt(port).towards?.get(line) !== port;
  const choicesBy = (portsAt: (port: number) => number[]) =>
    new Map(ports.filter(mayEnter).map((port) => [port, portsAt(port).filter(mayEnter)]));
  const after = choicesBy((port) => topology.exitsOf(farPort(port), line));
  const before = choicesBy((port) => topology.exitsOf(port, line).map(farPort));
  const made = new Set<string>();
  const isStation = (port: number) => topology.nodeAt(port).isStation;
  // A walk goes on while it makes new turns, and then as far as a station, so that it never ends where the line does not.
  const extend = (first: number, forwards: boolean): number[] => {
    const turn = (from: number, to: number) => (forwards ? `${from}>${to}` : `${to}>${from}`);
    const added = new Set<number>();
    const walk: number[] = [];
    for (let port = first; ;) {
      const choices = (forwards ? after : before).get(port) ?? [];
      const fresh = choices.find((next) => !made.has(turn(port, next)));
      const mayEnd = isStation(forwards ? farPort(port) : port);
      const next = fresh ?? (mayEnd ? undefined : choices.find((other) => !added.has(other)));
      if (next === undefined) return walk;
      made.add(turn(port, next));
      added.add(next);
      walk.push((port = next));
    }
  };

  const walks: number[][] = [];
  const taken = new Set<number>();
  for (const [port, choices] of after) {
    while (!taken.has(port) || choices.some((next) => !made.has(`${port}>${next}`))) {
      const ahead = extend(port, true);
      const walk = [...extend(port, false).reverse(), port, ...ahead];
      for (const entered of walk) taken.add(entered);
      walks.push(walk);
    }
  }
  return walks;
}

/** Gives the new network what the old one said of its stations, and tells what has no place in it. */
function carryOver(source: Network, network: Network, warnings: string[]): void {
  const stations = new Map(source.nodes.map(({ id, station }) => [id, station]));
  for (const { id, station } of network.nodes) {
    const old = stations.get(id);
    if (station && old?.id !== undefined) station.id = old.id;
    if (station && old?.interchange !== undefined) station.interchange = old.interchange;
  }
  const kept = new Set(network.nodes.filter(({ station }) => station).map(({ id }) => id));
  const document = sourceAfter(source, network, { nodes: kept });
  // A built network is in degrees, whatever the file's were.
  delete document?.crs;
  Object.assign(network, { source: document, inventedPositions: source.inventedPositions });
  const isKept = ({ between }: { between: string[] }) => between.every((id) => kept.has(id));
  if (source.wishes) network.wishes = source.wishes.filter(isKept);
  for (const { left, right } of source.wishes?.filter((wish) => !isKept(wish)) ?? [])
    warnings.push(
      `Left out: the wish for ${quote(left)} left of ${quote(right)}, as its station was merged.`,
    );
  if (source.tracks.some(({ lines }) => lines.some((line) => line.fromSide ?? line.toSide))) {
    warnings.push(
      "Left out: the pins, which belong to tracks that were laid anew. --merge-distance 0 keeps them.",
    );
  }
}
