/**
 * What a link charges for one more line, by the gap that it takes on each side. Gap g lies just left of place g.
 * Every method takes O(k) for k lines, plus the swaps that the link has already.
 */
import type { Link } from "../../network/stretches.js";

/** Not next to any place or gap. */
export const UNSHARED = -3;

/** A link's two orders without the line. The far side is mirrored where the link is. */
export interface Sides {
  count: number;
  countThere: number;
  /** By place here: the same line's place over there. */
  there: number[];
  /** By place here: the cost of swapping with that line. */
  swaps: number[];
}

/** Coming between two shared lines makes a separation if they are neighbours over there, else mends one. */
export function parting(left: number, right: number): number {
  return left < 0 || right < 0 ? 0 : left - right === 1 || right - left === 1 ? 1 : -1;
}

/** The separations that a line adds between lines with these places over there, if there it has other neighbours. */
export function separationsBetween(left: number, right: number): number {
  return (left < 0 ? 0 : 1) + (right < 0 ? 0 : 1) + parting(left, right);
}

/** What that counts too much for each neighbour that the line keeps, and for both, which are then parted on both sides. */
const KEEPS_ONE = 2;
const KEEPS_BOTH = 6;

/**
 * Given the gap over there, adds to each gap here its swaps, less what `separationsBetween` has counted too much, and
 * less an amount that is the same for all.
 */
export function addAgainst(costs: number[], sides: Sides, gapThere: number, { separation }: Link): void {
  const { count, there, swaps } = sides;
  let cost = 0;
  let keepsLeft = false;
  for (let gap = 0; gap < count; gap++) {
    const place = there[gap];
    const keepsRight = place === gapThere || place === gapThere - 1;
    const overcount = keepsLeft && keepsRight ? KEEPS_BOTH : keepsLeft || keepsRight ? KEEPS_ONE : 0;
    costs[gap] += cost - separation * overcount;
    cost += place >= gapThere ? swaps[gap] : -swaps[gap];
    keepsLeft = keepsRight;
  }
  costs[count] += keepsLeft ? cost - separation * KEEPS_ONE : cost;
}

export class Messenger {
  /** By gap between shared lines: the least cost of getting there. */
  private readonly faces: Float64Array;
  /** The shared lines' places here, in the sequence that they have over there. */
  private readonly sorted: Int32Array;
  /** By place here: the cost of swapping with all lines that cross this one. */
  private readonly crossing: Float64Array;

  constructor(capacity: number) {
    this.faces = new Float64Array(capacity + 1);
    this.sorted = new Int32Array(capacity);
    this.crossing = new Float64Array(capacity);
  }

  /**
   * Adds to each gap over there the cost of its best gap here. `costs` must include `separationsBetween`.
   *
   * The swaps are a shortest path through the wiring diagram of the shared lines. An insertion sort draws that diagram:
   * each of its steps closes a face and opens one, which is reached from either side. To that come the few pairs of
   * gaps in which the line keeps a neighbour, and so follows it across the link.
   */
  passOn(costs: number[], sides: Sides, costsThere: number[], { separation, mirrored }: Link): void {
    const { count, countThere, there, swaps } = sides;
    const { faces, sorted, crossing } = this;
    let shared = 0;
    let least = costs[0];
    for (let place = 0; place < count; place++) {
      if (there[place] >= 0) {
        faces[shared] = least;
        sorted[shared++] = place;
        crossing[place] = 0;
        least += swaps[place];
      }
      if (costs[place + 1] < least) least = costs[place + 1];
    }
    faces[shared] = least;
    for (let at = shared - 1; at >= 0; at--) faces[at] = least = lesser(faces[at], least + swaps[sorted[at]]);

    for (let next = 1; next < shared; next++) {
      const place = sorted[next];
      for (let at = next; at > 0 && there[sorted[at - 1]] > there[place]; at--) {
        const other = (sorted[at] = sorted[at - 1]);
        sorted[at - 1] = place;
        faces[at] = lesser(faces[at - 1] + swaps[place], faces[at + 1] + swaps[other]);
        crossing[place] += swaps[other];
        crossing[other] += swaps[place];
      }
    }

    let face = 0;
    let left = UNSHARED;
    let followingLeft = Infinity;
    for (let gap = 0; gap <= countThere; gap++) {
      const right = face < shared && there[sorted[face]] === gap ? sorted[face] : UNSHARED;
      least = lesser(faces[face], followingLeft);
      followingLeft = Infinity;
      if (right >= 0) {
        const following = crossing[right] - KEEPS_ONE * separation;
        const before = costs[right] + following;
        const after = costs[right + 1] + following;
        const both = (KEEPS_BOTH - KEEPS_ONE) * separation;
        least = lesser(least, left === right - 1 ? before - both : before);
        least = lesser(least, swaps[right] + (left === right + 1 ? after - both : after));
        followingLeft = lesser(after, swaps[right] + before);
        face++;
      }
      costsThere[mirrored ? countThere - gap : gap] += least + separation * separationsBetween(left, right);
      left = right;
    }
  }
}

/** `Math.min` is slower, since it minds NaN and −0. */
export const lesser = (a: number, b: number): number => (a < b ? a : b);
