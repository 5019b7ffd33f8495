import { inspectOrders } from "../model/countLayout.js";
import { refuseOversizedLayout } from "../model/describeInstance.js";
import { throwIfAny } from "../model/errors.js";
import type { Instance } from "../model/instance.js";
import { inputOrders, portOrdersOf } from "../model/portOrders.js";
import type { Method, Solution } from "../model/solution.js";
import { validateInstance } from "../model/validateInstance.js";
import { CheckedSearch } from "./checkedSearch.js";
import type { Problem } from "./search.js";
import { resolveOptions, type SolveOptions } from "./solveOptions.js";

/**
 * Finds the cheapest layout and proves it, or gives the best one so far with a lower bound at the time limit
 * or on abort. Every layout is checked and counted by code that shares nothing with the solvers.
 */
export async function solve(instance: Instance, options: SolveOptions = {}): Promise<Solution> {
  validateInstance(instance);
  refuseOversizedLayout(instance);
  const resolved = resolveOptions(instance, options);
  const search = new CheckedSearch(instance, resolved, options);
  const { topology } = search;
  const { model, weights, algorithm } = resolved;
  const problem: Problem = { instance, topology, model, weights, algorithm };

  if (options.start) {
    const start = portOrdersOf(topology, options.start);
    const { count, faults } = inspectOrders(topology, start, problem);
    throwIfAny(faults, "INVALID_LAYOUT");
    search.offer(count.cost, () => start);
    problem.start = start;
  }
  if (instance.kind === "network") {
    const incoming = inputOrders(instance, topology);
    const { count, faults } = inspectOrders(topology, incoming, problem);
    search.input = { inputCost: faults.length === 0 ? count.cost : null, inputCrossings: count.crossings };
    // A map that is already as good as it gets is left as it is.
    if (faults.length === 0) search.offer(count.cost, () => incoming);
  }
  return search.finish(await runSolver(problem, search));
}

// Solvers are loaded on demand: on a small input, start-up is most of the time.
async function runSolver(problem: Problem, search: CheckedSearch): Promise<Method> {
  const { instance, topology, model, algorithm } = problem;
  if (instance.kind === "corridor" && model === "FREE") {
    // Any one order of all lines will do on every track.
    search.offer(0, () => inputOrders(instance, topology));
    return "DIRECT";
  }
  if (instance.kind === "corridor" && model === "PERIPHERY" && algorithm !== "ILP") {
    const { solveCorridor } = await import("./corridor/solveCorridor.js");
    return solveCorridor({ ...problem, instance }, search);
  }
  const { solveNetwork } = await import("./network/solveNetwork.js");
  return solveNetwork(problem, search);
}
