import { createPostgresBackend, Queue, Worker, type WorkerOptions } from "bullmq";
import { connectionTo } from "../store/pool.js";

export interface QueueAddress {
  name: string;
  databaseUrl: string;
  /** Without it, the queue lives in Postgres. */
  redisUrl?: string;
}

/** The calls that are the same on both backends. */
export type AnyQueue = Pick<Queue, "add" | "addBulk" | "getJobCountByTypes" | "isPaused" | "drain" | "close">;
export type AnyWorker = Pick<Worker, "waitUntilReady" | "startStalledCheckTimer" | "getNextJob" | "close">;
type ConsumerOptions = Omit<WorkerOptions, "connection">;

// Both connections fail instead of retrying: `Reconnecting` does that.
const redis = (url: string) => ({ url, retryStrategy: () => null, connectTimeout: 3000, keepAlive: 10_000 });

const postgres = (url: string) => ({
  ...connectionTo(url),
  migrate: true,
  max: 3,
  // A ticket that a crash takes is made again from its job's row, so it need not wait for the disk.
  options: "-c synchronous_commit=off",
});

// A failure also reaches the call that it breaks, where it is handled.
const ignore = () => undefined;

export function openQueue({ name, databaseUrl, redisUrl }: QueueAddress): AnyQueue {
  return redisUrl
    ? new Queue(name, { connection: redis(redisUrl) }).on("error", ignore)
    : new Queue(name, { connection: postgres(databaseUrl) }, createPostgresBackend).on("error", ignore);
}

/** Without a `processor`, the caller fetches jobs with `getNextJob`. */
export function openWorker(
  { name, databaseUrl, redisUrl }: QueueAddress,
  options: ConsumerOptions,
  processor?: () => Promise<void>,
): AnyWorker {
  return redisUrl
    ? new Worker(name, processor, { ...options, connection: redis(redisUrl) }).on("error", ignore)
    : new Worker(
        name,
        processor,
        { ...options, connection: postgres(databaseUrl) },
        createPostgresBackend,
      ).on("error", ignore);
}
