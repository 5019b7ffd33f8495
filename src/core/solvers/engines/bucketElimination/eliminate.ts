/**
 * Bucket elimination (R. Dechter, "Bucket elimination: a unifying framework for reasoning", 1999). The variables are
 * the stretches of a part, and their values are orders of lines.
 *
 * Why it is right. The cost is a sum of tables, each over one or two stretches. Stretches go one by one, in min-fill
 * order. A stretch's bucket is all tables that depend on it, and is replaced by one table of their least sum for
 * every choice on the remaining neighbours, which keeps the optimum. A stretch's values are only the orders that the
 * pairwise relaxation cannot rule out of a better arrangement, so the optimum is the cheaper of the result and the
 * best known. Orders that a table cannot tell apart share an entry (views.ts).
 *
 * What it costs. O(n · k!^(w+1)) in time and memory at worst, for n stretches of up to k lines and induced width w.
 * Both are known before any table is filled. It suits narrow parts, with up to about nine lines on a track.
 */
import { maxOf } from "../../../model/numbers.js";
import { type Arrangement, linkCost, placesOf, stretchCost } from "../../network/arrangements.js";
import type { NetworkPart } from "../../network/networkPart.js";
import type { Link, StretchGraph } from "../../network/stretches.js";
import { forEachIndex, type Steps, WORK_PER_STEP } from "../../steps.js";
import type { NetworkEngine } from "../engine.js";
import { PAIR_BOUND_BYTES_PER_PAIR, type PairBound } from "../pairBound.js";
import { minFillOrder } from "./minFillOrder.js";
import { jointView, viewOfLink, type View } from "./views.js";

/** By stretch: the orders that it may take. */
type Candidates = number[][][];

/** A cost for each combination of classes, with the first view's class changing fastest. */
interface Table {
  views: View[];
  costs: Float64Array;
}

/** The tables that depend on a stretch when its turn comes, and the one that replaces them. */
interface Bucket {
  stretch: number;
  tables: Table[];
  result: Table;
}

export interface Allowance {
  memoryBytes: number;
  work: number;
}

/** The rest of the memory holds the network and its pairwise relaxations. */
const TABLES_SHARE = 0.75;
const MAX_PREFIXES = 2_000_000;
const HOPELESS_WORK = 2 ** 80;
const MAX_ENTRIES = 2 ** 30;
const WORK_PER_PREFIX = 100;
const WORK_PER_ENTRY = 20;

const sizeOf = (views: View[]) => views.reduce((size, { examples }) => size * examples.length, 1);

export const leastBytes: NetworkEngine["leastBytes"] = ({ pairs }) => PAIR_BOUND_BYTES_PER_PAIR * pairs;

export const run: NetworkEngine["run"] = async (parts, pacer, budget) => {
  const allowance = { memoryBytes: TABLES_SHARE * budget.memoryBytes, work: Infinity };
  for (const part of parts) {
    if ((await pacer.run(eliminate(part, allowance))) === false) return part;
  }
  return undefined;
};

/** Proves the part and returns true, or returns false as soon as it is clear that the allowance is too small. */
export function* eliminate(part: NetworkPart, allowance: Allowance): Steps<boolean> {
  const { graph, pairBound: pairs } = part;
  if (!pairs) return false;
  const bytesPerPrefix = maxOf(graph.stretches, ({ lines }) => 200 + 16 * lines.length);
  const maxPrefixes = Math.min(
    MAX_PREFIXES,
    allowance.work / WORK_PER_PREFIX,
    allowance.memoryBytes / 2 / bytesPerPrefix,
  );
  const candidates = yield* candidateOrders(graph, pairs, part.cost - pairs.bound, maxPrefixes);
  if (!candidates) return false;
  if (candidates.every((orders) => orders.length > 0)) {
    const cheapest = yield* cheapestAmong(graph, candidates, allowance);
    if (!cheapest) return false;
    yield* part.consider(cheapest);
  }
  part.prove(part.cost);
  return true;
}

/** The cheapest arrangement that takes one of its candidate orders on each stretch, if the allowance suffices. */
export function* cheapestAmong(
  graph: StretchGraph,
  candidates: Candidates,
  allowance: Allowance,
): Steps<Arrangement | undefined> {
  const linkTables: Table[] = [];
  for (const { sides, separation } of graph.links) {
    const views: View[] = [];
    for (const { stretch, items } of sides) {
      views.push(yield* viewOfLink(stretch, candidates[stretch], items, separation > 0));
    }
    linkTables.push({ views, costs: new Float64Array() });
  }
  const buckets = yield* plan(candidates, linkTables, allowance);
  if (!buckets) return undefined;
  for (const [index, link] of graph.links.entries())
    yield* fillLink(graph, link, linkTables[index], candidates);
  const chosen = yield* solveBuckets(graph, buckets, candidates);
  return chosen.map((candidate, stretch) => candidates[stretch][candidate]);
}

function* plan(
  candidates: Candidates,
  linkTables: Table[],
  allowance: Allowance,
): Steps<Bucket[] | undefined> {
  const neighbours = candidates.map((): number[] => []);
  const tablesOn = candidates.map(() => new Set<Table>());
  let entries = 0;
  let work = 0;
  for (const table of linkTables) {
    for (const [side, { stretch }] of table.views.entries()) {
      neighbours[stretch].push(table.views[1 - side].stretch);
      tablesOn[stretch].add(table);
    }
    entries += sizeOf(table.views);
    work += WORK_PER_ENTRY * sizeOf(table.views);
  }
  // Its estimate is too high by what the views save, so it only rules out the hopeless.
  const domainSizes = candidates.map(({ length }) => length);
  const order = yield* minFillOrder(neighbours, domainSizes, HOPELESS_WORK);
  if (!order) return undefined;
  const buckets: Bucket[] = [];
  for (const stretch of order) {
    const tables = [...tablesOn[stretch]];
    const others = tables.flatMap(({ views }) => views).filter((view) => view.stretch !== stretch);
    const result: Table = { views: [], costs: new Float64Array() };
    for (const other of new Set(others.map((view) => view.stretch))) {
      result.views.push(yield* jointView(others.filter((view) => view.stretch === other)));
      for (const table of tables) tablesOn[other].delete(table);
      tablesOn[other].add(result);
      entries += candidates[other].length;
    }
    entries += sizeOf(result.views);
    work += sizeOf(result.views) * candidates[stretch].length * tables.length;
    if (8 * entries > allowance.memoryBytes / 2 || entries > MAX_ENTRIES || work > allowance.work)
      return undefined;
    buckets.push({ stretch, tables, result });
  }
  return buckets;
}

function* fillLink(graph: StretchGraph, link: Link, table: Table, candidates: Candidates): Steps {
  const [near, far] = table.views.map(({ stretch, examples }) =>
    examples.map((candidate) => placesOf(candidates[stretch][candidate])),
  );
  table.costs = new Float64Array(near.length * far.length);
  yield* forEachIndex(table.costs.length, (entry) => {
    table.costs[entry] = linkCost(
      graph,
      link,
      near[entry % near.length],
      far[Math.floor(entry / near.length)],
    );
    return WORK_PER_ENTRY;
  });
}

/** Returns the best candidate of each stretch. */
function* solveBuckets(graph: StretchGraph, buckets: Bucket[], candidates: Candidates): Steps<number[]> {
  const ownCosts = candidates.map((orders, stretch) =>
    Float64Array.from(orders, (order) => stretchCost(graph.stretches[stretch], order)),
  );
  const chosen = candidates.map(() => 0);
  let work = 0;
  for (const bucket of buckets) {
    const { stretch, result } = bucket;
    const sums = new Float64Array(candidates[stretch].length);
    result.costs = new Float64Array(sizeOf(result.views));
    for (let entry = 0; entry < result.costs.length; entry++) {
      let rest = entry;
      for (const { stretch: other, examples } of result.views) {
        chosen[other] = examples[rest % examples.length];
        rest = Math.floor(rest / examples.length);
      }
      result.costs[entry] = sums[cheapest(bucket, chosen, ownCosts[stretch], sums)];
      work += WORK_PER_ENTRY + sums.length * bucket.tables.length;
      if (work < WORK_PER_STEP) continue;
      yield work;
      work = 0;
    }
  }
  for (const bucket of buckets.toReversed()) {
    const own = ownCosts[bucket.stretch];
    chosen[bucket.stretch] = cheapest(bucket, chosen, own, own.slice());
  }
  return chosen;
}

/** Writes the cost of each candidate to `sums`, given what is chosen on the neighbours. */
function cheapest({ stretch, tables }: Bucket, chosen: number[], own: Float64Array, sums: Float64Array) {
  sums.set(own);
  for (const { views, costs } of tables) {
    let base = 0;
    let stride = 1;
    let ownView = views[0];
    let ownStride = 0;
    for (const view of views) {
      if (view.stretch === stretch) {
        ownView = view;
        ownStride = stride;
      } else base += stride * view.classOf[chosen[view.stretch]];
      stride *= view.examples.length;
    }
    const { classOf } = ownView;
    for (let at = 0; at < sums.length; at++) sums[at] += costs[base + ownStride * classOf[at]];
  }
  let best = 0;
  for (let at = 1; at < sums.length; at++) if (sums[at] < sums[best]) best = at;
  return best;
}

/**
 * For each stretch, the orders that keep the rules and add less than `gap` to the pair bound: no other can be
 * part of a better arrangement. Depth first, left to right. Gives up after `maxPrefixes` beginnings of orders.
 */
function* candidateOrders(
  { stretches }: StretchGraph,
  { excess }: PairBound,
  gap: number,
  maxPrefixes: number,
): Steps<Candidates | undefined> {
  const candidates: Candidates = [];
  let prefixes = 0;
  for (const [stretch, { lines, ends }] of stretches.entries()) {
    const orders: number[][] = [];
    const pending = [{ order: [...lines.keys()], placed: 0, spent: 0 }];
    for (let prefix = pending.pop(); prefix; prefix = pending.pop()) {
      const { order, placed, spent } = prefix;
      if (placed === order.length - 1) {
        orders.push(order);
        continue;
      }
      // Once a passing line is placed, the others must follow before any end.
      const passes = (item: number) => ends?.[item] === false;
      const amongPassing = placed > 0 && passes(order[placed - 1]) && order.findLastIndex(passes) >= placed;
      for (let next = placed; next < order.length; next++) {
        const item = order[next];
        let total = spent;
        for (let other = placed; other < order.length; other++) {
          if (other !== next) total += excess(stretch, item, order[other]);
        }
        if (total >= gap || (amongPassing && !passes(item))) continue;
        if (++prefixes > maxPrefixes) return undefined;
        const extended = order.with(placed, item);
        extended[next] = order[placed];
        pending.push({ order: extended, placed: placed + 1, spent: total });
      }
      yield 20 + (order.length - placed) ** 2;
    }
    candidates.push(orders);
  }
  return candidates;
}
