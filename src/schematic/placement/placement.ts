/** Where a schematic's stations, junctions and tracks lie, as the sections of a map file that say so. */
import { byName, expecting, listOf, type Reader, record, textOf } from "../../building/edits/form.js";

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
const FARTHEST = 70_000;
const MOST_POINTS = 1000;

/** Of the sections that have an entry for each node or track. */
export const MOST_SETTLED = 200_000;

const isPair = (value: unknown): value is unknown[] => Array.isArray(value) && value.length === 2;

const place = expecting(`[east, north], two numbers within ±${FARTHEST}`, (value) =>
  isPair(value) && value.every((steps) => typeof steps === "number" && Math.abs(steps) <= FARTHEST)
    ? value
    : undefined,
);

export const between = expecting("two stations or junctions", (value) =>
  isPair(value) && value.every(textOf) ? value.map(textOf) : undefined,
);

const points = expecting(`a list of 2 to ${MOST_POINTS} points`, (value, ...where) =>
  Array.isArray(value) && value.length >= 2 ? listOf(place, MOST_POINTS)(value, ...where) : undefined,
);

export const PLACEMENT_SECTIONS: Record<keyof Placement, Reader> = {
  positions: byName(place, MOST_SETTLED),
  junctions: byName(place, MOST_SETTLED),
  courses: listOf(record({ between, points }, ["between", "points"]), MOST_SETTLED),
};
