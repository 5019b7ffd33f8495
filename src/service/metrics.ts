import type { ServerResponse } from "node:http";
import { collectDefaultMetrics, Counter, Gauge, Histogram, register } from "prom-client";
import type { JobChange } from "../jobs/subscriptions.js";
import { LATE, within } from "../jobs/waiting.js";
import type { Database } from "../store/client.js";
import { countLiveWorkers, queueFigures } from "../store/jobs/turns.js";
import type { Readiness } from "./readiness.js";

const QUERY_MS = 2000;

/** Figures on jobs are those of the whole service, whichever API process is asked. No label holds a user's text. */
export function createMetrics(db: Database) {
  collectDefaultMetrics();
  const gauge = (name: string, help: string, labelNames: string[] = []) =>
    new Gauge({ name: `uncross_${name}`, help, labelNames });

  const up = gauge("up", "Whether this process reaches the database and the queue.", ["part"]);
  const open = gauge("jobs", "Jobs that have not ended.", ["state"]);
  const oldest = gauge("oldest_queued_job_seconds", "The age of the oldest waiting job.");
  const workers = gauge("workers", "Worker processes that reach the database and the queue.");
  const subscriptions = gauge("subscriptions", "Open subscriptions on this process.");
  const ended = new Counter({
    name: "uncross_jobs_ended_total",
    help: "Jobs that have ended while this process was listening.",
    labelNames: ["state"],
  });
  const solves = new Histogram({
    name: "uncross_solve_seconds",
    help: "How long the jobs searched that ended while this process was listening.",
    labelNames: ["state"],
    buckets: [0.01, 0.1, 1, 3, 10, 30, 100, 300, 1000, 3600],
  });
  const requests = new Histogram({
    name: "uncross_http_request_seconds",
    help: "How long this process took over HTTP requests.",
    labelNames: ["status"],
  });
  const finalStates = ["SUCCEEDED", "FAILED", "CANCELLED"];
  for (const state of finalStates) ended.inc({ state }, 0);

  return {
    contentType: register.contentType,
    countChange: ({ state, kind, solveMs }: JobChange): void => {
      if (kind !== "SOLVE" || !finalStates.includes(state)) return;
      ended.inc({ state });
      if (solveMs !== null) solves.observe({ state }, solveMs / 1000);
    },
    timeAnswer(response: ServerResponse): void {
      const observe = requests.startTimer();
      response.on("finish", () => observe({ status: response.statusCode }));
    },
    async text(readiness: Readiness, watchers: number): Promise<string> {
      for (const part of ["database", "queue"] as const) up.set({ part }, Number(readiness[part] === "up"));
      subscriptions.set(watchers);
      const asking = Promise.all([queueFigures(db), countLiveWorkers(db)]);
      const figures = await within(QUERY_MS, asking).catch(() => undefined);
      // While Postgres is away, the last figures stand.
      if (figures && figures !== LATE) {
        const [{ queued, running, oldestQueuedSeconds }, liveWorkers] = figures;
        open.set({ state: "QUEUED" }, queued);
        open.set({ state: "RUNNING" }, running);
        oldest.set(oldestQueuedSeconds);
        workers.set(liveWorkers);
      }
      return register.metrics();
    },
  };
}
