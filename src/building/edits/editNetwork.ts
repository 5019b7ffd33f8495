/** Hides and merges a network's lines and stations, and clears away what that leaves behind. */
import { sourceAfter } from "../../core/json/lineGraphSource.js";
import { shortestPath } from "../../core/model/collections.js";
import type { Network, NetworkNode, Track, Wish } from "../../core/model/instance.js";
import { callsAt, Draft, farEnd, lineOn, linesOn, mergeLines, mergeStations, turnRound } from "./Draft.js";
import { tieStations, withSections } from "./finishing.js";
import { pinEnds, type PinnableEnd, type ResolvedEdits, wishesOf } from "./resolveEdits.js";

export function editNetwork(network: Network, edits: ResolvedEdits): Network {
  const { lines, stations } = edits;
  const draft = new Draft(network);
  for (const [id, { label, side, rows }] of stations.byId) {
    const node = draft.nodes.get(id);
    if (node && label !== undefined)
      node.station = { ownLabel: node.station?.label ?? "", ...node.station, label, isRenamed: true };
    if (node?.station) Object.assign(node.station, side && { side }, rows && { rows });
  }
  for (const track of draft.tracks) {
    for (const { id } of track.lines) if (lines.hidden.has(id)) draft.removeLine(track, id);
  }
  mergeLines(draft, lines.into);
  const present = linesOn(draft.tracks);
  const looseEnds = looseEndsIn(draft);
  mergeStations(draft, stations.into);
  for (const id of stations.hidden) draft.touched.add(id);
  for (const node of draft.touchedNodes())
    if (stations.hidden.has(node.id) || isPassedByAll(draft, node)) delete node.station;
  cutBackEnds(draft, looseEnds);

  const wayOf = (lineIds: string[], from: string[], to: string[]) =>
    sharedWay(draft, stations.afterMerges(from), stations.afterMerges(to), lineIds);
  const wishes = wishesOf<string>(edits, ([from, to], left, right) => {
    const way = wayOf([left, right], from, to);
    return way && [way[0], way[way.length - 1]];
  });
  pinEnds(edits, (line, at) => stations.afterMerges(at).flatMap((node) => endsAt(draft, line, node)));
  tidy(draft, wishes);
  tieStations(draft.nodes, edits);

  const remaining = linesOn(draft.tracks);
  for (const id of present) if (!remaining.has(id)) edits.warnOfLostLine(id);
  const isGone = (id: string) =>
    lines.hidden.has(id) || lines.into.has(id) || (present.has(id) && !remaining.has(id));
  const shown = network.lines.filter(({ id }) => !isGone(id));
  const styled = withSections(shown, edits, ({ id }, from, to) => wayOf([id], from, to));
  const edited = {
    ...network,
    nodes: [...draft.nodes.values()],
    tracks: [...draft.tracks],
    lines: styled,
    wishes,
  };
  const lineage = { nodes: new Set(draft.nodes.keys()), tracks: draft.origins, lines: lines.into };
  return { ...edited, source: sourceAfter(network, edited, lineage) };
}

function isPassedByAll(draft: Draft, { id, notServing = [] }: NetworkNode): boolean {
  return notServing.length > 0 && draft.linesAt(id).every((line) => notServing.includes(line));
}

const endKey = (line: string, node: string) => JSON.stringify([line, node]);

/** A line's only track at a node, if that leads nowhere. */
function deadEnd(draft: Draft, line: string, node: string): Track | undefined {
  const tracks = draft.tracksAt(node, line);
  return tracks.length === 1 && tracks[0].from !== tracks[0].to ? tracks[0] : undefined;
}

/** Those of these nodes that are no stations, with each line that they have. */
const linesAtJunctions = (draft: Draft, nodes: NetworkNode[]) =>
  nodes.flatMap(({ id, station }) => (station ? [] : draft.linesAt(id).map((line) => [line, id] as const)));

/** Where lines ended at no station already, as on a map that has none. */
function looseEndsIn(draft: Draft): Set<string> {
  const ends = linesAtJunctions(draft, [...draft.nodes.values()]).filter((end) => deadEnd(draft, ...end));
  return new Set(ends.map((end) => endKey(...end)));
}

/** A line that has lost its terminus now ends at the last station where it calls. */
function cutBackEnds(draft: Draft, looseEnds: Set<string>): void {
  for (const [line, start] of linesAtJunctions(draft, draft.touchedNodes())) {
    let node = start;
    for (let track; (track = deadEnd(draft, line, node)); node = farEnd(track, node)) {
      if (looseEnds.has(endKey(line, node)) || callsAt(draft.nodes.get(node), line)) break;
      draft.removeLine(track, line);
    }
  }
}

/** The nodes along the fewest tracks with all of `lines`, from one of `from` to one of `to`. */
function sharedWay(draft: Draft, from: string[], to: string[], lines: string[]): string[] | undefined {
  const isShared = (track: Track) => lines.every((line) => lineOn(track, line));
  const next = (node: string) =>
    draft.tracksAt(node).flatMap((track) => (isShared(track) ? farEnd(track, node) : []));
  return shortestPath(from, next, to);
}

function endsOn(draft: Draft, line: string, node: string, track: Track): boolean {
  const others = draft.tracksAt(node, line).filter((other) => other !== track);
  return track.from !== track.to && !others.some((other) => draft.continues(line, node, track, other));
}

function endsAt(draft: Draft, id: string, node: string): PinnableEnd[] {
  return draft.tracksAt(node).flatMap((track) => {
    const pins = lineOn(track, id);
    return pins && endsOn(draft, id, node, track) ? { pins, isAtTo: track.to === node } : [];
  });
}

function tidy(draft: Draft, wishes: Wish<string>[]): void {
  const wished = new Set(wishes.flatMap(({ between }) => between));
  // Joining two tracks touches their far nodes, which then get their turn too.
  for (const id of draft.touched) {
    const mayJoin = !draft.nodes.get(id)?.station && !wished.has(id);
    if (draft.tracksAt(id).length === 0 || (mayJoin && joinAt(draft, id))) draft.nodes.delete(id);
  }
  for (const node of draft.touchedNodes()) dropStaleMarks(draft, node);
}

/** Makes one track of the two at a junction where nothing happens any more. False if something does. */
function joinAt(draft: Draft, node: string): boolean {
  const tracks = draft.tracksAt(node);
  if (tracks.length !== 2 || tracks.some(({ from, to }) => from === to)) return false;
  const [first, second] = tracks;
  const [start, end] = [farEnd(first, node), farEnd(second, node)];
  // Barred connections could not tell the joined track from another between the same two nodes.
  if (start === end || draft.tracksAt(start).some((track) => farEnd(track, start) === end)) return false;
  const goesThrough = first.lines.every(({ id, direction }) => {
    const onward = lineOn(second, id);
    return onward && !onward.direction === !direction && draft.continues(id, node, first, second);
  });
  if (!goesThrough || first.lines.length !== second.lines.length) return false;

  if (first.to !== node) turnRound(first);
  if (second.from !== node) turnRound(second);
  draft.moveEnd(second, node, start);
  draft.removeTrack(second, first);
  draft.moveEnd(first, node, end);
  first.course = [...first.course, ...second.course.slice(1)];
  for (const line of first.lines) line.toSide = lineOn(second, line.id)?.toSide;
  return true;
}

/** Drops what a node says of lines and tracks that have left it, and pins where a line now goes on. */
function dropStaleMarks(draft: Draft, node: NetworkNode): void {
  const { id } = node;
  const leadsTo = (line: string, far: string) =>
    draft.tracksAt(id, line).some((track) => farEnd(track, id) === far);
  const barred = node.excludedConnections?.filter(
    ({ line, from, to }) => leadsTo(line, from) && leadsTo(line, to),
  );
  const passing = node.notServing?.filter((line) => node.station && draft.tracksAt(id, line).length > 0);
  node.excludedConnections = barred?.length ? barred : undefined;
  node.notServing = passing?.length ? passing : undefined;
  for (const track of draft.tracksAt(id)) {
    for (const line of track.lines) {
      if (!(line.fromSide ?? line.toSide) || endsOn(draft, line.id, id, track)) continue;
      if (track.from === id) delete line.fromSide;
      if (track.to === id) delete line.toSide;
    }
  }
}
