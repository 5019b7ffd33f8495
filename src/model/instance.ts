/** Instances are plain JSON data, so that they can be stored and sent to threads as they are. */
export type Instance = Corridor | Network;

/** Left (`TOP`) or right (`BOTTOM`), looking from a track's `from` node to its `to` node. */
export type Side = "TOP" | "BOTTOM";

export interface Line {
  id: string;
  label?: string;
  /** `#rrggbb`. Without one, `lineColors` picks from a palette. */
  color?: string;
}

export interface Pins {
  fromSide?: Side;
  toSide?: Side;
}

/** Runs between two 1-based station positions, `from` < `to`. */
export interface CorridorLine extends Line, Pins {
  from: number;
  to: number;
}

export interface Corridor {
  kind: "corridor";
  name?: string;
  /** Names from left to right. They may repeat: a station is known by its position. */
  stations: string[];
  lines: CorridorLine[];
}

/** Longitude and latitude, or Web Mercator metres if some node has |x| > 180 or |y| > 90. */
export type Position = [x: number, y: number];

/** `line` does not run between the two tracks that lead from this node to the nodes `from` and `to`. */
export interface ExcludedConnection {
  line: string;
  from: string;
  to: string;
}

export interface NetworkNode {
  id: string;
  position: Position;
  /** Absent on a junction. */
  station?: { id?: string; label?: string };
  excludedConnections?: ExcludedConnection[];
}

export interface TrackLine extends Pins {
  id: string;
  /** The id of the node that a one-way line runs towards. */
  direction?: string;
}

export interface Track {
  from: string;
  to: string;
  /** At least two points, from `from` to `to`. */
  course: Position[];
  /** Left to right at the `from` port, as they came in. A track without lines takes no part in a layout. */
  lines: TrackLine[];
  /** The order that came in for the `to` port, where it differs. */
  orderAtTo?: string[];
}

export interface Network {
  kind: "network";
  name?: string;
  nodes: NetworkNode[];
  tracks: Track[];
  lines: Line[];
  /** The line-graph document this was read from, less its geometry: written back with the new orders. */
  source?: Record<string, unknown>;
}
