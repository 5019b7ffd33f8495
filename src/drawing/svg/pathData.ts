import { cross, distance, dot, headingOf, minus, moved, type Point, times } from "../../geometry/point.js";
import {
  type Cubic,
  type CurvePoint,
  distanceToSegment,
  mileposts,
  pointOnCubic,
} from "../../geometry/polyline.js";
import { coordinates } from "./xml.js";

/** In pixels: what is this close to straight is drawn straight. */
const FLAT = 0.02;
/** In tolerances. A longer straight piece is never part of a curve. */
const LONGEST_PIECE_IN_CURVE = 80;

/**
 * Path data of few commands for a sampled curve: one for each straight run, however many tracks it follows, and cubic
 * Hermite curves between them, each grown for as long as it stays within `tolerance` of the samples.
 */
export function pathData(samples: CurvePoint[], tolerance: number): string {
  const points = [samples[0]];
  for (const point of samples) if (distance(point, points[points.length - 1]) > FLAT) points.push(point);
  const last = points.length - 1;
  const posts = mileposts(points);

  /** A sample's tangent may point either way, and a corner has none. */
  function headingAt(index: number, neighbour: number): Point {
    const chord = headingOf(points[Math.min(index, neighbour)], points[Math.max(index, neighbour)]);
    const { tangent = chord } = points[index];
    return dot(tangent, chord) < 0 ? times(tangent, -1) : tangent;
  }
  const isStraight = points.slice(1).map((to, index) => {
    const from = points[index];
    if (!from.tangent || !to.tangent) return true;
    const chord = minus(to, from);
    return Math.abs(cross(from.tangent, chord)) + Math.abs(cross(to.tangent, chord)) < FLAT;
  });

  function cubicOver(start: number, end: number): Cubic {
    const [leaving, arriving] = [headingAt(start, start + 1), headingAt(end, end - 1)];
    const handle = ((posts[end] - posts[start]) / 3) * (1 + 0.05 * (1 - dot(leaving, arriving)));
    return [
      points[start],
      moved(points[start], leaving, handle),
      moved(points[end], arriving, -handle),
      points[end],
    ];
  }

  function fitsLine(start: number, end: number): boolean {
    for (let index = start; index < end; index++)
      if (!isStraight[index] || distanceToSegment(points[index], points[start], points[end]) > FLAT)
        return false;
    return true;
  }

  function fitsCubic(start: number, end: number): boolean {
    const cubic = cubicOver(start, end);
    for (let index = start; index < end; index++) {
      if (isStraight[index] && posts[index + 1] - posts[index] > LONGEST_PIECE_IN_CURVE * tolerance)
        return false;
      const onCubic = pointOnCubic(cubic, (posts[index] - posts[start]) / (posts[end] - posts[start]));
      const isNear = (other: number) => distanceToSegment(onCubic, points[index], points[other]) <= tolerance;
      if (!isNear(index + 1) && !isNear(index - 1)) return false;
    }
    return true;
  }

  /** Gallops ahead, and then closes in on the furthest sample up to which a shape fits. */
  function reachOf(start: number, fits: typeof fitsLine): number {
    let [end, stride] = [start + 1, 1];
    for (; end + stride <= last && fits(start, end + stride); stride *= 2) end += stride;
    for (stride >>= 1; stride > 0; stride >>= 1)
      if (end + stride <= last && fits(start, end + stride)) end += stride;
    return end;
  }

  let path = `M${coordinates(points[0])}`;
  for (let start = 0, end; start < last; start = end) {
    end = reachOf(start, isStraight[start] ? fitsLine : fitsCubic);
    path += isStraight[start]
      ? `L${coordinates(points[end])}`
      : `C${cubicOver(start, end).slice(1).map(coordinates).join(" ")}`;
  }
  return path;
}
