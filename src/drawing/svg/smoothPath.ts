import { distance, distanceToSegment, dot, moved, type Point } from "../../geometry/point.js";
import { type Cubic, mileposts, pointOnCubic, tangentAt } from "../../geometry/polyline.js";
import { coordinates } from "./xml.js";

/**
 * Path data of few cubics that stay within `tolerance` of a densely sampled curve. Each cubic takes its
 * tangents from the samples, and is grown for as long as it fits.
 */
export function smoothPath(samples: Point[], tolerance: number): string {
  const points = [samples[0]];
  for (const point of samples) if (distance(point, points[points.length - 1]) > tolerance) points.push(point);
  const last = points.length - 1;
  const posts = mileposts(points);
  const headings = points.map((point, index) =>
    tangentAt(points[Math.max(0, index - 1)], point, points[Math.min(last, index + 1)]),
  );

  function cubicOver(start: number, end: number): Cubic {
    const cosine = dot(headings[start], headings[end]);
    const handle = ((posts[end] - posts[start]) / 3) * (1 + 0.05 * (1 - cosine));
    const [from, to] = [points[start], points[end]];
    return [from, moved(from, headings[start], handle), moved(to, headings[end], -handle), to];
  }

  function fits(start: number, end: number): boolean {
    const cubic = cubicOver(start, end);
    for (let index = start + 1; index < end; index++) {
      const onCubic = pointOnCubic(cubic, (posts[index] - posts[start]) / (posts[end] - posts[start]));
      const isAhead = dot(headings[index], onCubic) > dot(headings[index], points[index]);
      if (distanceToSegment(onCubic, points[index], points[isAhead ? index + 1 : index - 1]) > tolerance)
        return false;
    }
    return true;
  }

  let path = `M${coordinates(points[0])}`;
  for (let start = 0; start < last;) {
    let span = 1;
    while (start + span < last && fits(start, Math.min(last, start + Math.ceil(1.5 * span)))) {
      span = Math.min(last - start, Math.ceil(1.5 * span));
    }
    path += `C${cubicOver(start, start + span)
      .slice(1)
      .map(coordinates)
      .join(" ")}`;
    start += span;
  }
  return path;
}
