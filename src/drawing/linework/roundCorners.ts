/**
 * Opens the corners of tracks that curve freely, until they can carry their bundles. Each course is a string of beads,
 * and a bead at a tight corner is drawn towards its neighbours: Laplacian smoothing, but only where it is needed.
 */
import { outwardPoints, type Plan } from "../../geometry/network.js";
import { maxBy } from "../../core/model/numbers.js";
import { between, distance, type Point } from "../../geometry/point.js";
import type { Subject } from "../subject.js";
import { halfWidth, halfWidthAt, widestFirst } from "./bundles.js";

export interface Radii {
  /** On a tighter curve, the bundle's innermost line would fold. */
  leastRadius: number;
  bestRadius: number;
  /** How much of that a bead gives up for each pixel that it has moved. */
  give: number;
}

/** A bead of a course between its two neighbours. */
interface Corner {
  before: Point;
  bead: Point;
  after: Point;
  radii: Radii;
  /** Where the bead started. */
  home: Point;
}

/** By bead. */
type Corners = Map<Point, Corner>;

/** A corner may be this much tighter than its radius: the last of the way is slow and cannot be seen. */
const SLACK = 1.2;
const MOST_PASSES = 1500;

/** Of the middle of a bundle that is twice `half` wide. */
export const radiiOf = (half: number, pitch: number): Radii => ({
  leastRadius: 1.15 * half + 0.5 * pitch,
  bestRadius: 1.6 * half + 3 * pitch,
  give: 0.8,
});

/** The corners at the inner beads of some strings. A string of three beads joins two others through a node. */
export function cornersOf(
  strings: { beads: Point[]; radii: Radii }[],
  isFree: (bead: Point) => boolean = () => true,
): Corners {
  const corners: Corners = new Map();
  for (const { beads, radii } of strings) {
    for (let index = 1; index < beads.length - 1; index++) {
      const [before, bead, after] = [beads[index - 1], beads[index], beads[index + 1]];
      if (isFree(bead)) corners.set(bead, { before, bead, after, radii, home: { x: bead.x, y: bead.y } });
    }
  }
  return corners;
}

/** The corners along the tracks, and at each node that may move, between the two tracks that share most lines. */
export function cornersOfPlan(
  subject: Subject,
  plan: Plan,
  mayMove: (node: number) => boolean,
  pitch: number,
): Corners {
  const { topology } = subject;
  const atNodes = topology.nodes.flatMap(({ ports }, node) => {
    if (ports.length < 2 || !mayMove(node)) return [];
    const [widest, ...others] = widestFirst(subject, ports);
    const onward = maxBy(others, (port) => topology.linesBetween(widest, port).length);
    const [before, after] = [widest, onward].map((port) => outwardPoints(plan, port)[1]);
    return { beads: [before, plan.nodes[node], after], radii: radiiOf(halfWidthAt(subject, widest), pitch) };
  });
  const onTracks = plan.courses.map((beads, track) => ({
    beads,
    radii: radiiOf(halfWidth(subject, track), pitch),
  }));
  return cornersOf([...onTracks, ...atNodes]);
}

/** Takes the jitter of a survey out of every course. */
export function ironOut(corners: Corners): void {
  for (let pass = 0; pass < 4; pass++) for (const corner of corners.values()) round(corner, Infinity);
}

/** Opens each tight corner into an arc. After the first pass, only beads next to a change are looked at. */
export function roundCorners(corners: Corners): void {
  let due: Iterable<Point> = corners.keys();
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const next = new Set<Point>();
    for (const bead of due) {
      const corner = corners.get(bead);
      if (corner && round(corner, radiusFor(corner))) next.add(corner.before).add(corner.after);
    }
    if (next.size === 0) return;
    due = next;
  }
}

/** A bead far from home settles for a tighter curve, or a hairpin would shrink away with its stations. */
function radiusFor({ bead, home, radii: { leastRadius, bestRadius, give } }: Corner): number {
  return Math.max(SLACK * leastRadius, bestRadius - give * distance(bead, home));
}

/** Draws a bead in until it lies on a circle of `radius` with its neighbours. Says whether it had to. */
function round({ before, bead, after }: Corner, radius: number): boolean {
  const back = distance(before, bead);
  const ahead = distance(bead, after);
  const onChord = between(before, after, back / (back + ahead || 1));
  const bulge = distance(bead, onChord);
  const allowed = (back * ahead) / (2 * radius);
  if (bulge <= SLACK * allowed + 1e-6) return false;
  // The bead also slides towards the middle of the chord, or beads would bunch up in the corner.
  const base = between(onChord, between(before, after), radius === Infinity ? 0 : 0.5);
  bead.x = base.x + ((bead.x - onChord.x) * allowed) / bulge;
  bead.y = base.y + ((bead.y - onChord.y) * allowed) / bulge;
  return true;
}
