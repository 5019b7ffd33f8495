/** Makes one line of several, and one station of several. */
import { distance } from "../../geometry/point.js";
import { lengthOf } from "../../geometry/polyline.js";
import { type Plane, planeAround } from "../../core/model/projection.js";
import { groupBy } from "../../core/model/collections.js";
import type { NetworkNode, Position, Track } from "../../core/model/instance.js";
import { addLine, callsAt, type Draft, farEnd, lineOn, turnRound } from "./Draft.js";

/** Two tracks between the same nodes are one road unless one is this many times as long. */
const DETOUR = 1.5;

export function mergeLines(draft: Draft, into: Map<string, string>): void {
  const groups = groupBy(into.keys(), (id) => into.get(id) ?? id);
  for (const node of draft.nodes.values()) {
    const present = new Set(draft.linesAt(node.id));
    for (const target of new Set([...present].flatMap((id) => into.get(id) ?? []))) {
      const members = [target, ...(groups.get(target) ?? [])].filter((id) => present.has(id));
      const others = (id: string) => id !== target && !members.includes(id);
      const kept = node.excludedConnections?.filter(({ line }) => others(line)) ?? [];
      node.excludedConnections = [...kept, ...barredConnections(draft, node.id, target, members)];
      const passes = members.every((id) => node.notServing?.includes(id));
      node.notServing &&= [...node.notServing.filter(others), ...(passes ? [target] : [])];
      node.reversing &&= node.reversing.filter(others);
      draft.touched.add(node.id);
    }
  }
  for (const track of draft.tracks) {
    for (const line of [...track.lines]) {
      const target = into.get(line.id);
      if (target === undefined) continue;
      if (lineOn(track, target)) {
        addLine(track, { ...line, id: target });
        draft.removeLine(track, line.id);
      } else {
        track.orderAtTo &&= track.orderAtTo.map((id) => (id === line.id ? target : id));
        line.id = target;
      }
    }
  }
}

/**
 * The merged line goes only where one of its members went, so two that part at a junction gain no curve from one
 * branch to the other. Where one member ends and another begins, and nothing else happens, they join up.
 */
function barredConnections(draft: Draft, node: string, line: string, members: string[]) {
  const tracks = draft.tracksAt(node).filter((track) => members.some((id) => lineOn(track, id)));
  const both = (a: Track, b: Track) => members.filter((id) => lineOn(a, id) && lineOn(b, id));
  if (tracks.length === 2 && both(tracks[0], tracks[1]).length === 0) return [];
  const pairs = tracks.flatMap((a, index) =>
    tracks.slice(index + 1).map((b) => {
      const [from, to] = [farEnd(a, node), farEnd(b, node)].sort();
      return { from, to, isUsed: both(a, b).some((id) => draft.continues(id, node, a, b)) };
    }),
  );
  // A connection is barred by its far nodes, which parallel tracks have in common.
  return [...groupBy(pairs, ({ from, to }) => JSON.stringify([from, to])).values()]
    .filter((alike) => !alike.some(({ isUsed }) => isUsed))
    .map(([{ from, to }]) => ({ line, from, to }));
}

export function mergeStations(draft: Draft, into: Map<string, string>): void {
  const plane = planeAround([...draft.nodes.values()].map(({ position }) => position));
  for (const [id, targetId] of into) {
    const [node, target] = [draft.nodes.get(id), draft.nodes.get(targetId)];
    if (node && target) mergeStation(draft, node, target, plane);
  }
}

function mergeStation(draft: Draft, node: NetworkNode, target: NetworkNode, plane: Plane): void {
  const calls = (line: string) =>
    [node, target].some((at) => callsAt(at, line) && draft.tracksAt(at.id, line).length > 0);
  const passing = new Set([...(node.notServing ?? []), ...(target.notServing ?? [])]);
  target.notServing = [...passing].filter((line) => !calls(line));
  target.station ??= node.station;

  const tracks = draft.tracksAt(node.id);
  for (const track of tracks) if (track.to !== node.id) turnRound(track);
  const links = tracks.filter(({ from }) => from === target.id || from === node.id);
  const moved = tracks.filter((track) => !links.includes(track));
  const onward = links.find(({ from }) => from === target.id)?.course.toReversed();
  target.excludedConnections = carriedExclusions(draft, node, target, moved);
  for (const link of links) draft.removeTrack(link);
  for (const track of moved) {
    // Several tracks that all followed the link would lie on top of each other.
    track.course =
      onward && moved.length === 1
        ? [...track.course, ...onward.slice(1)]
        : bentTo(track.course, target.position, plane);
    const length = ({ course }: Track) => lengthOf(course.map(plane.toPoint));
    const twin = draft
      .tracksAt(target.id)
      .filter((other) => farEnd(other, target.id) === track.from)
      .find((other) => Math.abs(Math.log(length(other) / length(track))) < Math.log(DETOUR));
    draft.moveEnd(track, node.id, target.id);
    if (!twin) continue;
    if (twin.from !== track.from) turnRound(track);
    for (const line of track.lines) addLine(twin, line);
    draft.origins.get(twin)?.push(...(draft.origins.get(track) ?? []));
    draft.removeTrack(track);
  }
  draft.nodes.delete(node.id);
  draft.touched.add(target.id);
}

/** What was barred towards the link between the two stations is now barred towards the tracks beyond it. */
function carriedExclusions(draft: Draft, node: NetworkNode, target: NetworkNode, moved: Track[]) {
  const own = draft.tracksAt(target.id).map((track) => farEnd(track, target.id));
  const beyond = (id: string) => {
    if (id === node.id) return moved.map(({ from }) => from);
    return id === target.id ? own.filter((far) => far !== node.id) : [id];
  };
  return [node, target]
    .flatMap(({ excludedConnections = [] }) => excludedConnections)
    .flatMap(({ line, from, to }) =>
      beyond(from).flatMap((a) => beyond(to).map((b) => ({ line, from: a, to: b }))),
    );
}

/** The course with its end moved. Points as near to the old end as the new one is would make a hook. */
function bentTo(course: Position[], end: Position, { toPoint }: Plane): Position[] {
  const old = toPoint(course[course.length - 1]);
  const reach = distance(old, toPoint(end));
  const last = course.findLastIndex((position) => distance(toPoint(position), old) > 2 * reach);
  return [...course.slice(0, Math.max(0, last) + 1), end];
}
