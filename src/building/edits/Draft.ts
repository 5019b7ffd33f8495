/** A network while it is edited: a copy whose tracks can be found by node, and whose lines and stations can be merged. */
import { groupBy, mapOfSets, pairsOf } from "../../core/model/collections.js";
import type { Network, NetworkNode, Position, Side, Track, TrackLine } from "../../core/model/instance.js";
import { type Plane, planeAround } from "../../core/model/projection.js";
import { distance } from "../../geometry/point.js";
import { lengthOf } from "../../geometry/polyline.js";

/** Two tracks between the same nodes are one road unless one is this many times as long. */
const DETOUR = 1.5;

export const farEnd = (track: Track, node: string): string => (track.from === node ? track.to : track.from);

export const lineOn = (track: Track, line: string): TrackLine | undefined =>
  track.lines.find(({ id }) => id === line);

export const callsAt = (node: NetworkNode | undefined, line: string): boolean =>
  node?.station !== undefined && !node.notServing?.includes(line);

export const linesOn = (tracks: Iterable<Track>): Set<string> =>
  new Set([...tracks].flatMap(({ lines }) => lines.map(({ id }) => id)));

const mirrored = (side?: Side): Side | undefined => side && (side === "TOP" ? "BOTTOM" : "TOP");

/** Describes the same track from its other end. */
export function turnRound(track: Track): void {
  const lines = (track.orderAtTo?.flatMap((id) => lineOn(track, id) ?? []) ?? track.lines).toReversed();
  track.orderAtTo &&= track.lines.map(({ id }) => id).reverse();
  track.lines = lines.map((line) => ({
    ...line,
    fromSide: mirrored(line.toSide),
    toSide: mirrored(line.fromSide),
  }));
  [track.from, track.to] = [track.to, track.from];
  track.course = track.course.toReversed();
}

/** Puts a line on a track. If it is there already in another direction, it now runs both ways. */
function addLine(track: Track, line: TrackLine): void {
  const present = lineOn(track, line.id);
  if (present) {
    if (present.direction !== line.direction) delete present.direction;
    present.fromSide ??= line.fromSide;
    present.toSide ??= line.toSide;
  } else {
    track.lines.push(line);
    track.orderAtTo?.push(line.id);
  }
}

export class Draft {
  readonly nodes: Map<string, NetworkNode>;
  /** Only those with lines. */
  readonly tracks: Set<Track>;
  /** The nodes that an edit has reached. No others are tidied, so the rest of the map stays as it came. */
  readonly touched = new Set<string>();
  /** For each track, the one that it is a copy of, and then those that were merged into it. */
  readonly origins = new Map<Track, Track[]>();
  readonly #tracksAt = mapOfSets<string, Track>();

  constructor({ nodes, tracks }: Network) {
    this.nodes = new Map(nodes.map((node) => [node.id, structuredClone(node)]));
    for (const track of tracks.filter(({ lines }) => lines.length > 0))
      this.origins.set({ ...structuredClone({ ...track, course: [] }), course: track.course }, [track]);
    this.tracks = new Set(this.origins.keys());

    for (const track of this.tracks) {
      for (const node of [track.from, track.to]) this.#tracksAt.of(node).add(track);
    }
  }

  tracksAt(node: string, line?: string): Track[] {
    const tracks = [...this.#tracksAt.of(node)];
    return line === undefined ? tracks : tracks.filter((track) => lineOn(track, line));
  }

  linesAt(node: string): string[] {
    return [...linesOn(this.tracksAt(node))];
  }

  touchedNodes(): NetworkNode[] {
    return [...this.touched].flatMap((id) => this.nodes.get(id) ?? []);
  }

  /** Whether a line may run between two different tracks at a node, if it lies on both. */
  continues(line: string, node: string, track: Track, other: Track): boolean {
    const [heading, otherHeading] = [track, other].map((one) => lineOn(one, line)?.direction);
    const isOneWay = heading !== undefined && otherHeading !== undefined;
    if (isOneWay && (heading === node) === (otherHeading === node)) return false;
    const [a, b] = [farEnd(track, node), farEnd(other, node)];
    const barred = this.nodes.get(node)?.excludedConnections?.filter((one) => one.line === line);
    return !barred?.some(({ from, to }) => (from === a && to === b) || (from === b && to === a));
  }

  /** `heir` is the track that it has become part of, if any. */
  removeTrack(track: Track, heir?: Track): void {
    if (heir) this.origins.get(heir)?.push(...(this.origins.get(track) ?? []));
    this.tracks.delete(track);
    for (const node of [track.from, track.to]) {
      this.#tracksAt.of(node).delete(track);
      this.touched.add(node);
    }
  }

  removeLine(track: Track, line: string): void {
    track.lines = track.lines.filter(({ id }) => id !== line);
    track.orderAtTo &&= track.orderAtTo.filter((id) => id !== line);
    this.touched.add(track.from).add(track.to);
    if (track.lines.length === 0) this.removeTrack(track);
  }

  /** Ties a track to `next` in place of `node`. Its course is the caller's business. */
  moveEnd(track: Track, node: string, next: string): void {
    const renamed = (id: string) => (id === node ? next : id);
    for (const barred of this.nodes.get(farEnd(track, node))?.excludedConnections ?? []) {
      [barred.from, barred.to] = [renamed(barred.from), renamed(barred.to)];
    }
    [track.from, track.to] = [renamed(track.from), renamed(track.to)];
    for (const line of track.lines) line.direction &&= renamed(line.direction);
    this.#tracksAt.of(node).delete(track);
    this.#tracksAt.of(next).add(track);
  }
}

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
  const pairs = pairsOf(tracks).map(([a, b]) => {
    const [from, to] = [farEnd(a, node), farEnd(b, node)].sort();
    return { from, to, isUsed: both(a, b).some((id) => draft.continues(id, node, a, b)) };
  });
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
    draft.removeTrack(track, twin);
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
