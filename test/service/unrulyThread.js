// Stands in for solveThread with a solver that ignores its budget in the way that the task's content names.
import { parentPort, workerData } from "node:worker_threads";

const hoard = [];

parentPort.on("message", ({ task: { content } }) => {
  Atomics.add(workerData, 0, 1);
  if (content === "spin after a layout") parentPort.postMessage({ solution: { cost: 7 } });
  if (content === "throw") throw new Error("out of order");
  if (content === "exit") process.exit();
  while (content === "hoard" && hoard.length < 40) hoard.push(new Uint8Array(2 ** 24).fill(1));
  while (content !== "finish") Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  parentPort.postMessage({ isLast: true });
});
parentPort.postMessage({});
