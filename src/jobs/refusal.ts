/** The HTTP status of each code, for a request that is refused as a whole. */
export const STATUS = {
  BAD_REQUEST: 400,
  QUERY_TOO_DEEP: 400,
  QUERY_TOO_COSTLY: 400,
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  ALREADY_EXISTS: 409,
  IDEMPOTENCY_CONFLICT: 409,
  REVISION_CONFLICT: 409,
  NOT_READY: 409,
  CANCELLED: 409,
  LIMIT_EXCEEDED: 413,
  QUEUE_FULL: 429,
  RATE_LIMITED: 429,
  TOO_MANY_SUBSCRIPTIONS: 429,
  INTERNAL_SERVER_ERROR: 500,
  UNAVAILABLE: 503,
} as const;

/** The service will not do what is asked, for a reason that the caller may read and can act on. */
export class Refusal extends Error {
  override readonly name = "Refusal";

  constructor(
    readonly code: keyof typeof STATUS,
    message: string,
    readonly retryAfterSeconds?: number,
  ) {
    super(message);
  }
}
