import type { Position } from "./projection.js";

export type { Position };

/** Instances are plain JSON data, so that they can be stored and sent to threads as they are. */
export type Instance = Corridor | Network;

/** Left (`TOP`) or right (`BOTTOM`), looking from a track's `from` node to its `to` node. */
export type Side = "TOP" | "BOTTOM";

export interface Stroke {
  /** `#rrggbb`. For a line without one, `lineColors` picks from a palette. */
  color?: string;
  /** As a multiple of the picture's line width. */
  width?: number;
  /** Lengths of dashes and gaps in turn, in line widths. */
  dashes?: number[];
}

export const COMPASS_POINTS = ["n", "ne", "e", "se", "s", "sw", "w", "nw"] as const;
export type CompassPoint = (typeof COMPASS_POINTS)[number];

/** How a station's name is to stand in pictures. */
export interface NamePlacing {
  /** Where it lies, seen from the station. */
  side?: CompassPoint;
  /** The text, row by row. */
  rows?: string[];
}

/** A part of a line that is drawn otherwise. */
export interface Section extends Stroke {
  /** Its nodes in turn: a network's by id, and a corridor's by position. */
  along: string[];
  /** What the legend says of this stroke. */
  legend?: string;
}

export interface Line extends Stroke {
  id: string;
  label?: string;
  /** The name in the data, if an edit gave another. A kept order goes by it. */
  ownLabel?: string;
  /** Its name in full, where the label is a short one. */
  longName?: string;
  /** Such as `tram`, `subway`, `rail`, `bus` or `ferry`. */
  mode?: string;
  /** Lines with smaller numbers are listed first. */
  sortOrder?: number;
  /** The text of its badges, and that beside it in the legend. By default both follow from its names. */
  badge?: string;
  legend?: string;
  /** Where two share a track, the later one is drawn. */
  sections?: Section[];
}

/**
 * `left` lies left of `right` at both ends of every track between two stations, looking from the first to the
 * second. A network's stations go by node id, and a corridor's by 1-based position.
 */
export interface Wish<Station> {
  between: [Station, Station];
  left: string;
  right: string;
}

export interface Pins {
  fromSide?: Side;
  toSide?: Side;
}

/** Runs between two 1-based station positions, `from` < `to`. */
export interface CorridorLine extends Line, Pins {
  from: number;
  to: number;
  /** The positions of the stations between its ends that it passes without calling, in rising order. */
  skips?: number[];
  /** What its JSON has beyond the keys that Uncross knows: written back as it came. */
  otherKeys?: Record<string, unknown>;
}

export interface Corridor {
  kind: "corridor";
  name?: string;
  /** Names from left to right. They may repeat: a station is known by its position. */
  stations: string[];
  lines: CorridorLine[];
  wishes?: Wish<number>[];
  /** By position: a name as pictures show it, row by row. */
  nameRows?: Record<number, string[] | undefined>;
  /** As on a line. */
  otherKeys?: Record<string, unknown>;
}

/** `line` does not run between the two tracks that lead from this node to the nodes `from` and `to`. */
export interface ExcludedConnection {
  line: string;
  from: string;
  to: string;
}

export interface NetworkNode {
  id: string;
  position: Position;
  /** Absent on a junction. Stations with the same `interchange` are drawn tied, with one name. */
  station?: NamePlacing & {
    id?: string;
    label?: string;
    interchange?: string;
    /** The name in other languages, by their codes. */
    translations?: Record<string, string>;
    /** An edit gave the label, so pictures show it as it is. */
    isRenamed?: boolean;
    /** The label before that edit. A schematic goes by it, so that a rename moves nothing. */
    ownLabel?: string;
  };
  /** The lines that pass this station without calling. */
  notServing?: string[];
  /** The lines that turn back here in mid-route, so that it is no terminus of theirs. */
  reversing?: string[];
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
  wishes?: Wish<string>[];
  /** Whom the data's licence asks a picture to credit. */
  credit?: string;
  /** The source had no coordinates, so Uncross chose the positions. Others may allow a lower cost. */
  inventedPositions?: true;
  /** The line-graph document this was read from, less its geometry: written back with the new orders. */
  source?: Record<string, unknown>;
}

/** The tracks that take part in a layout, in its order. */
export const usedTracks = ({ tracks }: Network): Track[] => tracks.filter(({ lines }) => lines.length > 0);

export const isRailway = (mode?: string): boolean =>
  mode === "subway" || mode === "rail" || mode === "monorail";
