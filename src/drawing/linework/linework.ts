/**
 * Lays the lines of a network side by side, for maps of both styles and for tiles. The caller gives the middle of each
 * track, with corners wide enough for its bundle, and its two mouths. Every stroke is then made of lanes, which are
 * offset curves of a track between its mouths, and links, which join two mouths through a node.
 */
import { groupBy, groupByEach, pairwise } from "../../core/model/collections.js";
import { portsOfTrack, type TrackEnd, trackOfPort } from "../../core/model/ports.js";
import type { Capsule } from "../../geometry/capsule.js";
import { clamp, maxBy, maxOf, minBy } from "../../core/model/numbers.js";
import { distance, dot, ease, leftOf, minus, type Point } from "../../geometry/point.js";
import { beside, type Course, type CurvePoint } from "../../geometry/polyline.js";
import type { Subject } from "../subject.js";
import { isTrunkAt, type Mouth, offsetIn, offsetsAt, outwardOrder, widestFirst } from "./bundles.js";
import { areInLine, CURVE_STEPS, gentleSwerveLength } from "./curves.js";
import { linksAt, makeRoomForLaneChanges } from "./junctions.js";
import { haveSwaps, sharedSlots } from "./sharedSlots.js";

/** A network's lines in the picture, before marks and names are added. */
export type Linework = ReturnType<typeof lineworkOf>;

/** In radii of a mark. */
const TERMINAL_SETBACK = 2.4;

function isEndToEnd({ topology }: Subject, mouths: Mouth[], node: number): boolean {
  const { ports, isStation } = topology.nodes[node];
  if (!isStation || ports.length !== 2) return false;
  const [first, second] = ports.map((port) => topology.linesAt(port));
  if (first.some((line) => second.includes(line))) return false;
  return dot(mouths[ports[0]].course.at(0).heading, mouths[ports[1]].course.at(0).heading) < -0.5;
}

export function lineworkOf(subject: Subject, nodes: Point[], mouths: Mouth[]) {
  const terminals = new Set([...nodes.keys()].filter((node) => isEndToEnd(subject, mouths, node)));
  for (const port of [...terminals].flatMap((node) => subject.topology.nodes[node].ports)) {
    const gap = Math.min(TERMINAL_SETBACK * subject.style.markRadius, mouths[port].course.length / 4);
    mouths[port].setback = Math.max(mouths[port].setback, gap);
  }
  // Marks and names go by the mouths that were given, so that they stay put when the order changes.
  const laneEnds = [...mouths];
  const sharedBars = new Map<number, Capsule>();
  for (const node of nodes.keys()) {
    if (terminals.has(node)) continue;
    const bar = shareBar(subject, laneEnds, node);
    if (bar) sharedBars.set(node, bar);
    else makeRoomForLaneChanges(subject, laneEnds, node);
  }
  const junctions = nodes.map((_, node) => linksAt(subject, laneEnds, node));
  return {
    nodes,
    /** By port. */
    mouths,
    /** By track and line, from the `from` mouth to the `to` mouth. */
    lanes: subject.topology.tracks.map((_, track) => lanesOf(subject, laneEnds, track)),
    /** By node. */
    links: junctions.map(({ links }) => links),
    /** By node: the one bar of a station at which lines end from both sides. */
    sharedBars,
    /** The stations at which two bundles end face to face. Each stops short, or they would look like one that runs through. */
    terminals,
    /** How many nodes are too cramped to show their crossings well. */
    tangles: junctions.filter(({ isTangled }) => isTangled).length,
  };
}

/** If lines end at a through station from both sides, moves them into shared slots at its mouths, and gives its bar. */
function shareBar(subject: Subject, mouths: Mouth[], node: number): Capsule | undefined {
  const { topology, orders, skipped, style } = subject;
  const { ports, isStation } = topology.nodes[node];
  if (ports.length !== 2 || !isStation || skipped.has(node)) return undefined;
  if (ports.some((port) => isTrunkAt(subject, port))) return undefined;
  const [wide, narrow] = widestFirst(subject, ports);
  const [back, ahead] = [wide, narrow].map((port) => mouths[port].course.at(0));
  const passing = new Set(topology.linesBetween(wide, narrow));
  const isOneSided = [wide, narrow].some((port) => passing.size === orders[port].length);
  if (isOneSided || !areInLine(back.heading, ahead.heading)) return undefined;

  // From here on, left and right are as seen on the way from the wide track to the narrow one.
  const arriving = outwardOrder(subject, wide).toReversed();
  const { rows, width } = sharedSlots(
    [arriving, outwardOrder(subject, narrow)],
    passing,
    (line) => style.lines[line].pitch,
  );
  // The wide track's lines move as little as they can.
  const middleLine = arriving[arriving.length >> 1];
  const leftEdge = offsetIn(rows[0].places, middleLine) - offsetIn(mouths[wide].offsets, middleLine);
  const leftEdgeAhead = leftEdge + dot(minus(back.point, ahead.point), leftOf(ahead.heading));
  // Lines that swap do so under the bar, or they would cross those that start between them.
  const swapLength = haveSwaps(rows) ? Math.min(1.5 * style.pitch, mouths[narrow].course.length / 4) : 0;
  const [before, after] = rows.map(({ places }) => [...places]);
  mouths[wide] = {
    ...mouths[wide],
    setback: 0,
    offsets: new Map(before.map(([line, place]) => [line, place - leftEdge])),
  };
  mouths[narrow] = {
    ...mouths[narrow],
    setback: swapLength,
    offsets: new Map(after.map(([line, place]) => [line, leftEdgeAhead - place])),
  };
  const middle = mouths[narrow].course.at(swapLength / 2);
  return {
    from: beside(middle, leftEdgeAhead - style.pitch / 2),
    to: beside(middle, leftEdgeAhead - width + style.pitch / 2),
    radius: style.markRadius + swapLength / 2,
  };
}

/** Over a stretch of a track, each line moves to the left by its amount. */
interface LaneChange {
  start: number;
  length: number;
  /** In the order of the track's lines. */
  amounts: number[];
}

/** The share of a track that a change of lanes may take beside a mouth. */
const MOST_BESIDE_MOUTH = 0.4;

/** All lines change lanes over the same stretch and in the same rhythm, so two of them cross once or not at all. */
function lanesOf(subject: Subject, mouths: Mouth[], track: number): Map<number, CurvePoint[]> {
  const { lines } = subject.topology.tracks[track];
  const [from, to] = portsOfTrack(track);
  const { course, setback: start } = mouths[from];
  const end = Math.max(start, course.length - mouths[to].setback);
  // From the mouth into the track's own lanes, from the order at one port to that at the other, and into the mouth.
  const stages = [
    mouths[from].offsets,
    offsetsAt(subject, from),
    offsetsAt(subject, to),
    mouths[to].offsets,
  ].map((offsets, stage) => lines.map((line) => (stage < 2 ? 1 : -1) * offsetIn(offsets, line)));
  const [entering, crossing, leaving] = stages.slice(1).map((offsets, stage): LaneChange => {
    const amounts = offsets.map((offset, lane) => offset - stages[stage][lane]);
    const aside = maxOf(amounts, Math.abs);
    return { start, length: aside > 1e-3 ? gentleSwerveLength(subject.style, aside) : 0, amounts };
  });
  for (const change of [entering, leaving])
    change.length = Math.min(change.length, MOST_BESIDE_MOUTH * (end - start));
  leaving.start = end - leaving.length;
  if (crossing.length > 0) moveToStraightest(crossing, course, start + entering.length, leaving.start);

  const changes = [entering, crossing, leaving].filter(({ length }) => length > 0);
  const posts = course.postsFrom(start, end);
  for (const change of changes)
    for (let step = 0; step <= CURVE_STEPS; step++)
      posts.push(change.start + (change.length * step) / CURVE_STEPS);
  const poses = posts.sort((a, b) => a - b).map((along) => course.at(along));

  function pointOf(lane: number, index: number): CurvePoint {
    let [offset, slope] = [stages[0][lane], 0];
    for (const { start, length, amounts } of changes) {
      const share = clamp((posts[index] - start) / length, 0, 1);
      offset += amounts[lane] * ease(share);
      slope += (amounts[lane] * 6 * share * (1 - share)) / length;
    }
    return beside(poses[index], offset, slope);
  }
  return new Map(
    lines.map((line, lane) => [line, withoutFolds(poses.map((_, index) => pointOf(lane, index)))]),
  );
}

/** Room for lines to cross: on the course's longest straight piece if that will do, else in the middle. */
function moveToStraightest(crossing: LaneChange, course: Course, from: number, to: number): void {
  const longest = maxBy(pairwise(course.postsFrom(from, to)), ([start, end]) => end - start);
  const [start, end] = longest[1] - longest[0] > crossing.length / 2 ? longest : [from, to];
  crossing.length = Math.min(crossing.length, 0.9 * (end - start));
  crossing.start = (start + end - crossing.length) / 2;
}

/** On the inside of a turn that is tighter than its offset, a line would run backwards and tie a small loop. */
function withoutFolds(points: CurvePoint[]): CurvePoint[] {
  let last = points[0];
  return points.filter((point, index) => {
    const isEnd = index === 0 || index === points.length - 1;
    const isKept = isEnd || !point.tangent || dot(minus(point, last), point.tangent) > 0;
    if (isKept) last = point;
    return isKept;
  });
}

/** The middles of the trunks, along their tracks and through their nodes. */
export function trunkCourses(subject: Subject, { lanes, links }: Linework): CurvePoint[][] {
  const within = links.flat().filter(({ ports }) => ports.every((port) => isTrunkAt(subject, port)));
  return [
    ...[...(subject.trunks ?? [])].map((track) => [...lanes[track].values()][0]),
    ...[...groupBy(within, ({ ports }) => ports.join()).values()].map(([{ points }]) => points),
  ];
}

/** A piece of one line's stroke, between two ports. */
interface Strand {
  ports: [number, number];
  points: Point[];
  isLane: boolean;
  isUsed?: boolean;
}

/** Each line's lanes and links as few long strokes, so that an editor gets a path to hold and not a heap of scraps. */
export function strokesOf(subject: Subject, linework: Linework): CurvePoint[][][] {
  return strandsOf(subject, linework).map(joined);
}

/** Likewise, but for each line its plain part and then each of its sections. */
export function strokesBySection(subject: Subject, linework: Linework): CurvePoint[][][][] {
  return strandsOf(subject, linework).map((strands, line) => {
    const parts = Array.from({ length: 1 + subject.style.lines[line].sections.length }, (): Strand[] => []);
    for (const strand of strands) {
      const { ports, points } = strand;
      const [first, second] = ports.map((port) => parts[1 + subject.sectionOf(line, trackOfPort(port))]);
      if (first === second) first.push(strand);
      else {
        // A section ends in the middle of a link, where that passes the node.
        const node = linework.nodes[subject.topology.nodeOf(ports[0])];
        const cut = minBy([...points.keys()], (at) => distance(points[at], node));
        if (cut > 0) first.push({ ...strand, ports: [ports[0], -1], points: points.slice(0, cut + 1) });
        if (cut < points.length - 1)
          second.push({ ...strand, ports: [-1, ports[1]], points: points.slice(cut) });
      }
    }
    return parts.map(joined);
  });
}

function strandsOf({ topology }: Subject, { lanes, links }: Linework): Strand[][] {
  const strands = topology.lineIds.map((): Strand[] => []);
  lanes.forEach((byLine, track) => {
    for (const [line, points] of byLine)
      strands[line].push({ ports: portsOfTrack(track), points, isLane: true });
  });
  for (const { line, ports, points } of links.flat()) strands[line].push({ ports, points, isLane: false });
  return strands;
}

function joined(strands: Strand[]): Point[][] {
  const atPort = groupByEach(strands, ({ ports }) => ports);

  /** Lanes and links alternate: two links at one mouth would meet in a cusp. */
  function extend(stroke: Point[], start: Strand, end: TrackEnd): Point[] {
    let { isLane } = start;
    let port = start.ports[end];
    for (;;) {
      const next = atPort.get(port)?.find((strand) => !strand.isUsed && strand.isLane !== isLane);
      if (!next) return stroke;
      next.isUsed = true;
      const isForward = next.ports[0] === port;
      for (const point of isForward ? next.points : next.points.toReversed()) stroke.push(point);
      [isLane, port] = [next.isLane, next.ports[isForward ? 1 : 0]];
    }
  }

  return strands.flatMap((strand) => {
    if (strand.isUsed) return [];
    strand.isUsed = true;
    return [extend(extend(strand.points.toReversed(), strand, 0).reverse(), strand, 1)];
  });
}
