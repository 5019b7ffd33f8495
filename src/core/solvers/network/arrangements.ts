// An order for each stretch of a `StretchGraph`, and what it costs.
import { pairsAmong } from "../../model/numbers.js";
import { runToEnd, type Steps } from "../steps.js";
import { type Link, type Stretch, type StretchGraph, swapCost } from "./stretches.js";

/** Each stretch's items, left to right. An order is never changed in place, so a shallow copy is a snapshot. */
export type Arrangement = number[][];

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
