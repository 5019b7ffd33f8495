import { type AnyQueue, openQueue, openWorker, type QueueAddress } from "../../src/jobs/backend.js";

/** Jobs per second that one BullMQ worker gets through when a job does nothing. Adding them is timed too. */
export async function emptyJobRate(
  address: QueueAddress,
  { count, concurrency }: { count: number; concurrency: number },
  addAll: (queue: AnyQueue) => Promise<unknown>,
): Promise<number> {
  let left = count;
  let allDone: () => void;
  const done = new Promise<void>((resolve) => (allDone = resolve));
  const queue = await openQueue(address);
  const worker = await openWorker(address, { concurrency, removeOnComplete: { count: 0 } }, () => {
    if (--left === 0) allDone();
    return Promise.resolve();
  });
  try {
    await Promise.all([queue.isPaused(), worker.waitUntilReady()]);
    const began = performance.now();
    await Promise.all([addAll(queue), done]);
    return (1000 * count) / (performance.now() - began);
  } finally {
    await Promise.all([queue.close(), worker.close()]);
  }
}
