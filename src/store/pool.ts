import pg from "pg";
import { createClient, type OnWarning, reportWarnings, setUpSession } from "./connection.js";
import type { DatabaseAddress } from "./databaseUrl.js";
import { noteStop } from "./outage.js";

/** A burst of calls waits in line for a connection, which is no outage. */
export const POOL_WAIT_MS = 30_000;
const SILENCE_MS = 2_000;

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
