/** Where a schematic's stations, junctions and tracks lie, as the sections of a map file that say so. */
import { type Fault, quote } from "../../core/model/errors.js";

/** In steps of the grid. */
export type Place = [east: number, north: number];

export interface PlacedCourse {
  /** The keys of its two nodes. */
  between: [string, string];
  /** Its start, its bends and its end. It is routed anew when one of the two nodes is no longer there. */
  points: Place[];
}

export interface Placement {
  /** By a station's name, or by its id where the name is not unique. */
  positions?: Record<string, Place>;
  /** By a key made of the stations around each. */
  junctions?: Record<string, Place>;
  courses?: PlacedCourse[];
}

/** In steps from the origin. The Web Mercator world ends a little further out. */
export const FARTHEST = 70_000;
const MOST_POINTS = 1000;

const isPlace = (value: unknown) =>
  Array.isArray(value) &&
  value.length === 2 &&
  value.every((steps) => typeof steps === "number" && Math.abs(steps) <= FARTHEST);

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

const expected = (place: string, wanted: string, found: unknown): Fault[] => [
  { place, message: `expected ${wanted}, found ${quote(found)}` },
];

const placeFaults = (place: string, value: unknown) =>
  isPlace(value) ? [] : expected(place, `[east, north], two numbers within ±${FARTHEST}`, value);

function courseFaults(course: unknown, index: number): Fault[] {
  const place = `courses[${index}]`;
  if (!isRecord(course)) return expected(place, "an object with between and points", course);
  const { between, points, ...others } = course;
  const stray = Object.keys(others).at(0);
  if (stray !== undefined) return expected(place, "only between and points", stray);
  if (!Array.isArray(between) || between.length !== 2 || between.some((key) => typeof key !== "string"))
    return expected(`${place}.between`, "two stations or junctions", between);
  if (!Array.isArray(points) || points.length < 2 || points.length > MOST_POINTS)
    return expected(`${place}.points`, `a list of 2 to ${MOST_POINTS} points`, points);
  return points.flatMap((point, rank) => placeFaults(`${place}.points[${rank}]`, point));
}

/** Other keys of the document are let be. */
export function placementFaults(document: { [Key in keyof Placement]?: unknown }): Fault[] {
  const faults = (["positions", "junctions"] as const).flatMap((section) => {
    const { [section]: places = {} } = document;
    if (!isRecord(places)) return expected(section, "an object of names and places", places);
    return Object.entries(places).flatMap(([key, place]) => placeFaults(`${section}[${quote(key)}]`, place));
  });
  const { courses = [] } = document;
  return faults.concat(
    Array.isArray(courses) ? courses.flatMap(courseFaults) : expected("courses", "a list", courses),
  );
}
