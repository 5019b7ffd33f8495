import type { Way } from "../ways.js";

export interface Tolerance {
  /** Courses that keep this close are one track. */
  mergeMetres: number;
  /** The same for legs that share neither a line nor a station. */
  strangerMetres: number;
  /** The same for two legs whose courses are only straight lines between stops, unless one is the other's way back. */
  guessedMetres: number;
}

export type Tolerances = (way: Way) => Tolerance;

/** How far a course may stray from its track for a short while, in merge distances. */
export const REACH = 1.35;

/** Takes in both sides of a dual carriageway, and leaves the next street alone. */
const IN_STREETS: Tolerance = { mergeMetres: 50, strangerMetres: 50, guessedMetres: 50 };
/** Stations are far apart, and two straight lines that leave one at a small angle say nothing of a junction. */
const ELSEWHERE: Tolerance = { ...IN_STREETS, guessedMetres: 0 };
/** Two tunnels can lie close together and have nothing to do with each other. */
const UNDERGROUND: Tolerance = { ...ELSEWHERE, strangerMetres: 20 };

export function tolerancesFor(metres: number | undefined): Tolerances {
  if (metres) return () => ({ mergeMetres: metres, strangerMetres: metres, guessedMetres: metres });
  return (way) => (way === "street" ? IN_STREETS : way === "subway" ? UNDERGROUND : ELSEWHERE);
}
