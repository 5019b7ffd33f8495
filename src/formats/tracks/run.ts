import type { Position } from "../../model/instance.js";
import type { Point } from "./plane.js";

export interface Station {
  id: string;
  label: string;
  position: Position;
  point: Point;
  /** Where vehicles stop, which at a large station can be far from its middle. */
  platforms: Point[];
}

/** Vehicles of different ways cannot use each other's tracks to skip stations. */
export type Way = "subway" | "rail" | "monorail" | "tram" | "road" | "other";

/** One stop pattern of a line, in running direction. */
export interface Run {
  line: string;
  way: Way;
  /** Indices of stations. None follows itself. */
  stations: number[];
  shape?: () => Position[];
  tripCount: number;
}

/** The same number for both orders of two stations. */
export const pairKey = (a: number, b: number): number => Math.min(a, b) * 2 ** 26 + Math.max(a, b);
