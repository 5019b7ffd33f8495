// WebSockets and event streams outlast the request that opened them, and Apollo serves neither. So here are the rules
// that Apollo's route applies to a plain request, and the event streams.
import { addAbortListener, once } from "node:events";
import type { Response } from "express";
import {
  execute,
  type ExecutionArgs,
  type ExecutionResult,
  getOperationAST,
  GraphQLError,
  subscribe,
  validate,
} from "graphql";
import { print } from "graphql-sse";
import type { SubscribePayload } from "graphql-ws";
import { Refusal } from "../../jobs/refusal.js";
import { type Context, warningsOf } from "../context.js";
import { asGraphqlError, describeError } from "../errors.js";

/** Proxies close a connection that is silent for long: nginx, for a minute. */
const PING_MS = 12_000;
const HEADERS = { "Content-Type": "text/event-stream; charset=utf-8", "X-Accel-Buffering": "no" };

/** A document belongs to the cache of one API, and so to one schema. */
const validDocuments = new WeakSet<object>();

/** An operation that is within the limits and valid, or else the errors. */
export function prepare(
  contextValue: Context,
  payload: SubscribePayload,
): ExecutionArgs | readonly GraphQLError[] {
  const { queries, schema } = contextValue;
  const { query, variables, operationName } = payload;
  try {
    const document = queries.parse(query, variables, operationName);
    const errors = validDocuments.has(document) ? [] : validate(schema, document);
    for (const error of errors) error.extensions.code = "GRAPHQL_VALIDATION_FAILED";
    if (errors.length > 0) return errors;
    validDocuments.add(document);
    if (getOperationAST(document, operationName))
      return { schema, document, operationName, variableValues: variables, contextValue };
    const extensions = { code: "OPERATION_RESOLUTION_FAILURE" };
    return [new GraphQLError("operationName must name one of the query's operations.", { extensions })];
  } catch (error) {
    return [asGraphqlError(error)];
  }
}

/** An event, as the subscriber gets it. */
export function describeEvent({ data, errors }: ExecutionResult, context: Context) {
  const described = errors?.map((error) => describeError(error, context.log));
  return { data, errors: described, extensions: warningsOf(context) };
}

/**
 * Server-sent events, in the "distinct connections mode" of graphql-sse: one response for each operation. That library's
 * handler queues events without bound for a slow reader. Here the next event is only made once the last has been taken,
 * so such a reader skips to the newest state, as on a WebSocket.
 */
export async function streamEvents(response: Response, context: Context, payload: SubscribePayload) {
  const prepared = prepare(context, payload);
  const result = "document" in prepared ? await start(prepared, response.req.method) : { errors: prepared };
  response.set(HEADERS).flushHeaders();
  if (Symbol.asyncIterator in result) await forward(result, response, context);
  else send(result, response, context);
  // A client subscribes again if the stream ends without `complete`.
  response.end(context.closing.aborted ? "" : print({ event: "complete", data: null }));
}

function start(args: ExecutionArgs, method: string) {
  const kind: string | undefined = getOperationAST(args.document, args.operationName)?.operation;
  if (kind === "mutation" && method !== "POST") throw new Refusal("BAD_REQUEST", "Send a mutation by POST.");
  return kind === "subscription" ? subscribe(args) : execute(args);
}

const send = (event: ExecutionResult, response: Response, context: Context) =>
  response.write(print({ event: "next", data: describeEvent(event, context) as never }));

/** Ends with the events, or when the client leaves, its key is revoked or the service stops. */
async function forward(events: AsyncGenerator<ExecutionResult, void>, response: Response, context: Context) {
  const ended = new AbortController();
  const end = (error?: unknown) => {
    if (ended.signal.aborted) return;
    ended.abort();
    if (error) send({ errors: [asGraphqlError(error)] }, response, context);
    void events.return();
  };
  const listeners = [context.gone, context.closing].map((signal) => addAbortListener(signal, () => end()));
  const ping = setInterval(() => response.write(":\n\n"), PING_MS);
  context.watchKey(response.req, ended.signal, end);
  try {
    for await (const event of events) {
      if (ended.signal.aborted) break;
      if (!send(event, response, context)) await once(response, "drain", { signal: ended.signal });
    }
    end();
  } catch (error) {
    end(error);
  }
  clearInterval(ping);
  for (const listener of listeners) listener[Symbol.dispose]();
}
