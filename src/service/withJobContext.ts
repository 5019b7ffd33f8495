import type { Logger } from "pino";
import { type JobContext, Queues } from "../jobs/queues.js";
import { openPostgresQueue, preparePostgresQueue } from "../jobs/postgresQueue.js";
import { reconcile } from "../jobs/reconcile.js";
import { within } from "../jobs/waiting.js";
import { openPostgres } from "./openPostgres.js";
import type { Settings } from "./settings.js";

const CLOSE_MS = 1500;

interface Process {
  settings: Settings;
  log: Logger;
  stop: AbortSignal;
  connections: number;
}

/** Opens the database and the queue, runs the reconciler beside `work`, and closes everything after it. */
export async function withJobContext(
  { settings, log, stop, connections }: Process,
  work: (context: JobContext) => Promise<void>,
): Promise<void> {
  const { redisUrl, leaseSeconds, shortSeconds } = settings;
  const prepareQueue = redisUrl ? undefined : preparePostgresQueue;
  const postgres = await openPostgres(settings, log, { connections, waitUntil: stop, prepareQueue });
  const { db, address, queueName, queueSchema = "" } = postgres;
  try {
    const backend = redisUrl
      ? await (await import("../jobs/redisQueue.js")).openRedisQueue(redisUrl, queueName)
      : openPostgresQueue(address, queueSchema, queueName);
    const context = { db, address, queues: new Queues(backend, log), log, leaseSeconds, shortSeconds };
    const finished = new AbortController();
    const reconciling = reconcile(context, finished.signal);
    try {
      await work(context);
    } finally {
      finished.abort();
      await within(CLOSE_MS, reconciling);
      await within(CLOSE_MS, backend.close());
    }
  } finally {
    await postgres.close();
  }
}
