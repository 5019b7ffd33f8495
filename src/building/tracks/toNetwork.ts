/** Writes the walks down as a network: which line runs where and which way, where it may turn, and where it calls. */
import { DefaultMap, groupBy, mapOfSets, pairsOf, pairwise } from "../../core/model/collections.js";
import type { Line, Network, NetworkNode, TrackLine } from "../../core/model/instance.js";
import { maxBy } from "../../core/model/numbers.js";
import type { Plane } from "../../core/model/projection.js";
import { angleAt, distance } from "../../geometry/point.js";
import { lengthOf } from "../../geometry/polyline.js";
import { pointAlong, slice } from "../../geometry/reshape.js";
import { claimName } from "../../words/stopNames.js";
import { type Station, straightLeg } from "../journeys.js";
import { type Arc, callsAt, Edge, graphOf, type Node, nodesAlong, type Walk } from "./graph.js";
import { straightTracks } from "./stationTracks.js";

/** For points that are positions already. */
const AS_GIVEN: Pick<Plane, "toPosition"> = { toPosition: ({ x, y }) => [x, y] };
/** A piece of a line goes on along another only where the turn is no sharper than this, unless there is no other. */
const MIN_PIECE_ANGLE_DEGREES = 60;
const HEADING_METRES = 60;

/** Each hop is a straight track, and each station stays where it is. Nothing is merged or guessed. */
export function literalNetwork(
  runs: { line: Line; stations: Station[]; calls?: Station[]; oneWay?: boolean }[],
): Network {
  const journeys = runs.map(({ line, stations, calls = stations, oneWay = false }) => ({
    service: { line, trips: 1, oneWay, calls: new Set(calls) },
    legs: pairwise(stations).map(([from, to]) => straightLeg(from, to, "unknown")),
  }));
  return toNetwork(straightTracks(journeys), [...new Set(runs.map(({ line }) => line))], AS_GIVEN);
}

export function toNetwork(walks: Walk[], lines: Line[], plane: Pick<Plane, "toPosition">): Network {
  halveAmbiguousTracks(walks);
  const rankOf = new Map(lines.map((line, index) => [line, index]));
  const byRank = (a: Line, b: Line) => (rankOf.get(a) ?? 0) - (rankOf.get(b) ?? 0);
  const inOrder = walks.toSorted((a, b) => byRank(a.service.line, b.service.line));
  const { tracks, leaving, linesOn } = graphOf(inOrder);
  const linesAlong = (arc: Arc) => [...new Set([...linesOn(arc), ...linesOn(arc.back)])].sort(byRank);
  const calling = mapOfSets<Node, Line>();
  const ending = mapOfSets<Node, Line>();
  for (const { service, arcs } of walks) {
    const along = nodesAlong(arcs);
    for (const node of along) if (callsAt(service, node)) calling.of(node).add(service.line);
    // A trip out and back has a terminus at its far end.
    const farthest = maxBy(along, ({ point }) => distance(point, along[0].point));
    for (const node of [along[0], farthest, along[arcs.length]]) ending.of(node).add(service.line);
  }
  const idOf = idsOf([...leaving.keys()], calling);
  const barredAt = barredTurns(walks);

  const nodes = [...leaving].map(([node, arcs]) => {
    const result: NetworkNode = { id: idOf(node), position: plane.toPosition(node.point) };
    const callers = calling.get(node);
    if (node.station && callers) {
      const { label, interchange, translations } = node.station;
      result.station = { id: result.id, label, ...(interchange !== undefined && { interchange }) };
      if (translations) result.station.translations = translations;
      const passing = [...new Set(arcs.flatMap(linesAlong))].filter((line) => !callers.has(line));
      if (passing.length > 0) result.notServing = passing.sort(byRank).map(({ id }) => id);
      for (const [line, { length }] of groupBy(arcs.flatMap(linesAlong), (line) => line))
        if (length === 1 && !ending.of(node).has(line)) (result.reversing ??= []).push(line.id);
    }
    for (const { line, a, b } of barredAt(node)) {
      const [from, to] = [idOf(a.head), idOf(b.head)].sort();
      (result.excludedConnections ??= []).push({ line: line.id, from, to });
    }
    return result;
  });

  const entryOf = (line: Line, { forwards, from, to }: Edge): TrackLine => {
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
    if (node.station && calling.has(node)) ids.set(node, claimName(node.station.id, taken));
  }
  let junctions = 0;
  for (const node of nodes) {
    while (!ids.has(node)) if (!taken.has(`junction-${++junctions}`)) ids.set(node, `junction-${junctions}`);
  }
  return (node) => ids.get(node) ?? "";
}

/**
 * A network names a turn by the far nodes of its two tracks, and a direction by a node. So a loop gets a junction,
 * as does a second track between two nodes, which LOOM would also drop.
 */
function halveAmbiguousTracks(walks: Walk[]): void {
  for (;;) {
    const neighbours = mapOfSets<Node, Node>();
    const halves = new Map<Arc, Arc[]>();
    for (const { from, to, course, way, forwards } of graphOf(walks).tracks) {
      const isAmbiguous = from === to || neighbours.of(from).has(to);
      neighbours.of(from).add(to);
      neighbours.of(to).add(from);
      if (!isAmbiguous) continue;
      const half = lengthOf(course) / 2;
      const middle = { point: pointAlong(course, half) };
      const first = new Edge(from, middle, slice(course, 0, half), way).forwards;
      const second = new Edge(middle, to, slice(course, half), way).forwards;
      halves.set(forwards, [first, second]).set(forwards.back, [second.back, first.back]);
    }
    if (halves.size === 0) return;
    for (const walk of walks) walk.arcs = walk.arcs.flatMap((arc) => halves.get(arc) ?? arc);
  }
}

/**
 * Where a line may go on from one track to another: only where one of its walks does.
 *
 * Pairs of arcs that leave a node, between which a line does not run although its directions would let it.
 */
function barredTurns(walks: Walk[]): (node: Node) => { line: Line; a: Arc; b: Arc }[] {
  const { leaving, linesOn } = graphOf(walks);
  const made = new DefaultMap<Arc, DefaultMap<Arc, Set<Line>>>(mapOfSets);
  const allow = (line: Line, a: Arc, b: Arc) => made.of(a).of(b).add(line);
  const angleBetween = (a: Arc, b: Arc) =>
    angleAt(a.tail.point, pointAlong(a.course, HEADING_METRES), pointAlong(b.course, HEADING_METRES));
  for (const { service, arcs } of walks) {
    const { line, isPiece } = service;
    const [first, last] = [arcs[0], arcs[arcs.length - 1].back];
    for (const [before, after] of pairwise(arcs)) allow(line, before.back, after);
    if (first.tail === last.tail) allow(line, first, last);
    for (const end of isPiece ? [first, last] : []) {
      const others = leaving
        .of(end.tail)
        .filter((arc) => arc !== end && (linesOn(arc).has(line) || linesOn(arc.back).has(line)));
      const gentle = others.filter((arc) => angleBetween(end, arc) >= MIN_PIECE_ANGLE_DEGREES);
      for (const other of gentle.length > 0 ? gentle : others) allow(line, end, other);
    }
  }

  const linesThrough = (from: Arc, to: Arc) =>
    [...linesOn(from.back)].filter((line) => linesOn(to).has(line));
  const barredBetween = (a: Arc, b: Arc) =>
    [...new Set([...linesThrough(a, b), ...linesThrough(b, a)])]
      .filter((line) => !made.get(a)?.get(b)?.has(line) && !made.get(b)?.get(a)?.has(line))
      .map((line) => ({ line, a, b }));
  return (node) => pairsOf(leaving.of(node)).flatMap(([a, b]) => barredBetween(a, b));
}
