/** A bundle is the lines of one track, side by side. It ends in a mouth at each of its two nodes. */
import { pairsOf } from "../../core/model/collections.js";
import { farPort, fromPort, outward, portsOfTrack, trackOfPort } from "../../core/model/ports.js";
import { capsulesAlong, gapBetween } from "../../geometry/capsule.js";
import { outwardHeading, outwardPoints, type Plan } from "../../geometry/network.js";
import { clamp, maxOf, sumOf } from "../../core/model/numbers.js";
import { dot, type Point, times } from "../../geometry/point.js";
import { barAcross, beside, Course, type CurvePoint, type Pose } from "../../geometry/polyline.js";
import { calls, type Subject } from "../subject.js";
import { turnOf } from "./curves.js";

/** In pitches, with its gap. */
export const TRUNK_WIDTH = 2;

export const isTrunkAt = ({ trunks }: Subject, port: number): boolean => !!trunks?.has(trackOfPort(port));

/** Half the width of a track's bundle, with half a gap on either side. */
export function halfWidth({ topology, trunks, style }: Subject, track: number): number {
  if (trunks?.has(track)) return (TRUNK_WIDTH * style.pitch) / 2;
  return sumOf(topology.tracks[track].lines, (line) => style.lines[line].pitch) / 2;
}

export const halfWidthAt = (subject: Subject, port: number): number => halfWidth(subject, trackOfPort(port));

export const widestHalfAt = (subject: Subject, ports: number[]): number =>
  maxOf(ports, (port) => halfWidthAt(subject, port));

/** The lines at a port from left to right, looking away from the node. */
export function outwardOrder({ orders }: Subject, port: number): number[] {
  return outward(port, orders[port]);
}

/** By line, how far it lies to the left of its track's middle at a port, looking away from the node. */
export function offsetsAt(subject: Subject, port: number): Offsets {
  const offsets: Offsets = new Map();
  let edge = halfWidthAt(subject, port);
  for (const line of outwardOrder(subject, port)) {
    const { pitch } = subject.style.lines[line];
    offsets.set(line, isTrunkAt(subject, port) ? 0 : edge - pitch / 2);
    edge -= pitch;
  }
  return offsets;
}

type Offsets = Map<number, number>;

export const offsetIn = (offsets: Offsets, line: number): number => offsets.get(line) ?? 0;

export function widestFirst(subject: Subject, ports: number[]): number[] {
  return ports.toSorted((a, b) => halfWidthAt(subject, b) - halfWidthAt(subject, a));
}

/** Each two ports of a node, the wider first. */
export function portPairsAt(subject: Subject, node: number): [wide: number, narrow: number][] {
  return pairsOf(widestFirst(subject, subject.topology.nodes[node].ports));
}

/** The lines that end at a node, and call there. */
export function terminatingAt(subject: Subject, node: number): number[] {
  const { topology } = subject;
  return topology.nodes[node].ports
    .flatMap((port) => topology.endsAt(port))
    .filter((line) => calls(subject, node, line) && !subject.reverses(node, line));
}

/** The cosine of the sharpest angle between two tracks that can be rounded into one curve. */
const SHARPEST_THROUGH_ANGLE = 0.4;
/** Where a node may not move: how many pitches the innermost line may lose at its corner before it folds. */
const MOST_LOSS_AT_CORNER = 1.5;

/**
 * For each node, whether it merely interrupts one curve: it has two tracks, and all lines of the narrower
 * one run on along the wider one, or else one bar marks where they end.
 */
export function throughNodes(subject: Subject, plan: Plan): boolean[] {
  const { topology, style } = subject;
  return topology.nodes.map(({ ports, isStation }, node) => {
    if (ports.length !== 2) return false;
    const narrower = Math.min(...ports.map((port) => topology.linesAt(port).length));
    const [first, second] = ports.map((port) => outwardHeading(plan, port, 3 * style.pitch));
    const hasBar = isStation && !subject.skipped.has(node);
    const runOn = hasBar || topology.linesBetween(ports[0], ports[1]).length === narrower;
    const half = widestHalfAt(subject, ports) - style.pitch / 2;
    const turn = Math.abs(turnOf(times(first, -1), second));
    const wouldFold = style.truePositions && half * turn > MOST_LOSS_AT_CORNER * style.pitch;
    return runOn && dot(first, second) < SHARPEST_THROUGH_ANGLE && !wouldFold;
  });
}

/** Bundles that leave a node side by side are bent apart until they part at least at this slope. */
export const LEAST_PARTING_SLOPE = 0.45;

/** A port in the picture. Between the node and the mouth, lines leave their lanes to curve through the node. */
export interface Mouth {
  /** The middle of the track, running away from the node. */
  course: Course;
  /** From the node to the mouth. */
  setback: number;
  /** Where the lines pass the mouth. */
  offsets: Offsets;
}

export const poseOf = ({ course, setback }: Mouth): Pose => course.at(setback);

export const placeAt = (mouth: Mouth, line: number): CurvePoint =>
  beside(poseOf(mouth), offsetIn(mouth.offsets, line));

/** From its `from` node on, in even steps. */
export function trackMiddle({ style }: Subject, mouths: Mouth[], track: number): Point[] {
  const { course } = mouths[fromPort(track)];
  return course.sample(clamp(Math.ceil(course.length / (2 * style.pitch)), 1, 200)).map(({ point }) => point);
}

/**
 * By port, for tracks that curve freely. Each mouth stands back until its bundle is clear of the others at its node,
 * which does not depend on the order of the lines. Those of a through node lie on the node.
 */
export function mouthsOf(subject: Subject, plan: Plan, isThrough: boolean[]): Mouth[] {
  const { topology, orders, style } = subject;
  const nextOut = (port: number) =>
    isThrough[topology.nodeOf(port)] ? outwardPoints(plan, topology.portsAhead(port)[0])[1] : undefined;

  const mouths = orders.map((_, port): Mouth => ({
    course: new Course(outwardPoints(plan, port), nextOut(port), nextOut(farPort(port))),
    setback: 0,
    offsets: offsetsAt(subject, port),
  }));
  topology.nodes.forEach(({ ports }, node) => {
    if (isThrough[node] || ports.length < 2) return;
    for (const port of ports)
      mouths[port].setback = clearDistance(subject, mouths, port, ports) + style.pitch;
  });
  for (const track of topology.tracks.keys()) {
    const ends = portsOfTrack(track).map((port) => mouths[port]);
    const { length } = ends[0].course;
    const room = length - Math.min(style.pitch, length / 4);
    const wanted = ends[0].setback + ends[1].setback;
    // Room to spare goes into gentler curves.
    const spare = clamp((room - wanted) / 6, 0, 1.5 * style.pitch);
    for (const mouth of ends)
      if (mouth.setback > 0) mouth.setback = mouth.setback * Math.min(1, room / wanted) + spare;
  }
  return mouths;
}

/** How far from its node the bundle at `port` is clear of those at the ports `rivals`. */
function clearDistance(subject: Subject, mouths: Mouth[], port: number, rivals: number[]): number {
  const half = halfWidthAt(subject, port);
  const { course } = mouths[port];
  let clear = 0;
  for (const other of rivals) {
    if (other === port) continue;
    const radius = halfWidthAt(subject, other);
    const farthest = 3.5 * (half + radius);
    const otherCourse = mouths[other].course;
    const usable = otherCourse.length * (other === farPort(port) ? 0.4 : 1);
    const reach = Math.min(farthest + subject.style.pitch, usable);
    const middle = otherCourse.sample(6, 0, reach).map(({ point }) => point);
    const bundle = capsulesAlong(middle, radius);
    for (; clear < Math.min(farthest, 0.9 * course.length); clear += (half + radius) / 12) {
      const across = barAcross(course.at(clear), half, 0);
      if (bundle.every((piece) => gapBetween(piece, across) >= 0)) break;
    }
  }
  return clear;
}
