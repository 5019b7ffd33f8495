import { type Capsule, disc } from "../geometry/capsule.js";
import type { Point } from "../geometry/point.js";
import type { Subject } from "../scene.js";
import { stationText } from "../text.js";
import { type Mouth, poseOf } from "./mouths.js";
import { halfWidth } from "./plan.js";
import { endsAt } from "./stationMarks.js";

const MOST_BADGES = 24;

/** A station that wants a label, described without reference to any layout. */
export interface LabelSite {
  outline: Capsule;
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

export function labelSiteOf(
  subject: Subject,
  mouths: Mouth[],
  node: number,
  bar: Capsule | undefined,
  centre: Point,
): LabelSite {
  const { topology, names, style } = subject;
  const { ports } = topology.nodes[node];
  const ends = [...new Set(ports.flatMap((port) => endsAt(subject, ports, port)))].sort((a, b) => a - b);
  const widest = Math.max(0, ...ports.map((port) => halfWidth(subject, port >> 1)));
  const outline = bar ?? disc(centre, widest + style.markRadius);
  return {
    outline: { ...outline, radius: outline.radius + style.markOutline / 2 },
    text: stationText(names[node]),
    ends: ends.length <= MOST_BADGES ? ends.filter((line) => style.lines[line].badge.text !== "") : [],
    isMajor: ports.length > 0 && (!bar || ports.length !== 2 || ends.length > 0),
    headings: ports.map((port) => poseOf(mouths[port]).heading),
    spacing: Math.min(...ports.map((port) => mouths[port].course.length)),
  };
}
