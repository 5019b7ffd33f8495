/** Every stroke is made of lanes, which follow a track between its mouths, and links, which join two mouths. */
import {
  clamp,
  cross,
  distance,
  dot,
  ease,
  headingOf,
  leftOf,
  minus,
  moved,
  type Point,
  times,
} from "../geometry/point.js";
import { type Cubic, pointOnCubic, type Pose } from "../geometry/polyline.js";
import type { Subject } from "../scene.js";
import { type Mouth, poseOf } from "./mouths.js";
import { halfWidth, linesBetween } from "./plan.js";

export interface Link {
  line: number;
  ports: [number, number];
  /** From the first port's mouth to the second's. */
  points: Point[];
}

export interface Pieces {
  /** By track and line, from the `from` mouth to the `to` mouth. */
  lanes: Map<number, Point[]>[];
  /** By node. */
  links: Link[][];
}

const MOST_STEPS = 400;

export function piecesOf(subject: Subject, fixedMouths: Mouth[], isThrough: boolean[]): Pieces {
  const { topology, orders, style } = subject;
  // How far each line lies to the left of its track's middle, looking away from the node.
  const offsets = orders.map((order, port) => {
    const leftwards = port & 1 ? -style.pitch : style.pitch;
    return new Map(order.map((line, place) => [line, ((order.length - 1) / 2 - place) * leftwards]));
  });
  const offsetAt = (port: number, line: number) => offsets[port].get(line) ?? 0;
  const stepsFor = (length: number) => clamp(Math.ceil((2 * length) / style.pitch), 8, MOST_STEPS);
  const mouths = fixedMouths.map((mouth) => ({ ...mouth }));

  /** Lines pass a through node's mark in the wider track's lanes, and change lanes on the narrower one. */
  function throughLinks(ports: number[]): Link[] {
    const [wide, narrow] = widestFirst(subject, ports);
    const lines = orders[narrow];
    const shift = lines.reduce(
      (most, line) => Math.max(most, Math.abs(offsetAt(wide, line) + offsetAt(narrow, line))),
      0,
    );
    const { course } = mouths[narrow];
    const room = (course.length - fixedMouths[narrow ^ 1].setback) * 0.48;
    const setback = shift < 1e-6 ? 0 : Math.min(room, 4 * style.pitch + 1.5 * shift);
    mouths[narrow].setback = setback;
    const spine = course.sample(setback === 0 ? 1 : stepsFor(setback), 0, setback);
    return lines.map((line) => ({
      line,
      ports: [wide, narrow],
      points: beside(spine, -offsetAt(wide, line), offsetAt(narrow, line)),
    }));
  }

  /** The lines between two mouths follow one spine, so they stay parallel or cross just once. */
  function junctionLinks(port: number, other: number): Link[] {
    const lines = linesBetween(topology, port, other);
    if (lines.length === 0) return [];
    const [start, end] = [port, other].map((at) => {
      const all = lines.map((line) => offsetAt(at, line));
      const middle = (Math.min(...all) + Math.max(...all)) / 2;
      const { point, heading } = poseOf(mouths[at]);
      return { middle, point: moved(point, leftOf(heading), middle), heading };
    });
    const spine = spineBetween(
      { point: start.point, heading: times(start.heading, -1) },
      end,
      2 * stepsFor(distance(start.point, end.point) / 1.5),
    );
    return lines.map((line) => ({
      line,
      ports: [port, other],
      points: beside(spine, start.middle - offsetAt(port, line), offsetAt(other, line) - end.middle),
    }));
  }

  const links = topology.nodes.map(({ ports }, node) =>
    isThrough[node]
      ? throughLinks(ports)
      : ports.flatMap((port, rank) => ports.slice(rank + 1).flatMap((other) => junctionLinks(port, other))),
  );
  const lanes = topology.tracks.map(({ lines }, track) => {
    const { course, setback } = mouths[2 * track];
    const end = course.length - mouths[2 * track + 1].setback;
    const spine = course.sample(stepsFor(end - setback), setback, end);
    return new Map(
      lines.map((line) => [line, beside(spine, offsetAt(2 * track, line), -offsetAt(2 * track + 1, line))]),
    );
  });
  return { lanes, links };
}

export function widestFirst(subject: Subject, ports: number[]): number[] {
  return ports.toSorted((a, b) => halfWidth(subject, b >> 1) - halfWidth(subject, a >> 1));
}

/** A curve to the left of a spine, at a distance that eases from one value to another. */
function beside(spine: Pose[], first: number, last: number): Point[] {
  return spine.map(({ point, heading }, step) =>
    moved(point, leftOf(heading), first + (last - first) * ease(step / (spine.length - 1))),
  );
}

/** A cubic that is close to a circular arc where the two poses allow one. */
function spineBetween(start: Pose, end: Pose, steps: number): Pose[] {
  const chord = minus(end.point, start.point);
  const length = distance(start.point, end.point);
  const turn = Math.acos(clamp(dot(start.heading, end.heading), -1, 1));
  const circular = length / (3 * Math.cos(turn / 4) ** 2);
  // Where the two tangents meet ahead, handles that stop short of that corner keep the curve from swinging out.
  const sine = cross(start.heading, end.heading);
  const toCorner = [cross(chord, end.heading) / sine, cross(start.heading, chord) / sine];
  const hasCorner = turn > 0.2 && toCorner.every((reach) => reach > 0);
  const roundness = (4 / 3) * (Math.tan(turn / 4) / Math.tan(turn / 2));
  const [leaving, arriving] = toCorner.map((reach) =>
    hasCorner ? clamp(roundness * reach, 0.6 * circular, 1.4 * circular) : 1.15 * circular,
  );
  const cubic: Cubic = [
    start.point,
    moved(start.point, start.heading, leaving),
    moved(end.point, end.heading, -arriving),
    end.point,
  ];
  return Array.from({ length: steps + 1 }, (_, step) => {
    if (step === 0 || step === steps) return step === 0 ? start : end;
    const t = step / steps;
    return {
      point: pointOnCubic(cubic, t),
      heading: headingOf(pointOnCubic(cubic, t - 1e-3), pointOnCubic(cubic, t + 1e-3)),
    };
  });
}
