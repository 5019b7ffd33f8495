/**
 * Whether a network can be drawn without crossings: MaxSAT on each part, with every cost forbidden. If not,
 * lines are dropped for as long as the rest still force a crossing.
 */
import type { Model } from "../../model/costModel.js";
import { limitExceeded, mebibytes } from "../../model/errors.js";
import type { Topology } from "../../model/ports.js";
import { coreGuidedSearch } from "../engines/maxSat/coreGuided.js";
import { PAIR_BOUND_BYTES_PER_PAIR, pairBound } from "../engines/pairBound.js";
import { minimalSubset } from "../minimalSubset.js";
import type { Budget, PortOrders, Preference } from "../search.js";
import { Pacer, type Steps } from "../steps.js";
import type { Arrangement } from "./arrangements.js";
import type { Pricing } from "./buildStretches.js";
import { NetworkPart } from "./networkPart.js";
import { keepLines } from "./passages.js";
import { reduceNetwork } from "./reduction/reduceNetwork.js";
import { refuseOversized } from "../admit.js";

export type Verdict = { orders: PortOrders } | { obstruction: number[] };

const COST_FREE_BYTES_PER_PAIR = 1000;

const CROSSINGS_ONLY = {
  junctionSwap: 1,
  junctionSplit: 1,
  junctionSeparation: 0,
  stationSwap: 1,
  stationSplit: 1,
  stationSeparation: 0,
};

/**
 * Under `WEIGHTED`, crossing-free means one order per track, with no swap and no split. No line of an obstruction
 * can be dropped. The preferences must be hard ones that some layout keeps.
 * Resolves to `undefined` if the budget stops it.
 */
export async function checkNetwork(
  topology: Topology,
  model: Model,
  budget: Budget,
  preferences: Preference[] = [],
): Promise<Verdict | undefined> {
  refuseOversized(topology, budget.memoryBytes);
  const objective = { model, weights: CROSSINGS_ONLY, preferences };
  return new Pacer(budget).run(check(topology, objective, budget.memoryBytes));
}

function* check(topology: Topology, objective: Pricing, memoryBytes: number): Steps<Verdict> {
  const verdict = yield* decide(topology, objective, memoryBytes);
  if ("orders" in verdict) return verdict;
  function* forceCrossing(lines: number[]): Steps<boolean> {
    const kept = new Set(lines);
    const keeps = (line: number) => kept.has(line);
    const preferences = objective.preferences?.map((all) => ({ ...all, order: all.order.filter(keeps) }));
    const rest = yield* decide(keepLines(topology, keeps), { ...objective, preferences }, memoryBytes);
    return "obstruction" in rest;
  }
  return { obstruction: yield* minimalSubset(verdict.obstruction, forceCrossing) };
}

/** Its obstruction need not be minimal. */
function* decide(topology: Topology, objective: Pricing, memoryBytes: number): Steps<Verdict> {
  const network = yield* reduceNetwork(topology, objective);
  const linesOn = (places: { lines: number[] }[]) => [...new Set(places.flatMap(({ lines }) => lines))];
  if (network.constant > 0) return { obstruction: linesOn(topology.tracks) };
  const arrangements: Arrangement[] = [];
  for (const [index, graph] of network.parts.entries()) {
    const part = yield* NetworkPart.of(graph, network.first[index]);
    if (!(yield* uncross(part, memoryBytes))) return { obstruction: linesOn(graph.stretches) };
    arrangements.push(part.best);
  }
  return { orders: yield* network.layOut(arrangements) };
}

/** Gives the part an arrangement that costs nothing. False if there is none. */
function* uncross(part: NetworkPart, memoryBytes: number): Steps<boolean> {
  if (part.cost === 0) return true;
  const fits = (bytesPerPair: number) => bytesPerPair * part.pairs <= memoryBytes;
  if (fits(PAIR_BOUND_BYTES_PER_PAIR) && (yield* pairBound(part.graph)).bound > 0) return false;
  if (!fits(COST_FREE_BYTES_PER_PAIR))
    throw limitExceeded(
      `checking this network needs more than the memory limit of ${mebibytes(memoryBytes)}`,
    );
  yield* coreGuidedSearch(part, Infinity, 1);
  return part.cost === 0;
}
