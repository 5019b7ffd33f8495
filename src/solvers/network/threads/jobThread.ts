/** A helper thread of the job pool. It is ended from outside, whatever it is doing. */
import { workerData, type MessagePort } from "node:worker_threads";
import { runToEnd } from "../../steps.js";
import type { StretchGraph } from "../stretches.js";
import { JobRunner, type Job } from "./jobs.js";

export interface JobRequest {
  /** Names the graph, which comes only with the first job for it. */
  id: number;
  graph?: StretchGraph;
  job: Job;
  /** Graphs that will get no more jobs. */
  done: number[];
}

const { port, signal } = workerData as { port: MessagePort; signal: Int32Array };
const runners = new Map<number, JobRunner>();

port.on("message", ({ id, graph, job, done }: JobRequest) => {
  for (const other of done) runners.delete(other);
  if (graph) runners.set(id, new JobRunner(graph));
  const runner = runners.get(id);
  if (!runner) throw new Error("A job came without its graph");
  port.postMessage(runToEnd(runner.run(job)));
  Atomics.notify(signal, 0);
});
// Jobs are sent only once this thread can start on them.
port.postMessage("ready");
