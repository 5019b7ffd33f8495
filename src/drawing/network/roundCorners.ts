import { between, distance, type Point } from "../../geometry/point.js";

/** A bead of a course between its two neighbours. */
export interface Corner {
  before: Point;
  bead: Point;
  after: Point;
  /** On a tighter curve, the bundle's innermost line would fold. */
  leastRadius: number;
  bestRadius: number;
  /** Where the bead started. */
  home: Point;
  /** The corners at `before` and `after`, where there are any. */
  neighbours: Corner[];
}

/** A corner may be this much tighter than its radius: the last of the way is slow and cannot be seen. */
const SLACK = 1.2;
const MOST_PASSES = 1500;

export function linkCorners(corners: Omit<Corner, "home" | "neighbours">[]): Corner[] {
  const byBead = new Map(
    corners.map(({ before, bead, after, leastRadius, bestRadius }): [Point, Corner] => [
      bead,
      { before, bead, after, leastRadius, bestRadius, home: { x: bead.x, y: bead.y }, neighbours: [] },
    ]),
  );
  for (const corner of byBead.values()) {
    for (const bead of [corner.before, corner.after]) {
      const neighbour = byBead.get(bead);
      if (neighbour) corner.neighbours.push(neighbour);
    }
  }
  return [...byBead.values()];
}

/** Takes the jitter of a survey out of every course. */
export function ironOut(corners: Corner[]): void {
  for (let pass = 0; pass < 4; pass++) for (const corner of corners) round(corner, Infinity);
}

/** Opens each tight corner into an arc. After the first pass, only beads next to a change are looked at. */
export function roundCorners(corners: Corner[]): void {
  let active: Iterable<Corner> = corners;
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const next = new Set<Corner>();
    for (const corner of active) {
      if (round(corner, radiusFor(corner))) for (const neighbour of corner.neighbours) next.add(neighbour);
    }
    if (next.size === 0) return;
    active = next;
  }
}

/** A bead far from home settles for a tighter curve, or a hairpin would shrink away with its stations. */
function radiusFor({ bead, home, leastRadius, bestRadius }: Corner): number {
  return Math.max(SLACK * leastRadius, bestRadius - 0.8 * distance(bead, home));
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
