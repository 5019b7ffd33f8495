import { PrismaPg } from "@prisma/adapter-pg";
import { type Prisma, PrismaClient } from "./generated/client.js";

export type Database = PrismaClient;
/** The database, or a transaction on it. */
export type Queryable = Prisma.TransactionClient;

/** What every connection of ours is opened with, so that a call fails soon while Postgres is away. */
export function connectionTo(url: string) {
  return {
    connectionString: url,
    connectionTimeoutMillis: 5_000,
    query_timeout: 120_000,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
  };
}

/** Connects on first use, and again after an outage. Close it with `$disconnect`. */
export function openDatabase(url: string, maxConnections = 10): Database {
  // Prisma's adapter takes every time for UTC, whatever the session's zone.
  const options = "-c timezone=UTC";
  return new PrismaClient({
    adapter: new PrismaPg({ ...connectionTo(url), options, max: maxConnections }),
    transactionOptions: { maxWait: 10_000, timeout: 120_000 },
  });
}
