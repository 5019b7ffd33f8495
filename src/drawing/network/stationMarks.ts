import { type Capsule, disc } from "../../geometry/capsule.js";
import { pillAround } from "../pill.js";
import { between, distance, leftOf, moved, type Point } from "../../geometry/point.js";
import { nearestOnPolyline } from "../../geometry/polyline.js";
import type { Subject } from "../scene.js";
import { type Mouth, poseOf } from "./mouths.js";
import { type Link, offsetAt } from "./pieces.js";
import { endsAt, halfWidth, linesBetween, widestFirst } from "./plan.js";

/** In pitches. A pill thicker than this would be a blot that hides its lines. */
const THICKEST_PILL = 1.9;

/** The shapes of a station's mark, the main one first, and the stubs that run into it. */
export interface StationMark {
  shapes: Capsule[];
  stubs: Stub[];
  /** No one bundle holds all its lines. */
  isInterchange: boolean;
}

/** A bar across the widest bundle if every line passes there, else a pill, else bars that are tied together. */
export function stationMark(
  subject: Subject,
  mouths: Mouth[],
  node: number,
  centre: Point,
  links: Link[],
): StationMark {
  const { topology, style } = subject;
  if (topology.nodes[node].ports.length === 0)
    return { shapes: [disc(centre, style.markRadius)], stubs: [], isInterchange: false };
  const bars = coveringPorts(subject, node).map((port) => barAcross(subject, mouths, port));
  if (bars.length === 1) return { shapes: bars, stubs: [], isInterchange: false };
  const stubs = stubsAt(subject, mouths, node, links);
  const pill = pillAt(subject, mouths, node, links, stubs);
  if (pill.radius <= style.markRadius + THICKEST_PILL * style.pitch)
    return { shapes: [pill], stubs, isInterchange: true };
  const ties = bars.slice(1).map((bar, rank) => tieTo(bar, bars.slice(0, rank + 1)));
  return { shapes: [...bars, ...ties], stubs: [], isInterchange: true };
}

/** Few ports, wide ones first, such that each line on each track lies on one of them or runs on to one. */
function coveringPorts(subject: Subject, node: number): number[] {
  const { topology } = subject;
  const chosen: number[] = [];
  for (const port of widestFirst(subject, topology.nodes[node].ports)) {
    const covered = new Set(chosen.flatMap((other) => linesBetween(topology, port, other)));
    if (covered.size < topology.tracks[port >> 1].lines.length) chosen.push(port);
  }
  return chosen;
}

function barAcross(subject: Subject, mouths: Mouth[], port: number): Capsule {
  const { point, heading } = poseOf(mouths[port]);
  const reach = halfWidth(subject, port >> 1) - subject.style.pitch / 2;
  const [from, to] = [reach, -reach].map((offset) => moved(point, leftOf(heading), offset));
  return { from, to, radius: subject.style.markRadius };
}

function tieTo(bar: Capsule, others: Capsule[]): Capsule {
  return others
    .flatMap((other) => [other.from, other.to])
    .flatMap((to) => [bar.from, bar.to].map((from) => ({ from, to, radius: 0.55 * bar.radius })))
    .reduce((a, b) => (distance(b.from, b.to) < distance(a.from, a.to) ? b : a));
}

/** The last stretch of a line that ends at an interchange, from its mouth inwards. */
export interface Stub {
  line: number;
  port: number;
  points: Point[];
}

/** Lines that end run on towards the node until they meet another line, which keeps the pill small. */
function stubsAt(subject: Subject, mouths: Mouth[], node: number, links: Link[]): Stub[] {
  const { topology, style } = subject;
  const { ports } = topology.nodes[node];
  const stubs: Stub[] = [];
  for (const port of widestFirst(subject, ports)) {
    const { course, setback } = mouths[port];
    const obstacles = [...links, ...stubs];
    const spine = course.sample(12, setback, 0);
    const room = Math.max(0.8 * style.pitch, setback / 10);
    const isBlocked = (tip: Point) =>
      obstacles.some(({ points }) => distance(tip, nearestOnPolyline(tip, points)) < room);
    for (const line of endsAt(topology, port)) {
      const points = spine.map(({ point, heading }) =>
        moved(point, leftOf(heading), offsetAt(subject, port, line)),
      );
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
  let middle = mouths[ports[0]].course.at(0).point;
  let points: Point[] = [];
  for (let pass = 0; pass < 4; pass++) {
    points = [...tips, ...links.map((link) => nearestOnPolyline(middle, link.points))];
    middle = points.reduce((mean, point, index) => between(mean, point, 1 / (index + 1)));
  }
  const axes = widestFirst(subject, ports).map((port) => leftOf(poseOf(mouths[port]).heading));
  return pillAround(points, axes, subject.style.markRadius);
}
