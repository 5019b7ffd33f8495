/**
 * Lagrangian decomposition within branch and bound (D. Sontag, A. Globerson and T. Jaakkola, "Introduction to dual
 * decomposition for inference", 2011). This file proves a part region by region.
 *
 * A large part falls short of its dual bound in many places, and one search tree over all of them would be as large
 * as the product of a tree for each. So a linear program of the whole (cuttingPlanes/) only sets the multipliers on the
 * borders between regions, and each region gets a tree of its own. A narrow region is bounded by a subproblem for each
 * stretch (relaxation.ts, branchAndBound.ts), and a wide one by cutting planes.
 *
 * Why it is right. Whatever the multipliers are, the regions' costs add up to no more than the part's (regions.ts),
 * so their bounds add up to a bound. If no border has slack under the regions' optima, these form an arrangement that
 * costs just that sum, and the part is proven. Otherwise regions that disagree are joined and solved again, at worst
 * until only one is left.
 *
 * What it costs. One evaluation of a narrow region takes O(2^k · k²) for each stretch of k lines. A step of the linear
 * program takes about O(k²). The trees are exponential at worst.
 */
import type { Steps } from "../../steps.js";
import { fuse } from "../localSearch/improve.js";
import type { NetworkEngine } from "../engine.js";
import { type JobPool, withJobPool } from "../../network/threads/jobPool.js";
import { NetworkPart } from "../../network/networkPart.js";
import { costGrain, costOf, type Arrangement } from "../../network/stretches.js";
import { branchAndBound } from "./branchAndBound.js";
import { pricesOf } from "./cuttingPlanes/prices.js";
import { branchAndCut, solveRoot } from "./cuttingPlanes/branchAndCut.js";
import { kernelsFit } from "./kernel.js";
import { optionsOf } from "./orderSubproblems.js";
import { Cuts, groupStretches, type Region } from "./regions.js";
import type { Suggest } from "./searchTree.js";

const STRETCHES_PER_REGION = 14;
/** Regions that disagree are joined all at once, up to this multiple of the largest of them. */
const GROWTH = 2;
/** A region with more than this share of the part would take nearly as long as all of it, and seldom be the last. */
const LARGEST_SHARE = 0.5;
/** After this much work in vain, a region is charged double, so that the others and the local search get its time. */
const STALL = 6e7;

/** The subproblem of a stretch gives a better bound than cutting planes do, but each further line doubles its work. */
const WIDEST_NARROW = 14;
/** For the circuit or the linear program, in each of a few threads. */
const BYTES_PER_OPTION = 200;
const BYTES_PER_PAIR = 10_000;
/** More would make one round too slow to be of use. */
const MAX_PAIRS = 30_000;
/** The share of the memory that is kept for open branches. */
const BRANCH_MEMORY = 0.25;

export const leastBytes: NetworkEngine["leastBytes"] = ({ pairs }, host) =>
  kernelsFit(host) && pairs <= MAX_PAIRS ? 2 * BYTES_PER_PAIR * pairs : Infinity;

export const run: NetworkEngine["run"] = async (parts, pacer, budget) => {
  await withJobPool(budget, async (pool) => {
    for (const part of parts) await pacer.run(growRegions(part, pool, budget.memoryBytes, () => undefined));
  });
  return undefined;
};

interface RegionSearch extends Region {
  part: NetworkPart;
  /** Until it ends, with a proof or for want of memory. */
  steps?: Steps;
  work: number;
  /** Since its bound last rose. */
  idleWork: number;
}

/** Ends with a proof, or when the memory does not suffice. */
export function* growRegions(
  whole: NetworkPart,
  pool: JobPool,
  memoryBytes: number,
  suggest: Suggest,
  regionSize = STRETCHES_PER_REGION,
): Steps {
  const { graph } = whole;
  const groups = groupStretches(graph, regionSize);
  const groupOf = new Map(groups.flatMap((group) => group.map((stretch) => [stretch, group])));
  const cutLinks = [...graph.links.keys()].filter((link) => {
    const [near, far] = graph.links[link].sides;
    return groupOf.get(near.stretch) !== groupOf.get(far.stretch);
  });
  const root = yield* solveRoot(whole, pool, suggest, cutLinks);
  pool.release(whole);
  if (whole.gap === 0) return;
  const { borders, orders } = pricesOf(graph, cutLinks, root);
  const cuts = new Cuts(graph, cutLinks, borders);
  const grain = costGrain(graph);
  const searchOf: RegionSearch[] = [];
  const searches = new Set<RegionSearch>();
  const within = ({ stretches }: Region, arrangement: Arrangement) =>
    stretches.map((stretch) => arrangement[stretch]);

  /** Takes the best arrangement of the whole wherever a region has none that is better. */
  function composed(): Arrangement {
    const arrangement = whole.best.slice();
    for (const search of searches) {
      const { part, stretches } = search;
      const own = within(search, whole.best);
      const cost = costOf(part.graph, own);
      part.offer(own, cost);
      if (cost > part.cost) stretches.forEach((stretch, at) => (arrangement[stretch] = part.best[at]));
    }
    return arrangement;
  }

  function begin(stretches: number[], work: number): RegionSearch {
    // In this sequence, a region that holds all stretches has the variables of the root.
    const region = cuts.region(stretches.sort((a, b) => a - b));
    const part = new NetworkPart(region.graph, within(region, whole.best));
    const bytes = (BRANCH_MEMORY * memoryBytes * part.pairs) / whole.pairs;
    const suggestWithin = (rounded: Arrangement) => {
      const start = whole.best.slice();
      stretches.forEach((stretch, at) => (start[stretch] = rounded[at]));
      suggest(start);
    };
    const isWhole = stretches.length === graph.stretches.length;
    const steps = isNarrow(part, (memoryBytes * part.pairs) / whole.pairs - bytes)
      ? branchAndBound(
          part,
          pool,
          Float32Array.from(stretches.flatMap((own) => orders[own])),
          bytes,
          suggestWithin,
        )
      : branchAndCut(part, pool, bytes, suggestWithin, isWhole ? root : undefined);
    const search = { ...region, part, steps, work, idleWork: 0 };
    searches.add(search);
    for (const stretch of stretches) searchOf[stretch] = search;
    return search;
  }

  function joinDisagreeing(arrangement: Arrangement, work: number): void {
    const setOf = new Map([...searches].map((search) => [search, [search]]));
    const loose = cuts.slacks(arrangement).filter(({ slack }) => slack > 0);
    for (const { link } of loose.sort((a, b) => b.slack - a.slack)) {
      const [one, other] = link.sides.map(({ stretch }) => setOf.get(searchOf[stretch]) ?? []);
      const both = [...one, ...other];
      if (one === other || both.some(({ part }) => part.gap > 0)) continue;
      if (pairsIn(both) > GROWTH * Math.max(...both.map(({ part }) => part.pairs))) continue;
      for (const search of both) setOf.set(search, both);
    }
    const sets = [...new Set(setOf.values())];
    const takesAll = sets.some((set) => set.length > 1 && pairsIn(set) > LARGEST_SHARE * whole.pairs);
    for (const set of takesAll ? [[...searches]] : sets) {
      if (set.length === 1) continue;
      for (const search of set) {
        searches.delete(search);
        pool.release(search.part);
      }
      const joined = begin(
        set.flatMap(({ stretches }) => stretches),
        work,
      );
      joined.part.prove(Math.max(0, boundOf(set) - joined.offset));
    }
  }

  for (const group of groups) begin(group, 0);
  for (let known = whole.best; whole.gap > 0;) {
    if (known !== whole.best) composed();
    known = whole.best;
    let next: RegionSearch | undefined;
    for (const search of searches) if (search.steps && search.work < (next?.work ?? Infinity)) next = search;
    if (!next?.steps) return;
    const { lowerBound: boundBefore, best: bestBefore } = next.part;
    const step = next.steps.next();
    whole.prove(grain * Math.ceil(boundOf([...searches]) / grain));
    if (!step.done) {
      if (next.part.best !== bestBefore) whole.offer(composed());
      next.idleWork = next.part.lowerBound > boundBefore ? 0 : next.idleWork + step.value;
      const work = step.value * (searches.size > 1 ? 1 + next.idleWork / STALL : 1);
      next.work += work;
      yield work;
      continue;
    }
    next.steps = undefined;
    pool.release(next.part);
    const arrangement = composed();
    whole.offer(arrangement);
    yield* fuse(whole, [arrangement]);
    joinDisagreeing(composed(), next.work);
  }
}

const isNarrow = ({ graph }: NetworkPart, memoryBytes: number) =>
  graph.stretches.every(({ lines }) => lines.length <= WIDEST_NARROW) &&
  BYTES_PER_OPTION * optionsOf(graph) <= memoryBytes;

const pairsIn = (searches: RegionSearch[]) => searches.reduce((sum, { part }) => sum + part.pairs, 0);

const boundOf = (searches: RegionSearch[]) =>
  searches.reduce((sum, { offset, part }) => sum + offset + part.lowerBound, 0);
