/** Writes the walks down as a network: which line runs where and which way, where it may turn, and where it calls. */
import { angleAt } from "../../geometry/point.js";
import { lengthOf } from "../../geometry/polyline.js";
import type { Plane } from "../../geometry/projection.js";
import { pointAlong, slice } from "../../geometry/reshape.js";
import { groupBy } from "../../model/groupBy.js";
import type { ExcludedConnection, Line, Network, NetworkNode, TrackLine } from "../../model/instance.js";
import { type Arc, arcsByNode, callsAt, linesByArc, type Node, Track, tracksOf, type Walk } from "./graph.js";

/** A piece of a line goes on along another only where the turn is no sharper than this, unless there is no other. */
const MIN_PIECE_ANGLE_DEGREES = 60;
const HEADING_METRES = 60;

export function toNetwork(walks: Walk[], lines: Line[], plane: Plane): Network {
  separateTwins(walks);
  const rankOf = new Map(lines.map((line, index) => [line, index]));
  const byRank = (a: Line, b: Line) => (rankOf.get(a) ?? 0) - (rankOf.get(b) ?? 0);
  const tracks = tracksOf(walks.toSorted((a, b) => byRank(a.service.line, b.service.line)));
  const leaving = arcsByNode(tracks);
  const linesOn = linesByArc(walks);
  const linesAlong = (arc: Arc) => [...new Set([...linesOn(arc), ...linesOn(arc.back)])].sort(byRank);
  const turns = turnsOf(walks, leaving, linesAlong);
  const calling = new Map<Node, Set<Line>>();
  for (const { service, arcs } of walks) {
    for (const node of [arcs[0].tail, ...arcs.map(({ head }) => head)]) {
      if (callsAt(service, node)) calling.set(node, (calling.get(node) ?? new Set<Line>()).add(service.line));
    }
  }
  const idOf = idsOf([...leaving.keys()], calling);

  const exclusionsAt = (arcs: Arc[]): ExcludedConnection[] =>
    arcs.flatMap((a, index) =>
      arcs.slice(index + 1).flatMap((b) => {
        const mayRun = (line: Line, from: Arc, to: Arc) =>
          linesOn(from.back).has(line) && linesOn(to).has(line);
        const [from, to] = [idOf(a.head), idOf(b.head)].sort();
        return linesAlong(a)
          .filter((line) => (mayRun(line, a, b) || mayRun(line, b, a)) && !turns.get(a)?.get(b)?.has(line))
          .map(({ id }) => ({ line: id, from, to }));
      }),
    );

  const nodes = [...leaving].map(([node, arcs]) => {
    const result: NetworkNode = { id: idOf(node), position: plane.toPosition(node.point) };
    const callers = calling.get(node);
    if (node.station && callers) {
      const { label, interchange } = node.station;
      result.station = { id: result.id, label, ...(interchange !== undefined && { interchange }) };
      const passing = [...new Set(arcs.flatMap(linesAlong))].filter((line) => !callers.has(line));
      if (passing.length > 0) result.notServing = passing.sort(byRank).map(({ id }) => id);
    }
    const excluded = exclusionsAt(arcs);
    if (excluded.length > 0) result.excludedConnections = excluded;
    return result;
  });

  const entryOf = (line: Line, { forwards, from, to }: Track): TrackLine => {
    const [goes, returns] = [linesOn(forwards).has(line), linesOn(forwards.back).has(line)];
    return goes && returns ? { id: line.id } : { id: line.id, direction: idOf(goes ? to : from) };
  };
  const used = new Set(walks.map(({ service }) => service.line));
  return {
    kind: "network",
    nodes,
    tracks: [...tracks].map((track) => ({
      from: idOf(track.from),
      to: idOf(track.to),
      course: track.course.map(plane.toPosition),
      lines: linesAlong(track.forwards).map((line) => entryOf(line, track)),
    })),
    lines: lines.filter((line) => used.has(line)),
  };
}

function idsOf(nodes: Node[], calling: Map<Node, unknown>): (node: Node) => string {
  const ids = new Map<Node, string>();
  const taken = new Set<string>();
  for (const node of nodes) {
    if (!node.station || !calling.has(node)) continue;
    let { id } = node.station;
    for (let use = 2; taken.has(id); use++) id = `${node.station.id} (${use})`;
    ids.set(node, id);
    taken.add(id);
  }
  let junctions = 0;
  for (const node of nodes) {
    while (!ids.has(node)) if (!taken.has(`junction-${++junctions}`)) ids.set(node, `junction-${junctions}`);
  }
  return (node) => ids.get(node) ?? "";
}

/** For two arcs that leave one node, the lines that run from one to the other. */
function turnsOf(walks: Walk[], leaving: Map<Node, Arc[]>, linesAlong: (arc: Arc) => Line[]) {
  const turns = new Map<Arc, Map<Arc, Set<Line>>>();
  const allow = (line: Line, a: Arc, b: Arc) => {
    for (const [from, to] of [
      [a, b],
      [b, a],
    ]) {
      const onwards = turns.get(from) ?? new Map<Arc, Set<Line>>();
      turns.set(from, onwards.set(to, (onwards.get(to) ?? new Set<Line>()).add(line)));
    }
  };
  const angleBetween = (a: Arc, b: Arc) =>
    angleAt(a.tail.point, pointAlong(a.course, HEADING_METRES), pointAlong(b.course, HEADING_METRES));
  for (const { service, arcs } of walks) {
    const { line, isPiece } = service;
    const [first, last] = [arcs[0], arcs[arcs.length - 1].back];
    for (let step = 1; step < arcs.length; step++) allow(line, arcs[step - 1].back, arcs[step]);
    if (first.tail === last.tail) allow(line, first, last);
    for (const end of isPiece ? [first, last] : []) {
      const others = (leaving.get(end.tail) ?? []).filter(
        (arc) => arc !== end && linesAlong(arc).includes(line),
      );
      const gentle = others.filter((arc) => angleBetween(end, arc) >= MIN_PIECE_ANGLE_DEGREES);
      for (const other of gentle.length > 0 ? gentle : others) allow(line, end, other);
    }
  }
  return turns;
}

/**
 * A network names a turn by the far nodes of its two tracks, and a direction by a node. So where one line has two
 * tracks between the same nodes, or a track from a node to itself, junctions are put in to tell them apart.
 */
function separateTwins(walks: Walk[]): void {
  const linesOn = linesByArc(walks);
  const linesAlong = (arc: Arc) => [...linesOn(arc), ...linesOn(arc.back)];
  const pieces = new Map<Arc, Arc[]>();
  const cut = ({ from, to, course, way, forwards }: Track, count: number) => {
    const length = lengthOf(course) / count;
    let start = from;
    const arcs = Array.from({ length: count }, (_, index) => {
      const points = slice(course, index * length, (index + 1) * length);
      const end = index === count - 1 ? to : { point: points[points.length - 1], drift: 0 };
      const piece = new Track(start, end, points, way);
      start = end;
      return piece.forwards;
    });
    pieces.set(forwards, arcs).set(forwards.back, arcs.map(({ back }) => back).reverse());
  };
  for (const [node, arcs] of arcsByNode(tracksOf(walks))) {
    for (const [head, parallel] of groupBy(arcs, (arc) => arc.head)) {
      const seen = new Set<Line>();
      for (const arc of parallel) {
        if (pieces.has(arc)) continue;
        if (head === node) cut(arc.track, 3);
        else if (linesAlong(arc).some((line) => seen.has(line))) cut(arc.track, 2);
        else for (const line of linesAlong(arc)) seen.add(line);
      }
    }
  }
  if (pieces.size > 0)
    for (const walk of walks) walk.arcs = walk.arcs.flatMap((arc) => pieces.get(arc) ?? arc);
}
