import type { ErrorRequestHandler } from "express";
import { GraphQLError, type GraphQLFormattedError, locatedError } from "graphql";
import type { Logger } from "pino";
import { MAX_FAULTS } from "../catalog/faults.js";
import { type Limits, refusalAt } from "../catalog/limits.js";
import { quote, UncrossError } from "../core/model/errors.js";
import { Refusal, STATUS } from "../jobs/refusal.js";
import { isMissingParent } from "../store/client.js";
import { isOutage, refusalOf } from "../store/outage.js";
import type { ErrorCode } from "./generated/schema.js";

export function notFound(what: string, id: string): never {
  throw new Refusal("NOT_FOUND", `There is no ${what} ${quote(id)}.`);
}

export const nothingHere = () => new Refusal("NOT_FOUND", "There is nothing at this address.");

export function statusOf({ extensions }: GraphQLFormattedError): number {
  return (STATUS as Partial<Record<string, number>>)[String(extensions?.code)] ?? 400;
}

const MAX_MESSAGE_LENGTH = 10_000;
const UNREACHABLE = "The database cannot be reached just now. Try again soon.";

/** What the caller is told. An error that we did not foresee is logged, and its text is kept from them. */
export function describeError(error: unknown, log: Logger): GraphQLFormattedError {
  const { locations, path }: Partial<GraphQLError> = error instanceof GraphQLError ? error : {};
  const coded = (code: ErrorCode, message: string, details?: object) => ({
    message,
    locations,
    path,
    extensions: { code, ...details },
  });
  // GraphQL wraps what a resolver throws, and gives it a path.
  const cause = error instanceof GraphQLError && path ? (error.originalError ?? error) : error;
  if (cause instanceof UncrossError) {
    return coded(cause.code, cause.message, { faults: cause.faults.slice(0, MAX_FAULTS) });
  }
  if (cause instanceof Refusal)
    return coded(cause.code, cause.message, { retryAfterSeconds: cause.retryAfterSeconds });
  if (cause instanceof GraphQLError) {
    // Apollo keeps the HTTP status in `http`. GraphQL's own messages quote the input, however long.
    const { http: _, ...details } = cause.extensions;
    return coded("BAD_USER_INPUT", cause.message.slice(0, MAX_MESSAGE_LENGTH), details);
  }
  if (isOutage(cause)) return coded("UNAVAILABLE", refusalOf(cause) ?? UNREACHABLE);
  log.error({ err: cause, path }, "request failed");
  return coded("INTERNAL_SERVER_ERROR", "Something went wrong in the service. Its log has the cause.");
}

/** Every refusal of a whole request looks like a GraphQL answer, with a fitting HTTP status. */
export function answerErrors(log: Logger, limits: Limits): ErrorRequestHandler {
  return (error: unknown, _request, response, next) => {
    if (response.headersSent) {
      next(error);
      return;
    }
    const described = describeError(fromExpress(error, limits), log);
    const { code, retryAfterSeconds } = described.extensions ?? {};
    if (code === "UNAUTHENTICATED") response.set("WWW-Authenticate", "Bearer");
    if (typeof retryAfterSeconds === "number") response.set("Retry-After", String(retryAfterSeconds));
    response.status(statusOf(described)).json({ errors: [described] });
  };
}

/** Express and its body parser mark the caller's faults with a `status`. */
function fromExpress(error: unknown, limits: Limits): unknown {
  // The body parser gives a status to whatever its check throws.
  if (error instanceof Refusal) return error;
  if (!(error instanceof Error && "status" in error && typeof error.status === "number")) return error;
  if (error.status === 413) return refusalAt(limits, "bodyBytes", "The body has too many bytes");
  if (error.status === 404) return nothingHere();
  return error.status < 500
    ? new Refusal("BAD_REQUEST", `The request cannot be read: ${error.message}`)
    : error;
}

/** With a path, `describeError` looks through to the cause. */
export const asGraphqlError = (error: unknown): GraphQLError =>
  error instanceof GraphQLError ? error : locatedError(error, undefined, []);

/** For `catch`: what a write refers to may have been deleted since it was looked up. */
export const refuseIfDeleted = (what: string) => (error: unknown) => {
  throw isMissingParent(error) ? new Refusal("NOT_FOUND", `${what} has just been deleted.`) : error;
};
