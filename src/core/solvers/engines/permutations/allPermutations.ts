/**
 * The naive dynamic program, `permutations` (Okamoto, Tatsu and Uno, Section 5.1).
 *
 * Why it is right. On each track it compares every order that the periphery condition allows at one port with every
 * one at the other, and skips only those that cost too much already. It rests on no lemma and knows nothing of the
 * types of pairs, so it is also an independent check on all other corridor engines.
 *
 * What it costs. O(k!²) comparisons for each station, with k lines on the track. Orders are compared as words of
 * bits, in constant time, where the paper takes O(k²).
 */
import { factorial } from "../../../model/numbers.js";
import type { Steps } from "../../steps.js";
import type { CorridorEngine } from "../engine.js";
import type { OrderTable } from "./orderTable.js";
import { bitsOf, type LineEnd, keepsPins, planProgram, type Program, type Segment } from "./program.js";

/** An order is compared as one bit for each pair of lines, and two words hold the pairs of this many. */
const MAX_LINES = 11;
/** For each order at the track's start: its two words, its cost, its entry, and the lines that start on top. */
const FIELDS = 5;
const MS_PER_COMPARISON = 2e-6;
const MS_PER_ORDER = 2e-3;

/** Calls itself on one array, which it permutes in place. */
function* permutationsOf(items: number[], fixed = 0): Generator<number[]> {
  if (fixed >= items.length - 1) yield items;
  for (let at = fixed; at < items.length && fixed < items.length - 1; at++) {
    [items[fixed], items[at]] = [items[at], items[fixed]];
    yield* permutationsOf(items, fixed + 1);
    [items[fixed], items[at]] = [items[at], items[fixed]];
  }
}

/** Every order with the ends outside the lines that pass, and the ends that are on top in it. */
function* around(passing: number[], ends: LineEnd[]): Generator<{ order: number[]; topBits: number }> {
  for (const permutation of permutationsOf(ends.map(({ slot }) => slot))) {
    for (let onTop = ends.length; onTop >= 0; onTop--) {
      const topBits = bitsOf(permutation.slice(0, onTop));
      if (!keepsPins(ends, topBits)) continue;
      yield { order: permutation.toSpliced(onTop, 0, ...passing), topBits };
      // With nothing between them, all cuts give the same order.
      if (passing.length === 0) break;
    }
  }
}

const countAround = (passing: number, ends: number) => factorial(ends) * (passing > 0 ? ends + 1 : 1);

/** A bit for each pair of slots that is set if the higher one comes first. */
function inversionWords(order: number[]): [number, number] {
  const words: [number, number] = [0, 0];
  order.forEach((first, at) => {
    for (let later = at + 1; later < order.length; later++) {
      const bit = (first * (first - 1)) / 2 + order[later];
      if (first > order[later]) words[bit >> 5] |= 1 << (bit & 31);
    }
  });
  return words;
}

function countBits(low: number, high: number): number {
  low -= (low >>> 1) & 0x55555555;
  high -= (high >>> 1) & 0x55555555;
  const fours =
    (low & 0x33333333) + ((low >>> 2) & 0x33333333) + (high & 0x33333333) + ((high >>> 2) & 0x33333333);
  return Math.imul((fours & 0x0f0f0f0f) + ((fours >>> 4) & 0x0f0f0f0f), 0x01010101) >>> 24;
}

function sizesOf({ starting, ending, passing }: Segment): { lines: number; atFrom: number; atTo: number } {
  const leaving = passing.flat().length;
  const arriving = leaving + ending.length - starting.length;
  return {
    lines: leaving + ending.length,
    atFrom: factorial(arriving) * countAround(arriving, starting.length),
    atTo: factorial(leaving) * countAround(leaving, ending.length),
  };
}

/** Where in `starts` the cheapest way to an order begins, if it costs less than `limit`; else -1. */
function cheapestStart(starts: Int32Array, low: number, high: number, limit: number): number {
  let best = -1;
  // The starts are sorted by cost, so the rest cannot win once that alone is too much.
  for (let at = 0; at < starts.length && starts[at + 2] < limit; at += FIELDS) {
    const cost = starts[at + 2] + countBits(starts[at] ^ low, starts[at + 1] ^ high);
    if (cost < limit) [best, limit] = [at, cost];
  }
  return best;
}

function* fill(track: Segment, before: OrderTable, after: OrderTable): Steps {
  const room = new Int32Array(FIELDS * sizesOf(track).atFrom);
  let filled = 0;
  const entries = new Int32Array(before.size).map((_, entry) => entry);
  for (const entry of entries.sort((a, b) => before.costs[a] - before.costs[b])) {
    for (const { order, topBits } of around(before.order(entry), track.starting)) {
      room.set([...inversionWords(order), before.costs[entry], entry, topBits], FIELDS * filled++);
      yield 1000;
    }
  }
  const starts = room.subarray(0, FIELDS * filled);
  for (const passing of permutationsOf(track.passing.flat())) {
    let least = 2 ** 30;
    for (const { order, topBits } of around(passing, track.ending)) {
      const [low, high] = inversionWords(order);
      const at = cheapestStart(starts, low, high, least);
      yield 1000 + filled;
      if (at < 0) continue;
      least = starts[at + 2] + countBits(starts[at] ^ low, starts[at + 1] ^ high);
      after.offer(passing, least, starts[at + 3], starts[at + 4], topBits);
    }
  }
}

export const allPermutations: Program = {
  entriesAfter: ({ passing }) => factorial(passing.flat().length),
  effort(track) {
    const { lines, atFrom, atTo } = sizesOf(track);
    return {
      bytes: lines > MAX_LINES ? Infinity : 4 * FIELDS * atFrom,
      ms: MS_PER_COMPARISON * atFrom * atTo + MS_PER_ORDER * (atFrom + atTo),
    };
  },
  fill,
};

export const plan: CorridorEngine["plan"] = (part) => planProgram(allPermutations, part);
