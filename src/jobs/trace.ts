// W3C Trace Context. The service starts no span of its own: it hands the caller's `traceparent` on, to the log, to
// the jobs that the request makes, and to their webhooks.
import { AsyncLocalStorage } from "node:async_hooks";

/** A later version may add fields. Neither id may be all zeros. */
const TRACEPARENT = /^(?!ff)([\da-f]{2})(-(?!0{32})[\da-f]{32}-(?!0{16})[\da-f]{16}-[\da-f]{2})(-.*)?$/;

const traces = new AsyncLocalStorage<string | undefined>();

/** Runs `work`, and all that it begins, as part of a trace. One that is missing or not valid counts as none. */
export function inTrace<Result>(traceparent: unknown, work: () => Result): Result {
  const match = typeof traceparent === "string" ? TRACEPARENT.exec(traceparent) : null;
  const isValid = match && !(match[1] === "00" && match[3]);
  return traces.run(isValid ? `00${match[2]}` : undefined, work);
}

export const currentTraceparent = (): string | undefined => traces.getStore();

/** For each line of the log, under the names that OpenTelemetry gives them there. */
export function traceFields(): object {
  const [, trace_id, span_id] = currentTraceparent()?.split("-") ?? [];
  return { trace_id, span_id };
}
