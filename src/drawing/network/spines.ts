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
} from "../../geometry/point.js";
import { type Cubic, pointOnCubic, type Pose } from "../../geometry/polyline.js";
import type { Style } from "../style.js";

const MOST_STEPS = 400;

/** Into how many steps a curve of some length is cut. */
export const stepsFor = (length: number, { pitch }: Style): number =>
  clamp(Math.ceil((1.5 * length) / pitch), 6, MOST_STEPS);

/** A curve to the left of a spine, at a distance that eases from one value to another. */
export function beside(spine: Pose[], first: number, last: number): Point[] {
  return spine.map(({ point, heading }, step) =>
    moved(point, leftOf(heading), first + (last - first) * ease(step / (spine.length - 1))),
  );
}

/** A cubic that is close to a circular arc where the two poses allow one. */
export function spineBetween(start: Pose, end: Pose, steps: number): Pose[] {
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
