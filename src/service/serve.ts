import { fork } from "node:child_process";
import { once } from "node:events";
import { createServer, type RequestListener, type Server } from "node:http";
import { type AddressInfo, isIPv6 } from "node:net";
import type { Logger } from "pino";
import { createApi } from "../api/createApi.js";
import { UpgradingToWebSocketOnly } from "../api/http/sockets.js";
import { readApiSettings } from "../api/settings.js";
import { readLimits } from "../catalog/limits.js";
import { startJobService } from "../jobs/startJobService.js";
import { pause, within } from "../jobs/waiting.js";
import { packageFile } from "../package.js";
import { anyKeyExists } from "../store/apiKeys.js";
import type { Database } from "../store/client.js";
import { findKeptKey, HOW_TO_KEEP_A_KEY, makeFirstKey } from "./keptKeys.js";
import { createLog } from "./log.js";
import { createMetrics } from "./metrics.js";
import { answerWhileStarting, withOperatorRoutes } from "./operatorRoutes.js";
import { readinessProbe } from "./readiness.js";
import type { Settings } from "./settings.js";
import { withJobContext } from "./withJobContext.js";

/** How long requests under way get to finish on shutdown. */
const DRAIN_MS = 5000;
/** Longer than the usual minute of a load balancer, which must be the one to close an idle connection. */
const KEEP_ALIVE_MS = 65_000;

const RESTART_MS = 500;
const KILL_AFTER_MS = 15_000;

/** The life of an API process and of its workers. */
export async function serve(settings: Settings, workers: number, stop: AbortSignal): Promise<void> {
  // A migration cannot be undone. So whatever can be wrong with the settings or the port is found before it.
  const limits = readLimits(process.env);
  const apiSettings = readApiSettings(process.env, settings.host);
  const log = createLog("api", settings.logLevel);
  const stopped = stop.aborted ? Promise.resolve() : once(stop, "abort");
  let answer: RequestListener = answerWhileStarting;
  const options = { keepAliveTimeout: KEEP_ALIVE_MS, IncomingMessage: UpgradingToWebSocketOnly };
  const server = createServer(options, (request, response) => answer(request, response));
  const url = await listen(server, settings);

  await withJobContext({ settings, log, stop, connections: 10 }, async (context) => {
    const { db, address } = context;
    const key = await keyToPrint(db, settings.dataDir, apiSettings.keyless, log);
    const metrics = createMetrics(db);
    const readiness = readinessProbe(context);
    const jobs = startJobService(context, limits.queuedJobs, metrics.countChange);
    const api = await createApi({ db, jobs, log, limits, settings: apiSettings });
    answer = withOperatorRoutes(api, readiness, metrics, settings.metricsToken);
    api.attach(server);
    const supervisors = Array.from({ length: workers }, () => superviseWorker(address.url, log, stop));
    // Whoever reads the URL may ask /readyz at once.
    await readiness();
    log.info({ url, workers, queue: settings.redisUrl ? "redis" : "postgres" }, "Listening");
    // This URL may hold a key, so it is not for the log.
    const shown = apiSettings.publicUrl ?? url;
    console.log(`Uncross is running at ${key === undefined ? shown : `${shown}/#key=${key}`}`);

    await stopped;
    log.info("Stopping");
    const drained = new Promise((resolve) => server.close(resolve));
    const closeIdle = setInterval(() => server.closeIdleConnections(), 50);
    await Promise.all([within(DRAIN_MS, Promise.all([api.close(), drained])), ...supervisors]);
    clearInterval(closeIdle);
    await within(DRAIN_MS, jobs.close());
  });
}

/** With an outside Postgres the data folder may be read-only. The service then runs, and is closed to all without a key. */
async function keyToPrint(db: Database, dataDir: string, keyless: boolean, log: Logger) {
  try {
    if (!keyless) await makeFirstKey(db, dataDir);
    const key = await findKeptKey(db, dataDir);
    if (key === undefined && (await anyKeyExists(db)))
      log.warn(`This service needs a key, and ${dataDir} keeps none that is valid. ${HOW_TO_KEEP_A_KEY}`);
    return key;
  } catch (error) {
    if (!(error instanceof Error && "syscall" in error && "path" in error)) throw error;
    log.warn(`No key can be kept (${error.message}). To make one, run "uncross keys create default".`);
    return undefined;
  }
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

/**
 * Keeps one `uncross worker` running until `stop`. It is a process of its own so that no solve can take the
 * API down with it, and it stops by itself when its channel to this process closes.
 */
async function superviseWorker(databaseUrl: string, log: Logger, stop: AbortSignal): Promise<void> {
  while (!stop.aborted) {
    const child = fork(packageFile("bin/uncross.js"), ["worker"], {
      env: { ...process.env, DATABASE_URL: databaseUrl },
      stdio: ["ignore", "ignore", "inherit", "ipc"],
    });
    const askToStop = () => {
      // Not a signal, which on Windows would end it without a hand-back.
      if (child.connected) child.disconnect();
      setTimeout(() => child.kill("SIGKILL"), KILL_AFTER_MS).unref();
    };
    stop.addEventListener("abort", askToStop);
    log.info({ workerPid: child.pid }, "Started a worker");
    await once(child, "exit").catch((error: unknown) =>
      log.error({ err: error }, "Could not start a worker"),
    );
    stop.removeEventListener("abort", askToStop);
    const { pid: workerPid, exitCode, signalCode } = child;
    // A Ctrl-C can reach a worker before it has set up its handler.
    const level = exitCode === 0 || signalCode === "SIGINT" ? "info" : "warn";
    log[level]({ workerPid, exitCode, signalCode }, "A worker ended");
    await pause(RESTART_MS, stop);
  }
}
