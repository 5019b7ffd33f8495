/** Estimates how much of a network's track is one road stored several times. It looks at few points, to cost no start-up time. */
import { DefaultMap } from "../core/model/collections.js";
import { angleAt, distance, minus, ORIGIN, type Point } from "../geometry/point.js";
import { distanceToSegment, lengthOf } from "../geometry/polyline.js";
import { planeAround } from "../core/model/projection.js";
import { pointAlong } from "../geometry/reshape.js";
import type { Network, Track } from "../core/model/instance.js";

const SAMPLED_TRACKS = 60;
const BESIDE_METRES = 15;
const PARALLEL_DEGREES = 20;
/** Near its ends, a track lies beside its neighbours anyway. */
const MIN_LENGTH_METRES = 150;
const WARN_ABOVE_PERCENT = 10;

export function doubledTrackWarnings({ nodes, tracks }: Network): string[] {
  const { toPoint } = planeAround(nodes.map(({ position }) => position));
  const used = tracks.filter(({ lines }) => lines.length > 0);
  const ends = used.map(({ course }) => {
    const from = toPoint(course[0]);
    const to = toPoint(course[course.length - 1]);
    return { from, to, reach: distance(from, to) / 2 + BESIDE_METRES };
  });
  const courses = new DefaultMap((track: Track) => track.course.map(toPoint));

  let [sampled, doubled] = [0, 0];
  for (let index = 0; index < used.length; index += Math.ceil(used.length / SAMPLED_TRACKS)) {
    const course = courses.of(used[index]);
    const length = lengthOf(course);
    if (length < MIN_LENGTH_METRES) continue;
    const middle = pointAlong(course, length / 2);
    const heading = minus(pointAlong(course, length / 2 + 1), middle);
    const isBeside = (point: Point, step: number, points: Point[]) =>
      step > 0 &&
      distanceToSegment(middle, points[step - 1], point) <= BESIDE_METRES &&
      Math.abs(angleAt(ORIGIN, heading, minus(point, points[step - 1])) - 90) >= 90 - PARALLEL_DEGREES;
    const runsBeside = ({ from, to, reach }: (typeof ends)[number], other: number) =>
      (middle.x - from.x) ** 2 + (middle.y - from.y) ** 2 <= 9 * reach * reach &&
      other !== index &&
      distanceToSegment(middle, from, to) <= reach &&
      courses.of(used[other]).some(isBeside);
    sampled += length;
    if (ends.some(runsBeside)) doubled += length;
  }
  const percent = Math.round((100 * doubled) / sampled);
  if (!(percent > WARN_ABOVE_PERCENT)) return [];
  return [
    `About ${percent}% of the track is doubled: it runs beside another track, and crossings between the two are not counted. --merge-distance 50 joins them.`,
  ];
}
