/**
 * The one form in which all three models are solved. A stretch is a place that has an order of lines: a port,
 * a whole track, or, after reduction, many of them. A link joins two stretches that share lines, and charges
 * for each pair of them that the two order differently. A stretch numbers its own lines from 0: its items.
 *
 * Breaking a rule costs `Infinity`, so that no sum of legal costs, however large, can be mistaken for it.
 */
import { pairIndex, pairsAmong, sumOf } from "../../model/numbers.js";
import type { Steps } from "../steps.js";

export interface Stretch {
  /** The line of each item. */
  lines: number[];
  /** How many lines each item stands for: more than one where twins are bundled. */
  sizes: number[];
  /** At `a * lines.length + b`, the cost of item a lying left of item b. Splits, pins and preferences are here. */
  leftOf?: Float64Array;
  /** The same, added where a lies right beside b. Only regions have these, so few methods need to know them. */
  nextTo?: Float64Array;
  /** The items that must lie outside all the others. */
  ends?: boolean[];
}

export interface LinkSide {
  stretch: number;
  /** The shared lines, in the same sequence on both sides. */
  items: number[];
}

export interface Link {
  sides: [LinkSide, LinkSide];
  /** Whether left on one side is right on the other. */
  mirrored: boolean;
  swap: number;
  separation: number;
  /** By shared line. Two rigid lines may not swap. */
  rigid?: boolean[];
}

export interface StretchGraph {
  stretches: Stretch[];
  links: Link[];
}

/** Numbers the two ways in which each pair can lie on each stretch: 2p and 2p + 1 for the pair p. */
export function numberWays({
  stretches,
}: StretchGraph): (stretch: number, left: number, right: number) => number {
  const offsets = [0];
  stretches.forEach(({ lines }, stretch) => offsets.push(offsets[stretch] + pairsAmong(lines.length)));
  return (stretch, left, right) => 2 * (offsets[stretch] + pairIndex(left, right)) + (left < right ? 0 : 1);
}

export function pairCount({ stretches }: StretchGraph): number {
  return sumOf(stretches, ({ lines }) => pairsAmong(lines.length));
}

/** For the link's shared lines number `i` and `j`. */
export function swapCost({ stretches }: StretchGraph, link: Link, i: number, j: number): number {
  if (link.rigid?.[i] && link.rigid[j]) return Infinity;
  const { stretch, items } = link.sides[0];
  const { sizes } = stretches[stretch];
  return link.swap * sizes[items[i]] * sizes[items[j]];
}

/** What a swap costs on the cheaper links: the scale on which temperatures are set. */
export function cheapPrice({ links }: StretchGraph): number {
  const prices = Float64Array.from(links, ({ swap, separation }) => Math.max(swap, separation));
  return prices.sort().at(prices.length >> 2) ?? 1;
}

export const separates = ({ links }: StretchGraph): boolean => links.some(({ separation }) => separation > 0);

/** A number that divides the cost of every arrangement. */
export function costGrain({ stretches, links }: StretchGraph): number {
  const gcd = (a: number, b: number): number => (b === 0 || b === Infinity ? a : gcd(b, a % b));
  let grain = 0;
  for (const { swap, separation } of links) grain = gcd(gcd(grain, swap), separation);
  for (const { leftOf = [], nextTo = [] } of stretches)
    for (const cost of [...leftOf, ...nextTo]) grain = gcd(grain, Math.abs(cost));
  return Math.max(1, grain);
}

/** For each stretch, the indices of its links. */
export function linksByStretch({ stretches, links }: StretchGraph): number[][] {
  const incident = stretches.map((): number[] => []);
  links.forEach(({ sides }, link) => sides.forEach(({ stretch }) => incident[stretch].push(link)));
  return incident;
}

/** By item of one side's stretch: its number among the link's shared lines, or -1. */
export function sharedNumbers({ stretches }: StretchGraph, { stretch, items }: LinkSide): number[] {
  const numbers = stretches[stretch].lines.map(() => -1);
  for (let shared = 0; shared < items.length; shared++) numbers[items[shared]] = shared;
  return numbers;
}

/** A link as seen from one of its stretches. */
export interface Way {
  link: Link;
  index: number;
  to: number;
  /** By item here: its number among the link's shared lines, or -1. */
  shared: number[];
  /** By shared line: its item over there. */
  itemsThere: number[];
}

export function* waysByStretch(graph: StretchGraph): Steps<Way[][]> {
  const ways = graph.stretches.map((): Way[] => []);
  for (const [index, link] of graph.links.entries()) {
    link.sides.forEach((here, side) => {
      const { stretch: to, items: itemsThere } = link.sides[1 - side];
      ways[here.stretch].push({ link, index, to, shared: sharedNumbers(graph, here), itemsThere });
    });
    yield link.sides[0].items.length;
  }
  return ways;
}
