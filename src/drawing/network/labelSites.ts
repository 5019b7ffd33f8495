import type { Capsule } from "../../geometry/capsule.js";
import type { Point } from "../../geometry/point.js";
import type { Subject } from "../scene.js";
import { sortedByName, type Style } from "../style.js";
import { stationText } from "../text.js";
import { type Mouth, poseOf } from "./mouths.js";
import { endsAt } from "./plan.js";
import type { StationMark } from "./stationMarks.js";

const MOST_BADGES = 24;

/** A station that wants a label. */
export interface LabelSite {
  node: number;
  outline: Capsule;
  isInterchange: boolean;
  text: string;
  /** The lines that end here, whose badges go with the name. */
  ends: number[];
  /** Interchanges and termini are set in bold, and choose their place first. */
  isMajor: boolean;
  /** The ways in which tracks leave. */
  headings: Point[];
  /** The length of the shortest of them. */
  spacing: number;
}

export function outlined(shape: Capsule, { markOutline }: Style): Capsule {
  return { ...shape, radius: shape.radius + markOutline / 2 };
}

export function labelSiteOf(
  subject: Subject,
  mouths: Mouth[],
  node: number,
  { shapes, isInterchange }: StationMark,
): LabelSite {
  const { topology, names, style } = subject;
  const { ports } = topology.nodes[node];
  const ends = sortedByName([...new Set(ports.flatMap((port) => endsAt(topology, port)))], style);
  return {
    node,
    outline: outlined(shapes[0], style),
    isInterchange,
    text: stationText(names[node]),
    ends: ends.length <= MOST_BADGES ? ends.filter((line) => style.lines[line].badge.text !== "") : [],
    isMajor: isInterchange || ends.length > 0,
    headings: ports.map((port) => poseOf(mouths[port]).heading),
    spacing: Math.min(...ports.map((port) => mouths[port].course.length)),
  };
}
