// The probes and the metrics. They are answered before the API sees a request: the probes need no key, and accept
// any `Host`.
import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import type { Logger } from "pino";
import { HOW_TO_GET_A_KEY } from "../api/access.js";
import type { Services } from "../api/context.js";
import { currentTraceparent, inTrace, traceFields } from "../jobs/trace.js";
import { createMetrics } from "./metrics.js";
import type { Readiness } from "./readiness.js";

const send = (response: ServerResponse, status: number, type: string, body: string) =>
  void response.writeHead(status, { "content-type": type, "cache-control": "no-store" }).end(body);
const sendJson = (response: ServerResponse, status: number, value: object) =>
  send(response, status, "application/json", `${JSON.stringify(value)}\n`);
const pathOf = ({ url = "" }: IncomingMessage) => url.split("?")[0];
const digest = (text: string) => createHash("sha256").update(text).digest();

export function withOperatorRoutes(
  { app, services: { access, jobs, log } }: { app: RequestListener; services: Services },
  readiness: () => Promise<Readiness>,
  metrics: ReturnType<typeof createMetrics>,
  metricsToken?: string,
): RequestListener {
  async function sendReadiness(response: ServerResponse): Promise<void> {
    const parts = await readiness();
    const ready = parts.database === "up" && parts.queue === "up";
    sendJson(response, ready ? 200 : 503, { ready, ...parts });
  }

  async function sendMetrics(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const error = await refusalOfMetrics(request);
    if (error !== undefined) sendJson(response, 401, { error });
    else send(response, 200, metrics.contentType, await metrics.text(await readiness(), jobs.watcherCount()));
  }

  async function refusalOfMetrics(request: IncomingMessage): Promise<string | undefined> {
    if (metricsToken === undefined) {
      const caller = await access.identify(request).catch(() => undefined);
      return caller && !caller.onlyLibraryId ? undefined : `This needs an API key. ${HOW_TO_GET_A_KEY}`;
    }
    const hasToken = timingSafeEqual(
      digest(request.headers.authorization ?? ""),
      digest(`Bearer ${metricsToken}`),
    );
    return hasToken ? undefined : 'Send UNCROSS_METRICS_TOKEN as "Authorization: Bearer …".';
  }

  return (request, response) => {
    const path = request.method === "GET" || request.method === "HEAD" ? pathOf(request) : undefined;
    const fail = () => response.writeHead(500).end();
    if (path === "/healthz") sendJson(response, 200, { alive: true });
    else if (path === "/readyz") sendReadiness(response).catch(fail);
    else if (path === "/metrics") sendMetrics(request, response).catch(fail);
    else {
      metrics.timeAnswer(response);
      inTrace(request.headers.traceparent, () => {
        if (currentTraceparent()) logAnswer(log, request, response);
        app(request, response);
      });
    }
  };
}

/** Without the query, which may hold a signature. */
function logAnswer(log: Logger, request: IncomingMessage, response: ServerResponse): void {
  const fields = { ...traceFields(), method: request.method, path: pathOf(request) };
  const started = Date.now();
  response.on("finish", () =>
    log.info({ ...fields, status: response.statusCode, ms: Date.now() - started }, "Answered a request"),
  );
}

/** The port is open while Postgres is waited for and migrated. */
export function answerWhileStarting(request: IncomingMessage, response: ServerResponse): void {
  const error = { message: "The service is starting. Try again soon.", extensions: { code: "UNAVAILABLE" } };
  if (pathOf(request) === "/healthz") sendJson(response, 200, { alive: true });
  else sendJson(response.setHeader("retry-after", 1), 503, { ready: false, errors: [error] });
}
