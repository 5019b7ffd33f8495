/** A station's mark touches every line that calls there, and no other. */
import { isToPort, trackOfPort } from "../../core/model/ports.js";
import { groupBy } from "../../core/model/collections.js";
import { maxBy, maxOf, sum } from "../../core/model/numbers.js";
import { type Capsule, disc, pillAround, withRadius } from "../../geometry/capsule.js";
import {
  centreOf,
  distance,
  dot,
  headingOf,
  leftOf,
  moved,
  type Point,
  times,
} from "../../geometry/point.js";
import { barAcross, beside, type CurvePoint, nearestOnPolyline } from "../../geometry/polyline.js";
import {
  halfWidthAt,
  type Mouth,
  offsetIn,
  outwardOrder,
  placeAt,
  poseOf,
  terminatingAt,
  widestFirst,
} from "../linework/bundles.js";
import { CURVE_STEPS } from "../linework/curves.js";
import type { Link } from "../linework/junctions.js";
import type { Linework } from "../linework/linework.js";
import type { Tick, Tie } from "../scene.js";
import type { Style } from "../style.js";
import { callingGroups, calls, linesCallingAt, type Subject } from "../subject.js";
import { tiesBetween } from "./ties.js";

/** In pitches. A pill thicker than this would be a blot that hides its lines. */
const THICKEST_PILL = 1.9;
/** Against a plain stop. Where single lines cross, the pill would be just such a dot. */
const INTERCHANGE_SIZE = 1.45;

export interface StationMark {
  node: number;
  /** The main one first. */
  shapes: Capsule[];
  /** What the name stands beside. Unless the mark is a pill, it is the same in every layout. */
  outline: Capsule;
  /** No one bundle holds all its lines. */
  isInterchange: boolean;
  /** It has a fine outline: some lines pass without calling, or it is a plain stop on a schematic. */
  isSlim?: boolean;
  /** A vector of length up to 1, towards the side of the bundle on which a slim mark lies. */
  lean?: Point;
  /** Between its bars on different tracks. */
  ties?: Tie[];
  /** It is a tick on this line. */
  tickOn?: number;
}

/** The last stretch of a line that ends, from its mouth inwards. */
interface Stub {
  line: number;
  port: number;
  points: CurvePoint[];
}

/** The mark of every station. The lanes of lines that end at a pill are lengthened to reach it. */
export function stationMarks(
  subject: Subject,
  linework: Linework,
  thickestPill = THICKEST_PILL,
): StationMark[] {
  const { topology, skipped, style } = subject;
  const { nodes, mouths, lanes, links, sharedBars, terminals } = linework;

  const leastRadius = thickestPill < THICKEST_PILL ? 0 : INTERCHANGE_SIZE * style.markRadius;

  /** A bar across the widest bundle if every line passes there, else a pill, else bars that are tied together. */
  function markAt(node: number): StationMark {
    const { ports } = topology.nodes[node];
    const sharedBar = sharedBars.get(node);
    if (sharedBar) return markOf(node, [sharedBar], true);
    if (ports.length === 0) return markOf(node, [disc(nodes[node], style.markRadius)]);
    if (ports.some((port) => topology.linesAt(port).some((line) => skipped.get(node)?.has(line))))
      return slimMark(subject, mouths, node);
    const bars = coveringPorts(subject, node, mouths).map((port) => barAtMouth(subject, mouths, port));
    if (bars.length === 1) return markOf(node, bars);
    const stubs = stubsAt(subject, mouths, node, links[node]);
    const pill = pillAt(subject, mouths, node, links[node], stubs);
    if (terminals.has(node) || pill.radius > style.markRadius + thickestPill * style.pitch) {
      const tied = bars.map((bar) => ({ shapes: [bar] }));
      return { ...markOf(node, bars, true), ties: tiesBetween(style, tied) };
    }
    for (const { line, port, points } of stubs) {
      const lane = lanes[trackOfPort(port)].get(line);
      if (isToPort(port)) lane?.push(...points);
      else lane?.unshift(...points.toReversed());
    }
    return markOf(node, [withRadius(pill, Math.max(pill.radius, leastRadius))], true);
  }
  return topology.nodes.flatMap(({ isStation }, node) => (isStation ? markAt(node) : []));
}

function markOf(node: number, shapes: Capsule[], isInterchange = false): StationMark {
  return { node, shapes, outline: shapes[0], isInterchange };
}

export function outlined(shape: Capsule, { markOutline }: Style): Capsule {
  return withRadius(shape, shape.radius + markOutline / 2);
}

const TERMINUS_RANK = 6;
const FORK_RANK = 2;

/** How much a reader needs a station's name: most at termini and forks, and more with each line that calls. */
export function rankOf(subject: Subject, node: number): number {
  const forks = Math.max(0, subject.topology.nodes[node].ports.length - 2);
  const isTerminus = terminatingAt(subject, node).length > 0;
  return linesCallingAt(subject, node).size + (isTerminus ? TERMINUS_RANK : 0) + FORK_RANK * forks;
}

/**
 * Few ports, full ones first, such that each line that calls lies on one of them or runs on to one. Given `mouths`,
 * a station of an interchange takes among equals the port that is nearest to the others.
 */
export function coveringPorts(subject: Subject, node: number, mouths?: Mouth[]): number[] {
  const { topology } = subject;
  const fellowPorts = (subject.interchangeAt.get(node) ?? []).flatMap((other) =>
    other === node ? [] : topology.nodes[other].ports.slice(0, 1),
  );
  const remoteness = (port: number) =>
    mouths
      ? maxOf(fellowPorts, (other) =>
          Math.round(distance(poseOf(mouths[port]).point, mouths[other].course.at(0).point)),
        )
      : 0;
  const ports = widestFirst(subject, topology.nodes[node].ports).sort(
    (a, b) => remoteness(a) - remoteness(b),
  );
  const unmarked = ports.map((port) => {
    const onward = ports.flatMap((other) => (other === port ? [] : topology.linesBetween(port, other)));
    const ways = groupBy(onward, (line) => line);
    const calling = topology.linesAt(port).filter((line) => calls(subject, node, line));
    // Where a line forks, one mark on its trunk serves all its branches.
    return { port, worth: new Map(calling.map((line) => [line, ways.get(line)?.length ?? 1])) };
  });
  const chosen: number[] = [];
  while (unmarked.some(({ worth }) => worth.size > 0)) {
    const best = maxBy(unmarked, ({ worth }) => sum([...worth.values()]));
    chosen.push(best.port);
    best.worth.clear();
    for (const { port, worth } of unmarked)
      if (worth.size > 0) for (const line of topology.linesBetween(port, best.port)) worth.delete(line);
  }
  return chosen;
}

function barAtMouth(subject: Subject, mouths: Mouth[], port: number): Capsule {
  const reach = Math.max(0, halfWidthAt(subject, port) - subject.style.pitch / 2);
  return barAcross(poseOf(mouths[port]), reach, subject.style.markRadius);
}

/** A small bar over each group of neighbouring lines that call. Where none calls, a dot stands beside the track. */
function slimMark(subject: Subject, mouths: Mouth[], node: number): StationMark {
  const { topology, style } = subject;
  const ports = coveringPorts(subject, node, mouths);
  if (ports.length === 0) {
    const [port] = widestFirst(subject, topology.nodes[node].ports);
    const centre = beside(poseOf(mouths[port]), halfWidthAt(subject, port) + 1.5 * style.markRadius);
    return markOf(node, [disc(centre, style.markRadius)]);
  }
  const bundles = ports.map((port) => {
    const rightwards = times(leftOf(poseOf(mouths[port]).heading), -1);
    const shapes = callingGroups(subject, node, outwardOrder(subject, port)).map((lines) =>
      slimBar(style, lines, (line) => placeAt(mouths[port], line), rightwards),
    );
    return { shapes, isSlim: true };
  });
  const outline = barAtMouth(subject, mouths, ports[0]);
  return {
    node,
    shapes: bundles.flatMap(({ shapes }) => shapes),
    outline,
    isInterchange: ports.length > 1,
    isSlim: true,
    lean: leanOf(bundles[0].shapes, outline),
    ties: tiesBetween(style, bundles),
  };
}

function leanOf(bars: Capsule[], { from, to }: Capsule): Point {
  const gaps = [distance(from, bars[0].from), distance(to, bars[bars.length - 1].to)];
  return times(headingOf(from, to), (gaps[0] - gaps[1]) / (gaps[0] + gaps[1] + 2 * bars[0].radius));
}

/** Lines that end run on towards the node until they meet another line, which keeps the pill small. */
function stubsAt(subject: Subject, mouths: Mouth[], node: number, links: Link[]): Stub[] {
  const { topology, style } = subject;
  const stubs: Stub[] = [];
  for (const port of widestFirst(subject, topology.nodes[node].ports)) {
    const { course, setback, offsets } = mouths[port];
    const obstacles = [...links, ...stubs];
    const middle = course.sample(CURVE_STEPS, setback, 0);
    const room = Math.max(0.8 * style.pitch, setback / 10);
    const isBlocked = (tip: Point) =>
      obstacles.some(({ points }) => distance(tip, nearestOnPolyline(tip, points)) < room);
    for (const line of topology.endsAt(port)) {
      const points = middle.map((pose) => beside(pose, offsetIn(offsets, line)));
      const blocked = points.findIndex((tip, step) => step > 0 && isBlocked(tip));
      stubs.push({ line, port, points: blocked < 0 ? points : points.slice(0, blocked) });
    }
  }
  return stubs;
}

/** A small pill that touches every line of an interchange. */
function pillAt(subject: Subject, mouths: Mouth[], node: number, links: Link[], stubs: Stub[]): Capsule {
  const { ports } = subject.topology.nodes[node];
  const tips = stubs.map(({ points }) => points[points.length - 1]);
  // Each pass draws the pill from the node towards where the lines really come together.
  let points = [mouths[ports[0]].course.at(0).point];
  for (let pass = 0; pass < 4; pass++) {
    const middle = centreOf(points);
    points = [...tips, ...links.map((link) => nearestOnPolyline(middle, link.points))];
  }
  const axes = widestFirst(subject, ports).map((port) => leftOf(poseOf(mouths[port]).heading));
  return pillAround(points, axes, subject.style.markRadius);
}

/** The share of the gap between two lines that a mark may cover, if the second does not call. */
const SHARE_OF_GAP = 0.85;

/** A mark over some neighbouring lines that keeps off the lines beside them. `across` leads from the first to the last. */
export function slimBar(
  style: Style,
  lines: number[],
  placeOf: (line: number) => Point,
  across: Point,
): Capsule {
  const reachOf = (width: number) => width / 2 + SHARE_OF_GAP * style.lineSpacing;
  const [first, last] = [lines[0], lines[lines.length - 1]];
  const start = moved(placeOf(first), across, -reachOf(style.lines[first].width));
  const end = moved(placeOf(last), across, reachOf(style.lines[last].width));
  const outer = Math.min(reachOf(style.lineWidth), style.markRadius, distance(start, end) / 2);
  return {
    from: moved(start, across, outer),
    to: moved(end, across, -outer),
    radius: Math.max(outer / 2, outer - style.slimOutline / 2),
  };
}

/** In line widths: how far a tick stands out of its line. */
const TICK_LENGTH = 0.9;

const tickReach = (style: Style, line: number) => style.lines[line].width / 2 + TICK_LENGTH * style.lineWidth;

/** So that a schematic's interchanges and termini stand out, a stop on one line is a tick, and one on several is slim. */
export function withPlainStops(subject: Subject, marks: StationMark[]): StationMark[] {
  const { topology, style } = subject;
  return marks.map((mark) => {
    const { ports } = topology.nodes[mark.node];
    const isPlain = ports.length === 2 && ports.every((port) => topology.endsAt(port).length === 0);
    if (!isPlain || subject.interchangeAt.has(mark.node)) return mark;
    const { lines } = topology.trackAt(ports[0]);
    if (lines.length > 1 || !calls(subject, mark.node, lines[0])) return { ...mark, isSlim: true };
    const outline = disc(mark.outline.from, tickReach(style, lines[0]) - style.markOutline / 2);
    return { ...mark, shapes: [], outline, tickOn: lines[0] };
  });
}

/** A tick points to the side on which the name stands. */
export function tickOf(
  { topology, sectionOf, style }: Subject,
  mouths: Mouth[],
  { node, tickOn: line }: StationMark,
  toName: Point = { x: 0.6, y: -0.8 },
): Tick | undefined {
  if (line === undefined) return undefined;
  const pose = poseOf(mouths[topology.nodes[node].ports[0]]);
  const side = dot(leftOf(pose.heading), toName) < 0 ? -1 : 1;
  const section = Math.min(...topology.nodes[node].ports.map((port) => sectionOf(line, trackOfPort(port))));
  return { line, section, from: pose.point, to: beside(pose, side * tickReach(style, line)) };
}
