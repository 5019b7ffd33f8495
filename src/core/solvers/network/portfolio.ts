/**
 * The policy of `AUTO` for a part of a network that a first try has not proven. The exact engines are strong in
 * different places: bucket elimination on narrow parts, however much must be paid there; core-guided MaxSAT on wide
 * parts with local conflicts; and Lagrangian decomposition where separations count, which tie all the lines of a
 * stretch together. They share the work with the local search that feeds them, and the first proof ends them all.
 */
import { sumOf } from "../../model/numbers.js";
import { eliminate } from "../engines/bucketElimination/eliminate.js";
import * as lagrangian from "../engines/lagrangian/decomposition.js";
import { Improver, whileItPays } from "../engines/localSearch/improve.js";
import * as maxSat from "../engines/maxSat/coreGuided.js";
import type { Method } from "../engines/table.js";
import type { Host } from "../host.js";
import type { Problem } from "../problem.js";
import type { Budget } from "../search.js";
import { atMost, inTurns, type Pacer, type Steps } from "../steps.js";
import type { NetworkPart } from "./networkPart.js";
import { cheapPrice, costGrain, separates } from "./stretches.js";
import { type JobPool, withJobPool } from "./threads/jobPool.js";
import { counted } from "./threads/jobs.js";

/** How much more work the decomposition gets than each other engine. */
const BRANCHING_SHARE = 4;
/** Beside it, local search loses its share as it stops paying: half after this much work in vain. */
const PATIENCE = 2.5e8;
const LEAST_SHARE = 0.25;
/** But if the gap is then still this many swaps on a cheap link, a proof is far off and a better layout is worth more. */
const WIDE_GAP = 15;
/**
 * The decomposition is slow to tell apart costs that differ by less than this share of a link's price, as those of
 * least change do. There MaxSAT works beside it.
 */
const FINE_GRAIN = 0.01;
/** Finding out that an elimination is too large takes work too, so each try lets the others go first. */
const ELIMINATION_TRIES = [
  { after: 0, work: 1e7 },
  { after: 1e7, work: 1e8 },
  { after: 5e7, work: 1e11 },
];

/** Between interludes. It doubles from a moment to a second or two, so that the later stages get a turn within any time limit. */
const STINT_WORK = { first: 6_000_000, most: 100_000_000 };

/** An engine at work on a part. Whichever has had the least work for its share goes next. */
interface Runner {
  engine: Method;
  steps: Steps;
  share: number;
  work: number;
}

/** Layouts come first, then the `firstTries` that are left. Works on all the parts in turn, so they share the memory. */
export function runPortfolios(
  parts: NetworkPart[],
  firstTries: Steps,
  pacer: Pacer,
  budget: Budget,
  memoryBytes: number,
  { hasTimeLimit = false, mostWork = Infinity, interlude }: Problem,
): Promise<void> {
  const untilStopped = hasTimeLimit && mostWork === Infinity && !interlude;
  function* inPhases(pool: JobPool): Steps {
    const improvers = parts.map((part) => new Improver(part, pool));
    yield* whileItPays(improvers);
    yield* firstTries;
    const open = improvers.filter(({ part }) => part.gap > 0);
    const bytesPerPair = memoryBytes / sumOf(open, ({ part }) => part.pairs);
    yield* inTurns(open.map((one) => portfolio(one, pool, budget.host, bytesPerPair, untilStopped)));
  }
  return withJobPool(budget, async (pool) => {
    const steps = atMost(mostWork, inPhases(pool));
    if (!interlude) return pacer.run(steps);
    for (let work = STINT_WORK.first; ; work = Math.min(2 * work, STINT_WORK.most)) {
      const turn = await pacer.run(counted(atMost(work, steps)));
      if (!turn || turn.work < work) return;
      // A pause reports what has been found.
      await pacer.pause();
      await interlude(turn.work);
    }
  });
}

function* portfolio(
  improver: Improver,
  pool: JobPool,
  host: Host,
  bytesPerPair: number,
  untilStopped: boolean,
): Steps {
  const { part } = improver;
  const { graph } = part;
  const memoryBytes = bytesPerPair * part.pairs;
  const half = memoryBytes / 2;
  const price = cheapPrice(graph);
  const decomposes = separates(graph) && lagrangian.leastBytes(part, host) <= half;
  const needsCores = !decomposes || costGrain(graph) < FINE_GRAIN * price;

  const runners: Runner[] = [];
  const add = (engine: Method, steps: Steps, share: number) =>
    runners.push({ engine, steps, share, work: 0 });
  add("HEURISTIC", improver.untilProven(), 1);
  const [local] = runners;
  if (decomposes) {
    const steps = lagrangian.growRegions(part, pool, needsCores ? half : memoryBytes);
    add("LAGRANGIAN_DECOMPOSITION", steps, BRANCHING_SHARE);
  } else if (part.pairBound) add("BUCKET_ELIMINATION", eliminateWhenAffordable(part, half), 1);
  if (needsCores && maxSat.leastBytes(part) <= half)
    add("CORE_GUIDED_MAXSAT", maxSat.coreGuidedSearch(part, half), decomposes ? BRANCHING_SHARE : 1);

  let total = 0;
  let best = { cost: part.cost, foundAfter: 0 };
  while (part.gap > 0 && runners.length > 1) {
    const runner = runners.reduce((least, other) => (other.work < least.work ? other : least));
    part.engine = runner.engine;
    const step = runner.steps.next();
    if (step.done) runners.splice(runners.indexOf(runner), 1);
    else {
      total += step.value;
      if (part.cost < best.cost) best = { cost: part.cost, foundAfter: total };
      if (decomposes) local.share = localShare(part.gap / price, total, total - best.foundAfter);
      runner.work += step.value / runner.share;
      yield step.value;
    }
  }
  pool.release(part);
  // The exact engines have run out of memory. Local search goes on only if a limit will end it.
  if (part.gap > 0 && untilStopped) yield* local.steps;
}

function localShare(gap: number, work: number, workInVain: number): number {
  const forTheGap = work < PATIENCE ? 0 : Math.min(BRANCHING_SHARE / 2, (gap / WIDE_GAP) ** 2);
  return Math.max(LEAST_SHARE, PATIENCE / (PATIENCE + workInVain), forTheGap);
}

/** Each try may take longer, and has fewer candidates if the best arrangement has improved meanwhile. */
function* eliminateWhenAffordable(part: NetworkPart, memoryBytes: number): Steps {
  for (const { after, work } of ELIMINATION_TRIES) {
    yield after;
    if (yield* eliminate(part, { memoryBytes, work })) return;
  }
}
