import type { ThreadTask } from "./host.js";

/**
 * For a host's threads: loads a task, and resolves to the function that takes its requests.
 *
 * @example
 * import { isMainThread, parentPort, workerData } from "node:worker_threads";
 * import { serveThread } from "uncross/core";
 *
 * if (!isMainThread) parentPort.on("message", await serveThread(workerData, (reply) => parentPort.postMessage(reply)));
 */
export async function serveThread(
  task: ThreadTask,
  reply: (message: unknown) => void,
): Promise<(request: never) => void> {
  if (task === "sweep") return (await import("./engines/fpt/simd/simdKernel.js")).helpSweep;
  return (await import("./network/threads/jobs.js")).serveJobs(reply);
}
