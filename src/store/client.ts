import { PrismaPg } from "@prisma/adapter-pg";
import { type OnWarning, schemaOf } from "./connection.js";
import { type Prisma, PrismaClient } from "./generated/client.js";
import { openPool, POOL_WAIT_MS } from "./pool.js";

export type Database = PrismaClient;
/** The database, or a transaction on it. */
export type Queryable = Prisma.TransactionClient;

/** Connects on first use, and again after an outage. Close it with `$disconnect`. */
export function openDatabase(url: string, maxConnections = 10, onWarning?: OnWarning): Database {
  return new PrismaClient({
    adapter: new PrismaPg(openPool(url, maxConnections, onWarning), {
      schema: schemaOf(url),
      disposeExternalPool: true,
    }),
    transactionOptions: { maxWait: POOL_WAIT_MS, timeout: 600_000 },
  });
}
