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
import { sumOf } from "../../../model/numbers.js";
import { type Arrangement, costOf } from "../../network/arrangements.js";
import type { Steps } from "../../steps.js";
import { fuse } from "../localSearch/improve.js";
import type { NetworkEngine } from "../engine.js";
import { type JobPool, withJobPool } from "../../network/threads/jobPool.js";
import { NetworkPart } from "../../network/networkPart.js";
import { cheapPrice, costGrain } from "../../network/stretches.js";
import { branchAndBound } from "./branchAndBound.js";
import { Cuts, groupStretches, pricesOf, type Region } from "./regions.js";
import { branchAndCut, solveRoot } from "./cuttingPlanes/branchAndCut.js";
import { kernelsFit, optionsOf } from "./relaxation.js";

const STRETCHES_PER_REGION = 14;
/** Regions that disagree are joined all at once, up to this multiple of the largest of them. */
const GROWTH = 2;
/**
 * A region with more than this share of the part takes nearly as long as all of it. It must be likely to be the last, so
 * the others may fall short of the best arrangement by only this share of the gap.
 */
const LARGEST_SHARE = 0.5;
const SHORTFALL_OUTSIDE = 0.1;
/** In swaps on a cheap link. Within this gap a proof is the aim, and a region that must be joined is not finished first. */
const NEAR_GAP = 20;
/** After this much work in vain, a region is charged double, so that the others and the local search get its time. */
const STALL = 6e7;

/** The subproblem of a stretch gives a better bound than cutting planes do, but each further line doubles its work. */
const WIDEST_NARROW = 12;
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
    for (const part of parts) await pacer.run(growRegions(part, pool, budget.memoryBytes));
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
  /** How much cheaper it is on its own than in the best arrangement of the whole. */
  shortfall: number;
  /** It is proven, or falls short by clearly more than its gap. */
  isRipe: boolean;
}

/** Ends with a proof, or when the memory does not suffice. */
export function* growRegions(
  whole: NetworkPart,
  pool: JobPool,
  memoryBytes: number,
  regionSize = STRETCHES_PER_REGION,
): Steps {
  const { graph } = whole;
  const groups = groupStretches(graph, regionSize);
  const groupOf = new Map(groups.flatMap((group) => group.map((stretch) => [stretch, group])));
  const cutLinks = [...graph.links.keys()].filter((link) => {
    const [near, far] = graph.links[link].sides;
    return groupOf.get(near.stretch) !== groupOf.get(far.stretch);
  });
  const root = yield* solveRoot(whole, pool, cutLinks);
  pool.release(whole);
  if (whole.gap === 0) return;
  const { borders, orders } = pricesOf(graph, cutLinks, root);
  const cuts = new Cuts(graph, cutLinks, borders);
  const grain = costGrain(graph);
  const price = cheapPrice(graph);
  const isInReach = whole.gap < NEAR_GAP * price;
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
      search.shortfall = cost - part.cost;
      if (cost > part.cost) stretches.forEach((stretch, at) => (arrangement[stretch] = part.best[at]));
    }
    return arrangement;
  }

  function begin(stretches: number[], work: number): RegionSearch {
    // In this sequence, a region that holds all stretches has the variables of the root.
    const region = cuts.region(stretches.sort((a, b) => a - b));
    const part = new NetworkPart(region.graph, within(region, whole.best));
    const bytes = (BRANCH_MEMORY * memoryBytes * part.pairs) / whole.pairs;
    const multipliers = Float32Array.from(stretches.flatMap((own) => orders[own]));
    const isWhole = stretches.length === graph.stretches.length;
    const steps = isNarrow(part, (memoryBytes * part.pairs) / whole.pairs - bytes)
      ? branchAndBound(part, pool, multipliers, bytes)
      : branchAndCut(part, pool, bytes, isWhole ? root : undefined);
    const search = { ...region, part, steps, work, idleWork: 0, shortfall: 0, isRipe: false };
    searches.add(search);
    for (const stretch of stretches) searchOf[stretch] = search;
    return search;
  }

  /** Joins over each link that has slack in the best arrangement, and over the loosest of each region that falls short. */
  function joinDisagreeing(arrangement: Arrangement, work: number): void {
    const setOf = new Map([...searches].map((search) => [search, [search]]));
    const short = new Set([...searches].filter(({ isRipe, shortfall }) => isRipe && shortfall > 0));
    const inBest = cuts.slacks(whole.best);
    const links = cuts.slacks(arrangement).map((own, at) => ({ ...own, isNeeded: inBest[at].slack > 0 }));
    for (const { link, slack, isNeeded } of links.sort((a, b) => b.slack - a.slack)) {
      const ends = link.sides.map(({ stretch }) => searchOf[stretch]);
      if (ends[0] === ends[1]) continue;
      const isLoosest = slack > 0 && ends.filter((search) => short.delete(search)).length > 0;
      const [one, other] = ends.map((search) => setOf.get(search) ?? []);
      const both = [...one, ...other];
      const isReady = isInReach ? ends.some(({ isRipe }) => isRipe) : both.every(({ isRipe }) => isRipe);
      if (one === other || !isReady || !(isNeeded || isLoosest)) continue;
      if (pairsIn(both) > GROWTH * Math.max(...both.map(({ part }) => part.pairs))) continue;
      for (const search of both) setOf.set(search, both);
    }
    const sets = [...new Set(setOf.values())];
    const large = sets.find((set) => set.length > 1 && pairsIn(set) > LARGEST_SHARE * whole.pairs);
    const outside = [...searches].filter((search) => large && !large.includes(search));
    // The largest join comes last, when it is known what it would leave out.
    const waits = outside.some(
      (search) => (search.steps && !search.isRipe) || setOf.get(search)?.length !== 1,
    );
    const shortfall = sumOf(outside, (search) => search.shortfall);
    for (const set of !waits && shortfall > SHORTFALL_OUTSIDE * whole.gap ? [[...searches]] : sets) {
      if (set.length === 1 || (waits && set === large)) continue;
      for (const search of set) {
        searches.delete(search);
        pool.release(search.part);
      }
      const stretches = set.flatMap((search) => search.stretches);
      const joined = begin(stretches, work);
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
      // A step without work may be in the middle of a job.
      if (work === 0 || next.isRipe || !isInReach || next.shortfall <= next.part.gap + price / 2) continue;
    } else {
      next.steps = undefined;
      pool.release(next.part);
    }
    next.isRipe = !step.done || next.part.gap === 0;
    const arrangement = composed();
    whole.offer(arrangement);
    yield* fuse(whole, [arrangement]);
    joinDisagreeing(composed(), next.work);
  }
}

const isNarrow = ({ graph }: NetworkPart, memoryBytes: number) =>
  graph.stretches.every(({ lines }) => lines.length <= WIDEST_NARROW) &&
  BYTES_PER_OPTION * optionsOf(graph) <= memoryBytes;

const pairsIn = (searches: RegionSearch[]) => sumOf(searches, ({ part }) => part.pairs);

const boundOf = (searches: RegionSearch[]) => sumOf(searches, ({ offset, part }) => offset + part.lowerBound);
