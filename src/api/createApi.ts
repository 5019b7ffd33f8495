import type { Server } from "node:http";
import { addFirstLibraries } from "../catalog/firstLibraries.js";
import { keepHouse } from "../catalog/housekeeping.js";
import { limitAnswers } from "./answerSize.js";
import { type ApiParts, createServices } from "./context.js";
import { answerErrors, nothingHere } from "./errors.js";
import { graphqlRoute } from "./http/graphqlRoute.js";
import { resultRoutes } from "./http/resultRoutes.js";
import { Sockets } from "./http/sockets.js";
import { Subscribers } from "./http/subscribers.js";
import { uploadRoutes } from "./http/uploadRoutes.js";
import { webPage } from "./http/webPage.js";
import { createSchema } from "./schema.js";
import cors from "cors";
import express from "express";
import helmet from "helmet";

/** Node's own five minutes are too few for a large feed on a slow line. */
const UPLOAD_MS = 3_600_000;

/** A key travels in a header, never in a cookie, so no credentials are allowed, and any header of a request is. */
const CORS = {
  methods: "GET, POST",
  exposedHeaders: "Content-Disposition, Content-Range, ETag, Retry-After, Uncross-Warnings",
  maxAge: 600,
};

export async function createApi(parts: ApiParts) {
  const services = createServices(parts, limitAnswers(createSchema(), parts.limits));
  const { db, log, settings, access, tasks } = services;
  const closing = new AbortController();
  const subscribers = new Subscribers(services, closing.signal);
  const [graphql] = await Promise.all([
    graphqlRoute(services, subscribers),
    addFirstLibraries(db, tasks, log),
  ]);
  const housekeeping = keepHouse({ ...parts, ...settings }, closing.signal);
  const sockets = new Sockets(services, subscribers);

  const app = express()
    .set("etag", false)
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
    access,
    /** Readies the server for subscriptions and long uploads. */
    attach(server: Server) {
      server.requestTimeout = UPLOAD_MS;
      server.on("upgrade", (request, stream, head) => void sockets.upgrade(request, stream, head));
    },
    async close() {
      sockets.close();
      closing.abort();
      tasks.close();
      await housekeeping;
    },
  };
}
