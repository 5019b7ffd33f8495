import { createHash, randomUUID } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { packageFile, VERSION } from "../package.js";
import { chooseSchema, noteChoice } from "./chooseSchema.js";
import { type OnWarning, settleTls, withClient } from "./connection.js";
import { parameterOf, withParameters } from "./databaseUrl.js";

// The lock and the table are those of `prisma migrate`, so that either can follow the other.
const PRISMA_LOCK = 72707369;
const CREATE_LEDGER = `
  CREATE TABLE _prisma_migrations (
    id VARCHAR(36) PRIMARY KEY NOT NULL,
    checksum VARCHAR(64) NOT NULL,
    finished_at TIMESTAMPTZ,
    migration_name VARCHAR(255) NOT NULL,
    logs TEXT,
    rolled_back_at TIMESTAMPTZ,
    started_at TIMESTAMPTZ NOT NULL DEFAULT now(),
    applied_steps_count INTEGER NOT NULL DEFAULT 0
  )`;

/** Prisma begins the names of other applications' migrations with a date. */
const OUR_NAME = /^\d{4}_/;

interface Options {
  folder?: string;
  onWarning?: OnWarning;
}

/**
 * Makes the database ready for use. It gives the names of the migrations that it applied, all or none, and the URL
 * to use from then on, in which `schema` and `sslmode` are settled. Prisma's own engine for migrations is a
 * download from outside npm, which starting the service must not depend on.
 */
export async function prepareDatabase(
  givenUrl: string,
  { folder = packageFile("prisma/migrations"), onWarning }: Options = {},
): Promise<{ url: string; migrations: string[] }> {
  const url = await settleTls(givenUrl);
  return withClient(url, onWarning, async (client) => {
    await client.query("BEGIN");
    await client.query("SELECT pg_advisory_xact_lock($1)", [PRISMA_LOCK]);
    const choice = await chooseSchema(client, parameterOf(url, "schema"));
    const migrations = await applyMissing(client, choice.schema, folder);
    await noteChoice(client, choice);
    await client.query("COMMIT");
    if (choice.remark) onWarning?.(choice.remark);
    return { url: withParameters(url, { schema: choice.schema }), migrations };
  });
}

export async function migrate(url: string, folder?: string): Promise<string[]> {
  return (await prepareDatabase(url, { folder })).migrations;
}

async function applyMissing(client: pg.Client, schema: string, folder: string): Promise<string[]> {
  const names = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map((entry) => entry.name)
    .sort();
  // A database has an extension once, in whichever schema first asked for it.
  await client.query(
    `SELECT set_config('search_path', concat_ws(',', quote_ident($1),
       (SELECT extnamespace::regnamespace FROM pg_extension WHERE extname = 'pg_trgm')), true)`,
    [schema],
  );
  const ledger = `${pg.escapeIdentifier(schema)}._prisma_migrations`;
  // `IF NOT EXISTS` needs CREATE even if the table is there, and a role that only uses the tables lacks that.
  const lacksLedger = await client.query("SELECT WHERE to_regclass($1) IS NULL", [ledger]);
  if (lacksLedger.rowCount) await client.query(CREATE_LEDGER);
  const { rows } = await client.query<{ name: string }>(
    `SELECT migration_name AS name FROM ${ledger} WHERE finished_at IS NOT NULL AND rolled_back_at IS NULL`,
  );
  const applied = rows.map((row) => row.name);
  const unknown = applied.find((name) => OUR_NAME.test(name) && !names.includes(name));
  if (unknown !== undefined) {
    throw new Error(
      `The database has the migration ${unknown}, which Uncross ${VERSION} does not know. Upgrade Uncross, or use a database of its own.`,
    );
  }
  const missing = names.filter((name) => !applied.includes(name));
  for (const name of missing) {
    const sql = readFileSync(join(folder, name, "migration.sql"), "utf8");
    await client.query(sql).catch((cause: unknown) => {
      throw new Error(`The migration ${name} failed: ${(cause as Error).message}`, { cause });
    });
    await client.query(
      `INSERT INTO ${ledger} (id, checksum, migration_name, finished_at, applied_steps_count) VALUES ($1, $2, $3, now(), 1)`,
      [randomUUID(), createHash("sha256").update(sql).digest("hex"), name],
    );
  }
  return missing;
}
