import pg from "pg";
import type { DatabaseAddress } from "./databaseUrl.js";
import { noteStop } from "./outage.js";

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

/** A burst of calls waits in line for a connection, which is no outage. */
export const POOL_WAIT_MS = 30_000;
const SILENCE_MS = 2_000;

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

function reportWarnings(client: pg.Client, onWarning?: OnWarning): pg.Client {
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

export function openPool(address: DatabaseAddress, max: number, onWarning?: OnWarning): pg.Pool {
  const { config, schema = "public" } = address;
  const clients = new Set<pg.Client>();
  const pool = new pg.Pool({
    // A pool hands its own timeout to its clients, so these are made from the settings themselves.
    Client: class extends pg.Client {
      constructor() {
        super(config);
        reportWarnings(this, onWarning);
        this.connection.on(
          "errorMessage",
          (error: pg.DatabaseError) => error.severity === "PANIC" && noteStop(error),
        );
        // From now on, and not only once the pool has it: setting up its session may meet the silence too.
        clients.add(this);
        this.on("end", () => clients.delete(this));
      }
    },
    // eslint-disable-next-line @typescript-eslint/no-misused-promises -- The pool waits for it; its types do not say so.
    onConnect: (client) =>
      setUpSession(client, { ...address.session, search_path: pg.escapeIdentifier(schema) }),
    max,
    connectionTimeoutMillis: POOL_WAIT_MS,
    idleTimeoutMillis: 60_000,
    query_timeout: 300_000,
  });
  hangUpOnSilence(pool, clients, address);
  return pool.on("connect", () => noteStop());
}

/**
 * A frozen server or a cut network closes no connection, and looks just like a slow query. So when no call
 * has returned for a while, a new connection is tried; if that gets no answer either, all calls are failed.
 */
function hangUpOnSilence(pool: pg.Pool, clients: Set<pg.Client>, address: DatabaseAddress): void {
  let heardAt = performance.now();
  const hear = () => (heardAt = performance.now());
  pool.on("release", hear);

  async function check(): Promise<void> {
    const since = pool.idleCount === pool.totalCount ? hear() : heardAt;
    if (performance.now() - since > SILENCE_MS && (await isSilent(address)) && heardAt === since) {
      for (const client of clients) client.connection.stream.destroy();
    }
    if (!pool.ending) setTimeout(() => void check(), SILENCE_MS / 2).unref();
  }
  void check();
}

async function isSilent(address: DatabaseAddress): Promise<boolean> {
  const config = { ...address.config, query_timeout: address.config.connectionTimeoutMillis };
  const probe = createClient({ ...address, config });
  try {
    await probe.connect();
    // A pooler lets a client in by itself, and then keeps it waiting for the server.
    await probe.query("SELECT");
    return false;
  } catch (error) {
    // A refusal from Postgres itself is an answer. PgBouncer's have the code 08P01.
    return !(error instanceof pg.DatabaseError) || error.code === "08P01";
  } finally {
    void probe.end();
  }
}
