import { ApolloServer, type ApolloServerPlugin } from "@apollo/server";
import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginSchemaReportingDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from "@apollo/server/plugin/disabled";
import { expressMiddleware } from "@as-integrations/express5";
import { json, type Request, type RequestHandler } from "express";
import { getOperationAST, OperationTypeNode } from "graphql";
import type { SubscribePayload } from "graphql-ws";
import { refusalAt, workspaceSlots } from "../../catalog/limits.js";
import { objectOr } from "../../core/json/jsonValues.js";
import { UncrossError } from "../../core/model/errors.js";
import { Refusal } from "../../jobs/refusal.js";
import { admit, type Context, type Services, warningsOf } from "../context.js";
import { describeError } from "../errors.js";
import { dropLocationsIfLong } from "../queryLimits.js";
import { streamEvents } from "./subscribers.js";

const EVENT_STREAM = "text/event-stream";
const NEEDS_STREAM =
  "For a subscription, send Accept: text/event-stream, or open a WebSocket with the protocol graphql-transport-ws.";
const DOCUMENT_ERRORS = new Set<unknown>([
  "GRAPHQL_PARSE_FAILED",
  "GRAPHQL_VALIDATION_FAILED",
  "BAD_USER_INPUT",
]);

const overHttp: ApolloServerPlugin<Context> = {
  requestDidStart: () =>
    Promise.resolve({
      validationDidStart({ document }) {
        dropLocationsIfLong(document);
        return Promise.resolve();
      },
      // The GraphQL over HTTP specification wants 200 for these where a client asks for plain JSON; Apollo says 400.
      willSendResponse({ request, response: { http, body }, contextValue }) {
        const extensions = warningsOf(contextValue);
        if (extensions && body.kind === "single") body.singleResult.extensions = extensions;
        const code = body.kind === "single" && body.singleResult.errors?.[0].extensions?.code;
        if (DOCUMENT_ERRORS.has(code) && request.http?.headers.get("accept") === "application/json")
          http.status = 200;
        return Promise.resolve();
      },
    }),
};

export async function graphqlRoute(services: Services): Promise<RequestHandler[]> {
  const { limits, log, queries, schema } = services;
  const apollo = new ApolloServer<Context>({
    schema,
    logger: log,
    introspection: true,
    persistedQueries: false,
    includeStacktraceInErrorResponses: false,
    stopOnTerminationSignals: false,
    formatError: (_, error) => describeError(error, log),
    plugins: [
      overHttp,
      ApolloServerPluginCacheControlDisabled(),
      ApolloServerPluginLandingPageDisabled(),
      ApolloServerPluginSchemaReportingDisabled(),
      ApolloServerPluginUsageReportingDisabled(),
    ],
  });
  // It is never stopped: it holds nothing, and would refuse the requests that drain at shutdown.
  await apollo.start();

  const admitCaller: RequestHandler = async (request, response, next) => {
    response.locals.context = await admit(services, request, response);
    // The body parser would read such a body to its end before it refuses.
    if (Number(request.headers["content-length"]) > limits.bodyBytes) {
      const what = "The body has too many bytes, so send a large file to POST /upload";
      throw refusalAt(limits, "bodyBytes", what);
    }
    response.set("Cache-Control", "no-store");
    next();
  };
  const readBody = json({
    limit: limits.bodyBytes,
    verify(_request, _response, body, charset) {
      if (charset !== "utf-8") throw new Refusal("BAD_REQUEST", "Send the body as UTF-8.");
      queries.refuseLargeJson(body);
    },
  });
  const inSlot = workspaceSlots(limits, "subscriptions", "Too many event streams are open");
  const measureOrStream: RequestHandler = async (request, response, next) => {
    request.body ??= {};
    const payload = payloadOf(request, services);
    const accepted = request.accepts();
    const acceptsStream = accepted.includes(EVENT_STREAM);
    // Some clients accept an event stream for every operation, and would rather have JSON where that will do.
    const acceptsNoJson = acceptsStream && accepted.length === 1;
    const isSubscription =
      payload && !acceptsNoJson && measure(payload, services) === OperationTypeNode.SUBSCRIPTION;
    const context = response.locals.context as Context;
    if (payload && (acceptsNoJson || (isSubscription && acceptsStream)))
      await inSlot(context.workspace, () => streamEvents(response, context, payload));
    else if (isSubscription) throw new Refusal("BAD_REQUEST", NEEDS_STREAM);
    else if (acceptsNoJson)
      throw new Refusal("BAD_REQUEST", "Send a query as text, and its variables as JSON.");
    else next();
  };
  const execute = expressMiddleware(apollo, {
    context: ({ res }) => Promise.resolve(res.locals.context as Context),
  });
  return [admitCaller, readBody, measureOrStream, execute];
}

/** Undefined for a request that is no operation. */
function payloadOf(request: Request, { queries }: Services): SubscribePayload | undefined {
  const isGet = request.method === "GET";
  const { query, variables, operationName } = objectOr(isGet ? request.query : request.body);
  if (typeof query !== "string") return undefined;
  const isText = isGet && typeof variables === "string" && variables !== "";
  if (isText) queries.refuseLargeJson(variables);
  try {
    return {
      query,
      variables: objectOr(isText ? JSON.parse(variables) : variables),
      operationName: typeof operationName === "string" ? operationName : undefined,
    };
  } catch {
    return undefined;
  }
}

/** Throws for an operation past a limit, and gives its kind. Bad syntax is for Apollo to report. */
function measure({ query, variables, operationName }: SubscribePayload, { queries }: Services) {
  try {
    return getOperationAST(queries.parse(query, variables, operationName), operationName)?.operation;
  } catch (error) {
    if (error instanceof Refusal || error instanceof UncrossError) throw error;
    return undefined;
  }
}
