// What a WebSocket and an event stream have in common: both outlast the request that opened them, and Apollo serves
// neither. So here are the rules that Apollo's route applies to a plain request, and the watch on their keys.
import { setMaxListeners } from "node:events";
import {
  type DocumentNode,
  type ExecutionArgs,
  type ExecutionResult,
  getOperationAST,
  GraphQLError,
  locatedError,
  validate,
} from "graphql";
import type { SubscribePayload } from "graphql-ws";
import { Refusal } from "../../jobs/refusal.js";
import { pause } from "../../jobs/waiting.js";
import type { Credentials } from "../access.js";
import { type Context, type Services, warningsOf } from "../context.js";
import { describeError } from "../errors.js";

const RECHECK_KEYS_MS = 1000;

interface Subscriber {
  credentials: Credentials;
  turnAway: (refusal: Refusal) => void;
}

export class Subscribers {
  readonly #watched = new Set<Subscriber>();
  readonly #valid = new WeakSet<DocumentNode>();

  constructor(
    private readonly services: Services,
    readonly closing: AbortSignal,
  ) {
    setMaxListeners(0, closing);
    void this.#recheckKeys();
  }

  /** Until `gone` aborts: turns away a subscriber whose key is revoked, or who has none once one is needed. */
  watch(subscriber: Subscriber, gone: AbortSignal): void {
    if (gone.aborted) return;
    this.#watched.add(subscriber);
    gone.addEventListener("abort", () => this.#watched.delete(subscriber));
  }

  /** An operation that is within the limits and valid, or else the errors. */
  prepare(contextValue: Context, payload: SubscribePayload): ExecutionArgs | readonly GraphQLError[] {
    const { queries, schema } = contextValue;
    const { query, variables, operationName } = payload;
    try {
      const document = queries.parse(query, variables, operationName);
      const errors = this.#valid.has(document) ? [] : validate(schema, document);
      for (const error of errors) error.extensions.code = "GRAPHQL_VALIDATION_FAILED";
      if (errors.length > 0) return errors;
      this.#valid.add(document);
      if (getOperationAST(document, operationName))
        return { schema, document, operationName, variableValues: variables, contextValue };
      const extensions = { code: "OPERATION_RESOLUTION_FAILURE" };
      return [new GraphQLError("operationName must name one of the query's operations.", { extensions })];
    } catch (error) {
      return [asGraphqlError(error)];
    }
  }

  /** An event, as the subscriber gets it. */
  describe({ data, errors }: ExecutionResult, context: Context) {
    return {
      data,
      errors: errors?.map((error) => describeError(error, this.services.log)),
      extensions: warningsOf(context),
    };
  }

  async #recheckKeys(): Promise<void> {
    while (!this.closing.aborted) {
      const checks = Array.from(this.#watched, ({ credentials, turnAway }) =>
        this.services.access.identify(credentials).catch((error: unknown) => {
          if (isUnwelcome(error)) turnAway(error);
        }),
      );
      await Promise.all([...checks, pause(RECHECK_KEYS_MS, this.closing)]);
    }
  }
}

export const isUnwelcome = (error: unknown): error is Refusal =>
  error instanceof Refusal && (error.code === "UNAUTHENTICATED" || error.code === "FORBIDDEN");

/** With a path, `describeError` looks through to the cause. */
export const asGraphqlError = (error: unknown): GraphQLError =>
  error instanceof GraphQLError ? error : locatedError(error, undefined, []);
