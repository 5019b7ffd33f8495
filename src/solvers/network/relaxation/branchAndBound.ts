/**
 * Branch and bound over the relaxation, lowest bound first. The open branches together hold every arrangement that
 * could beat the best one, so the least of their bounds, or the best cost, is a bound on the part. A branch is
 * dropped only when its own bound has reached the best cost, or when it fixes every pair and has been counted.
 */
import type { Steps } from "../../steps.js";
import { polish } from "../heuristic/improve.js";
import type { JobPool, Ticket } from "../threads/jobPool.js";
import type { Part } from "../part.js";
import { costGrain, type Arrangement, type StretchGraph } from "../stretches.js";
import { firstStage, WARM_STAGE, type Branch, type Split } from "./branches.js";
import { pairOfState, PairStates, REVERSED } from "./pairStates.js";
import type { Plan } from "./relaxation.js";
import { SplitChooser } from "./splitChooser.js";

/** Splits under way at once. It must not depend on the threads, or the result would. */
const SPLITS_AHEAD = 3;
const MAX_ROOT_STAGES = 12;
/** The root is cooled until that gains less than this share of the gap. */
const WORTH_COOLING = 0.1;
/** A good split pays the more, the more levels lie below it. One more pair is tried for each gap of so many prices. */
const GAP_PER_TRY = 2;
const MAX_TRIES = 6;

/** It is given arrangements that the relaxation favours, as starts for local search. */
export type Suggest = (arrangement: Arrangement) => void;

/** Bounds the part by its relaxation, at ever lower temperatures: from scratch, or from prices that are warm. */
export function* coolRoot(
  part: Part,
  pool: JobPool,
  plan: Plan,
  suggest: Suggest,
  warmPrices?: Float32Array,
): Steps<Branch & { coldPrices: Float32Array }> {
  const grain = costGrain(part.graph);
  let warm: Branch | undefined;
  let last: Branch | undefined;
  for (let stage = warmPrices ? WARM_STAGE : firstStage(part.gap / part.pairs, plan.price); ; stage++) {
    const job = {
      kind: "cool",
      plan,
      stage,
      prices: last?.prices ?? warmPrices,
      enough: part.cost - grain,
    } as const;
    const next = yield* pool.collect(pool.submit(part, job));
    part.prove(grain * Math.ceil(next.bound / grain), "EXACT");
    const gain = next.bound - (last?.bound ?? -Infinity);
    last = next;
    if (stage <= WARM_STAGE || !warm) warm = next;
    if (part.gap > 0) suggest(yield* polish(part, rounded(part.graph, next), stage));
    const isCold = stage > WARM_STAGE && gain < WORTH_COOLING * (part.cost - next.bound);
    if (part.gap === 0 || isCold || stage === MAX_ROOT_STAGES)
      return { ...next, prices: warm.prices, smooth: warm.smooth, coldPrices: next.prices };
  }
}

/** Ends with a proof, or when the open branches outgrow `memoryBytes`. */
export function* branchAndBound(
  part: Part,
  pool: JobPool,
  { plan, prices }: { plan: Plan; prices: Float32Array },
  memoryBytes: number,
  suggest: Suggest,
): Steps {
  if (part.gap === 0) return;
  const { graph } = part;
  const { price } = plan;
  const grain = costGrain(graph);
  const enough = () => part.cost - grain;
  const chooser = new SplitChooser(graph, price);
  const root = yield* coolRoot(part, pool, plan, suggest, prices);
  const maxOpen = memoryBytes / (1000 + root.prices.byteLength + 2 * root.reversed.byteLength);
  /** Highest bound first. */
  const open: Branch[] = [root];
  const underWay: { branch: Branch; pairs: number[]; ticket: Ticket<Split> }[] = [];
  for (let n = 0; part.gap > 0 && open.length < maxOpen; n++) {
    while (underWay.length < SPLITS_AHEAD) {
      const branch = open.pop();
      if (!branch) break;
      if (branch.bound > enough()) continue;
      const tries = Math.min(MAX_TRIES, Math.ceil((part.cost - branch.bound) / (GAP_PER_TRY * price)));
      const pairs = chooser.choose(branch, tries);
      if (pairs.length === 0) part.offer(rounded(graph, branch));
      else
        underWay.push({
          branch,
          pairs,
          ticket: pool.submit(part, { kind: "split", plan, branch, pairs, enough: enough() }),
        });
    }
    const bounds = [...open.slice(-1), ...underWay.map(({ branch }) => branch)].map(({ bound }) => bound);
    part.proveBelow(part.cost, grain * Math.ceil(Math.min(...bounds) / grain), "EXACT");
    const oldest = underWay.shift();
    if (!oldest || part.gap === 0) return;
    const { gains, branches } = yield* pool.collect(oldest.ticket);
    gains.forEach((gain, at) => chooser.learn(oldest.branch, oldest.pairs[at], gain));
    const alive = branches.filter(({ bound }) => bound <= enough()).sort((a, b) => a.bound - b.bound);
    if (alive.length > 0) suggest(yield* polish(part, rounded(graph, alive[0]), n));
    for (const branch of alive) {
      open.splice(open.findLastIndex(({ bound }) => bound >= branch.bound) + 1, 0, branch);
    }
  }
}

/** Sorts each stretch by how many lines lie left of each line, on average. Fixed pairs count as they are fixed. */
function rounded(graph: StretchGraph, { barred, reversed }: Branch): Arrangement {
  const states = new PairStates(graph);
  const shares = reversed.slice();
  for (const state of barred) shares[pairOfState(state)] = state & REVERSED ? 0 : 1;
  return graph.stretches.map(({ lines }, stretch) => {
    const ranks = lines.map(() => 0);
    for (let b = 1; b < ranks.length; b++) {
      for (let a = 0; a < b; a++) {
        const share = shares[pairOfState(states.apart(stretch, a, b))];
        ranks[a] += share;
        ranks[b] += 1 - share;
      }
    }
    return [...ranks.keys()].sort((a, b) => ranks[a] - ranks[b]);
  });
}
