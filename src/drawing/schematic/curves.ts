/** Strokes are polylines. Where they stand for a curve, their points also carry its tangent. */
import {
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
} from "../../geometry/point.js";
import { tangentAt } from "../../geometry/polyline.js";
import { coordinates } from "../svg/xml.js";

interface CurvePoint extends Point {
  /** Either way along the curve. */
  tangent?: Point;
}

/** In radians: the most that an arc turns from one point to the next. */
const ARC_STEP = Math.PI / 11.9;
const SWERVE_STEPS = 12;

export const turnOf = (from: Point, to: Point): number => Math.atan2(cross(from, to), dot(from, to));

/** How far before a corner an arc of this radius begins. */
export const tangentLength = (radius: number, turn: number): number => radius * Math.tan(Math.abs(turn) / 2);

/** Where two straight lines meet. They must not be parallel. */
export function meetingOf(first: Point, heading: Point, second: Point, onward: Point): Point {
  return moved(first, heading, cross(minus(second, first), onward) / cross(heading, onward));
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
    return { ...moved(centre, leftOf(tangent), radius), tangent };
  });
}

/** From one lane to another that runs the same way. */
export function swerve(from: Point, to: Point, heading: Point): CurvePoint[] {
  const [ahead, aside] = [dot(minus(to, from), heading), dot(minus(to, from), leftOf(heading))];
  if (Math.abs(aside) < 1e-3) return [from, to];
  return Array.from({ length: SWERVE_STEPS + 1 }, (_, step) => {
    const share = step / SWERVE_STEPS;
    const slope = moved(times(heading, ahead), leftOf(heading), 6 * share * (1 - share) * aside);
    const point = moved(moved(from, heading, ahead * share), leftOf(heading), aside * ease(share));
    return { ...point, tangent: headingOf({ x: 0, y: 0 }, slope) };
  });
}

/** A densely sampled curve, with its tangents. */
export function withTangents(points: Point[]): CurvePoint[] {
  return points.map((point, index) => ({
    ...point,
    tangent: tangentAt(points[Math.max(0, index - 1)], point, points[Math.min(points.length - 1, index + 1)]),
  }));
}

/** In pixels: what is this close to straight is drawn straight. */
const FLAT = 0.02;

/** Path data with one command for each straight run, however many tracks it follows. */
export function pathOf(points: CurvePoint[]): string {
  let path = `M${coordinates(points[0])}`;
  let [start, at] = [points[0], points[0]];
  const endRun = () => {
    if (distance(start, at) > FLAT) path += `L${coordinates(at)}`;
    start = at;
  };
  for (const next of points) {
    const length = distance(at, next);
    const chord = headingOf(at, next);
    const [leaving, arriving] = [at.tangent, next.tangent];
    if (length < FLAT) {
      at = next;
      continue;
    }
    if (
      leaving &&
      arriving &&
      length * (Math.abs(cross(leaving, chord)) + Math.abs(cross(arriving, chord))) > FLAT
    ) {
      endRun();
      const handle = (tangent: Point) => times(tangent, (Math.sign(dot(tangent, chord)) * length * 1.01) / 3);
      path += `C${[moved(at, handle(leaving)), minus(next, handle(arriving)), next].map(coordinates).join(" ")}`;
      start = next;
    } else if (
      Math.abs(cross(headingOf(start, next), minus(at, start))) > FLAT ||
      dot(minus(at, start), chord) < 0
    )
      endRun();
    at = next;
  }
  endRun();
  return path;
}
