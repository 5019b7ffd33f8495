// The paper's own fixed-parameter program, `permutation-sets` (Okamoto, Tatsu and Uno, Section 5.2, Theorem 4), which
// takes O(k³ · 2^k) for each station, with k lines on the track. Some best layout crosses two lines only on the last
// track of one of them (Lemma 6), and never two that start or end together (Lemma 7). So only these orders are tried:
//
// - Lines that start together stand as they could run side by side, with each ending outside those that reach
//   further. Such an order is cut anywhere, and the two pieces go above and below the passing lines. That is the
//   paper's set Π^r as it is defined. Its shortcut, to sort each piece by right end, can lose the optimum.
// - Lines that end together keep their order, which is cut anywhere into those that go up and those that go down.
//
// A pin can force lines that start or end together to cross. At such a station, each end tries both sides, and the
// paper's time bound does not hold.
import { factorial } from "../../../model/numbers.js";
import type { Steps } from "../../steps.js";
import { TOP } from "../../corridor/sides.js";
import type { CorridorEngine } from "../engine.js";
import type { OrderTable } from "./orderTable.js";
import { bitsOf, type LineEnd, planProgram, type Program, type Segment } from "./program.js";

const MS_PER_LINE_AND_ORDER = 3e-5;

const hasPin = (ends: LineEnd[]) => ends.some(({ pin }) => pin >= 0);

/** Each line in turn goes above or below all those before it, which reach at least as far. */
function* sideBySide(slots: number[]): Generator<number[]> {
  for (let choice = 0; choice < 2 ** Math.max(0, slots.length - 1); choice++) {
    const order = slots.slice(0, 1);
    for (let at = 1; at < slots.length; at++) {
      if ((choice >> (at - 1)) & 1) order.push(slots[at]);
      else order.unshift(slots[at]);
    }
    yield order;
  }
}

/** Each way to send some of the slots to the top and the rest to the bottom, in their order. */
function* partings(slots: number[], ends: LineEnd[]): Generator<[top: number[], bottom: number[]]> {
  if (!hasPin(ends)) {
    for (let cut = slots.length; cut >= 0; cut--) yield [slots.slice(0, cut), slots.slice(cut)];
    return;
  }
  const free = bitsOf(ends.filter(({ pin }) => pin < 0).map(({ slot }) => slot));
  const pinnedOnTop = bitsOf(ends.filter(({ pin }) => pin === TOP).map(({ slot }) => slot));
  for (let chosen = free; ; chosen = (chosen - 1) & free) {
    const isOnTop = (slot: number) => ((chosen | pinnedOnTop) >> slot) & 1;
    yield [slots.filter(isOnTop), slots.filter((slot) => !isOnTop(slot))];
    if (chosen === 0) return;
  }
}

function* startsOf(starting: LineEnd[]): Generator<[top: number[], bottom: number[]]> {
  const slots = starting.map(({ slot }) => slot);
  if (!hasPin(starting)) {
    for (const order of sideBySide(slots)) yield* partings(order, starting);
    return;
  }
  for (const [above, below] of partings(slots, starting)) {
    for (const top of sideBySide(above)) for (const bottom of sideBySide(below)) yield [top, bottom];
  }
}

/** A bound on what `startsOf` gives, and so on the ways in which that many lines of one station can stand later. */
function startCount(lines: number, isPinned: boolean): number {
  return lines === 0
    ? 1
    : Math.min(factorial(lines + 1), isPinned ? 4 ** lines / 2 : (lines + 1) * 2 ** (lines - 1));
}

/** The crossings on the way to the rims: an end crosses each line that lies beyond it and goes elsewhere. */
function crossingsOf(order: number[], topBits: number, bottomBits: number): number {
  let [crossings, passed, goingDown] = [0, 0, 0];
  for (const slot of order) {
    if ((topBits >> slot) & 1) crossings += passed + goingDown;
    else if ((bottomBits >> slot) & 1) goingDown++;
    else {
      crossings += goingDown;
      passed++;
    }
  }
  return crossings;
}

function* fill({ starting, ending }: Segment, before: OrderTable, after: OrderTable): Steps {
  const endingBits = bitsOf(ending.map(({ slot }) => slot));
  const ends = (slot: number) => (endingBits >> slot) & 1;
  for (const [above, below] of startsOf(starting)) {
    const topStarts = bitsOf(above);
    for (let entry = 0; entry < before.size; entry++) {
      const order = [...above, ...before.order(entry), ...below];
      const passing = order.filter((slot) => !ends(slot));
      for (const [top] of partings(order.filter(ends), ending)) {
        const topEnds = bitsOf(top);
        const cost = before.costs[entry] + crossingsOf(order, topEnds, endingBits & ~topEnds);
        after.offer(passing, cost, entry, topStarts, topEnds);
        yield 20 * order.length;
      }
    }
  }
}

export const permutationSets: Program = {
  entriesAfter: ({ passing, pinnedStarts }) =>
    passing.reduce((product, { length }, group) => product * startCount(length, pinnedStarts[group]), 1),
  effort({ starting, ending, passing }, entries) {
    const free = ending.filter(({ pin }) => pin < 0).length;
    const orders =
      entries * startCount(starting.length, hasPin(starting)) * (hasPin(ending) ? 2 ** free : free + 1);
    return { bytes: 0, ms: MS_PER_LINE_AND_ORDER * orders * (passing.flat().length + ending.length) };
  },
  fill,
};

export const plan: CorridorEngine["plan"] = (part) => planProgram(permutationSets, part);
