// GraphQL over server-sent events, in the "distinct connections mode" of graphql-sse: one response for each operation.
// That library's handler queues events without bound for a slow reader. Here the next event is only made once the
// last has been taken, so such a reader skips to the newest state, as on a WebSocket.
import { addAbortListener, once } from "node:events";
import type { Request, Response } from "express";
import { execute, type ExecutionArgs, type ExecutionResult, getOperationAST, subscribe } from "graphql";
import { print } from "graphql-sse";
import type { SubscribePayload } from "graphql-ws";
import { Refusal } from "../../jobs/refusal.js";
import type { Context } from "../context.js";
import { WorkspaceSlots } from "./workspaceSlots.js";
import { asGraphqlError, type Subscribers } from "./subscribers.js";

/** Proxies close a connection that is silent for long: nginx, for a minute. */
const PING_MS = 12_000;
const HEADERS = { "Content-Type": "text/event-stream; charset=utf-8", "X-Accel-Buffering": "no" };

type Send = (event: ExecutionResult) => boolean;

export class EventStreams {
  readonly #open = new WorkspaceSlots("subscriptions", "Too many event streams are open");

  constructor(private readonly subscribers: Subscribers) {}

  answer(request: Request, response: Response, context: Context, payload: SubscribePayload): Promise<void> {
    return this.#open.hold(context, async () => {
      const prepared = this.subscribers.prepare(context, payload);
      const result = "document" in prepared ? await start(prepared, request.method) : { errors: prepared };
      const send: Send = (event) =>
        response.write(print({ event: "next", data: this.subscribers.describe(event, context) as never }));
      response.set(HEADERS).flushHeaders();
      if (Symbol.asyncIterator in result) await this.#forward(result, send, response, context.gone);
      else send(result);
      // A client subscribes again if the stream ends without `complete`.
      response.end(this.subscribers.closing.aborted ? "" : print({ event: "complete", data: null }));
    });
  }

  /** Ends with the events, or when the client leaves, its key is revoked or the service stops. */
  async #forward(
    events: AsyncGenerator<ExecutionResult, void>,
    send: Send,
    response: Response,
    gone: AbortSignal,
  ) {
    const ended = new AbortController();
    const end = (error?: unknown) => {
      if (ended.signal.aborted) return;
      ended.abort();
      if (error) send({ errors: [asGraphqlError(error)] });
      void events.return();
    };
    const listeners = [gone, this.subscribers.closing].map((signal) => addAbortListener(signal, () => end()));
    const ping = setInterval(() => response.write(":\n\n"), PING_MS);
    this.subscribers.watch({ credentials: response.req, turnAway: end }, ended.signal);
    try {
      for await (const event of events) {
        if (ended.signal.aborted) break;
        if (!send(event)) await once(response, "drain", { signal: ended.signal });
      }
      end();
    } catch (error) {
      end(error);
    }
    clearInterval(ping);
    for (const listener of listeners) listener[Symbol.dispose]();
  }
}

function start(args: ExecutionArgs, method: string) {
  const kind: string | undefined = getOperationAST(args.document, args.operationName)?.operation;
  if (kind === "mutation" && method !== "POST") throw new Refusal("BAD_REQUEST", "Send a mutation by POST.");
  return kind === "subscription" ? subscribe(args) : execute(args);
}
