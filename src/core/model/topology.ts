// Numbers an instance: makes the `Topology` that ports.ts describes.
import { type Position, projectionOf } from "./projection.js";
import { type Corridor, type Instance, type Network, type Side, type Track, usedTracks } from "./instance.js";
import { forEachItem, mapInSteps, runToEnd, type Steps, WORK_PER_ITEM } from "./steps.js";
import {
  fromPort,
  isToPort,
  toPort,
  Topology,
  type TopologyNode,
  type TopologyTrack,
  trackOfPort,
} from "./ports.js";
import { layWishes } from "./wishes.js";

/** The instance must be valid. Linear in the size of a layout. */
export function topologyOf(instance: Instance): Topology {
  return runToEnd(buildTopology(instance));
}

/** `topologyOf` for callers that must pause. */
export function* buildTopology(instance: Instance): Steps<Topology> {
  const { nodes, tracks } = yield* instance.kind === "corridor"
    ? corridorGraph(instance)
    : networkGraph(instance);
  const lineIds = instance.lines.map(({ id }) => id);
  const topology = new Topology(lineIds, nodes, tracks);
  return topology.withWishes(layWishes(instance, topology));
}

function pin(track: TopologyTrack, end: 0 | 1, line: number, side: Side | undefined): void {
  if (!side) return;
  track.pins ??= [new Map<number, Side>(), new Map<number, Side>()];
  track.pins[end].set(line, side);
}

const workOfTrack = ({ lines }: TopologyTrack) => WORK_PER_ITEM + lines.length;

function* corridorGraph({ stations, lines }: Corridor): Steps<Pick<Topology, "nodes" | "tracks">> {
  // For each track, the lines that start on it as a linked list, and how many more it has than the one before.
  const firstStart = new Int32Array(stations.length).fill(-1);
  const [nextStart, lastTrack] = [new Int32Array(lines.length), new Int32Array(lines.length)];
  const growth = new Int32Array(stations.length);
  for (let line = lines.length - 1; line >= 0; line--) {
    const { from, to } = lines[line];
    nextStart[line] = firstStart[from - 1];
    firstStart[from - 1] = line;
    lastTrack[line] = to - 2;
    growth[from - 1]++;
    growth[to - 1]--;
  }
  let before: number[] = [];
  const trackAt = (_: string, track: number): TopologyTrack => {
    // An array that grows by `push` takes several times the room.
    const here = new Array<number>(before.length + growth[track]);
    for (let at = 0, kept = 0, start = firstStart[track]; at < here.length; at++) {
      while (kept < before.length && lastTrack[before[kept]] < track) kept++;
      if (start < 0 || (kept < before.length && before[kept] < start)) here[at] = before[kept++];
      else start = nextStart[(here[at] = start)];
    }
    return { from: track, to: track + 1, lines: (before = here) };
  };
  const tracks = yield* mapInSteps(stations.slice(1), trackAt, workOfTrack);
  const nodes = yield* mapInSteps(stations, (id, node): TopologyNode => {
    const arrives = node > 0 && tracks[node - 1].lines.length > 0;
    const leaves = node < tracks.length && tracks[node].lines.length > 0;
    const [west, east] = [toPort(node - 1), fromPort(node)];
    const ports = arrives && leaves ? [west, east] : arrives ? [west] : leaves ? [east] : [];
    return { id, isStation: true, ports };
  });
  yield* forEachItem(lines, ({ from, to, fromSide, toSide }, line) => {
    pin(tracks[from - 1], 0, line, fromSide);
    pin(tracks[to - 2], 1, line, toSide);
  });
  return { nodes, tracks };
}

function* indexById(items: { id: string }[]): Steps<(id: string) => number> {
  const indices = new Map<string, number>();
  yield* forEachItem(items, ({ id }, index) => indices.set(id, index));
  return (id) => indices.get(id) ?? -1;
}

function* networkGraph(network: Network): Steps<Pick<Topology, "nodes" | "tracks">> {
  const nodeIndex = yield* indexById(network.nodes);
  const lineIndex = yield* indexById(network.lines);
  const project = projectionOf(network);
  const nodes = yield* mapInSteps(network.nodes, ({ id, station, excludedConnections }): TopologyNode => {
    const excluded = excludedConnections?.map(({ line, from, to }) => ({
      line: lineIndex(line),
      farNodes: [nodeIndex(from), nodeIndex(to)] as [number, number],
    }));
    return { id, isStation: station !== undefined, ports: [], excluded };
  });
  const used = usedTracks(network);
  const angles = new Float64Array(2 * used.length);
  function attach(port: number, node: number, course: Position[]): void {
    const centre = project(network.nodes[node].position);
    const towards = bearingPoint(course, isToPort(port), project);
    angles[port] = Math.atan2(towards[1] - centre[1], towards[0] - centre[0]);
    nodes[node].ports.push(port);
  }
  const trackOf = (source: Track, index: number) => {
    const track: TopologyTrack = { from: nodeIndex(source.from), to: nodeIndex(source.to), lines: [] };
    track.lines = source.lines.map(({ id, direction, fromSide, toSide }) => {
      const line = lineIndex(id);
      if (direction !== undefined && source.from !== source.to) {
        (track.towards ??= new Map()).set(line, direction === source.to ? toPort(index) : fromPort(index));
      }
      pin(track, 0, line, fromSide);
      pin(track, 1, line, toSide);
      return line;
    });
    attach(fromPort(index), track.from, source.course);
    attach(toPort(index), track.to, source.course);
    return track;
  };
  const tracks = yield* mapInSteps(used, trackOf, workOfTrack);
  // Tracks that lie on top of each other keep opposite orders at their two nodes, as if side by side.
  const tieRank = (port: number) => {
    const { from, to } = tracks[trackOfPort(port)];
    return from < to !== isToPort(port) ? port : -port;
  };
  const clockwise = (a: number, b: number) => angles[b] - angles[a] || tieRank(a) - tieRank(b);
  yield* forEachItem(nodes, (node) => (node.ports = node.ports.toSorted(clockwise)));
  return { nodes, tracks };
}

/** A track's heading over this distance fixes its place in the order around a node. */
export const BEARING_METRES = 10;

/** The point that fixes a port's place in the cyclic order. */
function bearingPoint(
  course: Position[],
  backwards: boolean,
  project: (point: Position) => Position,
): Position {
  const pointAt = (step: number) => project(course[backwards ? course.length - 1 - step : step]);
  let last = pointAt(0);
  let remaining = BEARING_METRES;
  for (let step = 1; step < course.length; step++) {
    const next = pointAt(step);
    const east = next[0] - last[0];
    const north = next[1] - last[1];
    const length = Math.hypot(east, north);
    if (length >= remaining)
      return [last[0] + (east * remaining) / length, last[1] + (north * remaining) / length];
    remaining -= length;
    last = next;
  }
  return last;
}
