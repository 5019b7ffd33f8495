/**
 * What a link charges for one more line, by the gap that it takes on each side. Gap g lies just left of place g.
 * Every method takes O(k) for k lines, plus the swaps that the link has already.
 */
import { fractions, type int, ints, lesser } from "./numbers.js";
import { type Exit, parting, UNSHARED } from "./rows.js";

/** The separations that a line adds between lines with these places over there, if there it has other neighbours. */
export function separationsBetween(left: int, right: int): int {
  return (left < 0 ? 0 : 1) + (right < 0 ? 0 : 1) + parting(left, right);
}

/** What that counts too much for each neighbour that the line keeps, and for both, which are then parted on both sides. */
const KEEPS_ONE = 2;
const KEEPS_BOTH = 6;

/**
 * Given the gap over there, adds to each gap here its swaps, less what `separationsBetween` has counted too much, and
 * less an amount that is the same for all.
 */
export function addAgainst(exit: Exit, placeThere: int): void {
  const row = exit.from;
  const costs = row.costs;
  const count = row.count;
  const separation = exit.separation;
  const gapThere = exit.mirrored ? row.countThere - placeThere : placeThere;
  let cost: number = 0;
  let keepsLeft = false;
  for (let gap = 0; gap < count; gap++) {
    const place = row.there[gap];
    const keepsRight = place === gapThere || place === gapThere - 1;
    const overcount = keepsLeft && keepsRight ? KEEPS_BOTH : keepsLeft || keepsRight ? KEEPS_ONE : 0;
    costs[gap] += cost - separation * overcount;
    cost += place >= gapThere ? row.swaps[gap] : -row.swaps[gap];
    keepsLeft = keepsRight;
  }
  costs[count] += keepsLeft ? cost - separation * KEEPS_ONE : cost;
}

export class Messenger {
  /** By gap between shared lines: the least cost of getting there. */
  private readonly faces: number[];
  /** The shared lines' places here, in the sequence that they have over there. */
  private readonly sorted: int[];
  /** By place here: the cost of swapping with all lines that cross this one. */
  private readonly crossing: number[];

  constructor(capacity: int) {
    this.faces = fractions(capacity + 1);
    this.sorted = ints(capacity);
    this.crossing = fractions(capacity);
  }

  /**
   * Adds to each gap over there the cost of its best gap here. `costs` must include `separationsBetween`.
   *
   * The swaps are a shortest path through the wiring diagram of the shared lines. An insertion sort draws that diagram:
   * each of its steps closes a face and opens one, which is reached from either side. To that come the few pairs of
   * gaps in which the line keeps a neighbour, and so follows it across the link.
   */
  passOn(exit: Exit): void {
    const costs = exit.from.costs;
    const count = exit.from.count;
    const countThere = exit.from.countThere;
    const there = exit.from.there;
    const swaps = exit.from.swaps;
    const separation = exit.separation;
    const faces = this.faces;
    const sorted = this.sorted;
    const crossing = this.crossing;
    let shared = 0;
    let least = costs[0];
    for (let place = 0; place < count; place++) {
      if (there[place] >= 0) {
        faces[shared] = least;
        sorted[shared++] = place;
        crossing[place] = 0;
        least += swaps[place];
      }
      least = lesser(costs[place + 1], least);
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
        const following = crossing[right] - separation * KEEPS_ONE;
        const before = costs[right] + following;
        const after = costs[right + 1] + following;
        const both = separation * (KEEPS_BOTH - KEEPS_ONE);
        least = lesser(least, left === right - 1 ? before - both : before);
        least = lesser(least, swaps[right] + (left === right + 1 ? after - both : after));
        followingLeft = lesser(after, swaps[right] + before);
        face++;
      }
      exit.to.costs[exit.mirrored ? countThere - gap : gap] +=
        least + separation * separationsBetween(left, right);
      left = right;
    }
  }
}
