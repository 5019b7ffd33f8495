/** The strokes and marks of one zoom, laid as on a geographic map on which nothing gives way. */
import { sumOf } from "../core/model/numbers.js";
import { halfWidth, mouthsOf, throughNodes } from "../drawing/linework/bundles.js";
import { lineworkOf, strokesOf } from "../drawing/linework/linework.js";
import {
  cornersOf,
  cornersOfPlan,
  type Radii,
  radiiOf,
  roundCorners,
} from "../drawing/linework/roundCorners.js";
import { stationMarks } from "../drawing/marks/stationMarks.js";
import { movedPlan } from "../geometry/network.js";
import { angleAt, between, distance, type Point, times } from "../geometry/point.js";
import { lengthOf } from "../geometry/polyline.js";
import { simplify, withEnds } from "../geometry/reshape.js";
import type { Geography } from "./geography.js";

/** From the middle of one line to that of its neighbour, in pixels, at every whole zoom. */
export const SPACING = 4;
/** In pixels, what is left out of a track's course, and of a finished line. */
const TOLERANCE = { track: 0.3, line: 0.08 };
/** Corners are rounded as if for lines this far apart, since no earlier step has smoothed the tracks. */
const CURVE_PITCH = 1.75 * SPACING;
/** In pixels. Where tracks are on average shorter, their corners cannot be seen, and would take longest to settle. */
const SHORTEST_ROUNDED = 0.75;
/** In pixels. A single line is rounded only as far as it stays under the marks. */
const KINK = { leastRadius: 0, bestRadius: 3 * SPACING, give: 3 };

/** All lines side by side, on a map with `scale` pixels to the metre: strokes in pixels by line, and marks by node. */
export function zoomedLines({ subject, plan: surveyed }: Geography, scale: number) {
  const { nodes, courses } = movedPlan(surveyed, (point) => times(point, scale));
  const plan = {
    nodes,
    courses: subject.topology.tracks.map(({ from, to }, track) => {
      const course = withEnds(simplify(courses[track], TOLERANCE.track), nodes[from], nodes[to]);
      const beads = beadsAlong(course, radiiOf(halfWidth(subject, track), CURVE_PITCH));
      return [nodes[from], ...beads, nodes[to]];
    }),
  };
  const isThrough = throughNodes(subject, plan);
  const mayMove = (node: number) => isThrough[node] || subject.topology.nodes[node].ports.length > 2;
  if (sumOf(courses, lengthOf) >= SHORTEST_ROUNDED * courses.length)
    roundCorners(cornersOfPlan(subject, plan, mayMove, CURVE_PITCH));
  const linework = lineworkOf(subject, nodes, mouthsOf(subject, plan, isThrough));
  // A tile's marks are strokes of one width, so no pill may be thicker than a bar.
  const marks = stationMarks(subject, linework, 0.25);
  return {
    strokes: strokesOf(subject, linework).map(withoutKinks),
    marks: new Map(marks.map((mark) => [mark.node, mark])),
  };
}

/** Zoomed far out, tracks are shorter than their junctions need, and lines would zigzag through them. */
function withoutKinks(strokes: Point[][]): Point[][] {
  const ends = strokes.flatMap((stroke) => [stroke[0], stroke[stroke.length - 1]]);
  return strokes.map((stroke) => {
    const points = simplify(stroke, TOLERANCE.line);
    const beads = [points[0], ...beadsAlong(points, KINK), points[points.length - 1]];
    // Where a branch ends in its trunk, the trunk must stay.
    const isFree = (bead: Point) => ends.every((end) => distance(end, bead) > SPACING / 2);
    roundCorners(cornersOf([{ beads, radii: KINK }], isFree));
    return beads;
  });
}

/** Copies of the inner points of a line, and more points wherever a corner may have to be rounded. */
function beadsAlong(points: Point[], { bestRadius }: Radii): Point[] {
  const reaches = points.map((point, index) => {
    const isEnd = index === 0 || index === points.length - 1;
    return (bestRadius * (isEnd ? 45 : 180 - angleAt(point, points[index - 1], points[index + 1]))) / 60;
  });
  const beads: Point[] = [];
  for (let next = 1; next < points.length; next++) {
    const length = distance(points[next - 1], points[next]);
    const steps = Math.ceil(length / SPACING);
    for (let step = 1; step <= steps; step++) {
      const along = (step / steps) * length;
      if (along <= reaches[next - 1] || length - along <= reaches[next])
        beads.push(between(points[next - 1], points[next], step / steps));
    }
  }
  return beads.slice(0, -1);
}
