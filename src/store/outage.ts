// Prisma, its adapter and pg each wrap a lost connection in their own way, some with nothing but a message.
const CODES = new RegExp(
  "^(ECONN(REFUSED|RESET|ABORTED)|EPIPE|ETIMEDOUT|E(HOST|NET)UNREACH|ENOTFOUND|EAI_AGAIN" +
    // Postgres: connection failures, shutting down or starting up, no free connection, a standby.
    "|0800[0-7]|57P0[123]|53300|25006" +
    // Prisma: not reachable, timed out, closed, no free connection.
    "|P100[128]|P1017|P2024|P2037)$",
);
const KINDS = /^(DatabaseNotReachable|ConnectionClosed|SocketTimeout|TooManyConnections)$/;
const MESSAGES =
  /^(Connection terminated|timeout (expired|exceeded when trying to connect)|Query read timeout|Client (has encountered a connection error|was closed)|connect ENOENT|Transaction API error: Unable to start)/;

interface Wrapped {
  code?: unknown;
  originalCode?: unknown;
  kind?: unknown;
  message?: unknown;
  cause?: unknown;
  meta?: { driverAdapterError?: unknown };
}

/** Whether an error means that Postgres cannot be reached just now, so that the same call may work later. */
export function isOutage(error: unknown): boolean {
  if (typeof error !== "object" || error === null) return false;
  const { code, originalCode, kind, message, cause, meta } = error as Wrapped;
  return (
    [code, originalCode].some((value) => CODES.test(String(value))) ||
    KINDS.test(String(kind)) ||
    MESSAGES.test(String(message)) ||
    isOutage(cause) ||
    isOutage(meta?.driverAdapterError)
  );
}
