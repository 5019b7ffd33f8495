// Where each thread of nodeHost.ts begins.
import { workerData } from "node:worker_threads";
import { serveThread } from "../core/solvers/serveThread.js";
import type { ThreadData } from "./nodeHost.js";

const { task, port, bell } = workerData as ThreadData;

function reply(message: unknown): void {
  port.postMessage(message);
  Atomics.notify(bell, 0);
}

const serve =
  task === "highs" ? (await import("./highs.js")).serveHighs(reply) : await serveThread(task, reply);
port.on("message", (request) => serve(request as never));
