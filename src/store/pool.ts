import pg from "pg";

const CONNECT_MS = 5_000;
/** A burst of calls waits in line for a connection, which is no outage. */
export const POOL_WAIT_MS = 30_000;
const SILENCE_MS = 2_000;

/** What every connection of ours is opened with, so that a call fails soon while Postgres is away. */
export function connectionTo(url: string) {
  return {
    connectionString: url,
    connectionTimeoutMillis: CONNECT_MS,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
  };
}

/** A pool hands its own timeout to its clients, so this one puts the shorter one back. */
class PooledClient extends pg.Client {
  constructor(config?: pg.ClientConfig) {
    super({ ...config, connectionTimeoutMillis: CONNECT_MS });
  }
}

export function openPool(url: string, max: number): pg.Pool {
  const pool = new pg.Pool({
    ...connectionTo(url),
    Client: PooledClient,
    max,
    connectionTimeoutMillis: POOL_WAIT_MS,
    idleTimeoutMillis: 60_000,
    // Prisma's adapter takes every time for UTC, whatever the session's zone.
    options: "-c timezone=UTC",
    query_timeout: 300_000,
  });
  hangUpOnSilence(pool, url);
  return pool;
}

/**
 * A frozen server or a cut network closes no connection, and looks just like a slow query. So when no call
 * has returned for a while, a new connection is tried; if that gets no answer either, all calls are failed.
 */
function hangUpOnSilence(pool: pg.Pool, url: string): void {
  const clients = new Set<pg.Client>();
  let heardAt = performance.now();
  const hear = () => (heardAt = performance.now());
  pool.on("connect", (client) => clients.add(client)).on("remove", (client) => clients.delete(client));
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
  const probe = new pg.Client(connectionTo(url)).on("error", () => undefined);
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
