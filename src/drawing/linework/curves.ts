/** The two shapes in which a line turns: circular arcs and cubic Bézier curves, both as points with their headings. */
import { clamp } from "../../core/model/numbers.js";
import {
  cross,
  distance,
  dot,
  headingOf,
  leftOf,
  minus,
  moved,
  type Point,
  times,
} from "../../geometry/point.js";
import { beside, type Cubic, type CurvePoint, pointOnCubic, type Pose } from "../../geometry/polyline.js";
import type { Style } from "../style.js";

/** In radians: the most that an arc turns from one point to the next. */
const ARC_STEP = Math.PI / 11.9;
/** Into how many steps a cubic, or a change of lanes, is cut. */
export const CURVE_STEPS = 12;

/** In radians, positive to the right. */
export const turnOf = (from: Point, to: Point): number => Math.atan2(cross(from, to), dot(from, to));

/** Whether two headings away from a node make one straight line. */
export const areInLine = (a: Point, b: Point): boolean => dot(a, b) < -0.9999;

/** How far before a corner the arc begins, for a line that lies `outwards` of the innermost of its bundle. */
export function arcReach({ pitch }: Style, turn: number, outwards: number): number {
  // A slight bend needs a wider arc to look as round.
  const innerRadius = pitch * (Math.abs(turn) < 1 ? 3 : Math.abs(turn) < 2 ? 1.7 : 0.8);
  return (innerRadius + outwards) * Math.tan(Math.abs(turn) / 2);
}

/** The least length in which lines step aside by some distance, and the length that looks best. */
export const swerveLength = ({ pitch }: Style, aside: number): number => 2 * pitch + 1.3 * aside;
export const gentleSwerveLength = (style: Style, aside: number): number => 1.6 * swerveLength(style, aside);

/** How far ahead of `start` and behind `end` their two straight lines meet. They must not be parallel. */
export function distancesToCorner(start: Pose, end: Pose): [number, number] {
  const chord = minus(end.point, start.point);
  const sine = cross(start.heading, end.heading);
  return [cross(chord, end.heading) / sine, cross(start.heading, chord) / sine];
}

/** The arc that rounds a corner, beginning `reach` before it. */
export function arcAt(corner: Point, heading: Point, onward: Point, reach: number): CurvePoint[] {
  const turn = turnOf(heading, onward);
  const radius = reach / Math.tan(turn / 2);
  const centre = moved(moved(corner, heading, -reach), leftOf(heading), -radius);
  const steps = Math.ceil(Math.abs(turn) / ARC_STEP);
  return Array.from({ length: steps + 1 }, (_, step) => {
    const angle = (turn * step) / steps;
    const tangent = moved(times(heading, Math.cos(angle)), leftOf(heading), -Math.sin(angle));
    return beside({ point: centre, heading: tangent }, radius);
  });
}

/** A cubic that is close to a circular arc where the two poses allow one. With less `slack`, it nears its chord. */
export function curveBetween(start: Pose, end: Pose, slack = 1, steps = CURVE_STEPS): CurvePoint[] {
  const length = distance(start.point, end.point);
  const turn = Math.abs(turnOf(start.heading, end.heading));
  const aside = Math.abs(cross(start.heading, minus(end.point, start.point)));
  if (aside + turn * length < 1e-3) return [beside(start, 0), beside(end, 0)];
  if (slack === 0) return [start.point, end.point];

  const circular = length / (3 * Math.cos(turn / 4) ** 2);
  // Where the two tangents meet ahead, handles that stop short of that corner keep the curve from swinging out.
  const toCorner = distancesToCorner(start, end);
  const hasCorner = turn > 0.2 && toCorner.every((reach) => reach > 0);
  const roundness = (4 / 3) * (Math.tan(turn / 4) / Math.tan(turn / 2));
  const [leaving, arriving] = toCorner.map((reach) =>
    hasCorner ? clamp(roundness * reach, 0.6 * circular, 1.4 * circular) : circular,
  );
  const cubic: Cubic = [
    start.point,
    moved(start.point, start.heading, slack * leaving),
    moved(end.point, end.heading, -slack * arriving),
    end.point,
  ];
  return Array.from({ length: steps + 1 }, (_, step) => {
    const [before, point, after] = [-1e-4, 0, 1e-4].map((more) => pointOnCubic(cubic, step / steps + more));
    return beside({ point, heading: headingOf(before, after) }, 0);
  });
}
