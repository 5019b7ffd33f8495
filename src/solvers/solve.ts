import { setImmediate } from "node:timers/promises";
import { inspectInSteps } from "../model/countLayout.js";
import { throwIfAny, UncrossError } from "../model/errors.js";
import type { Instance } from "../model/instance.js";
import type { Layout } from "../model/layout.js";
import { inputOrders, type PortOrders, portOrdersOf } from "../model/portOrders.js";
import type { Method, Solution } from "../model/solution.js";
import { topologyOf } from "../model/topology.js";
import { instanceFaults, refuseMisshapen, validateInstance } from "../model/validateInstance.js";
import { admit } from "./admit.js";
import { CheckedSearch } from "./checkedSearch.js";
import { isOutOfMemory } from "./machineMemory.js";
import type { Problem, Search } from "./search.js";
import { resolveOptions, type SolveOptions } from "./solveOptions.js";
import type { Steps } from "./steps.js";

/** After a phase this long, timers and signals get a turn before the next. */
const LONG_PHASE_MS = 50;

/**
 * Finds the cheapest layout that grants the instance's wishes, and proves it. At the time limit or on abort it gives
 * the best one so far, with a lower bound. Every layout is checked and counted by code that shares nothing with the
 * solvers. The problem is NP-hard, so set a time limit for inputs that you do not know.
 *
 * @example
 * import { generateCorridor, solve } from "uncross";
 *
 * const corridor = generateCorridor({ family: "random", lines: 20 });
 * const first = await solve(corridor, { timeLimitSeconds: 10 });
 * console.log(first.status, first.cost);
 *
 * // Without one line, and with as few changes as the least cost allows.
 * const smaller = { ...corridor, lines: corridor.lines.slice(1) };
 * const next = await solve(smaller, { keep: { instance: corridor, layout: first.tracks } });
 * console.log(next.cost, next.changedPairs);
 */
export async function solve(instance: Instance, options: SolveOptions = {}): Promise<Solution> {
  const startedAt = performance.now();
  refuseMisshapen(instance);
  const resolved = resolveOptions(instance, options);
  const leastMs = await admit(instance, resolved, options.keep);
  validateInstance(instance);
  const keptFaults = options.keep ? instanceFaults(options.keep.instance) : [];
  throwIfAny(keptFaults.map((fault) => ({ ...fault, place: `keep.instance.${fault.place}` })));
  if (performance.now() - startedAt > LONG_PHASE_MS) await setImmediate();
  const search = new CheckedSearch(instance, resolved, options, startedAt);
  const { topology } = search;
  const { model, weights, algorithm } = resolved;
  const problem: Problem = {
    instance: search.short?.corridor ?? instance,
    topology,
    model,
    weights,
    algorithm,
  };

  if (options.keep) {
    const { earlierOrders } = await import("../model/earlierMap.js");
    search.keep(await search.complete(earlierOrders(instance, topology, options.keep, model === "WEIGHTED")));
  }
  if (options.start) problem.start = await search.complete(offerStart(options.start, problem, search));
  if (instance.kind === "network") await search.complete(offerInput(problem, search));
  search.reserveForFinish(leastMs);

  let method: Method = algorithm === "AUTO" ? "HEURISTIC" : algorithm;
  try {
    if (topology.wishes ?? options.keep) {
      const { solveInStages } = await import("./wishes/solveInStages.js");
      method = await solveInStages(problem, search, inputOrders(problem.instance, topology), runSolver);
    } else method = await runSolver(problem, search);
    // A solver that is not told to stop gives up a proof for one of two reasons.
    if (search.remainingMs() === 0) search.stoppedBy ??= "TIME_LIMIT";
    search.stoppedBy ??= algorithm === "HEURISTIC" ? "HEURISTIC" : "MEMORY_LIMIT";
  } catch (error) {
    if (!isOutOfMemory(error)) throw error;
    if (search.bestCost === Infinity)
      throw new UncrossError("LIMIT_EXCEEDED", "the system ran out of memory");
    search.stoppedBy ??= "MEMORY_LIMIT";
  }
  return search.finish(method);
}

function* offerStart(layout: Layout, problem: Problem, search: CheckedSearch): Steps<PortOrders> {
  const { short } = search;
  const topology = short ? topologyOf(search.instance) : problem.topology;
  const given = portOrdersOf(topology, layout);
  throwIfAny((yield* inspectInSteps(topology, given, problem, 0)).faults, "INVALID_LAYOUT");
  const start = short?.shorten(given, problem.model === "WEIGHTED") ?? given;
  yield* search.consider(start);
  return start;
}

function* offerInput(problem: Problem, search: CheckedSearch): Steps {
  const incoming = inputOrders(problem.instance, problem.topology);
  const { count, faults } = yield* inspectInSteps(problem.topology, incoming, problem, 0);
  search.input = { inputCost: faults.length === 0 ? count.cost : null, inputCrossings: count.crossings };
  // A map that is already as good as it gets is left as it is. Under `keep`, its changes are counted later.
  if (faults.length === 0 && search.aim.earlier.length === 0) search.offer(count.cost, () => incoming);
}

// Solvers are loaded on demand: on a small input, start-up is most of the time.
async function runSolver(problem: Problem, search: Search<PortOrders>): Promise<Method> {
  const { instance, topology, model, algorithm } = problem;
  if (instance.kind === "corridor" && !problem.preferences) {
    if (model === "FREE") {
      // Any one order of all lines will do on every track.
      search.offer(0, () => inputOrders(instance, topology));
      return "DIRECT";
    }
    if (model === "PERIPHERY" && algorithm !== "ILP") {
      const { solveCorridor } = await import("./corridor/solveCorridor.js");
      return solveCorridor({ ...problem, instance }, search);
    }
  }
  const { solveNetwork } = await import("./network/solveNetwork.js");
  return solveNetwork(problem, search);
}
