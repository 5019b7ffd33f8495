import { availableParallelism } from "node:os";
import { DefaultMap } from "../core/model/collections.js";
import { UncrossError } from "../core/model/errors.js";
import { Refusal } from "../jobs/refusal.js";
import { must, readEnvironment } from "./environment.js";

export const MIB = 2 ** 20;

const RETRY_AFTER_SECONDS = 5;

export const inMiB = (bytes: number | null): number | null => (bytes === null ? null : bytes / MIB);

/** Each limit's environment variable and default. docs/operations.md says what each one guards. */
const SETTINGS = {
  bodyBytes: ["UNCROSS_MAX_BODY_BYTES", 64 * MIB],
  bodyValues: ["UNCROSS_MAX_BODY_VALUES", 2_000_000],
  answerBytes: ["UNCROSS_MAX_ANSWER_BYTES", 256 * MIB],
  uploadBytes: ["UNCROSS_MAX_UPLOAD_BYTES", 1024 * MIB],
  uploads: ["UNCROSS_MAX_UPLOADS", 32],
  keptFileBytes: ["UNCROSS_MAX_KEPT_FILE_BYTES", 16_384 * MIB],
  keptPictureBytes: ["UNCROSS_MAX_KEPT_PICTURE_BYTES", 1024 * MIB],
  expandedBytes: ["UNCROSS_MAX_EXPANDED_BYTES", 8192 * MIB],
  stations: ["UNCROSS_MAX_STATIONS", 250_000],
  lines: ["UNCROSS_MAX_LINES", 100_000],
  queryLength: ["UNCROSS_MAX_QUERY_LENGTH", 4 * MIB],
  queryTokens: ["UNCROSS_MAX_QUERY_TOKENS", 200_000],
  queryDepth: ["UNCROSS_MAX_QUERY_DEPTH", 12],
  queryCost: ["UNCROSS_MAX_QUERY_COST", 100_000],
  pageSize: ["UNCROSS_MAX_PAGE_SIZE", 1000],
  subscriptions: ["UNCROSS_MAX_SUBSCRIPTIONS", 2000],
  messageBytes: ["UNCROSS_MAX_MESSAGE_BYTES", 4 * MIB],
  unsentBytes: ["UNCROSS_MAX_UNSENT_BYTES", 32 * MIB],
  requestsPerMinute: ["UNCROSS_MAX_REQUESTS_PER_MINUTE", 120_000],
  queuedJobs: ["UNCROSS_MAX_QUEUED_JOBS", 100_000],
  defaultJobSeconds: ["UNCROSS_DEFAULT_JOB_SECONDS", 60],
  jobSeconds: ["UNCROSS_MAX_JOB_SECONDS", 86_400],
  jobMemoryMiB: ["UNCROSS_MAX_JOB_MEMORY_MIB", 2048],
  jobThreads: ["UNCROSS_MAX_JOB_THREADS", availableParallelism()],
  generated: ["UNCROSS_MAX_GENERATED", 1000],
  schematics: ["UNCROSS_MAX_SCHEMATICS", 64],
  mapBytes: ["UNCROSS_MAX_MAP_BYTES", 8 * MIB],
  mapRevisions: ["UNCROSS_MAX_MAP_REVISIONS", 400],
  taskSeconds: ["UNCROSS_MAX_TASK_SECONDS", 600],
  taskMemoryMiB: ["UNCROSS_MAX_TASK_MEMORY_MIB", 2048],
} as const;

export type Limits = Record<keyof typeof SETTINGS, number>;

export const LIMIT_NAMES = Object.keys(SETTINGS) as (keyof Limits)[];

export const variableOf = (name: keyof Limits): string => SETTINGS[name][0];

const aboveZero = (text: string) =>
  /^[1-9]\d{0,14}$/.test(text) ? Number(text) : must("be a whole number above 0", text);

export function readLimits(env: NodeJS.ProcessEnv): Limits {
  return readEnvironment(env, (read) => {
    const entries = LIMIT_NAMES.map((name) => [name, read(variableOf(name), aboveZero) ?? SETTINGS[name][1]]);
    return Object.fromEntries(entries) as Limits;
  });
}

/** Past any other limit, the code is `LIMIT_EXCEEDED`. */
const CODES: Partial<Record<keyof Limits, Refusal["code"]>> = {
  queryDepth: "QUERY_TOO_DEEP",
  queryCost: "QUERY_TOO_COSTLY",
  requestsPerMinute: "RATE_LIMITED",
  uploads: "RATE_LIMITED",
  schematics: "RATE_LIMITED",
  subscriptions: "TOO_MANY_SUBSCRIPTIONS",
  queuedJobs: "QUEUE_FULL",
};

export const refusalAt = (limits: Limits, name: keyof Limits, what: string, retryAfterSeconds?: number) =>
  new Refusal(CODES[name] ?? "LIMIT_EXCEEDED", pastLimit(what, limits, name), retryAfterSeconds);

/** Says which limit was passed, and how to raise it. */
export function pastLimit(what: string, limits: Limits, name: keyof Limits): string {
  return `${what}; the limit is ${limits[name]} (${variableOf(name)}).`;
}

/** Throws `LIMIT_EXCEEDED` if `count` of `what` are past the limit. */
export function refusePast(limits: Limits, name: keyof Limits, count: number, what: string, place = "") {
  if (count <= limits[name]) return;
  const message = pastLimit(`${count} ${what} are too many`, limits, name);
  throw new UncrossError("LIMIT_EXCEEDED", [{ place, message }]);
}

/** Limits how many requests of one kind each workspace has under way in this process. */
export function workspaceSlots(limits: Limits, name: keyof Limits, refusal: string) {
  const taken = new DefaultMap<string, number>(() => 0);
  return async <Result>(workspace: string, work: () => Promise<Result>): Promise<Result> => {
    if (taken.of(workspace) >= limits[name]) throw refusalAt(limits, name, refusal, RETRY_AFTER_SECONDS);
    taken.set(workspace, taken.of(workspace) + 1);
    return work().finally(() => taken.set(workspace, taken.of(workspace) - 1));
  };
}
