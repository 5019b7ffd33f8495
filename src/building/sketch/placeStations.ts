/**
 * Positions for a network that has none. A stress layout looks best, and is taken if no tracks cross in it and no
 * order of the tracks around the stations is found that forces fewer lines to cross. Otherwise a drawing of the best
 * planar order, which is sure to have no crossing tracks, is pulled as near to a stress layout as it will go.
 */
import { clamp, minBy } from "../../core/model/numbers.js";
import RBush from "rbush";
import { boxOfPoints } from "../../geometry/capsule.js";
import { centreOf, moved, type Point } from "../../geometry/point.js";
import { groupBy } from "../../core/model/collections.js";
import { shuffled, seededRandom } from "../../core/solvers/random.js";
import { distanceToSegment, segmentIntersection } from "../../geometry/polyline.js";
import type { SketchedPath } from "../runs.js";
import {
  forcedCrossings,
  improveRotations,
  roomyRotations,
  rotationsOf,
  sharedStretches,
} from "./rotations.js";
import { planarRotations } from "./planarity.js";
import { hopsFrom, StressLayout } from "./stressLayout.js";
import { drawPlanar } from "./triangulation.js";

/** In hops: a track that passes a station more closely than `TOUCH` seems to call there. */
const [TOUCH, GAP_BETWEEN_PARTS] = [0.15, 2];
/** Layouts that are tried, and sweeps over a planar drawing: a budget shared out over the vertices, within bounds. */
const TRIES = { budget: 2000, least: 1, most: 12 };
const SWEEPS = { budget: 200_000, least: 20, most: 600 };

const within = ({ budget, least, most }: typeof TRIES, size: number) =>
  clamp(Math.floor(budget / size), least, most);

/** Neighbours lie about 1 apart. Every vertex needs a neighbour. Tracks cross only if `mustCross`. */
export function placeStations(neighbours: number[][], paths: SketchedPath[] = []) {
  const pathsFrom = groupBy(paths, ({ stations }) => stations[0]);
  const points: (Point | undefined)[] = neighbours.map(() => undefined);
  const rowWidth = 2 * Math.sqrt(neighbours.length);
  let [left, top, bottom, mustCross] = [0, 0, 0, false];
  neighbours.forEach((_, start) => {
    if (points[start]) return;
    const members = [...hopsFrom(neighbours, start).keys()];
    const local = new Map(members.map((vertex, index) => [vertex, index]));
    const renumbered = (vertices: number[]) => vertices.map((vertex) => local.get(vertex) ?? 0);
    const part = placeComponent(
      members.map((vertex) => renumbered(neighbours[vertex])),
      members
        .flatMap((vertex) => pathsFrom.get(vertex) ?? [])
        .map(({ line, stations }) => ({ line, stations: renumbered(stations) })),
      neighbours.length,
    );
    mustCross ||= part.mustCross;
    // Parts that nothing joins stand side by side, in rows.
    if (left > rowWidth) [left, top] = [0, bottom + GAP_BETWEEN_PARTS];
    const corner = { x: left, y: top };
    lyingFlat(part.points).forEach((point, index) => {
      const placed = (points[members[index]] = moved(point, corner));
      [left, bottom] = [Math.max(left, placed.x + GAP_BETWEEN_PARTS), Math.max(bottom, placed.y)];
    });
  });
  return { points: points as Point[], mustCross };
}

function placeComponent(neighbours: number[][], paths: SketchedPath[], totalSize: number) {
  const stress = new StressLayout(neighbours);
  const stretches = sharedStretches(paths);
  const random = seededRandom(1);
  const tries = within(TRIES, totalSize);
  const rate = (points: Point[]) => ({
    points,
    clashes: countClashes(neighbours, points),
    crossings: forcedCrossings(rotationsOf(neighbours, points), stretches),
  });
  let best = rate(stress.layOut(random));
  const isIdeal = () => best.clashes + best.crossings === 0;
  for (let tried = 1; tried < tries && !isIdeal(); tried++) {
    const rated = rate(stress.layOut(random));
    if ((rated.clashes - best.clashes || rated.crossings - best.crossings) < 0) best = rated;
  }
  if (isIdeal()) return { points: best.points, mustCross: false };

  const planar = planarRotations(neighbours);
  if (!planar) return { points: best.points, mustCross: true };
  const first = best.clashes === 0 ? rotationsOf(neighbours, best.points) : roomyRotations(planar);
  // The search cannot flip a part of a block, but the planarity test does if it meets the tracks in another order.
  const others = Array.from({ length: stretches.length > 0 ? tries - 1 : 0 }, () =>
    roomyRotations(planarRotations(neighbours.map((around) => shuffled(random, around))) ?? planar),
  );
  const improved = [first, ...others].map((start) => improveRotations(start, stretches, random));
  const rotations = minBy(improved, (one) => forcedCrossings(one, stretches));
  if (best.clashes > 0 || forcedCrossings(rotations, stretches) < best.crossings) {
    const drawn = drawPlanar(rotations, stress, within(SWEEPS, totalSize));
    // Fewer crossings are not worth tracks that touch.
    if (best.clashes > 0 || countClashes(neighbours, drawn) === 0) return { points: drawn, mustCross: false };
  }
  return { points: best.points, mustCross: false };
}

/** Pairs of tracks that cross or nearly touch. It counts no further than there are tracks. */
function countClashes(neighbours: number[][], points: Point[]): number {
  const tracks = neighbours
    .flatMap((around, from) => around.filter((to) => from < to).map((to) => [points[from], points[to]]))
    .map(([a, b]) => ({ a, b, ...boxOfPoints([a, b], TOUCH / 2) }));
  const tree = new RBush<(typeof tracks)[number]>().load(tracks);
  let clashes = 0;
  for (const track of tracks) {
    const { a, b } = track;
    for (const other of tree.search(track)) {
      const ends = [other.a, other.b].filter((end) => end !== a && end !== b);
      const crosses = ends.length === 2 && segmentIntersection(a, b, other.a, other.b);
      if (crosses || ends.some((end) => distanceToSegment(end, a, b) < TOUCH)) clashes++;
    }
    if (clashes > tracks.length) break;
  }
  return clashes;
}

/** Turned so that it is wider than high, with its first vertex on the left, and moved to the origin. */
function lyingFlat(points: Point[]): Point[] {
  const centre = centreOf(points);
  const offsets = points.map((point) => moved(point, centre, -1));
  // Squaring as complex numbers doubles the angles, so that opposite offsets agree on an axis.
  const doubled = centreOf(offsets.map(({ x, y }) => ({ x: x * x - y * y, y: 2 * x * y })));
  const angle = Math.atan2(doubled.y, doubled.x) / 2;
  const sense = offsets[0].x * Math.cos(angle) + offsets[0].y * Math.sin(angle) > 0 ? -1 : 1;
  const [cos, sin] = [sense * Math.cos(angle), sense * Math.sin(angle)];
  const turned = points.map(({ x, y }) => ({ x: x * cos + y * sin, y: y * cos - x * sin }));
  const corner = turned.reduce((a, b) => ({ x: Math.min(a.x, b.x), y: Math.min(a.y, b.y) }));
  return turned.map((point) => moved(point, corner, -1));
}
