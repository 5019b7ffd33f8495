// Prisma, its adapter and pg each wrap an error in their own way, some with nothing but a message.
const UNREACHABLE = new RegExp(
  "^(ECONN(REFUSED|RESET|ABORTED)|EPIPE|ETIMEDOUT|E(HOST|NET)UNREACH|ENOTFOUND|EAI_AGAIN" +
    // Postgres: connection failures, shutting down or starting up.
    "|0800[0-7]|57P0[123]" +
    // Prisma: not reachable, timed out, closed, no free connection.
    "|P100[128]|P1017|P2024|P2037|DatabaseNotReachable|ConnectionClosed|SocketTimeout|TooManyConnections)$",
);
const MESSAGES =
  /^(Connection terminated|timeout (expired|exceeded when trying to connect)|Query read timeout|Client (has encountered a connection error|was closed)|connect ENOENT|Transaction API error: Unable to start)/;
/** PgBouncer gives one SQLSTATE to all its errors. These say that it has no server for the client just now. */
const POOLER_MESSAGES =
  /^(server conn crashed|server login has been failing|pgbouncer cannot connect|(query_wait|client_login)_timeout|no more connections allowed)/;

const DISK_FULL = "53100";
/** By SQLSTATE. */
const REFUSALS = new Map([
  [DISK_FULL, "The disk of Postgres is full."],
  ["53300", "Postgres has no free connection."],
  ["25006", "Postgres is read-only."],
  ["57014", "Postgres stopped a statement that passed its time limit (statement_timeout)."],
]);

interface Wrapped extends Partial<Record<"code" | "originalCode" | "kind" | "message" | "cause", unknown>> {
  meta?: { driverAdapterError?: unknown };
}

/** The error and all that it wraps. */
function layersOf(error: unknown): Wrapped[] {
  if (typeof error !== "object" || error === null) return [];
  const { cause, meta } = error as Wrapped;
  return [error, ...layersOf(cause), ...layersOf(meta?.driverAdapterError)];
}

/** Among them the SQLSTATE, if the error came from Postgres. */
export function codesOf(error: unknown): string[] {
  return layersOf(error)
    .flatMap(({ code, originalCode, kind }) => [code, originalCode, kind])
    .filter((code) => typeof code === "string");
}

/** A Postgres that has no room for its write-ahead log stops, and from then on can tell nobody why. */
let hasStoppedOnFullDisk = false;

/** Takes note of why this process's Postgres has stopped. Without an error, it runs again. */
export function noteStop(error?: unknown): void {
  hasStoppedOnFullDisk = layersOf(error).some(
    ({ code, message }) => code === DISK_FULL || /no space left/i.test(String(message)),
  );
}

function isUnreachable(error: unknown): boolean {
  return (
    codesOf(error).some((code) => UNREACHABLE.test(code)) ||
    layersOf(error).some(({ message }) =>
      [MESSAGES, POOLER_MESSAGES].some((known) => known.test(String(message))),
    )
  );
}

/** Why Postgres cannot do the work just now, if that is known, in words that anyone may read. */
export function refusalOf(error: unknown): string | undefined {
  const codes = hasStoppedOnFullDisk && isUnreachable(error) ? [DISK_FULL] : codesOf(error);
  return codes.map((code) => REFUSALS.get(code)).find(Boolean);
}

/** Whether an error means that Postgres cannot be used just now, so that the same call may work later. */
export const isOutage = (error: unknown): boolean => isUnreachable(error) || refusalOf(error) !== undefined;
