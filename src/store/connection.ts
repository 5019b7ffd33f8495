import pg from "pg";
import { parameterOf, withParameters } from "./databaseUrl.js";
import { isOutage } from "./outage.js";
import { sslModesToTry, TLS_PARAMETERS, tlsOptions } from "./tls.js";

const CONNECT_SECONDS = 5;

/** What the code relies on, whatever the server, the role or the URL's `options` have set. */
const SESSION = {
  // Prisma's adapter reads every time as ISO text in UTC.
  timezone: "UTC",
  datestyle: "ISO, MDY",
  extra_float_digits: "1",
  standard_conforming_strings: "on",
  // Writers take locks, and do not try again after a serialization failure.
  default_transaction_isolation: "read committed",
  client_min_messages: "warning",
};

export type OnWarning = (message: string) => void;

export const schemaOf = (url: string): string => parameterOf(url, "schema") ?? "public";

/** What every connection of ours is opened with, so that a call fails soon while Postgres is away. */
export function connectionTo(url: string) {
  // In the URL, these would replace what is set here and by BullMQ, instead of adding to it.
  const taken = Object.fromEntries(["options", ...TLS_PARAMETERS].map((name) => [name, undefined]));
  const seconds = Number(parameterOf(url, "connect_timeout"));
  return {
    connectionString: withParameters(url, taken),
    options: parameterOf(url, "options") ?? process.env.PGOPTIONS,
    ssl: tlsOptions(url),
    connectionTimeoutMillis: 1000 * (seconds > 0 ? seconds : CONNECT_SECONDS),
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
  };
}

/** A client that is not yet connected. A lost connection also rejects the query under way, which reports it. */
export function createClient(url: string, onWarning?: OnWarning): pg.Client {
  return reportWarnings(new pg.Client(connectionTo(url)), onWarning).on("error", () => undefined);
}

/** Lends `work` a connection of its own, which has no time limit on statements: it is for setting up. */
export async function withClient<Result>(
  url: string,
  onWarning: OnWarning | undefined,
  work: (client: pg.Client) => Promise<Result>,
): Promise<Result> {
  const client = createClient(url, onWarning);
  try {
    await client.connect();
    await setUpSession(client, { statement_timeout: "0", lock_timeout: "0" });
    return await work(client);
  } finally {
    await client.end();
  }
}

export function reportWarnings(client: pg.Client, onWarning?: OnWarning): pg.Client {
  return client.on("notice", ({ message, detail, hint }) =>
    onWarning?.([message, detail, hint].filter(Boolean).join(" ")),
  );
}

/** By a statement and not by `options`, of which a connection pooler accepts few. */
export async function setUpSession(client: pg.ClientBase, more: Record<string, string>): Promise<void> {
  await client.query("SELECT set_config(key, value, false) FROM json_each_text($1)", [
    { ...SESSION, ...more },
  ]);
}

/** The URL with the first `sslmode` that its own allows and the server accepts. */
export async function settleTls(url: string): Promise<string> {
  const attempts = sslModesToTry(url).map((sslmode) => withParameters(url, { sslmode }));
  // psql uses no TLS on a Unix socket, whatever the mode.
  const plain = withParameters(url, { sslmode: "disable" });
  if (createClient(plain).host.startsWith("/")) return plain;
  if (attempts.length === 1) return attempts[0];

  const refusals = new Set<string>();
  for (const attempt of attempts) {
    const client = createClient(attempt);
    try {
      await client.connect();
      return attempt;
    } catch (error) {
      if (isOutage(error)) throw error;
      const { message } = error as Error;
      if (!message.includes("does not support SSL")) refusals.add(message);
    } finally {
      void client.end();
    }
  }
  throw new Error([...refusals].join("; "));
}
