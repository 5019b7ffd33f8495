/**
 * The one form in which all three models are solved. A stretch is a place that has an order of lines: a port,
 * a whole track, or, after reduction, many of them. A link joins two stretches that share lines, and charges
 * for each pair of them that the two order differently. A stretch numbers its own lines from 0: its items.
 *
 * Breaking a rule costs `Infinity`, so that no sum of legal costs, however large, can be mistaken for it.
 */
import { runToEnd, type Steps } from "../steps.js";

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

/** Each stretch's items, left to right. An order is never changed in place, so a shallow copy is a snapshot. */
export type Arrangement = number[][];

export const pairsAmong = (count: number): number => (count * (count - 1)) / 2;

/** A number below `pairsAmong(count)` for each pair of different items. */
export const pairIndex = (a: number, b: number): number => (a < b ? pairsAmong(b) + a : pairsAmong(a) + b);

/** Numbers the two ways in which each pair can lie on each stretch: 2p and 2p + 1 for the pair p. */
export function numberWays({
  stretches,
}: StretchGraph): (stretch: number, left: number, right: number) => number {
  const offsets = [0];
  stretches.forEach(({ lines }, stretch) => offsets.push(offsets[stretch] + pairsAmong(lines.length)));
  return (stretch, left, right) => 2 * (offsets[stretch] + pairIndex(left, right)) + (left < right ? 0 : 1);
}

export function pairCount({ stretches }: StretchGraph): number {
  return stretches.reduce((sum, { lines }) => sum + pairsAmong(lines.length), 0);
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

/**
 * Sorts each stretch by how many items lie left of each. For items a > b, `vote` says from 0 to 1 how far a lies left
 * of b.
 */
export function arrangeByVotes(
  { stretches }: StretchGraph,
  vote: (stretch: number, a: number, b: number) => number,
): Arrangement {
  return stretches.map(({ lines }, stretch) => {
    const ranks = lines.map(() => 0);
    for (let a = 1; a < ranks.length; a++) {
      for (let b = 0; b < a; b++) {
        const share = vote(stretch, a, b);
        ranks[b] += share;
        ranks[a] += 1 - share;
      }
    }
    return [...ranks.keys()].sort((a, b) => ranks[a] - ranks[b]);
  });
}

export function placesOf(order: number[]): number[] {
  const places = order.slice();
  for (let place = 0; place < order.length; place++) places[order[place]] = place;
  return places;
}

export function stretchCost({ leftOf, nextTo, ends }: Stretch, order: number[]): number {
  const count = order.length;
  let cost = 0;
  if (leftOf) {
    for (let right = 1; right < count; right++) {
      for (let left = 0; left < right; left++) cost += leftOf[order[left] * count + order[right]];
    }
  }
  for (let at = 1; nextTo && at < count; at++) cost += nextTo[order[at - 1] * count + order[at]];
  if (ends) {
    const last = order.findLastIndex((item) => !ends[item]);
    for (let place = order.findIndex((item) => !ends[item]) + 1; place < last; place++) {
      if (ends[order[place]]) return Infinity;
    }
  }
  return cost;
}

// Scratch space for `linkCost`, which is called too often to allocate.
let sharedAt = new Int32Array();
let sortedPlaces = new Int32Array();

/**
 * `near` and `far` give each item's place on the link's first and second side. Sorts the shared lines from the
 * one order into the other by insertion, so it takes O(k + swaps).
 */
export function linkCost(graph: StretchGraph, link: Link, near: number[], far: number[]): number {
  const nearItems = link.sides[0].items;
  const farItems = link.sides[1].items;
  if (sharedAt.length < near.length)
    [sharedAt, sortedPlaces] = [0, 1].map(() => new Int32Array(2 * near.length));
  sharedAt.fill(-1, 0, near.length);
  for (let shared = 0; shared < nearItems.length; shared++) sharedAt[near[nearItems[shared]]] = shared;
  let cost = 0;
  let sorted = 0;
  let separations = 0;
  let previous = NaN;
  for (let place = 0; place < near.length; place++) {
    const shared = sharedAt[place];
    if (shared < 0) {
      previous = NaN;
      continue;
    }
    const there = link.mirrored ? -far[farItems[shared]] : far[farItems[shared]];
    // Neighbours on both sides are counted once more below.
    if (!Number.isNaN(previous)) separations += Math.abs(there - previous) === 1 ? -1 : 1;
    previous = there;
    let at = sorted++;
    for (; at > 0 && sortedPlaces[at - 1] > there; at--) {
      cost += swapCost(graph, link, shared, sharedAt[at - 1]);
      sharedAt[at] = sharedAt[at - 1];
      sortedPlaces[at] = sortedPlaces[at - 1];
    }
    sharedAt[at] = shared;
    sortedPlaces[at] = there;
  }
  for (let at = 1; at < sorted; at++) if (sortedPlaces[at] - sortedPlaces[at - 1] === 1) separations++;
  return cost + separations * link.separation;
}

/** The cost of each stretch and of each link. */
export function* costsOf(
  graph: StretchGraph,
  arrangement: Arrangement,
): Steps<{ stretches: number[]; links: number[]; total: number }> {
  const costs = { stretches: [] as number[], links: [] as number[], total: 0 };
  const places: number[][] = [];
  for (const [stretch, order] of arrangement.entries()) {
    places.push(placesOf(order));
    costs.total += costs.stretches[stretch] = stretchCost(graph.stretches[stretch], order);
    yield pairsAmong(order.length);
  }
  for (const [index, link] of graph.links.entries()) {
    const [near, far] = link.sides;
    costs.total += costs.links[index] = linkCost(graph, link, places[near.stretch], places[far.stretch]);
    yield pairsAmong(near.items.length);
  }
  return costs;
}

export const costOf = (graph: StretchGraph, arrangement: Arrangement): number =>
  runToEnd(costsOf(graph, arrangement)).total;
