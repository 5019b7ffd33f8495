/** The ties that make one thing of an interchange's marks. */
import { minBy } from "../../core/model/numbers.js";
import type { Capsule } from "../../geometry/capsule.js";
import { between, distance, minus, moved, type Point } from "../../geometry/point.js";
import { lengthOf, nearestOnSegment, segmentIntersection } from "../../geometry/polyline.js";
import { spanningTree } from "../../geometry/spanningTree.js";
import { vectorOf } from "../../schematic/measures.js";
import type { Tie } from "../scene.js";
import type { Style } from "../style.js";

interface Tied {
  shapes: Capsule[];
  isSlim?: boolean;
  ties?: Tie[];
}

/** In pitches, from rim to rim. Marks this near become one: no other line has room between them. */
const WIDEST_GAP = 1.5;
/** A straight tie may be this much longer than one with a corner. */
const DETOUR = 1.1;

/** The ties within the marks of one station or interchange, and between them. */
export function tiesOf(style: Style, marks: Tied[]): Tie[] {
  return [...marks.flatMap(({ ties = [] }) => ties), ...tiesBetween(style, marks)];
}

/** The shortest tree of ties. Near a line that does not call, a tie stays thin, so that it claims none. */
export function tiesBetween(style: Style, marks: Tied[]): Tie[] {
  const shortest = (first: Tied, second: Tied) => {
    const ways = first.shapes.flatMap((a) =>
      second.shapes.flatMap((b) => [
        ...waysFrom(a, b, style),
        ...waysFrom(b, a, style).map((way) => way.reverse()),
      ]),
    );
    // Rounded, so that bars side by side are tied at their middles.
    return minBy(ways, (way) => Math.round(lengthOf(way) * (way.length > 2 ? DETOUR : 1)));
  };
  return spanningTree(marks, (a, b) => lengthOf(shortest(a, b))).map(([inTree, added]) => {
    const points = shortest(added, inTree);
    const isSlim = added.isSlim ?? inTree.isSlim;
    const isOneMark = !isSlim && lengthOf(points) < 2 * style.markRadius + WIDEST_GAP * style.pitch;
    return { points, width: isOneMark ? 2 * style.markRadius + style.markOutline : style.tieWidth };
  });
}

/** From the middle or an end of one mark to the other mark; on a schematic, level, upright or at 45°. */
function waysFrom(start: Capsule, goal: Capsule, { schematic, markRadius }: Style): Point[][] {
  return [between(start.from, start.to), start.from, start.to].flatMap((from) => {
    const to = nearestOnSegment(from, goal.from, goal.to);
    const gap = distance(from, to);
    if (!schematic || gap < markRadius) return [[from, to]];
    const straight = [0, 1, 2, 3, 4, 5, 6, 7].flatMap((heading) => {
      const ray = moved(from, vectorOf(heading), 2 * gap);
      const hit = segmentIntersection(from, ray, goal.from, goal.to);
      if (hit) return [[from, hit]];
      // A ray that just misses the middle of the mark still ends inside it.
      const end = nearestOnSegment(to, from, ray);
      return distance(end, to) < markRadius / 2 ? [[from, end]] : [];
    });
    const { x, y } = minus(to, from);
    const corner = moved(from, { x: Math.sign(x), y: Math.sign(y) }, Math.min(Math.abs(x), Math.abs(y)));
    return [...straight, [from, corner, to]];
  });
}
