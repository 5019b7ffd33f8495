import type { Side } from "./instance.js";

/** Line ids at a track's two ports, left to right, looking from `from` to `to`. */
export interface TrackOrder {
  from: string;
  to: string;
  atFrom: string[];
  atTo: string[];
}

/** One entry for each track of a corridor, and for each track of a network that has lines. */
export type Layout = TrackOrder[];

/**
 * The paper's form of a corridor's layout: the side of a line's end at its lower station (`from`) and at its higher one.
 * Null for an end between lines that pass, which `PERIPHERY` forbids.
 */
export interface LineSides {
  line: string;
  from: Side | null;
  to: Side | null;
}

/** Two lines that cross. Tracks are given by their index in the layout. */
export type Crossing =
  | { kind: "TRACK"; lines: [string, string]; track: number; from: string; to: string }
  | {
      kind: "SWAP" | "SPLIT";
      lines: [string, string];
      node: string;
      /** The track on which both lines enter the node. */
      track: number;
      /** The track on which each of the two leaves it. */
      exits: [number, number];
    };

/** Two lines that lie the other way round than in an earlier map, along a run of tracks. */
export interface Change {
  /** Left and right as they are now, looking from the first node of `between` to the second. */
  lines: [string, string];
  between: [string, string];
  /** Their indices in the layout, from the first node on. */
  tracks: number[];
}

export interface Count {
  /** What the model minimises: `crossings`, or the weighted sum. */
  cost: number;
  crossings: number;
  trackCrossings: number;
  swaps: number;
  splits: number;
  separations: number;
}
