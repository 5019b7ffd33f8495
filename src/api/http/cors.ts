import type { RequestHandler } from "express";

const PREFLIGHT_SECONDS = 600;
const EXPOSED = "Content-Disposition, Content-Range, ETag, Retry-After, Uncross-Warnings";

/**
 * Lets pages of the listed origins read the answers, refusals included. A key travels in a header, never in a
 * cookie, so no credentials are allowed.
 */
export function cors(origins: string[]): RequestHandler {
  return (request, response, next) => {
    const {
      origin,
      "access-control-request-method": method,
      "access-control-request-headers": headers,
    } = request.headers;
    if (origins.length > 0) response.vary("Origin");
    if (origin === undefined || !origins.includes(origin)) {
      next();
      return;
    }
    response.set({ "Access-Control-Allow-Origin": origin, "Access-Control-Expose-Headers": EXPOSED });
    if (request.method !== "OPTIONS" || method === undefined) {
      next();
      return;
    }
    response.set({
      "Access-Control-Allow-Methods": "GET, POST",
      "Access-Control-Max-Age": String(PREFLIGHT_SECONDS),
    });
    // Clients add headers of their own, for tracing and the like. Without credentials, none can do harm.
    if (headers !== undefined)
      response.vary("Access-Control-Request-Headers").set("Access-Control-Allow-Headers", headers);
    response.status(204).end();
  };
}
