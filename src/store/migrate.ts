import { createHash, randomUUID } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { quote } from "../core/model/errors.js";
import { packageFile, VERSION } from "../package.js";
import { type OnWarning, withClient } from "./connection.js";
import type { DatabaseAddress } from "./databaseUrl.js";
import { isOutage } from "./outage.js";

// The lock and the table are those of `prisma migrate`, so that either can follow the other.
const PRISMA_LOCK = 72707369;
const LEDGER_COLUMNS = `(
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

/**
 * Makes the database ready for use. It gives the names of the migrations that it applied, all or none, the
 * address with its schema, and the name of the queue. Prisma's own engine for migrations is a download from outside
 * npm, which starting the service must not depend on.
 */
export function prepareDatabase(
  address: DatabaseAddress,
  { folder = packageFile("prisma/migrations"), onWarning }: { folder?: string; onWarning?: OnWarning } = {},
): Promise<{ address: DatabaseAddress; migrations: string[]; queueName: string }> {
  return withClient(address, onWarning, async (client) => {
    await requireUtf8(client);
    await client.query("BEGIN");
    await client.query("SELECT pg_advisory_xact_lock($1)", [PRISMA_LOCK]);
    const { rows } = await client.query<{ schema: string; isNew: boolean }>(
      `SELECT schema, NOT EXISTS (SELECT FROM pg_tables WHERE (schemaname, tablename) = (schema, 'best_results')) AS "isNew"
       FROM coalesce($1, current_schema()::text, 'public') AS schema`,
      [address.schema],
    );
    const [{ schema, isNew }] = rows;
    if (isNew) await refuseToStartEmpty(client, schema, onWarning);
    const migrations = await (isNew ? install : applyMissing)(client, schema, folder);
    const queue = await client.query<{ name: string }>("SELECT name FROM queue");
    await client.query("COMMIT");
    return { address: { ...address, schema }, migrations, queueName: queue.rows[0].name };
  });
}

async function requireUtf8(client: pg.Client): Promise<void> {
  const { rows } = await client.query<{ encoding: string }>("SELECT getdatabaseencoding() AS encoding");
  if (rows[0].encoding === "UTF8") return;
  throw new Error(
    `Its encoding is ${rows[0].encoding}, and Uncross needs UTF8. Make a database with "createdb --encoding=UTF8 --locale=C --template=template0", and restore into it any data that you have.`,
  );
}

/**
 * Earlier releases could put the tables into another schema than the URL's: 0.1 always used `public`, and 0.2 noted
 * in `setup_steps` each name by which it had reached a schema. It is asked once, before a schema gets its tables.
 */
async function refuseToStartEmpty(client: pg.Client, schema: string, onWarning?: OnWarning): Promise<void> {
  const { rows } = await client.query<{ other: string }>(
    `SELECT nspname AS other FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
     WHERE relname = 'best_results' AND has_schema_privilege(relnamespace, 'USAGE') AND has_table_privilege(pg_class.oid, 'SELECT')`,
  );
  for (const { other } of rows) {
    const name = pg.escapeIdentifier(other);
    const history = await client.query<{ step: string }>(
      `SELECT name AS step FROM ${name}.setup_steps UNION SELECT left(migration_name, 4) FROM ${name}._prisma_migrations`,
    );
    const steps = new Set(history.rows.map(({ step }) => step));
    const isUnclaimed = other === "public" && !steps.has("reached as public") && !steps.has("0005");
    if (isUnclaimed || steps.has(`reached as ${schema}`)) {
      throw new Error(
        `The data is in the schema ${quote(other)}, not in ${quote(schema)}. Write ?schema=${encodeURIComponent(other)} in the URL.`,
      );
    }
    onWarning?.(`The schema ${quote(schema)} starts empty; ${quote(other)} holds other data of Uncross`);
  }
}

/** The ledger comes first, so that another Prisma application's is never shared. */
async function install(client: pg.Client, schema: string, folder: string): Promise<string[]> {
  // Prisma does not escape a quote in the name.
  if (Buffer.byteLength(schema) > 63 || schema.includes('"'))
    throw new Error(
      `A schema's name must have at most 63 bytes and no double quote, unlike ${quote(schema)}.`,
    );
  const name = pg.escapeIdentifier(schema);
  try {
    // `IF NOT EXISTS` needs CREATE on the database even if the schema is there.
    const found = await client.query("SELECT FROM pg_namespace WHERE nspname = $1", [schema]);
    if (!found.rowCount) await client.query(`CREATE SCHEMA ${name}`);
    await client.query(`CREATE TABLE ${name}._prisma_migrations ${LEDGER_COLUMNS}`);
    return await applyMissing(client, schema, folder);
  } catch (cause) {
    if (isOutage(cause)) throw cause;
    throw new Error(
      `There is no room for the tables in the schema ${quote(schema)}: ${(cause as Error).message}. ` +
        "Give the role an empty schema, and name it in the URL with ?schema=NAME.",
      { cause },
    );
  }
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
  const { rows } = await client.query<{ name: string; checksum: string }>(
    `SELECT migration_name AS name, checksum FROM ${ledger} WHERE finished_at IS NOT NULL AND rolled_back_at IS NULL`,
  );
  const applied = rows.map((row) => row.name);
  const unknown = applied.find((name) => OUR_NAME.test(name) && !names.includes(name));
  if (unknown !== undefined) {
    throw new Error(
      `The database has the migration ${unknown}, which Uncross ${VERSION} does not know. Upgrade Uncross, or use a database of its own.`,
    );
  }
  const sqlOf = (name: string) => readFileSync(join(folder, name, "migration.sql"), "utf8");
  const changed = rows.find(({ name, checksum }) => names.includes(name) && !fits(sqlOf(name), checksum));
  if (changed) {
    throw new Error(
      `The migration ${changed.name} of this copy of Uncross differs from the one that the database was given. Run an unchanged release.`,
    );
  }
  const missing = names.filter((name) => !applied.includes(name));
  for (const name of missing) {
    const sql = sqlOf(name);
    await client.query(sql).catch((cause: unknown) => {
      throw new Error(`The migration ${name} failed: ${(cause as Error).message}`, { cause });
    });
    await client.query(
      `INSERT INTO ${ledger} (id, checksum, migration_name, finished_at, applied_steps_count) VALUES ($1, $2, $3, now(), 1)`,
      [randomUUID(), checksumOf(sql), name],
    );
  }
  return missing;
}

const checksumOf = (sql: string) => createHash("sha256").update(sql).digest("hex");

/** Git on Windows may check a file out with other line ends than it had when it was applied. */
const fits = (sql: string, checksum: string) =>
  ["\n", "\r\n"].some((lineEnd) => checksumOf(sql.replace(/\r?\n/g, lineEnd)) === checksum);
