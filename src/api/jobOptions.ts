import { invalid, tagFaults, textFaults } from "../catalog/faults.js";
import { type Limits, MIB, pastLimit } from "../catalog/limits.js";
import { objectiveOptions } from "../catalog/objective.js";
import { objectiveFaults } from "../core/model/costModel.js";
import { type Fault, throwIfAny } from "../core/model/errors.js";
import { type Algorithm, entryOf } from "../core/solvers/engines/table.js";
import { MAX_CHANGE_PRICE, MAX_THREADS } from "../core/solvers/solveOptions.js";
import type { Keep } from "../jobs/submitJobs.js";
import { currentTraceparent } from "../jobs/trace.js";
import { canonicalHash } from "../store/text.js";
import { isFinal } from "../store/jobs/findJobs.js";
import type { Context } from "./context.js";
import type { KeepInput, SubmitJobInput } from "./generated/schema.js";

type Options = Omit<SubmitJobInput, "instanceId" | "algorithm">;

/** Checks the options that a job and a batch share, and fills in their defaults. */
export function sharedOptions(input: Options, limits: Limits) {
  const timeLimitSeconds = input.timeLimitSeconds ?? Math.min(limits.defaultJobSeconds, limits.jobSeconds);
  const memoryLimitMiB = input.memoryLimitMiB ?? limits.jobMemoryMiB;
  const threads = input.threads ?? limits.jobThreads;
  const faults = [
    ...objectiveFaults(objectiveOptions(input)),
    ...textFaults("idempotencyKey", input.idempotencyKey),
    ...tagFaults(input.tags),
  ];
  const excessive: Fault[] = [];
  for (const [place, value, limit] of [
    ["timeLimitSeconds", timeLimitSeconds, "jobSeconds"],
    ["memoryLimitMiB", memoryLimitMiB, "jobMemoryMiB"],
    ["threads", threads, "jobThreads"],
  ] as const) {
    if (value <= 0) faults.push({ place, message: `expected a number above 0, found ${value}` });
    if (value > limits[limit])
      excessive.push({ place, message: pastLimit(`${value} is too much`, limits, limit) });
  }
  throwIfAny([...faults, ...excessive], faults.length > 0 ? "INVALID_INPUT" : "LIMIT_EXCEEDED");
  return {
    timeLimitSeconds,
    memoryLimitBytes: memoryLimitMiB * MIB,
    threads: Math.min(threads, MAX_THREADS),
    priority: input.priority ?? 0,
    tags: [...new Set(input.tags)],
    traceparent: currentTraceparent(),
  };
}

/** The ids of those instances whose wishes rule out one of the algorithms. No row tells of wishes. */
export async function withWishes(
  { db }: Context,
  instances: { id: string }[],
  algorithms: Algorithm[],
): Promise<Set<string>> {
  if (algorithms.every((algorithm) => entryOf(algorithm).network)) return new Set();
  // Inside a JSON string, these quotes would be escaped.
  const where = { id: { in: instances.map(({ id }) => id) }, content: { contains: '"wishes":[{' } };
  return new Set((await db.instance.findMany({ where, select: { id: true } })).map(({ id }) => id));
}

/** `rest` is all else that the request says, in a form that does not depend on the service's settings. */
export function hashOfRequest(input: Options, rest: object): string {
  const { timeLimitSeconds, memoryLimitMiB, threads, tags } = input;
  const priority = input.priority === 0 ? null : input.priority;
  return canonicalHash({ ...rest, timeLimitSeconds, memoryLimitMiB, threads, priority, tags });
}

/** The earlier map is copied, so that its job may be deleted before this one runs. */
export async function keepOf(context: Context, { jobId, content, changePrice }: KeepInput): Promise<Keep> {
  const price = { changePrice: changePrice ?? undefined };
  if (changePrice != null && (changePrice < 0 || changePrice > MAX_CHANGE_PRICE))
    throw invalid(
      "keep.changePrice",
      `expected a number from 0 to ${MAX_CHANGE_PRICE}, found ${changePrice}`,
    );
  if (content != null && jobId == null)
    return { ...price, json: await context.run("readEarlierMap", { content }) };
  if (content != null || jobId == null) throw invalid("keep", "give either jobId or content");
  const job = await context.getOwn("job", jobId);
  const solution = isFinal(job) ? await context.load.solution(job.id) : undefined;
  if (!solution) throw invalid("keep.jobId", "this job has not ended with a layout");
  const json = await context.runOn(job.instanceId, "earlierMap", { solution: solution.json });
  return { ...price, jobId: job.id, json };
}
