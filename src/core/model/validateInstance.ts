import { type Fault, invalidInput, quote, type Report, throwIfAny } from "./errors.js";
import type { Corridor, Instance, Line, Network, NetworkNode, Pins, Position, Track } from "./instance.js";
import { LIMITS, refuseOver } from "./limits.js";
import { portsOfTrack } from "./ports.js";
import { forEachItem, runToEnd, type Steps } from "./steps.js";
import { buildTopology } from "./topology.js";
import { wishFaults } from "./wishes.js";

/** How a reader names nodes and tracks in its own file. */
export interface Places {
  node: (index: number) => string;
  track: (index: number) => string;
}

const OWN_PLACES: Places = { node: (index) => `nodes[${index}]`, track: (index) => `tracks[${index}]` };

type Indices = Map<string, number>;

/** Throws `INVALID_INPUT` with every fault, or `LIMIT_EXCEEDED`. */
export function validateInstance(instance: Instance, places = OWN_PLACES): void {
  throwIfAny(instanceFaults(instance, places));
}

/** The part of the validation that takes no time. */
export function refuseMisshapen(instance: Instance): void {
  const given = instance as unknown as Record<string, unknown> | null | undefined;
  const isKnown = given?.kind === "corridor" || given?.kind === "network";
  const lists = given?.kind === "corridor" ? ["stations", "lines"] : ["nodes", "tracks", "lines"];
  if (!isKnown || !lists.every((key) => Array.isArray(given[key])))
    throw invalidInput("expected a corridor or a network, as readInstance gives them");
  refuseOver(LIMITS.lines, instance.lines.length, "lines", "lines");
  if (instance.kind === "corridor")
    refuseOver(LIMITS.nodes, instance.stations.length, "stations", "stations");
  else refuseOver(LIMITS.nodes, instance.nodes.length, "nodes");
}

export function instanceFaults(instance: Instance, places = OWN_PLACES): Fault[] {
  return runToEnd(findInstanceFaults(instance, places));
}

export function* findInstanceFaults(instance: Instance, places = OWN_PLACES): Steps<Fault[]> {
  refuseMisshapen(instance);
  const faults: Fault[] = [];
  const report: Report = (place, message) => faults.push({ place, message });

  if (instance.kind === "corridor") yield* checkCorridor(instance, report);
  else yield* checkNetwork(instance, places, report);
  // Where a line ends is known only in a network that is otherwise sound.
  if (faults.length === 0 && instance.kind === "network") yield* checkPinnedEnds(instance, places, report);
  return faults.length > 0 ? faults : yield* wishFaults(instance, buildTopology(instance));
}

function* checkLines(lines: Line[], report: Report): Steps<Indices> {
  const firstUse = new Map<string, number>();
  yield* forEachItem(lines, ({ id, color }, index) => {
    const earlier = firstUse.get(id);
    if (typeof id !== "string" || id === "") report(`lines[${index}].id`, "a line needs an id");
    else if (earlier === undefined) firstUse.set(id, index);
    else report(`lines[${index}].id`, `${quote(id)} is already the id of lines[${earlier}]`);
    if (color !== undefined && !/^#[\da-f]{6}$/i.test(color)) {
      report(`lines[${index}].color`, `expected a colour such as "#d62728", found ${quote(color)}`);
    }
  });
  return firstUse;
}

const isPinned = ({ fromSide, toSide }: Pins) => fromSide !== undefined || toSide !== undefined;

function checkPins(pins: Pins, place: string, report: Report): void {
  for (const key of ["fromSide", "toSide"] as const) {
    const side: unknown = pins[key];
    if (side !== undefined && side !== "TOP" && side !== "BOTTOM") {
      report(`${place}.${key}`, `expected TOP or BOTTOM, found ${quote(side)}`);
    }
  }
}

function* checkCorridor({ stations, lines }: Corridor, report: Report): Steps {
  yield* checkLines(lines, report);
  if (stations.length < 2) report("stations", "a corridor needs at least two stations");
  const isStation = (position: number) =>
    Number.isInteger(position) && position >= 1 && position <= stations.length;
  yield* forEachItem(lines, (line, index) => {
    for (const key of ["from", "to"] as const) {
      if (isStation(line[key])) continue;
      const message = `expected a station from 1 to ${stations.length}, found ${quote(line[key])}`;
      report(`lines[${index}].${key}`, message);
    }
    if (isStation(line.from) && isStation(line.to) && line.from >= line.to) {
      const fault = line.from === line.to ? "starts and ends at the same station" : "ends before it starts";
      report(`lines[${index}].to`, `line ${quote(line.id)} ${fault}`);
    }
    if (isPinned(line)) checkPins(line, `lines[${index}]`, report);
    if (line.skips !== undefined && !risesBetween(line.skips, line.from, line.to)) {
      const expected = `stations between ${line.from} and ${line.to}, in rising order`;
      report(`lines[${index}].skips`, `expected a list of ${expected}, found ${quote(line.skips)}`);
    }
  });
}

const risesBetween = (skips: number[], from: number, to: number): boolean =>
  Array.isArray(skips) &&
  skips.every((skip, at) => Number.isInteger(skip) && skip > (at > 0 ? skips[at - 1] : from) && skip < to);

// Web Mercator ends near 2e7 metres; far larger values overflow the geometry.
const MAX_COORDINATE = 1e9;

const isCoordinate = (entry: unknown) => typeof entry === "number" && Math.abs(entry) <= MAX_COORDINATE;

export function isPosition(value: unknown): value is Position {
  return Array.isArray(value) && isCoordinate(value[0]) && isCoordinate(value[1]);
}

export function* checkNodes(nodes: NetworkNode[], placeOf: Places["node"], report: Report): Steps<Indices> {
  const firstUse = new Map<string, number>();
  yield* forEachItem(nodes, ({ id, position }, index) => {
    const earlier = firstUse.get(id);
    if (typeof id !== "string" || id === "") report(placeOf(index), "a node needs an id");
    else if (earlier === undefined) firstUse.set(id, index);
    else report(placeOf(index), `${quote(id)} is already the id of ${placeOf(earlier)}`);
    if (!isPosition(position)) report(placeOf(index), `expected two coordinates, found ${quote(position)}`);
  });
  return firstUse;
}

function* checkNetwork({ nodes, tracks, lines }: Network, places: Places, report: Report): Steps {
  const lineIndices = yield* checkLines(lines, report);
  const nodeIndices = yield* checkNodes(nodes, places.node, report);
  const listedOn = new Int32Array(lines.length).fill(-1);
  const degrees = new Int32Array(nodes.length);
  const visit = (track: Track, index: number) => {
    const reportHere = (message: string) => report(places.track(index), message);
    for (const end of ["from", "to"] as const) {
      const node = nodeIndices.get(track[end]);
      if (node === undefined) reportHere(`"${end}" names no node: found ${quote(track[end])}`);
      else if (track.lines.length > 0) degrees[node]++;
    }
    const flaw = courseFault(track.course);
    if (flaw) reportHere(flaw);
    track.lines.forEach((line, at) => {
      const { id, direction } = line;
      const known = lineIndices.get(id);
      if (known === undefined) reportHere(`there is no line ${quote(id)}`);
      else if (listedOn[known] === index) reportHere(`line ${quote(id)} is listed twice`);
      else listedOn[known] = index;
      if (direction !== undefined && direction !== track.from && direction !== track.to)
        reportHere(`line ${quote(id)} runs towards ${quote(direction)}, which is no end of this track`);
      if (isPinned(line)) checkPins(line, `${places.track(index)}.lines[${at}]`, report);
    });
    if (!hasValidFarOrder(track))
      reportHere("the order at the far port must list each of the track's lines once");
  };
  yield* forEachItem(tracks, visit, (track) => track.lines.length);
  const hub = degrees.findIndex((degree) => degree > LIMITS.portsAtNode);
  if (hub >= 0) refuseOver(LIMITS.portsAtNode, degrees[hub], "tracks at one node", places.node(hub));
  if (tracks.every((track) => track.lines.length === 0))
    report("", "no track has a line: there is nothing to order");
}

function courseFault(course: Position[]): string | undefined {
  if (!Array.isArray(course) || course.length < 2) return "a track needs at least two points";
  const point = course.findIndex((position) => !isPosition(position));
  return point < 0 ? undefined : `point ${point}: expected two coordinates, found ${quote(course[point])}`;
}

function hasValidFarOrder({ lines, orderAtTo }: Track): boolean {
  if (!orderAtTo) return true;
  const awaited = new Set(lines.map(({ id }) => id));
  return orderAtTo.length === awaited.size && orderAtTo.every((id) => awaited.delete(id));
}

function* checkPinnedEnds(network: Network, places: Places, report: Report): Steps {
  if (!network.tracks.some((track) => track.lines.some(isPinned))) return;
  // The wishes have not been checked yet.
  const topology = yield* buildTopology({ ...network, wishes: undefined });
  const sourceIndices = [...network.tracks.keys()].filter((index) => network.tracks[index].lines.length > 0);
  for (const [track, { pins = [], lines }] of topology.tracks.entries()) {
    for (const [end, pinned] of pins.entries()) {
      const port = portsOfTrack(track)[end];
      for (const line of pinned.keys()) {
        yield lines.length;
        if (topology.exitsOf(port, line).length === 0) continue;
        const node = quote(topology.nodeAt(port).id);
        const message = `line ${quote(topology.lineIds[line])} is pinned at node ${node}, where it does not end`;
        report(places.track(sourceIndices[track]), message);
      }
    }
  }
}
