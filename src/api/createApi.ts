import { setMaxListeners } from "node:events";
import type { Server } from "node:http";
import { parse } from "node:querystring";
import cors from "cors";
import express from "express";
import helmet from "helmet";
import { keepHouse } from "../catalog/housekeeping.js";
import { DEFAULT_WORKSPACE } from "../store/apiKeys.js";
import { setUpOnce } from "../store/client.js";
import { findLibraryByName, insertLibrary } from "../store/libraries.js";
import { type ApiParts, createServices, type Services } from "./context.js";
import { answerErrors, nothingHere } from "./errors.js";
import { graphqlRoute } from "./http/graphqlRoute.js";
import { resultRoutes } from "./http/resultRoutes.js";
import { serveSockets } from "./http/sockets.js";
import { uploadRoutes } from "./http/uploadRoutes.js";
import { webPage } from "./http/webPage.js";
import { createSchema } from "./schema.js";

/** Node's own five minutes are too few for a large feed on a slow line. */
const UPLOAD_MS = 3_600_000;

/** A key travels in a header, never in a cookie, so no credentials are allowed, and any header of a request is. */
const CORS = {
  methods: "GET, POST",
  exposedHeaders: "Content-Disposition, Content-Range, ETag, Retry-After, Uncross-Warnings",
  maxAge: 600,
};

export async function createApi(parts: ApiParts) {
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  const services = createServices(parts, createSchema(), closing.signal);
  const { log, settings, access } = services;
  const [graphql] = await Promise.all([graphqlRoute(services), addFirstLibraries(services)]);
  const housekeeping = keepHouse({ ...parts, ...settings }, closing.signal);

  const app = express()
    .set("etag", false)
    // Express would stop at 1000 parameters, and so hide from the limits a query that Apollo goes on to run.
    .set("query parser", (text: string) => parse(text, "&", "=", { maxKeys: 0 }))
    // Pages set a policy of their own, and TLS is a proxy's business.
    .use(helmet({ contentSecurityPolicy: false, strictTransportSecurity: false }))
    .use(cors({ ...CORS, origin: settings.corsOrigins }))
    .all("/graphql", graphql)
    .use(uploadRoutes(services))
    .use(resultRoutes(services))
    .use(webPage(access))
    .use((_request, _response, next) => next(nothingHere()))
    .use(answerErrors(log, parts.limits));

  return {
    app,
    services,
    /** Readies the server for subscriptions and long uploads. */
    attach(server: Server) {
      server.requestTimeout = UPLOAD_MS;
      serveSockets(server, services);
    },
    async close() {
      closing.abort();
      await housekeeping;
    },
  };
}

/**
 * Each once in a database's life, however many processes start at once, and not again after it is deleted. The service
 * is of use without them, so a failure is only logged, and the next start tries again.
 */
async function addFirstLibraries({ db, runnerFor, log }: Services): Promise<void> {
  for (const kind of ["benchmark", "example"] as const) {
    // It is stored, and must not change.
    const step = `${kind} library`;
    try {
      if (await db.setupStep.findUnique({ where: { name: step } })) continue;
      const library = await runnerFor(DEFAULT_WORKSPACE)("makeFirstLibrary", { kind });
      await setUpOnce(db, step, async (tx) => {
        if (await findLibraryByName(tx, DEFAULT_WORKSPACE, library.name)) return;
        await insertLibrary(tx, DEFAULT_WORKSPACE, library);
      });
    } catch (error) {
      log.warn({ err: error }, `the ${step} could not be added`);
    }
  }
}
