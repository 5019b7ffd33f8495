import type { Way } from "../modes.js";

export interface Tolerance {
  /** Courses that keep this close are one track. */
  mergeMetres: number;
  /** The same for legs that share neither a line nor a station. */
  strangerMetres: number;
  /** The same for a leg whose course is only a straight line between its stops, beside a true course. */
  guessedMetres: number;
  /** The same for two such legs, unless one is the other's way back. */
  bothGuessedMetres: number;
}

export type Tolerances = (way: Way) => Tolerance;

/** How far a course may stray from its track for a short while, in merge distances. */
export const REACH = 1.35;

const allAlike = (metres: number): Tolerance => ({
  mergeMetres: metres,
  strangerMetres: metres,
  guessedMetres: metres,
  bothGuessedMetres: metres,
});

/** Takes in both sides of a dual carriageway, and leaves the next street alone. */
const IN_STREETS = allAlike(50);
/** Stations are far apart, and a straight line that leaves one at a small angle to another says nothing of a junction. */
const ELSEWHERE: Tolerance = { ...IN_STREETS, guessedMetres: 20, bothGuessedMetres: 0 };
/** Two tunnels can lie close together and have nothing to do with each other. */
const UNDERGROUND: Tolerance = { ...ELSEWHERE, strangerMetres: 20 };

export function tolerancesFor(metres: number | undefined): Tolerances {
  if (metres) return () => allAlike(metres);
  return (way) => (way === "street" ? IN_STREETS : way === "subway" ? UNDERGROUND : ELSEWHERE);
}
