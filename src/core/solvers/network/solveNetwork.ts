/**
 * Networks, and corridors that are stated as one: reduce to independent parts, give each a quick arrangement and a
 * quick bound, and close the gaps that remain. Turns are measured in work, never in time, and all random choices have
 * fixed seeds. So a proven layout is the same under any time limit, any load and any number of threads.
 */
import { recount } from "../../model/countLayout.js";
import { limitExceeded, mebibytes, UncrossError } from "../../model/errors.js";
import { maxOf, sumOf } from "../../model/numbers.js";
import { eliminate } from "../engines/bucketElimination/eliminate.js";
import type { NetworkEngine } from "../engines/engine.js";
import { annealOnce, descend } from "../engines/localSearch/localSearch.js";
import * as maxSat from "../engines/maxSat/coreGuided.js";
import { PAIR_BOUND_BYTES_PER_PAIR, pairBound } from "../engines/pairBound.js";
import { type Algorithm, entryOf, flagOf, type Method } from "../engines/table.js";
import { type Problem, type Solver, Tally } from "../problem.js";
import type { Budget, PortOrders, Search } from "../search.js";
import { atMost, inTurns, Pacer, runSteps, runToEnd, type Steps } from "../steps.js";
import { firstLayout } from "./passages.js";
import { NetworkPart } from "./networkPart.js";
import { reduceNetwork, type Reductions } from "./reduction/reduceNetwork.js";
import { refuseOversized } from "../admit.js";
import { cheapPrice, separates } from "./stretches.js";

/** Lines summed over all tracks. Up to here, reducing a network takes a moment, and needs no pause. */
const SMALL_LAYOUT = 20_000;
/** The work of a first try, which proves most parts. */
const QUICK_ELIMINATION = 30_000;
const QUICK_MAXSAT = 4_000_000;
/** In swaps on a cheap link. With a wider gap and separations, that try seldom proves a part, and local search goes first. */
const NARROW_GAP = 20;
/** For the annealing that gives its start to an exact engine that was asked for. */
const WARM_UP_WORK = 10_000_000;
/** Of the memory: for the pairwise relaxations, which are kept to the end, and for what works beside them. */
const PAIR_BOUND_SHARE = 0.25;
const ENGINE_SHARE = 1 - PAIR_BOUND_SHARE;
const FIRST_TRY_SHARE = 0.5;
/** A search of bounded work is an interlude, beside one that has paused and keeps its tables. */
const INTERLUDE_SHARE = 1 - ENGINE_SHARE;

export const solveNetwork: Solver = async (problem, search) => {
  const { topology, algorithm, mostWork = Infinity } = problem;
  refuseOversized(topology, search.memoryBytes);
  const small = sumOf(topology.tracks, ({ lines }) => lines.length) <= SMALL_LAYOUT;
  if (!small && !problem.preferences && search.bestCost === Infinity)
    await new Pacer(search).complete(offerFirstLayout(problem, search));
  const tally = small ? runToEnd(tallyOf(problem, search)) : await runSteps(tallyOf(problem, search), search);
  if (!tally) return algorithm === "AUTO" ? "HEURISTIC" : algorithm;
  const { pacer } = tally;
  const memoryBytes = (mostWork < Infinity ? INTERLUDE_SHARE : 1) * search.memoryBytes;
  const openParts = () => tally.openParts().sort((a, b) => a.pairs - b.pairs);
  await pacer.pause();
  await pacer.run(boundPairs(openParts(), PAIR_BOUND_SHARE * memoryBytes));
  await pacer.run(inTurns(openParts().map((part) => descend(part))));
  for (const part of openParts()) part.weight = part.pairs;

  const { network: load } = entryOf(algorithm);
  if (typeof load === "function") {
    // The largest is the likeliest to be refused.
    await runAlone(algorithm, await load(), openParts().reverse(), pacer, search);
  } else {
    const failed: NetworkPart[] = [];
    const firstTries = tryQuickly(openParts(), FIRST_TRY_SHARE * memoryBytes, failed);
    if (openParts().every(isSoonProven)) await pacer.run(until(() => failed.length > 0, firstTries));
    if (openParts().length > 0 && !pacer.stopped) {
      const { runPortfolios } = await import("./portfolio.js");
      const largestFirst = openParts().reverse();
      await runPortfolios(largestFirst, firstTries, pacer, search, ENGINE_SHARE * memoryBytes, problem);
    }
  }
  tally.report();
  return algorithm === "AUTO" ? tally.method("DIRECT") : algorithm;
};

/** So that there is a result even if the time ends before the network is reduced. With preferences there is a start. */
function* offerFirstLayout(problem: Problem, search: Search<PortOrders>): Steps {
  const orders = yield* firstLayout(problem.topology, problem.model);
  search.offer((yield* recount(problem.topology, orders, problem, 0)).cost, () => orders);
}

/** Each part begins with the cheaper of its first arrangement and its share of the problem's start. */
export function* tallyOf(problem: Problem, search: Search<PortOrders>, reductions?: Reductions) {
  const network = yield* reduceNetwork(problem.topology, problem, reductions);
  const given = problem.start && (yield* network.arrangementsOf(problem.start));
  const parts: NetworkPart[] = [];
  for (const [index, graph] of network.parts.entries()) {
    const part = yield* NetworkPart.of(graph, network.first[index]);
    if (given) yield* part.consider(given[index]);
    if (part.cost === Infinity) throw new Error("No start was given that keeps the hard preferences");
    parts.push(part);
  }
  if (network.constant + sumOf(parts, ({ cost }) => cost) > Number.MAX_SAFE_INTEGER)
    throw limitExceeded("costs pass 2^53 and cannot be counted exactly; use smaller weights");
  return new Tally(parts, search, network.layOut, network.constant);
}

function* boundPairs(parts: NetworkPart[], memoryBytes: number): Steps {
  let left = memoryBytes;
  for (const part of parts) {
    left -= PAIR_BOUND_BYTES_PER_PAIR * part.pairs;
    if (left < 0) return;
    part.engine = "PAIRWISE_RELAXATION" satisfies Method;
    part.pairBound = yield* pairBound(part.graph);
    part.prove(part.pairBound.bound);
    yield part.pairs;
  }
}

const isSoonProven = ({ gap, graph }: NetworkPart) =>
  !separates(graph) || gap <= NARROW_GAP * cheapPrice(graph);

/**
 * From the smallest part up. With separations, a try that has failed would fail on larger parts too. What stays open
 * goes to portfolio.ts.
 */
function* tryQuickly(parts: NetworkPart[], memoryBytes: number, failed: NetworkPart[]): Steps {
  for (const part of parts) {
    if (part.gap === 0) continue;
    part.engine = "BUCKET_ELIMINATION" satisfies Method;
    if (yield* eliminate(part, { memoryBytes, work: QUICK_ELIMINATION })) continue;
    if (maxSat.leastBytes(part) > memoryBytes) continue;
    if (!isSoonProven(part) || (failed.length > 0 && separates(part.graph))) continue;
    part.engine = "CORE_GUIDED_MAXSAT" satisfies Method;
    yield* atMost(QUICK_MAXSAT, maxSat.coreGuidedSearch(part, memoryBytes));
    if (part.gap > 0) failed.push(part);
  }
}

/** They can be taken up again afterwards. */
function* until(isOver: () => boolean, steps: Steps): Steps {
  for (let step; !isOver() && !(step = steps.next()).done;) yield step.value;
}

async function runAlone(
  algorithm: Algorithm,
  engine: NetworkEngine,
  parts: NetworkPart[],
  pacer: Pacer,
  budget: Budget,
): Promise<void> {
  if (algorithm !== "HEURISTIC")
    await pacer.run(inTurns(parts.map((part) => annealOnce(part, WARM_UP_WORK))));
  if (pacer.stopped) return;
  const open = parts.filter(({ gap }) => gap > 0);
  const { host, memoryBytes } = budget;
  const tooLarge =
    open.find((part) => engine.leastBytes(part, host) > memoryBytes) ??
    (await engine.run(open, pacer, budget));
  if (!tooLarge) return;
  const multiplicity = maxOf(tooLarge.graph.stretches, ({ lines }) => lines.length);
  throw new UncrossError(
    "TOO_LARGE_FOR_ALGORITHM",
    `a part of this network with up to ${multiplicity} lines on a track is too large for the ${flagOf(algorithm)} ` +
      `algorithm within ${mebibytes(memoryBytes)}; use auto or heuristic`,
  );
}
