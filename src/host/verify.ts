// Runs the checker, which is the very file that `checkerSource` gives: the bundles leave it out.
import { readFileSync } from "node:fs";
import { corridorToJson } from "../core/json/corridorJson.js";
import { invalidInput, UncrossError } from "../core/model/errors.js";
import type { Corridor, Instance } from "../core/model/instance.js";
import { checkOptions, wholeNumberFrom } from "../core/model/optionRules.js";
import { validateInstance } from "../core/model/validateInstance.js";
import { type Certificate, whyUncertifiable } from "../core/solvers/certify/certificate.js";
import { packageFile } from "../package.js";

export type Verified = Pick<Certificate, "cost" | "lowerBound">;

export interface VerifyOptions {
  /** A step takes one to three nanoseconds. Default: 10¹¹, which is enough for all that `certify` writes. */
  maxSteps?: number;
}

/**
 * Checks a certificate, given as parsed JSON from any source, on the calling thread and without a pause. Throws
 * `INVALID_INPUT` if it does not hold for this corridor, and `LIMIT_EXCEEDED` if it is too large to check.
 *
 * @example
 * import { certify, generateCorridor, verify } from "uncross";
 *
 * const corridor = generateCorridor({ family: "band", lines: 40 });
 * console.log(await verify(corridor, await certify(corridor)));
 */
export async function verify(
  instance: Instance,
  certificate: unknown,
  options: VerifyOptions = {},
): Promise<Verified> {
  checkOptions(options, { maxSteps: wholeNumberFrom(0, Number.MAX_SAFE_INTEGER) });
  validateInstance(instance);
  const obstacle = whyUncertifiable(instance);
  if (obstacle) throw invalidInput(obstacle);
  const { check, Refusal } = await import("../checker/checker.mjs");
  try {
    return check(corridorToJson(instance as Corridor), certificate, options.maxSteps);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const code = error.isOverLimit ? "LIMIT_EXCEEDED" : "INVALID_INPUT";
    throw new UncrossError(code, `the certificate is refused: ${error.message}`);
  }
}

/**
 * The checker that `verify` runs: one file that needs only Node, as `node checker.mjs FILE CERTIFICATE`.
 *
 * @example
 * import { writeFileSync } from "node:fs";
 * import { checkerSource } from "uncross";
 *
 * writeFileSync("checker.mjs", checkerSource());
 */
export function checkerSource(): string {
  return readFileSync(packageFile("dist/src/checker/checker.mjs"), "utf8");
}
