// A bound in a file is a claim. It counts once its certificate holds, or a short search has proven it anew.
import { UncrossError } from "../../core/model/errors.js";
import type { Instance } from "../../core/model/instance.js";
import type { Solution } from "../../core/model/solution.js";
import { standingClaim } from "../../store/bestResults.js";
import type { NewInstance } from "../../store/instances.js";
import type { Limits } from "../limits.js";
import { type Result, solveBriefly, toResult } from "./results.js";

const PROOF_SECONDS = { each: 3, all: 20 };
const CHECKER_STEPS_PER_MS = 200_000;

/** What it has no time for stays a claim, until a job proves or refutes it. */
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
