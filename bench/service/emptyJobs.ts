import { pino } from "pino";
import { openPostgresQueue } from "../../src/jobs/postgresQueue.js";
import { type AnyQueue, Queues } from "../../src/jobs/queues.js";
import { readDatabaseUrl } from "../../src/store/databaseUrl.js";

/** Jobs per second that one BullMQ worker on Postgres gets through when a job does nothing. Adding them is timed too. */
export async function emptyJobRate(
  databaseUrl: string,
  count: number,
  addAll: (queue: AnyQueue) => Promise<unknown>,
): Promise<number> {
  let left = count;
  let allDone: () => void;
  const done = new Promise<void>((resolve) => (allDone = resolve));
  const backend = openPostgresQueue(readDatabaseUrl(databaseUrl), "bullmq", "bench");
  const queues = new Queues(backend, pino());
  function take(): Promise<void> {
    if (--left === 0) allDone();
    return Promise.resolve();
  }
  const worker = queues.work("empty", take, { concurrency: 1 });
  try {
    await queues.get("empty").isPaused();
    const began = performance.now();
    await Promise.all([addAll(queues.get("empty")), done]);
    return (1000 * count) / (performance.now() - began);
  } finally {
    await worker.close();
    await backend.close();
  }
}
