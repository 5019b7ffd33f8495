import type pg from "pg";
import { PrismaPg } from "@prisma/adapter-pg";
import { DefaultMap } from "../core/model/collections.js";
import { type OnWarning, openPool, POOL_WAIT_MS } from "./connection.js";
import type { DatabaseAddress } from "./databaseUrl.js";
import { Prisma, PrismaClient } from "./generated/client.js";
import { codesOf } from "./outage.js";

export type Database = PrismaClient & { pool: pg.Pool };
/** The database, or a transaction on it. */
export type Queryable = Prisma.TransactionClient;

/** A large import or deletion is one transaction, and may take this long. */
const TIMEOUT_MS = 3_600_000;
const ATTEMPTS = 5;

/** Connects on first use, and again after an outage. Close it with `$disconnect`. */
export function openDatabase(address: DatabaseAddress, maxConnections = 10, onWarning?: OnWarning): Database {
  const pool = openPool(address, maxConnections, onWarning);
  const prisma = new PrismaClient({
    adapter: new PrismaPg(pool, { schema: address.schema, disposeExternalPool: true }),
    transactionOptions: { maxWait: POOL_WAIT_MS, timeout: 600_000 },
  });
  return Object.assign(prisma, { pool });
}

/**
 * For a query whose cost the caller decides. Once `gone` aborts it is not begun, or its connection is closed, upon
 * which Postgres drops it. Prisma cannot stop a query.
 */
export async function queryUntil<Row extends object>(
  { pool }: Database,
  { text, values }: Prisma.Sql,
  gone?: AbortSignal,
): Promise<Row[]> {
  const client = await pool.connect();
  const hangUp = () => void client.end();
  // A lost connection also rejects the query.
  client.on("error", hangUp);
  gone?.addEventListener("abort", hangUp);
  try {
    gone?.throwIfAborted();
    return (await client.query<Row>(text, values)).rows;
  } finally {
    gone?.removeEventListener("abort", hangUp);
    client.off("error", hangUp).release();
  }
}

/** For the statements that Prisma cannot write. Each field of a model is mapped to its name in snake case. */
export const columnOf = (field: string): string => COLUMNS.of(field);
const COLUMNS = new DefaultMap((field: string) => field.replace(/[A-Z]/g, "_$&").toLowerCase());

/**
 * Rows to select from, with the columns of `table`. They go as one JSON value: Prisma's `createMany` spends far longer
 * on them than Postgres does. `columns` lists those that any row has, so that the others can keep their defaults.
 */
export function asTable(table: string, rows: object[]): Record<"columns" | "rows", Prisma.Sql> {
  const records = rows.map((row) =>
    Object.fromEntries(Object.entries(row).map(([field, value]) => [columnOf(field), value])),
  );
  return {
    columns: Prisma.raw([...new Set(records.flatMap(Object.keys))].join()),
    rows: Prisma.sql`json_populate_recordset(NULL::${Prisma.raw(table)}, ${JSON.stringify(records)}::json)`,
  };
}

/** A `text[]` of JSON texts, in which no control character can stand. Escaping them one by one takes longer than to store them. */
export const jsonTexts = (texts: string[]): Prisma.Sql =>
  Prisma.sql`string_to_array(${texts.join("\x01")}, chr(1))`;

/** A select list that gives rows with these fields. */
export const selecting = (fields: string[]): Prisma.Sql =>
  Prisma.raw(fields.map((field) => `${columnOf(field)} AS "${field}"`).join());

/** Prisma has a code of its own for a failed model query, and passes on that of Postgres for a raw one. */
const hasCode = (prismaCode: string, sqlState: string) => (error: unknown) =>
  codesOf(error).some((code) => code === prismaCode || code === sqlState);

const isDeadlock = hasCode("P2034", "40P01");
export const isDuplicate = hasCode("P2002", "23505");
export const isMissingParent = hasCode("P2003", "23503");

/** It touches many rows while workers touch the same in another order, so it is tried again after a deadlock. */
export async function bulkTransaction<Result>(
  db: Database,
  work: (tx: Queryable) => Promise<Result>,
): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await db.$transaction(work, { timeout: TIMEOUT_MS });
    } catch (error) {
      if (attempt === ATTEMPTS || !isDeadlock(error)) throw error;
    }
  }
}

/** Does a step once in a database's life. Of several processes that start together, it resolves to true for one. */
export function setUpOnce(db: Database, step: string, work: (tx: Queryable) => Promise<unknown>) {
  return bulkTransaction(db, async (tx) => {
    const { count } = await tx.setupStep.createMany({ data: { name: step }, skipDuplicates: true });
    if (count > 0) await work(tx);
    return count > 0;
  });
}
