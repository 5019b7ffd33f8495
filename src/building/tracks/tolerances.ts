import type { Way } from "../modes.js";

interface Tolerance {
  /** Courses that keep this close are one track. */
  mergeMetres: number;
  /**
   * What holds instead for legs that share neither a line nor a station; for a leg whose course is only a straight line
   * between its stops, beside a true course; and for two such legs, unless one is the other's way back.
   */
  special?: { strangers: number; guessed: number; bothGuessed: number };
}

export type Tolerances = (way: Way) => Tolerance;

/** How far a course may stray from its track for a short while, in merge distances. */
export const REACH = 1.35;

/** Takes in both sides of a dual carriageway, and leaves the next street alone. */
const IN_STREETS: Tolerance = { mergeMetres: 50 };
/** Stations are far apart, and a straight line that leaves one at a small angle to another says nothing of a junction. */
const ELSEWHERE: Tolerance = { ...IN_STREETS, special: { strangers: 50, guessed: 20, bothGuessed: 0 } };
/** Two tunnels can lie close together and have nothing to do with each other. */
const UNDERGROUND: Tolerance = { ...IN_STREETS, special: { strangers: 20, guessed: 20, bothGuessed: 0 } };

export function tolerancesFor(metres: number | undefined): Tolerances {
  if (metres) return () => ({ mergeMetres: metres });
  return (way) => (way === "street" ? IN_STREETS : way === "subway" ? UNDERGROUND : ELSEWHERE);
}
