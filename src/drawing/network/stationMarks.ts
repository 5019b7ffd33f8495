import { type Capsule, disc } from "../geometry/capsule.js";
import {
  between,
  cross,
  distance,
  dot,
  headingOf,
  leftOf,
  minus,
  moved,
  type Point,
} from "../geometry/point.js";
import { nearestOnPolyline } from "../geometry/polyline.js";
import type { Subject } from "../scene.js";
import { type Mouth, poseOf } from "./mouths.js";
import { type Pieces, widestFirst } from "./pieces.js";
import { halfWidth, linesBetween } from "./plan.js";

/** The lines that end at a port. */
export function endsAt(subject: Subject, ports: number[], port: number): number[] {
  const { topology } = subject;
  const passing = new Set(
    ports.flatMap((other) => (other === port ? [] : linesBetween(topology, port, other))),
  );
  return topology.tracks[port >> 1].lines.filter((line) => !passing.has(line));
}

/** The segment from the leftmost line of a mouth to the rightmost. */
export function acrossMouth(subject: Subject, mouths: Mouth[], port: number): Capsule {
  const { point, heading } = poseOf(mouths[port]);
  const reach = halfWidth(subject, port >> 1) - subject.style.pitch / 2;
  const [from, to] = [reach, -reach].map((offset) => moved(point, leftOf(heading), offset));
  return { from, to, radius: subject.style.markRadius };
}

/** A bar across one mouth, if every line of the station passes there. It is the same in every layout. */
export function barAt(subject: Subject, mouths: Mouth[], node: number): Capsule | undefined {
  const { topology } = subject;
  const { ports } = topology.nodes[node];
  if (ports.length === 0) return undefined;
  const [widest, ...others] = widestFirst(subject, ports);
  const feedsWidest = (port: number) =>
    linesBetween(topology, port, widest).length === topology.tracks[port >> 1].lines.length;
  return others.every(feedsWidest) ? acrossMouth(subject, mouths, widest) : undefined;
}

/**
 * The smallest pill that touches every line of an interchange. To keep it small, the lanes of lines that end
 * there are first drawn on towards the centre, until they meet another line.
 */
export function pillAt(
  subject: Subject,
  mouths: Mouth[],
  pieces: Pieces,
  node: number,
  centre: Point,
): Capsule {
  const { topology, style } = subject;
  const { ports } = topology.nodes[node];
  if (ports.length === 0) return disc(centre, style.markRadius);
  const links = pieces.links[node];
  const strokes = links.map(({ points }) => points);
  const tips: Point[] = [];
  for (const port of widestFirst(subject, ports)) {
    const { course, setback } = mouths[port];
    const extensions = endsAt(subject, ports, port).map((line) => {
      const lane = pieces.lanes[port >> 1].get(line) ?? [];
      const mouth = poseOf(mouths[port]);
      const start = lane[port & 1 ? lane.length - 1 : 0];
      const offset = dot(minus(start, mouth.point), leftOf(mouth.heading));
      const extension = [start];
      for (const { point, heading } of course.sample(12, setback, 0).slice(1)) {
        const tip = moved(point, leftOf(heading), offset);
        const room = Math.max(0.8 * style.pitch, setback / 10);
        if (strokes.some((points) => distance(tip, nearestOnPolyline(tip, points)) < room)) break;
        extension.push(tip);
      }
      if (port & 1) lane.push(...extension);
      else lane.unshift(...extension.toReversed());
      tips.push(extension[extension.length - 1]);
      return extension;
    });
    strokes.push(...extensions);
  }

  // The pill may sit off the node: each pass draws it towards where the lines really come together.
  let middle = centre;
  let points: Point[] = [];
  for (let pass = 0; pass < 3; pass++) {
    points = [...tips, ...links.map((link) => nearestOnPolyline(middle, link.points))];
    middle = points.reduce((mean, point, index) => between(mean, point, 1 / (index + 1)));
  }
  const axes = ports.flatMap((port) => leftOf(poseOf(mouths[port]).heading));
  const farthest = (from: Point) => points.reduce((a, b) => (distance(from, b) > distance(from, a) ? b : a));
  axes.push(headingOf(farthest(middle), farthest(farthest(middle))));
  const pills = axes.map((axis) => pillAlong(axis, middle, points, style.markRadius));
  return pills.reduce((best, pill) => (areaOf(pill) < 0.9 * areaOf(best) ? pill : best));
}

const areaOf = ({ from, to, radius }: Capsule) => radius * (2 * distance(from, to) + Math.PI * radius);

function pillAlong(axis: Point, origin: Point, points: Point[], padding: number): Capsule {
  const sideways = points.map((point) => cross(minus(point, origin), axis));
  const [right, left] = [Math.min(...sideways), Math.max(...sideways)];
  const thickness = (left - right) / 2;
  let [start, end] = [Infinity, -Infinity];
  points.forEach((point, index) => {
    const along = dot(minus(point, origin), axis);
    const slack = Math.sqrt(Math.max(0, thickness ** 2 - (sideways[index] - (left + right) / 2) ** 2));
    [start, end] = [Math.min(start, along + slack), Math.max(end, along - slack)];
  });
  if (start > end) start = end = (start + end) / 2;
  const base = moved(origin, leftOf(axis), (left + right) / 2);
  return { from: moved(base, axis, start), to: moved(base, axis, end), radius: thickness + padding };
}
