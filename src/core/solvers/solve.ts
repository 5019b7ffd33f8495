import { inspectInSteps } from "../model/countLayout.js";
import { limitExceeded, throwIfAny } from "../model/errors.js";
import { refuseIgnoredPins } from "../model/pins.js";
import type { Instance } from "../model/instance.js";
import type { Layout } from "../model/layout.js";
import { type PortOrders, portOrdersOf, readInputOrders } from "../model/portOrders.js";
import type { Solution } from "../model/solution.js";
import { entryOf, type Method } from "./engines/table.js";
import { ShortCorridor } from "../model/shortCorridor.js";
import { buildTopology } from "../model/topology.js";
import { findInstanceFaults, refuseMisshapen } from "../model/validateInstance.js";
import { admit, refuseOversized } from "./admit.js";
import { CheckedSearch } from "./checkedSearch.js";
import type { Problem, Solver } from "./problem.js";
import { buildBySteps, type Search } from "./search.js";
import { resolveOptions, type SolveOptions } from "./solveOptions.js";
import { runWithPauses, type Steps } from "./steps.js";
import { type Bounds, boundsWith, remember } from "./wishes/earlierProofs.js";

/**
 * Finds the cheapest layout that grants the instance's wishes, and proves it. At the time limit or on abort it gives
 * the best one so far, with a lower bound. Every layout is checked and counted by code that shares nothing with the
 * solvers. The problem is NP-hard, so set a time limit for inputs that you do not know.
 * It runs on the calling thread, unless `options.host` has others.
 */
export function solve(instance: Instance, options: SolveOptions = {}): Promise<Solution> {
  return solveBy(runSolver, instance, options);
}

/** All that surrounds a solver: the refusals, the time limit, the start, the stages and the counter. */
export async function solveBy(solver: Solver, instance: Instance, options: SolveOptions): Promise<Solution> {
  refuseMisshapen(instance);
  const resolved = resolveOptions(instance, options);
  const startedAt = resolved.host.now();
  const effort = admit(instance, resolved);
  const { short, topology } = await runWithPauses(setUp(instance, options), resolved.host);
  const search = new CheckedSearch(instance, resolved, topology, short, startedAt);
  const { model, weights, algorithm } = resolved;
  const solved = short?.corridor ?? instance;
  const hasTimeLimit = resolved.timeLimitSeconds < Infinity;
  const problem: Problem = { instance: solved, topology, model, weights, algorithm, hasTimeLimit };

  // The network solver would refuse it too, but only after the order that came in has been counted.
  if (instance.kind === "network") refuseOversized(topology, search.memoryBytes);
  if (options.keep) {
    const { earlierOrders } = await import("../model/earlierMap.js");
    search.keep(await search.complete(earlierOrders(instance, topology, options.keep, model === "WEIGHTED")));
  }
  if (options.start) problem.start = await search.complete(offerStart(options.start, problem, search));
  const inputOrders = () => search.complete(readInputOrders(solved, topology));
  if (instance.kind === "network") await search.complete(search.considerInput(await inputOrders()));

  let method: Method = algorithm === "AUTO" ? "HEURISTIC" : algorithm;
  let bounds: Bounds | undefined;
  try {
    if (topology.wishes ?? options.keep) {
      const { solveInStages } = await import("./wishes/solveInStages.js");
      // An engine that is asked for makes its own proof.
      const known = algorithm === "AUTO" ? boundsWith(options.after ?? options.start, problem) : undefined;
      bounds = await solveInStages(problem, search, await inputOrders(), solver, effort, known);
      method = bounds.method;
    } else {
      search.reserveForFinish(effort);
      method = await solver(problem, search);
      bounds = { plain: search.lowerBound, wished: search.lowerBound, method };
    }
    // A solver that is not told to stop gives up a proof for one of two reasons.
    if (search.remainingMs() === 0) search.stoppedBy ??= "TIME_LIMIT";
    search.stoppedBy ??= algorithm === "HEURISTIC" ? "HEURISTIC" : "MEMORY_LIMIT";
  } catch (error) {
    if (!isOutOfMemory(error)) throw error;
    if (search.bestCost === Infinity) throw limitExceeded("the system ran out of memory");
    search.stoppedBy ??= "MEMORY_LIMIT";
  }
  const solution = await search.finish(method);
  if (bounds && instance.kind === "network") remember(solution.tracks, problem, bounds);
  return solution;
}

/** Whether the system refused an array, a WebAssembly memory or a thread. Those failures can be caught. */
function isOutOfMemory(error: unknown): boolean {
  if (!(error instanceof Error) || error.name !== "RangeError") return false;
  return /allocat|out of memory|unable to grow/i.test(error.message);
}

function* setUp(instance: Instance, { keep, model }: SolveOptions) {
  throwIfAny(yield* findInstanceFaults(instance));
  refuseIgnoredPins(instance, { model });
  const keptFaults = keep ? yield* findInstanceFaults(keep.instance) : [];
  throwIfAny(keptFaults.map((fault) => ({ ...fault, place: `keep.instance.${fault.place}` })));
  // An earlier map may have had its crossings anywhere.
  const short = instance.kind === "corridor" && !keep ? yield* ShortCorridor.of(instance) : undefined;
  return { short, topology: yield* buildTopology(short?.corridor ?? instance) };
}

function* offerStart(layout: Layout, problem: Problem, search: CheckedSearch): Steps<PortOrders> {
  const { short } = search;
  const topology = short ? yield* buildTopology(search.instance) : problem.topology;
  const given = portOrdersOf(topology, layout);
  // It may be older than a wish. The stages mend it, and offer it then.
  const withoutWishes = topology.withWishes(undefined);
  throwIfAny((yield* inspectInSteps(withoutWishes, given, problem, 0)).faults, "INVALID_LAYOUT");
  const start = short?.shorten(given, problem.model === "WEIGHTED") ?? given;
  if (!topology.wishes) yield* search.consider(start);
  return start;
}

// Solvers are loaded on demand: on a small input, start-up is most of the time.
async function runSolver(problem: Problem, search: Search<PortOrders>): Promise<Method> {
  const { instance, topology, model, algorithm } = problem;
  if (instance.kind === "corridor" && !problem.preferences) {
    if (model === "FREE") {
      // Any one order of all lines will do on every track.
      const inputOrders = buildBySteps(() => readInputOrders(instance, topology));
      search.offer(0, inputOrders);
      return "DIRECT";
    }
    if (model === "PERIPHERY" && (algorithm === "AUTO" || entryOf(algorithm).corridor)) {
      const { solveCorridor } = await import("./corridor/solveCorridor.js");
      return solveCorridor({ ...problem, instance }, search);
    }
  }
  const { solveNetwork } = await import("./network/solveNetwork.js");
  return solveNetwork(problem, search);
}
