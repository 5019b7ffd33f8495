/**
 * Cuts a run's shape at its stations. Each station's nearest point would not do, as a loop passes a place
 * twice: a dynamic program picks the nearest points that are in running order, in O(stations × segments).
 */
import { between, distance, lengthOf, nearestShare, simplify, type Point } from "./plane.js";

// A station farther than this from the shape is not on it.
const MAX_OFFSET_METRES = 400;
const SIMPLIFY_METRES = 2;
const MAX_TABLE_CELLS = 50_000_000;

interface Spot {
  segment: number;
  share: number;
  offset: number;
}

/** For each hop, its piece of the shape; undefined where the shape does not fit the stations. */
export function cutShape(given: Point[], stations: Point[]): (Point[] | undefined)[] {
  let shape = simplify(given, SIMPLIFY_METRES);
  if (shape.length < 2 || shape.length * stations.length > MAX_TABLE_CELLS) return [];
  let spots = fit(shape, stations);
  // Some feeds have one shape for both directions.
  if (totalOffset(spots) > (stations.length * MAX_OFFSET_METRES) / 4) {
    const backwards = fit(shape.toReversed(), stations);
    if (totalOffset(backwards) < totalOffset(spots)) [shape, spots] = [shape.toReversed(), backwards];
  }
  const pointOf = ({ segment, share }: Spot) => between(shape[segment], shape[segment + 1], share);
  return spots.slice(1).map((end, hop) => {
    const start = spots[hop];
    if (Math.max(start.offset, end.offset) >= MAX_OFFSET_METRES) return undefined;
    const piece = [pointOf(start), ...shape.slice(start.segment + 1, end.segment + 1), pointOf(end)];
    return 2 * lengthOf(piece) > distance(stations[hop], stations[hop + 1]) ? piece : undefined;
  });
}

const totalOffset = (spots: Spot[]): number => spots.reduce((sum, { offset }) => sum + offset, 0);

function fit(shape: Point[], stations: Point[]): Spot[] {
  const segments = shape.length - 1;
  const spotOn = (segment: number, station: Point, earliest: number): Spot => {
    const [a, b] = [shape[segment], shape[segment + 1]];
    const share = Math.max(earliest, nearestShare(a, b, station));
    const offset = distance(station, between(a, b, share));
    return offset < MAX_OFFSET_METRES
      ? { segment, share, offset }
      : { segment, share: earliest, offset: MAX_OFFSET_METRES };
  };

  // With the latest station on each segment: the least sum of offsets, and where on the segment it lies.
  const sums = new Float64Array(segments);
  const shares = new Float64Array(segments);
  const previousSegments = stations.map((station) => {
    const previous = new Int32Array(segments);
    let bestBefore = -1;
    let sumBefore = Infinity;
    for (let segment = 0; segment < segments; segment++) {
      const sum = sums[segment];
      const free = spotOn(segment, station, 0);
      const staying = free.share >= shares[segment] ? free : spotOn(segment, station, shares[segment]);
      const stays = sum + staying.offset < sumBefore + free.offset;
      previous[segment] = stays ? segment : bestBefore;
      sums[segment] = stays ? sum + staying.offset : sumBefore + free.offset;
      shares[segment] = stays ? staying.share : free.share;
      if (sum < sumBefore) [bestBefore, sumBefore] = [segment, sum];
    }
    return previous;
  });

  const chosen = [sums.indexOf(sums.reduce((least, sum) => Math.min(least, sum)))];
  for (let index = stations.length - 1; index > 0; index--)
    chosen.push(previousSegments[index][chosen[chosen.length - 1]]);
  let last: Spot | undefined;
  return chosen.reverse().map((segment, index) => {
    last = spotOn(segment, stations[index], last?.segment === segment ? last.share : 0);
    return last;
  });
}
