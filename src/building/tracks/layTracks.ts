import { maxOf } from "../../core/model/numbers.js";
import { distance, type Point } from "../../geometry/point.js";
import { lengthOf } from "../../geometry/polyline.js";
import { sampleEvery, simplify, smooth } from "../../geometry/reshape.js";
import type { Journey } from "../journeys.js";
import type { BuildOptions } from "../runs.js";
import { graphOf, type Node, type Walk } from "./graph.js";
import { dropRareWays } from "./rareWays.js";
import { straightTracks, withoutJunctions } from "./stationTracks.js";
import { partCrossings, tidy } from "./tidy.js";
import { weave } from "./weave.js";

/** Takes in both sides of a dual carriageway, and leaves the next street alone. */
const MERGE_METRES = 50;
/** In merge distances. */
const STRAIGHT_AT_FORK = 0.9;
const SIMPLIFY = 0.06;
const STEP = 1 / 3;
const MAX_STEPS = 5000;

/** The journeys as walks along shared tracks. Only real trips show which ways are rare. */
export function layTracks(journeys: Journey[], options: BuildOptions, warnings: string[]): Walk[] {
  const { mergeDistance, minShare } = options;
  const generalises = minShare !== 0 && journeys.some(({ service }) => service.schedule);
  const dropRare = (walks: Walk[]) =>
    generalises ? dropRareWays(walks, minShare ?? undefined, warnings) : walks;
  if (mergeDistance === 0 && journeys.every(({ legs }) => legs.every(({ isGuessed }) => isGuessed))) {
    return dropRare(straightTracks(journeys));
  }
  // With a merge distance of 0, tracks are merged as usual, and parted again at the end.
  const isStated = mergeDistance !== undefined && mergeDistance > 0;
  const unit = isStated ? mergeDistance : MERGE_METRES;
  const walks = tidy(dropRare(tidy(weave(journeys, unit, isStated), unit, false)), unit, generalises);
  partCrossings(walks);
  finishCourses(walks, unit);
  return mergeDistance === 0 ? withoutJunctions(walks) : walks;
}

/** Gives the tracks their last shape: smooth, with few points, and leaving each fork in the direction that they really take. */
function finishCourses(walks: Walk[], mergeMetres: number): void {
  const { tracks, leaving } = graphOf(walks);
  // The order of tracks around a node comes from their first metres. Straight up to one circle around the node,
  // they have there the order in which they leave the circle, and cannot cross inside it.
  const radii = new Map<Node, number>();
  for (const [node, arcs] of leaving) {
    if (arcs.length < 3) continue;
    const longest = maxOf(arcs, ({ track }) => lengthOf(track.course));
    radii.set(node, Math.min(STRAIGHT_AT_FORK * mergeMetres, longest));
  }
  for (const track of tracks) {
    const step = Math.max(STEP * mergeMetres, lengthOf(track.course) / MAX_STEPS);
    const points = smooth(sampleEvery(simplify(track.course, 0.1), step, 4), 1);
    const outside = (node: Node) => (point: Point) => distance(point, node.point) > (radii.get(node) ?? 0);
    const inner = points.slice(1, -1);
    const [first, last] = [inner.findIndex(outside(track.from)), inner.findLastIndex(outside(track.to))];
    const isShort = first < 0 || last < first;
    const middle = isShort ? (track.from === track.to ? inner : []) : inner.slice(first, last + 1);
    track.course = simplify([track.from.point, ...middle, track.to.point], SIMPLIFY * mergeMetres);
  }
}
