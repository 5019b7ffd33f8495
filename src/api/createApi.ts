import type { IncomingMessage, Server } from "node:http";
import express, { type Express } from "express";
import helmet from "helmet";
import { DEFAULT_WORKSPACE } from "../store/apiKeys.js";
import { createLibraryOnce } from "../store/libraries.js";
import { Access } from "./access.js";
import type { Services } from "./context.js";
import { ApiError } from "./errors.js";
import { graphqlRoute } from "./http/graphqlRoute.js";
import { answerErrors } from "./http/requests.js";
import { Sockets } from "./http/sockets.js";
import { uploadRoute } from "./http/uploadRoute.js";
import { webPage } from "./http/webPage.js";
import { readLimits } from "../catalog/limits.js";
import { createLoaders } from "./loaders.js";
import { QueryLimits } from "./queryLimits.js";
import { createSchema } from "./schema.js";
import { Threads } from "../catalog/threads.js";

/** Node's own five minutes are too few for a large feed on a slow line. */
const UPLOAD_MS = 3_600_000;

export interface ApiOptions extends Pick<Services, "db" | "jobs" | "log" | "limits"> {
  /** The address that the server listens on. Off loopback, a key is always needed. */
  host: string;
}

export interface Api {
  app: Express;
  /** Readies the server for subscriptions and long uploads. */
  attach(server: Server): void;
  /** Resolves to the caller's workspace, or throws. */
  authorize(request: IncomingMessage): Promise<string>;
  close(): Promise<void>;
}

export async function createApi({ host, ...given }: ApiOptions): Promise<Api> {
  const { db, limits } = given;
  const access = new Access(db, host, limits);
  const threads = new Threads(limits);
  const services = { ...given, access, threads, load: createLoaders(db), queries: new QueryLimits(limits) };
  const schema = createSchema();
  const [graphql] = await Promise.all([graphqlRoute(services, schema), addExampleLibrary(services)]);
  const sockets = new Sockets(services, schema);

  const app = express()
    .set("etag", false)
    // Pages set a policy of their own, and TLS is a proxy's business.
    .use(helmet({ contentSecurityPolicy: false, strictTransportSecurity: false }))
    .all("/graphql", graphql)
    .post("/upload", uploadRoute(services))
    .use(webPage(access))
    .use(() => {
      throw new ApiError("NOT_FOUND", "There is nothing at this address.");
    })
    .use(answerErrors(services));

  return {
    app,
    attach(server) {
      server.requestTimeout = UPLOAD_MS;
      server.on("upgrade", (request, stream, head) => void sockets.upgrade(request, stream, head));
    },
    authorize: async ({ headers }) => (await access.identify(headers)).workspace,
    async close() {
      sockets.close();
      await threads.close();
    },
  };
}

/** The service is of use without it, so a failure is only logged, and the next start tries again. */
async function addExampleLibrary({ db, log, threads }: Services): Promise<void> {
  await createLibraryOnce(db, "example library", DEFAULT_WORKSPACE, async () => ({
    name: "Examples",
    description: "Small corridors and networks that come with Uncross, solved at its first start.",
    instances: await threads.runner(DEFAULT_WORKSPACE)("solveExamples", { limits: readLimits({}) }),
  })).catch((error: unknown) => log.warn({ err: error }, "the example library could not be added"));
}
