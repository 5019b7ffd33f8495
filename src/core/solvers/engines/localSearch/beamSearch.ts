/**
 * Beam search along a part that is one long chain of stretches, as a corridor is. Lines keep their order, and new ones
 * try every gap. There nearly every separation can be avoided by entering a line in the gap that another has just left,
 * which moves of a few lines are slow to find. O(width · k²) for each line.
 */
import { type Arrangement, linkCost, placesOf, stretchCost } from "../../network/arrangements.js";
import { parting } from "./annealing/rows.js";
import type { Random } from "../../random.js";
import type { Steps } from "../../steps.js";
import { type StretchGraph, type Way, waysByStretch } from "../../network/stretches.js";

/** On a shorter one, annealing does as well. */
const LONG_CHAIN = 30;
/** The width times the lines on a stretch. More would make a step too long. */
const MAX_STATES = 6000;
/** For each line that will end before both its neighbours. It only breaks ties, and so does a random number below 1. */
const VALLEY = 0.3;

interface State {
  order: number[];
  cost: number;
  rank: number;
  before?: State;
}

/** `undefined` unless the graph is a long chain with separations. The result may break a hard rule. */
export function* beamSearch(
  graph: StretchGraph,
  width: number,
  random: Random,
): Steps<Arrangement | undefined> {
  const { stretches, links } = graph;
  if (links.length < LONG_CHAIN || links.length >= stretches.length || links[0].separation === 0)
    return undefined;
  const ways = yield* waysByStretch(graph);
  if (ways.some(({ length }) => length > 2)) return undefined;
  const chain = [ways.findIndex(({ length }) => length === 1)];
  const onward: Way[] = [];
  for (let way = ways[chain[0]].at(0); way; way = ways[way.to].find(({ to }) => to !== chain.at(-2))) {
    onward.push(way);
    chain.push(way.to);
  }
  const itemThere = (at: number, item: number) => onward[at].itemsThere[onward[at].shared[item]] ?? -1;
  /** By place in the chain and item: the place at which its line ends. */
  const ends = chain.map((): number[] => []);
  for (let at = onward.length; at >= 0; at--)
    ends[at] = stretches[chain[at]].lines.map((_, item) => ends.at(at + 1)?.[itemThere(at, item)] ?? at);

  let beam: State[] = [{ order: [], cost: 0, rank: 0 }];
  for (const [at, stretch] of chain.entries()) {
    const own = stretches[stretch];
    const link = at > 0 ? onward[at - 1].link : undefined;
    const count = own.lines.length;
    const most = Math.min(width, MAX_STATES / count);
    const ranked = (order: number[], cost: number, before?: State): State => {
      if (order.length === count) cost += stretchCost(own, order);
      return { order, cost, rank: cost + VALLEY * valleysIn(order, ends[at]) + random(), before };
    };
    beam = beam.map((before) => {
      const order = before.order.map((item) => itemThere(at - 1, item)).filter((item) => item >= 0);
      if (!link) return ranked(order, 0);
      if (link.mirrored) order.reverse();
      const sides = [placesOf(before.order), own.lines.map((_, item) => order.indexOf(item))];
      const [near, far] = link.sides[0].stretch === stretch ? sides.reverse() : sides;
      return ranked(order, before.cost + linkCost(graph, link, near, far), before);
    });
    const itemBefore = own.lines.map(() => -1);
    for (const item of beam[0].before?.order ?? [])
      if (itemThere(at - 1, item) >= 0) itemBefore[itemThere(at - 1, item)] = item;
    for (let item = 0; item < count; item++) {
      if (itemBefore[item] >= 0) continue;
      // The outer gaps are free, so they alone fill the beam again at no higher cost.
      const limit =
        2 * beam.length < most || own.leftOf ? Infinity : Math.max(...beam.map(({ cost }) => cost));
      const grown: State[] = [];
      for (const { order, cost, before } of beam) {
        const there = order.map((other) => before?.order.indexOf(itemBefore[other]) ?? -1);
        for (let gap = 0; gap <= order.length; gap++) {
          const parts = gap > 0 && gap < order.length ? parting(there[gap - 1], there[gap]) : 0;
          const total = cost + parts * (link?.separation ?? 0);
          if (total <= limit) grown.push(ranked(order.toSpliced(gap, 0, item), total, before));
        }
        yield 2 * count ** 2;
      }
      beam = bestOf(grown, most);
    }
    yield beam.length * count;
  }
  const arrangement: Arrangement = stretches.map(() => []);
  let state = bestOf(beam, 1).at(0);
  for (let at = onward.length; state && at >= 0; at--, state = state.before)
    arrangement[chain[at]] = state.order;
  return arrangement;
}

function valleysIn(order: number[], ends: number[]): number {
  let valleys = 0;
  for (let at = 2; at < order.length; at++)
    if (ends[order[at - 1]] < Math.min(ends[order[at - 2]], ends[order[at]])) valleys++;
  return valleys;
}

function bestOf(states: State[], width: number): State[] {
  const kept = new Map<string, State>();
  for (const state of states.sort((a, b) => a.rank - b.rank || 0)) {
    const key = String.fromCharCode(...state.order);
    if (!kept.has(key) && kept.set(key, state).size >= width) break;
  }
  return [...kept.values()];
}
