// What Node gives the core: threads, HiGHS, and the sizes of its memory.
import { availableParallelism, totalmem } from "node:os";
import { setImmediate } from "node:timers/promises";
import type { MessagePort, Worker } from "node:worker_threads";
import type { Host, Thread, ThreadTask } from "../core/solvers/host.js";
import { packageFile } from "../package.js";
import { addressSpaceLeft } from "./addressSpace.js";

/**
 * The host of `solve` and `check` in "uncross". With it, those of "uncross/core" are the same.
 *
 * @example
 * import { nodeHost } from "uncross";
 * import { generateCorridor, solve } from "uncross/core";
 *
 * const corridor = generateCorridor({ family: "random", lines: 8 });
 * console.log((await solve(corridor, { algorithm: "ilp", host: nodeHost })).cost);
 */
export const nodeHost: Host = {
  now: () => performance.now(),
  nextTurn: () => setImmediate(),
  machineBytes: () => Math.min(totalmem(), process.constrainedMemory() || Infinity),
  // Few runs ask, and the module takes some milliseconds to load.
  heapBytes: () => process.getBuiltinModule("node:v8").getHeapStatistics().heap_size_limit,
  addressBytes: addressSpaceLeft,
  threads: { cores: availableParallelism(), start: startThread, waitForReply },
  startHighs: () => startThread("highs"),
};

// The solvers' threads. A pool such as Piscina hands results over through the event loop, which a solver turns only
// every 10 ms, while its jobs take one or two. Here replies are taken from a port at any time.
export interface ThreadData {
  task: ThreadTask | "highs";
  port: MessagePort;
  /** Its value never changes: a thread notifies it after each reply. */
  bell: Int32Array;
}

const bell = new Int32Array(new SharedArrayBuffer(4));

function waitForReply(ms: number): void {
  Atomics.wait(bell, 0, 0, ms);
}

function startThread(task: ThreadData["task"]): Thread {
  // Most runs start none, and need not load the module.
  const { MessageChannel, receiveMessageOnPort, Worker } = process.getBuiltinModule("node:worker_threads");
  const { port1: port, port2 } = new MessageChannel();
  let worker: Worker | undefined;
  let failure: Error | undefined;
  function fail(error: NodeJS.ErrnoException): void {
    process.emitWarning(`A solver thread failed: ${error.message}`);
    const lacksMemory = error.code === "ERR_WORKER_INIT_FAILED" || error.code === "ERR_WORKER_OUT_OF_MEMORY";
    failure = lacksMemory ? new RangeError("A thread is out of memory", { cause: error }) : error;
  }
  try {
    worker = new Worker(packageFile("dist/src/host/threadMain.js"), {
      // The parent's flags, such as --input-type, need not suit a thread that runs a file.
      execArgv: [],
      workerData: { task, port: port2, bell } satisfies ThreadData,
      transferList: [port2],
    }).on("error", fail);
  } catch (error) {
    fail(error as Error);
  }
  return {
    post: (request) => port.postMessage(request),
    receive(): unknown {
      if (failure) throw failure;
      return receiveMessageOnPort(port)?.message;
    },
    async end() {
      await worker?.terminate();
      port.close();
    },
  };
}
