/** Coordinates that cannot be right. */
import type { Run, Stop } from "../../building/runs.js";
import { listOf, quote } from "../../core/model/errors.js";
import type { Position } from "../../core/model/projection.js";

/** About 50 km. */
const FAR_DEGREES = 0.5;
const isFar = (a: Position, b: Position) =>
  Math.abs(a[1] - b[1]) > FAR_DEGREES || Math.abs(((a[0] - b[0] + 540) % 360) - 180) > FAR_DEGREES;

/** A point that is far from both of its neighbours, which are not far from each other. */
function isLeap(point: Position, at: number, course: Position[]): boolean {
  const [before, after] = [course[Math.max(0, at - 1)], course.at(at + 1) ?? point];
  return isFar(point, before) && isFar(point, after) && !isFar(before, after);
}

export function leapWarnings(runs: Run[]): string[] {
  const leaps = runs.flatMap(({ route, course }) => {
    const point = course?.().find(isLeap);
    return point ? `${quote(route.shortName)} at ${quote(point)}` : [];
  });
  return leaps.length > 0 ? [`A line leaps far away and back: ${listOf(leaps)}. Check the coordinates.`] : [];
}

export function swapWarnings(runs: Run[], { name, position: [x, y] }: Stop): string[] {
  const isByALine = (place: Position) =>
    runs.some(({ course }) => course?.().some((at) => !isFar(at, place)));
  const warning = `Latitude and longitude are swapped, in the lines or in points such as ${quote(name)}.`;
  return !isByALine([x, y]) && isByALine([y, x]) ? [warning] : [];
}
