// A key that comes again must come with the same request. A request is the same if it was written the same,
// which its hash tells even after the service's defaults have changed, or if it comes to the same settings.
import { isDeepStrictEqual } from "node:util";
import { quote } from "../core/model/errors.js";
import type { Batch } from "../store/generated/client.js";
import type { JobRequest } from "../store/jobs/insertJobs.js";
import { Refusal } from "./refusal.js";

type Named = "algorithm" | "timeLimitSeconds" | "memoryLimitBytes" | "threads" | "fresh";
type Settings = Record<Named | "model", string | number | boolean> &
  Partial<Record<"weights" | "priority" | "tags" | "webhook", unknown>>;

const NAMES = {
  model: "model",
  weights: "weights",
  algorithm: "algorithm",
  timeLimitSeconds: "time limit",
  memoryLimitBytes: "memory limit",
  threads: "number of threads",
  fresh: "value of fresh",
  priority: "priority",
  tags: "tags",
  webhook: "webhook",
} satisfies Record<keyof Settings, string>;

export type KeyedJob = Settings & { instanceId: string | null; requestHash?: string | null; keeps: boolean };

/** What sets a request apart from the job that has its key, if anything does. */
export function differenceFrom(earlier: KeyedJob, request: JobRequest): string | undefined {
  if (earlier.requestHash && earlier.requestHash === request.requestHash) return undefined;
  if (earlier.instanceId !== request.instanceId) return "instance";
  const names = Object.keys(NAMES) as (keyof Settings)[];
  const other = names.find((name) => !isDeepStrictEqual(earlier[name] ?? null, request[name] ?? null));
  if (other) return NAMES[other];
  return earlier.keeps || request.keep ? "earlier map" : undefined;
}

/** `earlier` is the batch that has the request's key, if one does. Throws if it was made by another request. */
export function isRepeatOf(earlier: Batch | null, requestHash?: string): earlier is Batch {
  if (earlier && earlier.requestHash !== requestHash)
    throw keyConflict(earlier.idempotencyKey ?? "", "batch", earlier.id, "library or options");
  return earlier !== null;
}

export function keyConflict(key: string, kind: "job" | "batch", id: string, difference: string): Refusal {
  return new Refusal(
    "IDEMPOTENCY_CONFLICT",
    `The idempotency key ${quote(key)} belongs to ${kind} ${id}, which differs from this request in its ${difference}. Use a new key for each new request.`,
  );
}
