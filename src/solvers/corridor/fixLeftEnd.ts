// The paper's FixLeftEnd: try every side for the left ends; the best side for each right end then follows.
// Time: O(2^|L| · k), since each choice updates only the lines that share a track. Memory: O(|L| · k).
//
// It runs as a Russian-doll search: first on the last line alone, then on the last two, and so on. The optimum
// of each suffix prunes the longer searches, and is a lower bound if the search is stopped.
import type { Search } from "../search.js";
import { type Steps, WORK_PER_STEP } from "../steps.js";
import { type Overlaps, overlapsOf } from "./overlaps.js";
import { BOTTOM, type Interval, mustCross, pinnedSide, type Sides, sidesOnTop, TOP } from "./sides.js";
import { untangle } from "./untangle.js";

/** The lines must be sorted by their left ends. */
export function* fixLeftEnd(lines: readonly Interval[], search: Search<Sides>): Steps {
  const count = lines.length;
  const sides = sidesOnTop(lines);
  const rightEnds = new RightEnds(lines, yield* overlapsOf(lines), sides);
  const suffixOptimum = new Int32Array(count + 1);
  // The best sides of the last suffix are tried first, which makes a good first answer for the next.
  let best = sides.slice();
  const tried = new Uint8Array(count);

  for (let first = count - 1; first >= 0; first--) {
    const firstTry = best;
    let bestCost = Infinity;
    for (let line = first; line >= first;) {
      if (rightEnds.work > WORK_PER_STEP) {
        yield rightEnds.work;
        rightEnds.work = 0;
      }
      if (tried[line] > 0) rightEnds.charge(first, line, -1);
      const options = pinnedSide(lines, 2 * line) < 0 ? 2 : 1;
      if (tried[line] === options || bestCost === suffixOptimum[first + 1]) {
        tried[line--] = 0;
        continue;
      }
      sides[2 * line] = firstTry[2 * line] ^ tried[line]++;
      rightEnds.charge(first, line, 1);
      if (rightEnds.cost + suffixOptimum[line + 1] >= bestCost) continue;
      if (line < count - 1) line++;
      else {
        [best, bestCost] = [sides.slice(), rightEnds.cost];
        rightEnds.work += count >> 3;
      }
    }
    suffixOptimum[first] = bestCost;
    search.prove(bestCost);
    search.advance(1 - first / count);
    if (search.bestCost === bestCost) return;
  }
  untangle(lines, best);
  search.offer(suffixOptimum[0], () => best);
}

/** What each right end would cost on either side, given the left ends chosen so far. */
class RightEnds {
  /** With every right end on its better side. */
  cost = 0;
  work = 0;
  private readonly costOnSide: Int32Array;
  private readonly pins: Int8Array;

  constructor(
    private readonly lines: readonly Interval[],
    private readonly overlaps: Overlaps,
    private readonly sides: Sides,
  ) {
    this.costOnSide = new Int32Array(2 * lines.length);
    this.pins = Int8Array.from(lines, (_, line) => pinnedSide(lines, 2 * line + 1));
  }

  /** Adds (1) or takes back (-1) the pairs of `line` with the lines from `first` on that come before it. */
  charge(first: number, line: number, sign: 1 | -1): void {
    const { lines, sides, costOnSide } = this;
    const { offsets, others } = this.overlaps;
    this.work += 10 * (1 + offsets[line + 1] - offsets[line]);
    // As the lines are sorted, the earlier ones are listed first.
    for (let at = offsets[line]; at < offsets[line + 1] && others[at] < line; at++) {
      const other = others[at];
      const payer = other < first ? -1 : this.payerOf(line, other);
      if (payer < 0) continue;
      this.cost -= costOnSide[2 * payer + this.betterSide(payer)];
      for (let side = TOP; side <= BOTTOM; side++) {
        sides[2 * payer + 1] = side;
        if (mustCross(lines, sides, line, other)) costOnSide[2 * payer + side] += sign;
      }
      sides[2 * payer + 1] = this.betterSide(payer);
      this.cost += costOnSide[2 * payer + sides[2 * payer + 1]];
    }
  }

  /** The line on whose right end a crossing depends. Two free ends at one station are left to `untangle`. */
  private payerOf(a: number, b: number): number {
    if (this.lines[a].to !== this.lines[b].to) return this.lines[a].to < this.lines[b].to ? a : b;
    if (this.pins[a] >= 0) return b;
    return this.pins[b] >= 0 ? a : -1;
  }

  private betterSide(line: number): number {
    if (this.pins[line] >= 0) return this.pins[line];
    return this.costOnSide[2 * line + BOTTOM] < this.costOnSide[2 * line + TOP] ? BOTTOM : TOP;
  }
}
