import { createHash, randomUUID } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { packageFile, VERSION } from "../package.js";
import { connectionTo } from "./pool.js";

// The lock and the table are those of `prisma migrate`, so that either can follow the other.
const PRISMA_LOCK = 72707369;
const CREATE_LEDGER = `
  CREATE TABLE IF NOT EXISTS _prisma_migrations (
    id VARCHAR(36) PRIMARY KEY NOT NULL,
    checksum VARCHAR(64) NOT NULL,
    finished_at TIMESTAMPTZ,
    migration_name VARCHAR(255) NOT NULL,
    logs TEXT,
    rolled_back_at TIMESTAMPTZ,
    started_at TIMESTAMPTZ NOT NULL DEFAULT now(),
    applied_steps_count INTEGER NOT NULL DEFAULT 0
  )`;

/**
 * Applies the migrations that the database lacks, all or none, and gives their names. Prisma's own
 * engine for this is a download from outside npm, which starting the service must not depend on.
 */
export async function migrate(url: string, folder = packageFile("prisma/migrations")): Promise<string[]> {
  const names = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map((entry) => entry.name)
    .sort();
  const client = new pg.Client(connectionTo(url));
  // A lost connection also rejects the query under way, which reports it.
  client.on("error", () => undefined);
  await client.connect();
  try {
    await client.query("BEGIN");
    await client.query("SELECT pg_advisory_xact_lock($1)", [PRISMA_LOCK]);
    await client.query(CREATE_LEDGER);
    const { rows } = await client.query<{ name: string }>(
      "SELECT migration_name AS name FROM _prisma_migrations WHERE finished_at IS NOT NULL AND rolled_back_at IS NULL",
    );
    const applied = rows.map((row) => row.name);
    const unknown = applied.find((name) => !names.includes(name));
    if (unknown !== undefined) {
      throw new Error(
        `The database has the migration ${unknown}, which Uncross ${VERSION} does not know. Upgrade Uncross, or use a database of its own.`,
      );
    }
    const missing = names.filter((name) => !applied.includes(name));
    for (const name of missing) {
      const sql = readFileSync(join(folder, name, "migration.sql"), "utf8");
      await client.query(sql);
      await client.query(
        "INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count) VALUES ($1, $2, $3, now(), 1)",
        [randomUUID(), createHash("sha256").update(sql).digest("hex"), name],
      );
    }
    await client.query("COMMIT");
    return missing;
  } finally {
    await client.end();
  }
}
