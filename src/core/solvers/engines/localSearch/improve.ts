/**
 * Ever better arrangements for a part. An annealing run seldom beats its start as a whole, but often does somewhere.
 * So the latest results are fused with the best (a fusion move): bucket elimination finds the cheapest way to take
 * each stretch from one of them, or from a mirror image. Mirroring a region costs nothing inside it but
 * splits, and no move of one line can do it.
 */
import type { Arrangement } from "../../network/arrangements.js";
import { NetworkPart } from "../../network/networkPart.js";
import { type JobPool, type Ticket, withJobPool } from "../../network/threads/jobPool.js";
import { counted } from "../../network/threads/jobs.js";
import { seededRandom } from "../../random.js";
import type { Steps } from "../../steps.js";
import { cheapestAmong } from "../bucketElimination/eliminate.js";
import type { NetworkEngine } from "../engine.js";
import { beamSearch } from "./beamSearch.js";
import { descend, GENTLE_HEAT, workOfSweep } from "./localSearch.js";

/** Taken in turn. Short, cool runs refine the best. Long, hot ones forget it, and find other ways for whole bundles. */
const RUNS = [
  { heat: 1, sweeps: 20 },
  { heat: 3, sweeps: 60 },
  { heat: 1.5, sweeps: 20 },
  { heat: 5, sweeps: 60 },
];
/** Runs grow longer by this share with each round in vain, up to a limit. */
const [GROWTH, LONGEST] = [0.25, 6];
/** A larger part begins with runs that are shorter and cooler in proportion, so that they end in time. */
const MAX_WORK_PER_SWEEP = 400_000;
/** Under way at once. It must not depend on the threads, or the result would. */
const RUNS_AHEAD = 4;
/** Results that are kept for fusion. */
const POPULATION = 3;
const FUSION = { memoryBytes: 2 ** 26, work: 2e7 };
const MAX_FUSED_STRETCHES = 10_000;
/** Of `whileItPays`: some seconds. */
const MAX_WORK = 300_000_000;
/** Rounds in vain after which a part is left. They grow with the pairs on its average stretch, and with its gap. */
const PATIENCE = { least: 4, most: 20 };

export class Improver {
  /** Since the best was last improved. */
  roundsInVain = 0;
  private runs = 0;
  /** It grows fourfold before each round. */
  private beamWidth = 2;
  private population: Arrangement[] = [];
  private readonly underWay: Ticket<Arrangement[]>[] = [];

  constructor(
    readonly part: NetworkPart,
    private readonly pool: JobPool,
  ) {}

  /** Takes in the oldest run. */
  *round(): Steps {
    const { part, underWay } = this;
    while (underWay.length < RUNS_AHEAD) underWay.push(this.submit());
    const { cost } = part;
    const swept = yield* beamSearch(part.graph, (this.beamWidth *= 4), seededRandom(this.runs));
    if (swept && !(yield* fuse(part, [swept]))) yield* part.consider(swept);
    const [best, last] = yield* this.pool.collect(underWay.splice(0, 1)[0]);
    yield* part.consider(best);
    this.population = [last, ...this.population].slice(0, POPULATION);
    if (part.gap > 0 && !(yield* fuse(part, this.population))) yield* fuse(part, [last]);
    this.roundsInVain = part.cost < cost ? 0 : this.roundsInVain + 1;
  }

  *untilProven(): Steps {
    while (this.part.gap > 0) yield* this.round();
  }

  private submit(): Ticket<Arrangement[]> {
    const { part } = this;
    const { heat, sweeps } = RUNS[this.runs++ % RUNS.length];
    const sweep = workOfSweep(part.graph);
    const share = Math.min(1, (Math.ceil(this.runs / RUNS.length) * MAX_WORK_PER_SWEEP) / sweep);
    return this.pool.submit(part, {
      kind: "anneal",
      start: part.best,
      seed: this.runs,
      heat: Math.max(GENTLE_HEAT, share * heat),
      work: Math.min(LONGEST, 1 + GROWTH * this.roundsInVain) * share * sweeps * sweep,
    });
  }
}

/** Takes a rough arrangement to the nearest local optimum, and fuses that with the best. */
export function* polish(part: NetworkPart, rough: Arrangement, seed: number): Steps {
  const own = yield* NetworkPart.of(part.graph, rough);
  // It breaks a hard rule.
  if (own.cost === Infinity) return;
  yield* descend(own, seed);
  part.offer(own.best, own.cost);
  if (part.gap > 0) yield* fuse(part, [own.best]);
}

/** False if that would be too much work. */
export function* fuse(part: NetworkPart, others: Arrangement[]): Steps<boolean> {
  if (part.best.length > MAX_FUSED_STRETCHES) return false;
  const candidates = part.best.map((own, stretch) => {
    const orders = [own, ...others.map((other) => other[stretch])];
    // Among several others, more mirror images cost more time than they gain.
    for (const order of others.length > 1 ? [own] : orders.slice()) orders.push(order.toReversed());
    return [...new Map(orders.map((order) => [order.join(), order])).values()];
  });
  const fused = yield* cheapestAmong(part.graph, candidates, FUSION);
  if (fused) yield* part.consider(fused);
  return fused !== undefined;
}

export const leastBytes = (): number => 0;

export const run: NetworkEngine["run"] = async (parts, pacer, budget) => {
  await withJobPool(budget, (pool) => pacer.run(whileItPays(parts.map((part) => new Improver(part, pool)))));
  return undefined;
};

/**
 * A round for each part in turn, so that each gets work by its size. `auto` begins with the very same steps as
 * `heuristic`, so it is never behind.
 */
export function* whileItPays(improvers: Improver[]): Steps {
  const queue = new Set(improvers);
  let left = MAX_WORK;
  for (const improver of queue) {
    queue.delete(improver);
    const { gap, cost, pairs, best } = improver.part;
    const hardness = (pairs / best.length) * (gap / cost);
    const patience = Math.min(PATIENCE.most, PATIENCE.least * Math.max(1, hardness));
    if (gap === 0 || improver.roundsInVain >= patience || left <= 0) continue;
    left -= (yield* counted(improver.round())).work;
    queue.add(improver);
  }
}
