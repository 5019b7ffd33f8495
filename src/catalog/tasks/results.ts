import { type ObjectiveOptions, resolveObjective } from "../../core/model/costModel.js";
import { countLayout, inspectOrders } from "../../core/model/countLayout.js";
import { UncrossError } from "../../core/model/errors.js";
import type { Instance } from "../../core/model/instance.js";
import type { Layout } from "../../core/model/layout.js";
import { portOrdersOf } from "../../core/model/portOrders.js";
import { positionsCaveat, type Solution } from "../../core/model/solution.js";
import { topologyOf } from "../../core/model/topology.js";
import { sidesOfLayout } from "../../core/solvers/corridor/layoutFromSides.js";
import { unsolvedLayout } from "../../core/solvers/unsolvedLayout.js";
import { solve } from "../../host/solve.js";
import type { NewResult, ResultOrigin } from "../../store/bestResults.js";
import type { NewInstance } from "../../store/instances.js";
import { standingClaim } from "../../store/results.js";
import type { Limits } from "../limits.js";

const PROOF_SECONDS = { each: 3, all: 20 };
const CHECKER_STEPS_PER_MS = 200_000;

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
export function solveBriefly(
  instance: Instance,
  options: ObjectiveOptions & { timeLimitSeconds: number; start?: Layout },
): Promise<Solution> {
  return solve(instance, { ...options, threads: 1, memoryLimitBytes: 128 * 2 ** 20 });
}

/** The layout before solving. It has a cost only if it keeps the model's rules. */
export function countUnsolved(instance: Instance, options: ObjectiveOptions) {
  const [tracks, topology] = [unsolvedLayout(instance), topologyOf(instance)];
  const objective = resolveObjective(instance, options);
  const { count, faults } = inspectOrders(topology, portOrdersOf(topology, tracks), objective);
  return { tracks, crossings: count.crossings, cost: faults.length === 0 ? count.cost : null };
}

/**
 * A bound in a file is a claim. It counts once its certificate holds, or a short search has proven it anew. What
 * this has no time for stays a claim, until a job proves or refutes it.
 */
export class ClaimChecker {
  #proofSeconds = PROOF_SECONDS.all;
  readonly #checksEndAt: number;

  constructor({ taskSeconds }: Limits) {
    this.#checksEndAt = performance.now() + (taskSeconds * 1000) / 2;
  }

  /** Throws `INVALID_INPUT` for a certificate that does not hold. */
  async verify(instance: Instance, certificate: unknown): Promise<NewInstance["certificate"]> {
    const stepsLeft = Math.floor(this.#checksEndAt - performance.now()) * CHECKER_STEPS_PER_MS;
    const maxSteps = Math.min(stepsLeft, Number.MAX_SAFE_INTEGER);
    if (certificate == null || maxSteps <= 0) return undefined;
    const { verify } = await import("../../host/verify.js");
    try {
      const { lowerBound } = await verify(instance, certificate, { maxSteps });
      return { lowerBound, json: JSON.stringify(certificate) };
    } catch (error) {
      if (error instanceof UncrossError && error.code === "LIMIT_EXCEEDED") return undefined;
      throw error;
    }
  }

  /** The result with the bound that is proven here, in place of the one that the file states. */
  async prove(instance: Instance, stated: Result, certificate: NewInstance["certificate"]): Promise<Result> {
    const { model, weights, json } = stated;
    const result = { ...stated, lowerBound: model === "PERIPHERY" ? (certificate?.lowerBound ?? 0) : 0 };
    if (this.#proofSeconds <= 0 || standingClaim(result) === undefined) return result;
    const start = (JSON.parse(json) as Solution).tracks;
    const began = performance.now();
    const options = { model, weights, start, timeLimitSeconds: PROOF_SECONDS.each };
    const solution = await solveBriefly(instance, options).catch((error: unknown) => {
      if (!(error instanceof UncrossError)) throw error;
    });
    this.#proofSeconds -= (performance.now() - began) / 1000;
    if (!solution) return result;
    const lowerBound = Math.max(solution.lowerBound, result.lowerBound);
    // The file's solvers keep the credit only for what they have stated.
    const now = new Date();
    return {
      ...result,
      ...(solution.cost < result.cost && { ...toResult(solution, "IMPORT"), foundBy: "AUTO", foundAt: now }),
      ...(lowerBound !== stated.lowerBound && { boundBy: "AUTO", boundAt: now }),
      lowerBound,
    };
  }
}
