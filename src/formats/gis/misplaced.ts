/** Coordinates that cannot be right. */
import { nameOf } from "../../building/lines/directions.js";
import type { Run, Stop } from "../../building/runs.js";
import { listOf, quote } from "../../core/model/errors.js";
import type { Position } from "../../core/model/projection.js";

/** About 50 km. */
const FAR_DEGREES = 0.5;
const isFar = (a: Position, b: Position) =>
  Math.abs(a[1] - b[1]) > FAR_DEGREES || Math.abs(((a[0] - b[0] + 540) % 360) - 180) > FAR_DEGREES;

export function misplacedWarnings(runs: Run[], stops: Stop[]): string[] {
  const warnings: string[] = [];
  const courses = runs.map(({ course }) => course?.() ?? []);
  const leaps = courses.flatMap((course, index) => {
    const isLeap = (point: Position, at: number) =>
      at > 0 &&
      at + 1 < course.length &&
      isFar(point, course[at - 1]) &&
      !isFar(course[at - 1], course[at + 1]);
    const point = course.find((point, at) => isLeap(point, at) && isFar(point, course[at + 1]));
    return point ? `${quote(nameOf(runs[index].route))} at ${quote(point)}` : [];
  });
  if (leaps.length > 0)
    warnings.push(`A line leaps far away and back: ${listOf(leaps)}. Check the coordinates.`);
  const isByALine = (position: Position) =>
    courses.some((course) => course.some((at) => !isFar(at, position)));
  const { name, position } = stops.at(0) ?? {};
  if (position && !isByALine(position) && isByALine([position[1], position[0]]))
    warnings.push(
      `Latitude and longitude are swapped, either in the lines or in points such as ${quote(name)}.`,
    );
  return warnings;
}
