// The paper's FixLeftEnd: try every side for the left ends; the best side for each right end then follows.
// Time: O(2^|L| · k), since each choice updates only the lines that share a track. Memory: O(|L| · k).
//
// It runs as a Russian-doll search: first on the last line alone, then on the last two, and so on. The optimum
// of each suffix prunes the longer searches, and is a lower bound if the search is stopped.
import type { Search } from "../search.js";
import { othersOf, type Overlaps } from "./overlaps.js";
import { BOTTOM, type Interval, mustCross, pinnedSide, type Sides, sidesOnTop, TOP } from "./sides.js";
import { untangle } from "./untangle.js";

const CHOICES_BETWEEN_CHECKS = 2000;

/** The lines must be sorted by their left ends. */
export async function fixLeftEnd(
  lines: readonly Interval[],
  overlaps: Overlaps,
  search: Search<Sides>,
): Promise<void> {
  const count = lines.length;
  const sides = sidesOnTop(lines);
  const rightEnds = new RightEnds(lines, overlaps, sides);
  const suffixOptimum = new Int32Array(count + 1);
  // The best sides of the last suffix are tried first, which makes a good first answer for the next.
  let best = sides.slice();
  const tried = new Uint8Array(count);
  let choices = 0;

  for (let first = count - 1; first >= 0; first--) {
    const firstTry = best;
    let bestCost = Infinity;
    for (let line = first; line >= first;) {
      if (++choices % CHOICES_BETWEEN_CHECKS === 0 && (await search.shouldStop())) return;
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
      else [best, bestCost] = [sides.slice(), rightEnds.cost];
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
  private readonly costOnSide: Int32Array;
  private readonly pins: Int8Array;
  /** For each line, the earlier lines that share a track with it, each with the line that pays for the pair. */
  private readonly pairs: { other: number; payer: number }[][];

  constructor(
    private readonly lines: readonly Interval[],
    overlaps: Overlaps,
    private readonly sides: Sides,
  ) {
    this.costOnSide = new Int32Array(2 * lines.length);
    this.pins = Int8Array.from(lines, (_, line) => pinnedSide(lines, 2 * line + 1));
    this.pairs = lines.map((_, line) =>
      Array.from(othersOf(overlaps, line), (other) => ({ other, payer: this.payerOf(line, other) })).filter(
        ({ other, payer }) => other < line && payer >= 0,
      ),
    );
  }

  /** Adds (1) or takes back (-1) the pairs of `line` with the lines from `first` on that come before it. */
  charge(first: number, line: number, sign: 1 | -1): void {
    const { lines, sides, costOnSide } = this;
    for (const { other, payer } of this.pairs[line]) {
      if (other < first) continue;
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
