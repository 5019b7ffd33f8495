// Local search. The first answer comes from one pass in which each line takes the best of its four pairs of
// sides, in O(|L| · k). Annealing on the spin model then improves it, and packed odd cycles give a lower bound.
import type { Search } from "../search.js";
import { anneal } from "../spins/anneal.js";
import { packCycles } from "../spins/cyclePacking.js";
import type { Spins } from "../spins/spinSystem.js";
import { crossingFreeSides } from "./crossingFree.js";
import { crossingsOfSides, othersOf } from "./overlaps.js";
import type { Part } from "./part.js";
import { mustCross, pinnedSide, type Sides, sidesOnTop } from "./sides.js";
import { BYTES_PER_OVERLAP, type SpinModel, spinModel } from "./spinModel.js";

/** Annealing is given a number of sweeps, not a time, so that its result does not depend on the machine. */
const COUPLINGS_PER_MS = 1e5;
const LONGEST_ANNEALING_MS = 200;

export function offerSides(part: Part, sides: Sides): void {
  part.offer(crossingsOfSides(part.lines, part.overlaps, sides), () => sides);
}

export function offerFirstAnswer(part: Part): void {
  const { lines, overlaps } = part;
  const sides = sidesOnTop(lines);
  let total = 0;
  for (let line = 0; line < lines.length; line++) {
    const earlier = othersOf(overlaps, line).filter((other) => other < line);
    let [best, fewest] = [0, Infinity];
    for (let choice = 0; choice < 4 && fewest > 0; choice++) {
      const [left, right] = [choice >> 1, choice & 1];
      if (pinnedSide(lines, 2 * line) === 1 - left || pinnedSide(lines, 2 * line + 1) === 1 - right) continue;
      sides[2 * line] = left;
      sides[2 * line + 1] = right;
      let count = 0;
      for (const other of earlier) if (mustCross(lines, sides, line, other)) count++;
      if (count < fewest) [best, fewest] = [choice, count];
    }
    sides[2 * line] = best >> 1;
    sides[2 * line + 1] = best & 1;
    total += fewest;
  }
  part.offer(total, () => sides);
}

/** Settles a part that needs no crossing, and shows that any other needs one. */
export function testCrossingFree(part: Part): void {
  const sides = crossingFreeSides(part.lines);
  if (sides) part.offer(0, () => sides);
  else part.prove(1);
}

export interface SpinSearch {
  model: SpinModel;
  search: Search<Spins>;
}

/** The part as a problem on spins; undefined if that does not fit the memory budget. */
export function onSpins(part: Part): SpinSearch | undefined {
  if ((part.overlaps.others.length / 2) * BYTES_PER_OVERLAP > part.memoryBytes) return undefined;
  const model = spinModel(part.lines, part.overlaps);
  const search: Search<Spins> = {
    threads: part.threads,
    memoryBytes: part.memoryBytes,
    get bestCost() {
      return part.bestCost;
    },
    get lowerBound() {
      return part.lowerBound;
    },
    offer: (cost, build) => part.offer(cost, () => model.sidesOf(build())),
    prove: (bound) => part.prove(bound),
    advance: (fraction, remainingMs) => part.advance(fraction, remainingMs),
    remainingMs: () => part.remainingMs(),
    shouldStop: () => part.shouldStop(),
  };
  return { model, search };
}

export async function improveByAnnealing(part: Part, aboutMs = Infinity): Promise<void> {
  if (part.isProven() || (await part.shouldStop())) return;
  const { model, search } = onSpins(part) ?? {};
  if (!model || !search) return;
  const { system } = model;
  await packCycles(system, search);
  const affordable = (Math.min(aboutMs, LONGEST_ANNEALING_MS) * COUPLINGS_PER_MS) / system.weights.length;
  const sweeps = Math.max(32, Math.min(10 * system.size, Math.ceil(affordable)));
  await anneal(system, search, { start: model.spinsOf(part.bestSides()), sweeps, seed: 1 });
}
