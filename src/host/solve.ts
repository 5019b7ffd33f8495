// The core's `solve`, `check` and `certify`, with Node as their host.
import type { Instance } from "../core/model/instance.js";
import type { CheckResult, Solution } from "../core/model/solution.js";
import type { Certificate } from "../core/solvers/certify/certificate.js";
import type { CertifyOptions } from "../core/solvers/certify/certify.js";
import type { CheckOptions } from "../core/solvers/check.js";
import { solve as solveInCore } from "../core/solvers/solve.js";
import type { SolveOptions } from "../core/solvers/solveOptions.js";
import { nodeHost } from "./nodeHost.js";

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
  return solveInCore(instance, { ...options, host: options.host ?? nodeHost });
}

/**
 * Whether the instance can be drawn without crossings: if so with a layout, and if not with the lines that
 * are to blame. Only layouts that grant the wishes count. There is no half answer, so it throws at the time limit
 * and on abort. A corridor under `PERIPHERY` without wishes takes linear time.
 *
 * @example
 * import { check, generateCorridor } from "uncross";
 *
 * const { crossingFree, obstruction } = await check(generateCorridor({ family: "random", lines: 20 }));
 * console.log(crossingFree ? "no crossing is needed" : `${obstruction.join(", ")} force a crossing`);
 */
export async function check(instance: Instance, options: CheckOptions = {}): Promise<CheckResult> {
  const core = await import("../core/solvers/check.js");
  return core.check(instance, { ...options, host: options.host ?? nodeHost });
}

/**
 * Solves a corridor under `PERIPHERY`, and gives its layout with a proof of the bound that `verify` can check. At a
 * limit or on abort, `lowerBound` is below `cost`, and proven all the same. Throws `INVALID_INPUT` for a network,
 * another model or wishes.
 *
 * @example
 * import { certify, generateCorridor } from "uncross";
 *
 * const { cost, lowerBound } = await certify(generateCorridor({ family: "random", lines: 20 }));
 * console.log(cost === lowerBound ? `${cost} is the optimum` : `no layout costs less than ${lowerBound}`);
 */
export async function certify(instance: Instance, options: CertifyOptions = {}): Promise<Certificate> {
  const core = await import("../core/solvers/certify/certify.js");
  return core.certify(instance, { ...options, host: options.host ?? nodeHost });
}
