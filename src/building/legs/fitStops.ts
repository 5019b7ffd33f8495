/**
 * Finds where along its course a run makes each stop. Each stop's nearest point would not do, as a loop passes a
 * place twice: a dynamic program picks the nearest points that are in running order, in O(stops × segments).
 */
import { between, distance, type Point } from "../../geometry/point.js";
import { distanceToSegment, mileposts, nearestShare } from "../../geometry/polyline.js";

/** A stop farther than this from the course is not on it. */
export const MAX_OFFSET_METRES = 400;
const MAX_TABLE_CELLS = 50_000_000;

/**
 * Gives the course, reversed if that is how the run takes it, and each stop's distance along that. A stop that the
 * course does not pass has none.
 */
export function fitStops(course: Point[], stops: Point[]) {
  if (stops.length === 0 || course.length * stops.length > MAX_TABLE_CELLS)
    return { course, places: stops.map(() => undefined) };
  const forwards = fitInOrder(course, stops);
  // Some feeds have one shape for both directions.
  if (forwards.offsets <= (stops.length * MAX_OFFSET_METRES) / 8) return forwards;
  const backwards = fitInOrder(course.toReversed(), stops);
  return backwards.offsets < forwards.offsets ? backwards : forwards;
}

function fitInOrder(course: Point[], stops: Point[]) {
  const segments = course.length - 1;
  const offsetAt = (stop: Point, segment: number, share: number) =>
    Math.min(MAX_OFFSET_METRES, distance(stop, between(course[segment], course[segment + 1], share)));

  // With the latest stop on each segment: the least sum of offsets, and where on the segment it lies.
  const sums = new Float64Array(segments);
  const shares = new Float64Array(segments);
  const previousSegments = stops.map((stop) => {
    const previous = new Int32Array(segments);
    let bestBefore = -1;
    let sumBefore = Infinity;
    for (let segment = 0; segment < segments; segment++) {
      const sum = sums[segment];
      const free = Math.min(MAX_OFFSET_METRES, distanceToSegment(stop, course[segment], course[segment + 1]));
      const share = free < MAX_OFFSET_METRES ? nearestShare(stop, course[segment], course[segment + 1]) : 0;
      const isInOrder = free === MAX_OFFSET_METRES || share >= shares[segment];
      const staying = sum + (isInOrder ? free : offsetAt(stop, segment, shares[segment]));
      const stays = staying < sumBefore + free;
      previous[segment] = stays ? segment : bestBefore;
      sums[segment] = stays ? staying : sumBefore + free;
      shares[segment] = stays ? Math.max(share, shares[segment]) : share;
      if (sum < sumBefore) {
        bestBefore = segment;
        sumBefore = sum;
      }
    }
    return previous;
  });

  const offsets = sums.reduce((least, sum) => Math.min(least, sum));
  const chosen = [sums.indexOf(offsets)];
  for (let index = stops.length - 1; index > 0; index--)
    chosen.push(previousSegments[index][chosen[chosen.length - 1]]);
  const posts = mileposts(course);
  let passed = 0;
  const places = chosen.reverse().map((segment, index) => {
    const share = nearestShare(stops[index], course[segment], course[segment + 1]);
    if (offsetAt(stops[index], segment, share) >= MAX_OFFSET_METRES) return undefined;
    return (passed = Math.max(passed, posts[segment] + share * (posts[segment + 1] - posts[segment])));
  });
  return { course, places, offsets };
}
