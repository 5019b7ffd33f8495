import { PrismaPg } from "@prisma/adapter-pg";
import pg from "pg";
import { type Prisma, PrismaClient } from "./generated/client.js";

export type Database = PrismaClient;
/** The database, or a transaction on it. */
export type Queryable = Prisma.TransactionClient;

const CONNECT_MS = 5_000;
/** A burst of calls waits in line for the pool, which is no outage. */
const POOL_WAIT_MS = 30_000;

/** What every connection of ours is opened with, so that a call fails soon while Postgres is away. */
export function connectionTo(url: string) {
  return {
    connectionString: url,
    connectionTimeoutMillis: CONNECT_MS,
    query_timeout: 120_000,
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

/** Connects on first use, and again after an outage. Close it with `$disconnect`. */
export function openDatabase(url: string, maxConnections = 10): Database {
  const adapter = new PrismaPg({
    ...connectionTo(url),
    Client: PooledClient,
    max: maxConnections,
    connectionTimeoutMillis: POOL_WAIT_MS,
    idleTimeoutMillis: 60_000,
    // Prisma's adapter takes every time for UTC, whatever the session's zone.
    options: "-c timezone=UTC",
  });
  return new PrismaClient({ adapter, transactionOptions: { maxWait: POOL_WAIT_MS, timeout: 600_000 } });
}
