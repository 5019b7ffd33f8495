import pg from "pg";
import type { DatabaseAddress } from "./databaseUrl.js";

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

/** These hold unless the server, the role or the URL has set a limit of its own. */
const LIMITS = {
  statement_timeout: "30s",
  // Without it, Postgres runs a statement to its end although its client has hung up.
  client_connection_check_interval: "250ms",
};

export type OnWarning = (message: string) => void;

/** A client that is not yet connected. A lost connection also rejects the query under way, which reports it. */
export function createClient({ config }: DatabaseAddress, onWarning?: OnWarning): pg.Client {
  return reportWarnings(new pg.Client(config), onWarning).on("error", () => undefined);
}

/** Resolves when the connection has ended, for whatever reason. */
export const endOf = (client: pg.Client) =>
  new Promise((resolve) => client.on("error", resolve).on("end", () => resolve(undefined)));

/** Lends `work` a connection of its own, which has no time limit on statements: it is for migrations. */
export async function withClient<Result>(
  address: DatabaseAddress,
  onWarning: OnWarning | undefined,
  work: (client: pg.Client) => Promise<Result>,
): Promise<Result> {
  const client = createClient(address, onWarning);
  try {
    await client.connect();
    await setUpSession(client, { statement_timeout: "0", lock_timeout: "0" });
    return await work(client);
  } finally {
    await client.end();
  }
}

/**
 * Behind a pooler in transaction mode, the session's settings would reach other clients, and LISTEN would hear
 * nothing. Such a pooler lends an idle client's server process to the next, or else takes its processes in turn.
 */
export async function refuseTransactionPooler(address: DatabaseAddress): Promise<void> {
  const [first, second] = [createClient(address), createClient(address)];
  const processOf = async (client: pg.Client) =>
    (await client.query<{ pid: number }>("SELECT pg_backend_pid() AS pid")).rows[0].pid;
  try {
    await Promise.all([first.connect(), second.connect()]);
    const [before, other, after] = [await processOf(first), await processOf(second), await processOf(first)];
    if (before === other || before !== after) {
      throw new Error(
        "It is behind a pooler in transaction mode, and Uncross needs sessions of its own. Set PgBouncer's pool_mode to session, or connect directly.",
      );
    }
  } finally {
    await Promise.all([first.end(), second.end()]);
  }
}

export function reportWarnings(client: pg.Client, onWarning?: OnWarning): pg.Client {
  return client.on("notice", ({ message, detail, hint }) =>
    onWarning?.([message, detail, hint].filter(Boolean).join(" ")),
  );
}

/** By a statement and not by `options`, of which a connection pooler accepts few. */
export async function setUpSession(client: pg.ClientBase, more: Partial<Record<string, string>>) {
  const given = Object.fromEntries(Object.entries(more).filter(([, value]) => value !== undefined));
  // A server on Windows refuses any interval but 0.
  await client.query(
    `SELECT set_config(key, value, false) FROM json_each_text($1)
     WHERE NOT (key = ANY($2) AND current_setting(key) <> '0')
       AND NOT (key = 'client_connection_check_interval' AND version() ~* 'windows|mingw|visual c')`,
    [{ ...SESSION, ...LIMITS, ...given }, Object.keys(LIMITS).filter((name) => !(name in given))],
  );
}
