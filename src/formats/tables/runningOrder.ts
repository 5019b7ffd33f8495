/** Rows are often sorted by name or by number, and then say nothing about the order in which a line calls. */
import type { Run } from "../../building/runs.js";
import { listOf, quote } from "../../core/model/errors.js";
import { planeAround } from "../../core/model/projection.js";
import { capsulesAlong, gapBetween } from "../../geometry/capsule.js";
import { distance, type Point } from "../../geometry/point.js";
import { lengthOf } from "../../geometry/polyline.js";
import { spanningTree } from "../../geometry/spanningTree.js";
import { lineLikeness } from "../../words/lookUp.js";
import { chainHops } from "./chainHops.js";
import { nameKey } from "./names.js";
import { meanOf } from "./table.js";
import { DETOURS, REORDERED_STATIONS, SORTED_NAMES } from "./tuning.js";

export function isAlphabetical(stations: { name: string }[]): boolean {
  const starts = stations.map(({ name }) => nameKey(name).slice(0, 2));
  const initials = new Set(starts.map((start) => start[0])).size;
  return (
    starts.length >= SORTED_NAMES &&
    starts.every((start, at) => at === 0 || starts[at - 1] <= start) &&
    3 * initials > Math.min(starts.length, 30) &&
    meanOf(stations, ({ name }) => lineLikeness(name)) < 0.5
  );
}

function meetsItself(points: Point[]): boolean {
  const hops = capsulesAlong(points, 1);
  return hops.some((hop, at) => hops.slice(at + 2).some((other) => gapBetween(hop, other) < 0));
}

/** Joins a run's stops by the shortest tracks if their own order is a far longer way. */
export function inRunningOrder(runs: Run[], order: "rows" | "shared", warnings: string[]): Run[] {
  const [reordered, doubtful]: string[][] = [[], []];
  const mended = runs.flatMap((run) => {
    const { route, stops } = run;
    const goesBack = 5 * new Set(stops).size <= 4 * stops.length;
    if (goesBack || stops.length > REORDERED_STATIONS.most) return run;
    const plane = planeAround(stops.map(({ position }) => position));
    const points = stops.map(({ position }) => plane.toPoint(position));
    const gapOf = (a: number, b: number) => distance(points[a], points[b]);
    // Grown from the far end, the tree's hops all lead the same way.
    const root = [...stops.keys()].reduce((best, at) => (gapOf(at, 0) > gapOf(best, 0) ? at : best));
    const tree = spanningTree([...new Set([root, ...stops.keys()])], gapOf);
    const detour = lengthOf(points) / tree.reduce((sum, [a, b]) => sum + gapOf(a, b), 0);
    const limits = DETOURS[isAlphabetical(stops) ? "sorted" : order];
    // A line's own rows may zigzag. Rows in no order also cross their own way.
    const isWrong =
      stops.length >= REORDERED_STATIONS.least &&
      detour > limits.wrong &&
      (limits !== DETOURS.rows || meetsItself(points));
    if (detour > limits.doubtful) (isWrong ? reordered : doubtful).push(quote(route.id));
    if (!isWrong) return run;
    return chainHops(tree, String).map((chain) => ({ ...run, stops: chain.map((at) => stops[at]) }));
  });
  const advice = 'To state the order, give a row for each stop of each line, and a column "sequence".';
  if (reordered.length > 0)
    warnings.push(
      `The rows are not in running order, so the stations of ${listOf(reordered)} were joined by the shortest tracks. ${advice}`,
    );
  if (doubtful.length > 0)
    warnings.push(`In the order of the rows, these lines double back: ${listOf(doubtful)}. ${advice}`);
  return mended;
}
