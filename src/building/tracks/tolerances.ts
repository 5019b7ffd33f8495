import type { Way } from "../journeys.js";

export interface Tolerance {
  /** Courses that keep this close are one track. */
  mergeMetres: number;
  /** The same for legs that share neither a line nor a station. */
  strangerMetres: number;
}

export type Tolerances = (way: Way) => Tolerance;

/** How far a course may stray from its track for a short while, in merge distances. */
export const REACH = 1.35;

/** Takes in both sides of a dual carriageway, and leaves the next street alone. */
const USUAL: Tolerance = { mergeMetres: 50, strangerMetres: 50 };
/** Two tunnels can lie close together and have nothing to do with each other. */
const UNDERGROUND: Tolerance = { mergeMetres: 50, strangerMetres: 20 };

export function tolerancesFor(mergeDistance: number | undefined): Tolerances {
  if (mergeDistance) return () => ({ mergeMetres: mergeDistance, strangerMetres: mergeDistance });
  return (way) => (way === "subway" ? UNDERGROUND : USUAL);
}
