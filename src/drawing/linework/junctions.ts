/**
 * Leads the lines through a node, from mouth to mouth, for maps of both styles and for tiles.
 *
 * The count says that two lines cross in a node if their ends alternate around it. A drawing agrees with that if no
 * two of its links cross twice, as their ends then decide which pairs cross. So shapes are tried from the finest to
 * the plainest until that holds: concentric arcs on an octilinear map, then ever tauter curves, and at last straight
 * chords, which cannot cross twice.
 */
import { farPort } from "../../core/model/ports.js";
import { maxOf } from "../../core/model/numbers.js";
import { cross, dot, minus, moved, type Point, times } from "../../geometry/point.js";
import {
  beside,
  crossingsOf,
  type CurvePoint,
  distanceToSegment,
  nearSegments,
  type Pose,
} from "../../geometry/polyline.js";
import type { Subject } from "../subject.js";
import { halfWidthAt, isTrunkAt, type Mouth, offsetIn, placeAt, portPairsAt, poseOf } from "./bundles.js";
import {
  arcAt,
  arcReach,
  areInLine,
  curveBetween,
  distancesToCorner,
  gentleSwerveLength,
  swerveLength,
  turnOf,
} from "./curves.js";

/** One line's way through a node. */
export interface Link {
  line: number;
  ports: [number, number];
  /** From the first port's mouth to the second's. */
  points: CurvePoint[];
}

/** The lines between two ports, of which the first is the wider. */
interface Passage {
  ports: [number, number];
  lanes: { line: number; start: Pose; end: Pose }[];
}

/** In radians. Lines that turn by less, or by this much less than a half turn, have their corner too far away. */
const SLIGHTEST_TURN = 0.3;
/** `closest` is in pitches: lines that do not cross must stay this far apart. */
const ARCS = { slack: 1, closest: 0.6, hasArcs: true };
const CURVES = [
  { slack: 1, closest: 0.2, hasArcs: false },
  { slack: 0.6, closest: 0.1, hasArcs: false },
  { slack: 0.3, closest: 0.1, hasArcs: false },
];
/** Checking all pairs of more links than this takes too long. */
const MOST_CHECKED_LINKS = 80;

function passagesAt(subject: Subject, mouths: Mouth[], node: number): Passage[] {
  return portPairsAt(subject, node).flatMap(([port, other]): Passage[] => {
    const [inwards, outwards] = [times(poseOf(mouths[port]).heading, -1), poseOf(mouths[other]).heading];
    const lanes = subject.topology.linesBetween(port, other).map((line) => ({
      line,
      start: { point: placeAt(mouths[port], line), heading: inwards },
      end: { point: placeAt(mouths[other], line), heading: outwards },
    }));
    return lanes.length > 0 ? [{ ports: [port, other], lanes }] : [];
  });
}

/**
 * Each line runs straight on in its lane until it meets the lane by which it leaves, and turns there on an arc that
 * is concentric with its neighbours'. `lacks` says how much further back the two mouths must stand to hold them all.
 */
function arcsOf({ style }: Subject, mouths: Mouth[], { ports, lanes }: Passage) {
  const turn = turnOf(lanes[0].start.heading, lanes[0].end.heading);
  if (Math.abs(turn) < SLIGHTEST_TURN || Math.abs(turn) > Math.PI - SLIGHTEST_TURN) return undefined;
  const [entry, exit] = ports.map((port) => mouths[port].offsets);
  const outwards = lanes.map(
    ({ line }) => (Math.sign(turn) * (offsetIn(exit, line) - offsetIn(entry, line))) / 2,
  );
  const innermost = Math.min(...outwards);
  const arcs = lanes.map(({ start, end }, lane) => ({
    toCorner: distancesToCorner(start, end),
    reach: arcReach(style, turn, outwards[lane] - innermost),
  }));
  const lacks = [0, 1].map((side) => maxOf(arcs, ({ toCorner, reach }) => reach - toCorner[side]));
  return { arcs, lacks };
}

/** The most by which a line must step aside on its way. */
const stepAside = ({ lanes }: Passage) =>
  maxOf(lanes, ({ start, end }) => Math.abs(cross(start.heading, minus(end.point, start.point))));

/** How far from the node, along the first of two straight bundles, the edges that face each other meet. */
function partingDistance(subject: Subject, mouths: Mouth[], port: number, other: number): number {
  const [mine, theirs] = [port, other].map((end) => mouths[end].course.at(0));
  if (dot(mine.heading, theirs.heading) < -Math.cos(SLIGHTEST_TURN)) return 0;
  const sine = cross(mine.heading, theirs.heading);
  const side = Math.sign(sine);
  const apart = minus(
    beside(theirs, side * halfWidthAt(subject, other)),
    beside(mine, -side * halfWidthAt(subject, port)),
  );
  return (side * cross(apart, theirs.heading)) / Math.max(SLIGHTEST_TURN, Math.abs(sine));
}

/** Sets the mouths of a node back along their straight tracks, until its lines have room for their arcs. */
export function makeRoomForArcs(subject: Subject, mouths: Mouth[], node: number): void {
  const { ports } = subject.topology.nodes[node];
  for (const port of ports) {
    const others = subject.topology.portsAhead(port);
    mouths[port].setback = maxOf(others, (other) => partingDistance(subject, mouths, port, other));
  }
  const wishes = passagesAt(subject, mouths, node).flatMap((passage) => {
    const [wide, narrow] = passage.ports.map((port) => mouths[port]);
    const [lacks, aside] = [arcsOf(subject, mouths, passage)?.lacks, stepAside(passage)];
    const swerve = swerveLength(subject.style, aside);
    if (lacks) return [wide, narrow].map((mouth, side) => ({ mouth, setback: mouth.setback + lacks[side] }));
    if (!areInLine(poseOf(wide).heading, poseOf(narrow).heading))
      return [wide, narrow].map((mouth) => ({ mouth, setback: swerve / 2 }));
    // On the narrower track, so that a station's mark stays on its node.
    return aside > 1e-3 ? [{ mouth: narrow, setback: swerve - wide.setback }] : [];
  });
  for (const { mouth, setback } of wishes) mouth.setback = Math.max(mouth.setback, setback);
}

/** Where both mouths of a node lie on it, the lines pass in the wider track's lanes, and change lanes on the narrower. */
export function makeRoomForLaneChanges(subject: Subject, mouths: Mouth[], node: number): void {
  const { ports } = subject.topology.nodes[node];
  if (ports.length !== 2 || ports.some((port) => mouths[port].setback > 0)) return;
  for (const passage of passagesAt(subject, mouths, node)) {
    const [narrow, aside] = [passage.ports[1], stepAside(passage)];
    const room = (mouths[narrow].course.length - mouths[farPort(narrow)].setback) / 2;
    const setback = Math.min(room, gentleSwerveLength(subject.style, aside));
    if (aside > 1e-3) mouths[narrow] = { ...mouths[narrow], setback };
  }
}

/** A node is tangled if no curves were found that cross only where they must. */
export function linksAt(
  subject: Subject,
  mouths: Mouth[],
  node: number,
): { links: Link[]; isTangled: boolean } {
  const { schematic, markCrossings, pitch } = subject.style;
  const passages = passagesAt(subject, mouths, node);
  const linksOf = (slack: number, hasArcs = false) =>
    passages.flatMap((passage) => {
      const arcs = hasArcs ? strokesOnArcs(subject, mouths, passage) : undefined;
      return passage.lanes.map(({ line, start, end }, lane): Link => ({
        line,
        ports: passage.ports,
        points: arcs?.[lane] ?? curveBetween(start, end, slack),
      }));
    });

  for (const { slack, closest, hasArcs } of schematic ? [ARCS, ...CURVES] : CURVES) {
    const links = linksOf(slack, hasArcs);
    // Lines that join a trunk lie on each other, as they should.
    if (subject.topology.nodes[node].ports.some((port) => isTrunkAt(subject, port)))
      return { links: links.filter((link) => !isHairpin(link, links, mouths)), isTangled: false };
    if (links.length > MOST_CHECKED_LINKS) return { links, isTangled: false };
    if (!allPairs(links, (a, b) => isTidy(a.points, b.points, closest * pitch))) continue;
    // A hairpin is shown only if it crosses a line.
    const crosses = (link: Link) =>
      links.some((other) => other.line !== link.line && crossingsOf(link.points, other.points).length > 0);
    const shown = links.filter((link) => markCrossings || !isHairpin(link, links, mouths) || crosses(link));
    return { links: shown, isTangled: false };
  }
  const curves = linksOf(1);
  const isTangled = !allPairs(curves, (a, b) => crossingsOf(a.points, b.points).length < 2);
  return { links: isTangled ? linksOf(0) : curves, isTangled };
}

function strokesOnArcs(subject: Subject, mouths: Mouth[], passage: Passage): CurvePoint[][] | undefined {
  const { arcs, lacks = [] } = arcsOf(subject, mouths, passage) ?? {};
  // Where room is short, all arcs give up the same length, and so stay concentric.
  const lack = Math.max(...lacks);
  if (!arcs || arcs.some(({ reach }) => lack > 0.9 * reach)) return undefined;
  return passage.lanes.map(({ start, end }, lane) => {
    const corner = moved(start.point, start.heading, arcs[lane].toCorner[0]);
    const arc = arcAt(corner, start.heading, end.heading, arcs[lane].reach - lack);
    return [beside(start, 0), ...arc, beside(end, 0)];
  });
}

function allPairs(links: Link[], test: (a: Link, b: Link) => boolean): boolean {
  return links.every((a, rank) => links.slice(0, rank).every((b) => a.line === b.line || test(a, b)));
}

/** The sine of an angle at which two lines overlap more than they cross. */
const GLANCING = 0.1;

/** Two lines either cross once and clearly, or keep their distance. */
function isTidy(first: Point[], second: Point[], closest: number): boolean {
  const crossings = crossingsOf(first, second);
  if (crossings.length > 0) return crossings.length === 1 && crossings[0].sine >= GLANCING;
  return nearSegments(first, second, closest).every(
    ([a, b, c, d]) => Math.min(distanceToSegment(b, c, d), distanceToSegment(d, a, b)) > closest,
  );
}

/** A line that forks is also said to run from one branch into the other. */
function isHairpin(link: Link, links: Link[], mouths: Mouth[]): boolean {
  const sharpness = ({ ports }: Link) =>
    dot(poseOf(mouths[ports[0]]).heading, poseOf(mouths[ports[1]]).heading);
  const hasBetter = (port: number) =>
    links.some(
      (other) =>
        other.line === link.line && other.ports.includes(port) && sharpness(other) < sharpness(link) - 0.1,
    );
  return sharpness(link) >= -0.1 && link.ports.every(hasBetter);
}
