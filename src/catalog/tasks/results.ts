import { type ObjectiveOptions, resolveObjective } from "../../core/model/costModel.js";
import { countLayout, inspectOrders } from "../../core/model/countLayout.js";
import type { Instance } from "../../core/model/instance.js";
import type { Layout } from "../../core/model/layout.js";
import { portOrdersOf } from "../../core/model/portOrders.js";
import { positionsCaveat, type Solution } from "../../core/model/solution.js";
import { topologyOf } from "../../core/model/topology.js";
import { sidesOfLayout } from "../../core/solvers/corridor/layoutFromSides.js";
import { unsolvedLayout } from "../../core/solvers/unsolvedLayout.js";
import type { NewResult, ResultOrigin } from "../../store/bestResults.js";

export type Result = Omit<NewResult, "instanceId">;

export function toResult(solution: Solution, origin: ResultOrigin): Result {
  const { model, weights, cost, lowerBound } = solution;
  return { model, weights, cost, lowerBound, origin, json: JSON.stringify(solution) };
}

/** A layout from outside, checked and counted. It proves nothing, unless it costs nothing. */
export function asSolution(instance: Instance, layout: Layout, options: ObjectiveOptions): Solution {
  const { model, weights } = resolveObjective(instance, options);
  const count = countLayout(instance, layout, { model, weights });
  const incoming = instance.kind === "network" ? countUnsolved(instance, options) : undefined;
  return {
    status: count.cost === 0 ? "OPTIMAL" : "FEASIBLE",
    model,
    ...(model === "WEIGHTED" && { weights }),
    algorithm: "DIRECT",
    lowerBound: 0,
    solveMs: 0,
    inputCost: incoming?.cost ?? null,
    inputCrossings: incoming?.crossings ?? null,
    tracks: layout.map(({ from, to, atFrom, atTo }) => ({ from, to, atFrom, atTo })),
    ...(instance.kind === "corridor" && { sides: sidesOfLayout(instance, layout) }),
    ...count,
    ...positionsCaveat(instance),
  };
}

/** A search inside the API's process: short, small, and on one thread. */
export async function solveBriefly(
  instance: Instance,
  options: ObjectiveOptions & { timeLimitSeconds: number; start?: Layout },
): Promise<Solution> {
  const { solve } = await import("../../host/solve.js");
  return solve(instance, { ...options, threads: 1, memoryLimitBytes: 128 * 2 ** 20 });
}

/** The layout before solving. It has a cost only if it keeps the model's rules. */
export function countUnsolved(instance: Instance, options: ObjectiveOptions) {
  const [tracks, topology] = [unsolvedLayout(instance), topologyOf(instance)];
  const objective = resolveObjective(instance, options);
  const { count, faults } = inspectOrders(topology, portOrdersOf(topology, tracks), objective);
  return { tracks, crossings: count.crossings, cost: faults.length === 0 ? count.cost : null };
}
