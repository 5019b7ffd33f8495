/**
 * FixLeftEnd, `exact` (Okamoto, Tatsu and Uno, Section 4, Theorems 2 and 3): try every side for the left ends.
 *
 * Why it is right. Once the left ends are fixed, whether a pair crosses depends on one right end alone, so each right
 * end takes its better side by itself. The exception is two free ends at one station. They are not counted, and
 * `untangle` uncrosses them afterwards at no cost (Lemma 4).
 *
 * It runs as a Russian-doll search: first on the last line alone, then on the last two, and so on. The optimum of
 * each suffix prunes the longer searches, and is a lower bound if the search is stopped.
 *
 * What it costs. O(2^n · k) at worst for n lines with up to k on a track, since a choice updates only the lines that
 * share a track. Memory is O(n · k).
 */
import type { CorridorPart } from "../corridor/corridorPart.js";
import type { Interval } from "../corridor/intervals.js";
import { runSteps, type Steps, WORK_PER_STEP } from "../steps.js";
import type { CorridorPlan } from "./engine.js";
import { BOTTOM, mustCross, pinnedSide, type Sides, sidesOnTop, TOP, untangle } from "../corridor/sides.js";

const CHOICES_PER_MS = 100;

export const plan = (part: CorridorPart): CorridorPlan => ({
  bytes: 0,
  // Pruning leaves about the square root of the 2^n choices.
  predictedMs: 2 ** (part.lines.length / 2) / CHOICES_PER_MS,
  run: (budget) => runSteps(fixLeftEnd(part), budget),
});

function* fixLeftEnd(part: CorridorPart): Steps {
  const { lines } = part;
  const count = lines.length;
  const sides = sidesOnTop(lines);
  const rightEnds = new RightEnds(lines, sides);
  const suffixOptimum = new Int32Array(count + 1);
  // The best sides of the last suffix are tried first, which makes a good first answer for the next.
  let best = sides.slice();
  const tried = new Uint8Array(count);

  for (let first = count - 1; first >= 0; first--) {
    rightEnds.admit(first);
    const firstTry = best;
    let bestCost = Infinity;
    for (let line = first; line >= first;) {
      if (rightEnds.work > WORK_PER_STEP) {
        yield rightEnds.work;
        rightEnds.work = 0;
      }
      if (tried[line] > 0) rightEnds.charge(line, -1);
      const options = pinnedSide(lines, 2 * line) < 0 ? 2 : 1;
      if (tried[line] === options || bestCost === suffixOptimum[first + 1]) {
        tried[line--] = 0;
        continue;
      }
      sides[2 * line] = firstTry[2 * line] ^ tried[line]++;
      rightEnds.charge(line, 1);
      if (rightEnds.cost + suffixOptimum[line + 1] >= bestCost) continue;
      if (line < count - 1) line++;
      else {
        [best, bestCost] = [sides.slice(), rightEnds.cost];
        rightEnds.work += count >> 3;
      }
    }
    suffixOptimum[first] = bestCost;
    part.prove(bestCost);
    part.progress.fraction = 1 - first / count;
    if (part.cost === bestCost) return;
  }
  untangle(lines, best);
  part.offer(suffixOptimum[0], () => best);
}

/** A bit for each choice of sides for the four ends, set if the two lines must then cross. */
function crossingTable(a: Interval, b: Interval): number {
  const [pair, sides] = [[a, b], new Uint8Array(4)];
  let table = 0;
  for (let choice = 0; choice < 16; choice++) {
    for (let end = 0; end < 4; end++) sides[end] = (choice >> end) & 1;
    if (mustCross(pair, sides, 0, 1)) table |= 1 << choice;
  }
  return table;
}

/** What each right end would cost on either side, given the left ends chosen so far. */
class RightEnds {
  /** With every right end on its better side. */
  cost = 0;
  work = 0;
  private readonly costOnSide: Int32Array;
  private readonly pins: Int8Array;
  /** By line: the admitted lines before it that it may cross, each with its `payerOf` and its `crossingTable`. */
  private readonly pairs: { other: number; payer: number; table: number }[][];

  /** The lines must be sorted by their left ends. */
  constructor(
    private readonly lines: readonly Interval[],
    private readonly sides: Sides,
  ) {
    this.costOnSide = new Int32Array(2 * lines.length);
    this.pins = Int8Array.from(lines, (_, line) => pinnedSide(lines, 2 * line + 1));
    this.pairs = lines.map(() => []);
  }

  /** From now on, the pairs of this line with later ones count. */
  admit(other: number): void {
    const { lines } = this;
    for (let line = other + 1; line < lines.length && lines[line].from < lines[other].to; line++) {
      const payer = this.payerOf(line, other);
      if (payer >= 0)
        this.pairs[line].push({ other, payer, table: crossingTable(lines[line], lines[other]) });
    }
  }

  /** Adds (1) or takes back (-1) the pairs of `line` with the admitted lines before it. */
  charge(line: number, sign: 1 | -1): void {
    const { sides, costOnSide } = this;
    this.work += 20 * (1 + this.pairs[line].length);
    for (const { other, payer, table } of this.pairs[line]) {
      this.cost -= costOnSide[2 * payer + this.betterSide(payer)];
      for (let side = TOP; side <= BOTTOM; side++) {
        sides[2 * payer + 1] = side;
        const choice =
          sides[2 * line] + 2 * sides[2 * line + 1] + 4 * sides[2 * other] + 8 * sides[2 * other + 1];
        costOnSide[2 * payer + side] += sign * ((table >> choice) & 1);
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
