import { once } from "node:events";
import { createServer, type Server } from "node:http";
import { type AddressInfo, isIPv6 } from "node:net";
import { createApi } from "../api/createApi.js";
import { readLimits } from "../catalog/limits.js";
import { startJobService } from "../jobs/startJobService.js";
import { within } from "../jobs/waiting.js";
import { createLog } from "./log.js";
import { createMetrics } from "./metrics.js";
import { operatorRoutes } from "./operatorRoutes.js";
import { readinessProbe } from "./readiness.js";
import type { Settings } from "./settings.js";
import { superviseWorker } from "./superviseWorker.js";
import { withJobContext } from "./withJobContext.js";

/** How long requests under way get to finish on shutdown. */
const DRAIN_MS = 5000;
/** Longer than the usual minute of a load balancer, which must be the one to close an idle connection. */
const KEEP_ALIVE_MS = 65_000;

export interface ServeOptions {
  workers: number;
  stop: AbortSignal;
  onListening: (url: string) => void;
}

/** The life of an API process and of its workers. */
export async function serve(settings: Settings, { workers, stop, onListening }: ServeOptions): Promise<void> {
  const limits = readLimits(process.env);
  const log = createLog("api", settings.logLevel);
  const stopped = stop.aborted ? Promise.resolve() : once(stop, "abort");

  await withJobContext({ settings, log, stop, connections: 10 }, async (context) => {
    const { db, address } = context;
    const metrics = createMetrics(db);
    const readiness = readinessProbe(context);
    const jobs = startJobService(context, { quota: limits.queuedJobs, onChange: metrics.countChange });
    const api = await createApi({ db, jobs, log, limits, host: settings.host });
    const answerOperator = operatorRoutes({
      readiness,
      metrics: async () => ({
        type: metrics.contentType,
        body: await metrics.text(await readiness(), jobs.watcherCount()),
      }),
      authorize: (request) => api.authorize(request),
      metricsToken: settings.metricsToken,
    });

    const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, (request, response) => {
      if (answerOperator(request, response)) return;
      const began = performance.now();
      response.on("finish", () =>
        metrics.countRequest(response.statusCode, (performance.now() - began) / 1000),
      );
      api.app(request, response);
    });
    const url = await listen(server, settings);
    api.attach(server);
    const supervisors = Array.from({ length: workers }, () =>
      superviseWorker(settings.databaseUrl ?? address.databaseUrl, log, stop),
    );
    // Whoever reads the URL may ask /readyz at once.
    await readiness();
    log.info({ url, workers, queue: settings.redisUrl ? "redis" : "postgres" }, "Listening");
    onListening(url);

    await stopped;
    log.info("Stopping");
    const drained = new Promise((resolve) => server.close(resolve));
    const closeIdle = setInterval(() => server.closeIdleConnections(), 50);
    await Promise.all([within(DRAIN_MS, Promise.all([api.close(), drained])), ...supervisors]);
    clearInterval(closeIdle);
    await within(DRAIN_MS, jobs.close());
  });
}

async function listen(server: Server, { host, port }: Settings): Promise<string> {
  try {
    await once(server.listen(port, host), "listening");
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const reason =
      code === "EADDRINUSE" ? "it is in use. Set PORT to another" : `${message}. Check HOST and PORT`;
    throw new Error(`Cannot listen on port ${port} of ${host}: ${reason}.`, { cause });
  }
  const shown = host === "0.0.0.0" || host === "::" ? "localhost" : isIPv6(host) ? `[${host}]` : host;
  return `http://${shown}:${(server.address() as AddressInfo).port}`;
}
