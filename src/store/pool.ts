import pg from "pg";
import {
  connectionTo,
  createClient,
  type OnWarning,
  reportWarnings,
  schemaOf,
  setUpSession,
} from "./connection.js";

/** A burst of calls waits in line for a connection, which is no outage. */
export const POOL_WAIT_MS = 30_000;
const SILENCE_MS = 2_000;

export function openPool(url: string, max: number, onWarning?: OnWarning): pg.Pool {
  const connection = connectionTo(url);
  const clients = new Set<pg.Client>();
  const pool = new pg.Pool({
    ...connection,
    // A pool hands its own timeout to its clients, so this one puts the shorter one back.
    Client: class extends pg.Client {
      constructor(config?: pg.ClientConfig) {
        super({ ...config, connectionTimeoutMillis: connection.connectionTimeoutMillis });
        reportWarnings(this, onWarning);
        // From now on, and not only once the pool has it: setting up its session may meet the silence too.
        clients.add(this);
        this.on("end", () => clients.delete(this));
      }
    },
    // eslint-disable-next-line @typescript-eslint/no-misused-promises -- The pool waits for it; its types do not say so.
    onConnect: (client) => setUpSession(client, { search_path: pg.escapeIdentifier(schemaOf(url)) }),
    max,
    connectionTimeoutMillis: POOL_WAIT_MS,
    idleTimeoutMillis: 60_000,
    query_timeout: 300_000,
  });
  hangUpOnSilence(pool, clients, url);
  return pool;
}

/**
 * A frozen server or a cut network closes no connection, and looks just like a slow query. So when no call
 * has returned for a while, a new connection is tried; if that gets no answer either, all calls are failed.
 */
function hangUpOnSilence(pool: pg.Pool, clients: Set<pg.Client>, url: string): void {
  let heardAt = performance.now();
  const hear = () => (heardAt = performance.now());
  pool.on("release", hear);

  async function check(): Promise<void> {
    const since = pool.idleCount === pool.totalCount ? hear() : heardAt;
    if (performance.now() - since > SILENCE_MS && (await isSilent(url)) && heardAt === since) {
      for (const client of clients) client.connection.stream.destroy();
    }
    if (!pool.ending) setTimeout(() => void check(), SILENCE_MS / 2).unref();
  }
  void check();
}

async function isSilent(url: string): Promise<boolean> {
  const probe = createClient(url);
  try {
    await probe.connect();
    return false;
  } catch (error) {
    // A refusal from Postgres itself is an answer.
    return !(error instanceof pg.DatabaseError);
  } finally {
    void probe.end();
  }
}
