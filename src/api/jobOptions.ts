import type { JobRequest } from "../jobs/jobService.js";
import { objectiveFaults } from "../model/costModel.js";
import { type Fault, throwIfAny } from "../model/errors.js";
import { MAX_THREADS } from "../solvers/solveOptions.js";
import { textFaults } from "../catalog/faults.js";
import type { SubmitJobInput } from "./generated/schema.js";
import { type Limits, pastLimit } from "../catalog/limits.js";
import { objectiveOptions } from "../catalog/objective.js";

type Budget = Pick<JobRequest, "timeLimitSeconds" | "memoryLimitBytes" | "threads">;

/** Checks the options that a job and a batch share, and gives what each job may spend. */
export function budgetOf(input: Omit<SubmitJobInput, "instanceId" | "algorithm">, limits: Limits): Budget {
  const timeLimitSeconds = input.timeLimitSeconds ?? Math.min(limits.defaultJobSeconds, limits.jobSeconds);
  const memoryLimitMiB = input.memoryLimitMiB ?? limits.jobMemoryMiB;
  const threads = input.threads ?? limits.jobThreads;
  const invalid = [
    ...objectiveFaults(objectiveOptions(input)),
    ...textFaults("idempotencyKey", input.idempotencyKey),
  ];
  const excessive: Fault[] = [];
  for (const [place, value, limit] of [
    ["timeLimitSeconds", timeLimitSeconds, "jobSeconds"],
    ["memoryLimitMiB", memoryLimitMiB, "jobMemoryMiB"],
    ["threads", threads, "jobThreads"],
  ] as const) {
    if (value <= 0) invalid.push({ place, message: `expected a number above 0, found ${value}` });
    if (value > limits[limit])
      excessive.push({ place, message: pastLimit(`${value} is too much`, limits, limit) });
  }
  throwIfAny([...invalid, ...excessive], invalid.length > 0 ? "INVALID_INPUT" : "LIMIT_EXCEEDED");
  return {
    timeLimitSeconds,
    memoryLimitBytes: memoryLimitMiB * 2 ** 20,
    threads: Math.min(threads, MAX_THREADS),
  };
}
