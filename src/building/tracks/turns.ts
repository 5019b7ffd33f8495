/** Where a line may go on from one track to another: only where one of its walks does. */
import { DefaultMap, mapOfSets, pairwise } from "../../core/model/collections.js";
import { angleAt } from "../../geometry/point.js";
import { lengthOf } from "../../geometry/polyline.js";
import { pointAlong, slice } from "../../geometry/reshape.js";
import type { Line } from "../../core/model/instance.js";
import { type Arc, Edge, graphOf, type Node, type Walk } from "./graph.js";

/** A piece of a line goes on along another only where the turn is no sharper than this, unless there is no other. */
const MIN_PIECE_ANGLE_DEGREES = 60;
const HEADING_METRES = 60;

/**
 * A network names a turn by the far nodes of its two tracks, and a direction by a node. So a loop gets a junction,
 * as does a second track between two nodes, which LOOM would also drop.
 */
export function halveAmbiguousTracks(walks: Walk[]): void {
  for (;;) {
    const neighbours = mapOfSets<Node, Node>();
    const ambiguous = [...graphOf(walks).tracks].filter(({ from, to }) => {
      const isSecond = from === to || neighbours.of(from).has(to);
      neighbours.of(from).add(to);
      neighbours.of(to).add(from);
      return isSecond;
    });
    if (ambiguous.length === 0) return;
    const halves = new Map(ambiguous.flatMap(halvesOf));
    for (const walk of walks) walk.arcs = walk.arcs.flatMap((arc) => halves.get(arc) ?? arc);
  }
}

function halvesOf({ from, to, course, way, forwards }: Edge): [Arc, Arc[]][] {
  const half = lengthOf(course) / 2;
  const middle = { point: pointAlong(course, half), drift: 0 };
  const first = new Edge(from, middle, slice(course, 0, half), way).forwards;
  const second = new Edge(middle, to, slice(course, half), way).forwards;
  return [
    [forwards, [first, second]],
    [forwards.back, [second.back, first.back]],
  ];
}

/** Pairs of arcs that leave a node, between which a line does not run although its directions would let it. */
export function barredTurns(walks: Walk[]): (node: Node) => { line: Line; a: Arc; b: Arc }[] {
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
  return (node) =>
    leaving.of(node).flatMap((a, index, arcs) => arcs.slice(index + 1).flatMap((b) => barredBetween(a, b)));
}
