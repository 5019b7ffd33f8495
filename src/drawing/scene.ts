import type { Position } from "../core/model/projection.js";
import type { Box, Capsule } from "../geometry/capsule.js";
import type { Point } from "../geometry/point.js";
import type { Child } from "./svg/xml.js";
import type { Style } from "./style.js";

/** Where everything goes. Lines, nodes and ports are given by their index in the topology. */
export interface Scene {
  /** The same for every layout of an instance, so that a picture does not jump while it improves. */
  frame: Box;
  /** Path data, by line: of its plain part, and then of each of its sections. */
  strokes: string[][];
  /** The lines from the lowest to the topmost. By default their own order. */
  stacking?: number[];
  /** Path data. */
  trunks?: string;
  stations: StationShape[];
  badges: Badge[];
  ties?: Tie[];
  arrows?: Arrow[];
  /** What only strips have: the ways from one band to the next, and a heading in place of a legend. */
  layers?: Child[];
  ends: LineEnd[];
  /** The middle of a track's bundle, from its `from` node on. A track that is folded comes in two parts. */
  trackMiddle(track: number): Point[][];
  /** What lines, marks and labels cover. Only a map of a network has it, and may take its legend into a corner. */
  ground?: Capsule[];
  /** The places where lines cross in every layout, and are not counted. */
  fixedCrossings?(): Ring[];
  /** Set where the type was enlarged to suit the paper: the style with that type, and the page. */
  onSheet?: { style: Style; page: Page };
  /** Only a schematic has it: where its nodes are, and the length of a step of its grid. */
  grid?: { nodes: Point[]; step: number };
  /** In Web Mercator metres. Only a scene at true positions has it. */
  positionAt?: (point: Point) => Position;
  /** Where lines a and b cross on a track. */
  trackCrossing(track: number, a: number, b: number): Point;
  /** Where they cross between entering a node by `port` and leaving it by their exits. */
  nodeCrossing(port: number, a: number, b: number, exitA: number, exitB: number): Point;
}

/** Some elements, drawn from the origin to the right and down. */
export interface Block {
  elements: () => Child[];
  width: number;
  height: number;
}

export interface Placed {
  block: Block;
  at: Point;
  zoom: number;
}

export interface Page {
  width: number;
  height: number;
  /** From the scene's coordinates to the page's. */
  shift: Point;
  legend?: Placed;
  credit?: Placed;
  /** Set on paper. */
  millimetresPerPixel?: number;
}

export interface StationShape {
  node: number;
  /** Together they are the station's mark. */
  shapes: Capsule[];
  /** Lines cross beneath the mark, and must show through it. */
  seeThrough?: boolean;
  /** It has a finer outline, to keep off the lines that do not call. */
  isSlim?: boolean;
  /** In place of shapes. */
  tick?: Tick;
  label?: Label;
}

/** A short stroke in the colour of a line. */
export interface Tick {
  line: number;
  /** The line's section that it lies within, or -1. */
  section: number;
  from: Point;
  to: Point;
}

/** A link between two marks of one interchange. */
export interface Tie {
  /** Its two ends, and on a schematic maybe a corner between them. */
  points: Point[];
  /** With its outline. One as wide as its marks makes one mark of them. */
  width: number;
}

/** One arrow for some neighbouring lines that all run the same way. */
export interface Arrow {
  lines: number[];
  at: Point;
  heading: Point;
}

export interface Ring {
  at: Point;
  radius: number;
}

export interface Label {
  rows: string[];
  /** Smaller rows in a second language, which hang beneath the block. */
  secondRows?: string[];
  /** Level with the middle of the block of rows, at its start, middle or end. */
  at: Point;
  anchor: "start" | "middle" | "end";
  /** Clockwise, in degrees. */
  angle: number;
  bold: boolean;
  fontSize: number;
  /** A hairline from the mark to a label that stands apart. */
  leader?: [Point, Point];
}

export interface Badge {
  line: number;
  centre: Point;
}

export interface LineEnd {
  line: number;
  port: number;
  /** Far enough from the node that two ends which meet there can be told apart. */
  at: Point;
  /** The direction in which the side `TOP` lies. */
  top: Point;
}
