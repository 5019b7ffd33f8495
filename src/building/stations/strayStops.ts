/** Finds stops whose coordinates cannot be right: every trip would go far out of its way for them. */
import { between, distance, type Point } from "../../geometry/point.js";
import type { Plane } from "../../core/model/projection.js";
import { listOf, quote } from "../../core/model/errors.js";
import type { Run, Stop } from "../runs.js";

/** A stop is far if it is this many times as far from its neighbours as the run's other stops are from theirs. */
const TIMES_THE_LONGEST_HOP = 8;
const MIN_METRES = 5000;
/** An airport or an island can be far. Beyond this, a stop between two that are close together is misplaced. */
const MISPLACED_METRES = 100_000;

/** Moves a misplaced stop to between its neighbours, as the map would otherwise be all one spike. */
export function mendStrayStops(runs: Run[], plane: Plane, warnings: string[]): Run[] {
  const far = new Map<Stop, { metres: number; place?: Point }>();
  const ordinary = new Set<Stop>();
  for (const { stops } of runs.filter((run) => run.stops.length > 2)) {
    const points = stops.map(({ position }) => plane.toPoint(position));
    const hops = points.slice(1).map((point, index) => distance(points[index], point));
    const longestFirst = [...hops.keys()].sort((a, b) => hops[b] - hops[a]).slice(0, 3);
    stops.forEach((stop, index) => {
      const isInner = index > 0 && index < hops.length;
      const metres = Math.min(hops[index - 1] ?? Infinity, hops[index] ?? Infinity);
      const otherHop = longestFirst.find((hop) => hop !== index && hop !== index - 1);
      const across = isInner ? distance(points[index - 1], points[index + 1]) : 0;
      const usual = Math.max(hops[otherHop ?? -1] ?? 0, across);
      if (usual === 0) return;
      if (metres < Math.max(MIN_METRES, TIMES_THE_LONGEST_HOP * usual)) ordinary.add(stop);
      else if (isInner) far.set(stop, { metres, place: between(points[index - 1], points[index + 1]) });
      // A line may well end with one long hop.
      else if (metres > MISPLACED_METRES && !far.has(stop)) far.set(stop, { metres });
    });
  }

  const mended = new Map<Stop, Stop>();
  const [moved, kept]: string[][] = [[], []];
  for (const [stop, { metres, place }] of far) {
    if (ordinary.has(stop)) continue;
    const isMoved = place && metres > MISPLACED_METRES;
    if (isMoved) mended.set(stop, { ...stop, position: plane.toPosition(place) });
    (isMoved ? moved : kept).push(`${quote(stop.name)} (${Math.round(metres / 1000)} km)`);
  }
  if (moved.length > 0)
    warnings.push(
      `Far from its neighbours, and so put between them: ${listOf(moved)}. Correct the coordinates.`,
    );
  if (kept.length > 0) warnings.push(`Far from its neighbours: ${listOf(kept)}. Check the coordinates.`);
  return runs.map((run) => ({ ...run, stops: run.stops.map((stop) => mended.get(stop) ?? stop) }));
}
