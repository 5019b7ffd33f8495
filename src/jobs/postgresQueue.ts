import {
  assertSchemaCompatibility,
  LATEST_SCHEMA_VERSION,
  PostgresConnection,
  PostgresQueueBackend,
  runMigrations,
} from "bullmq";
import pg from "pg";
import { quote } from "../core/model/errors.js";
import { type OnWarning, setUpSession, withClient } from "../store/connection.js";
import type { DatabaseAddress } from "../store/databaseUrl.js";
import { isOutage } from "../store/outage.js";
import type { Backend } from "./queues.js";

/**
 * The queue shares the schema of the other tables. It has `bullmq` instead if BullMQ refuses that schema's name, or
 * if that is `public` and the role can have `bullmq`.
 */
const PLACE = `
  SELECT schema, to_regnamespace(quote_ident(schema)) IS NOT NULL AS exists,
    EXISTS (SELECT FROM pg_tables WHERE (schemaname, tablename) = (schema, 'job_dependency')) AS "holdsQueue"
  FROM coalesce(CASE WHEN to_regclass(quote_ident($1) || '.job_dependency') IS NOT NULL THEN $1
    WHEN $1 !~ '^[A-Za-z_][A-Za-z0-9_$]*$' THEN 'bullmq'
    WHEN $1 = 'public' AND coalesce(has_schema_privilege(to_regnamespace('bullmq'), 'USAGE'),
                                    has_database_privilege(current_database(), 'CREATE')) THEN 'bullmq' END, $1) AS schema`;

/** Creates or upgrades BullMQ's tables, and gives the name of their schema. */
export function preparePostgresQueue(address: DatabaseAddress, onWarning?: OnWarning): Promise<string> {
  return withClient(address, onWarning, async (client) => {
    // Held until the connection ends, so that no process chooses while another creates.
    await client.query("SELECT pg_advisory_lock(hashtext('uncross queue'))");
    const { rows } = await client.query<{ schema: string; exists: boolean; holdsQueue: boolean }>(PLACE, [
      address.schema ?? "public",
    ]);
    const [{ schema, exists, holdsQueue }] = rows;
    // `CREATE SCHEMA IF NOT EXISTS` needs CREATE on the database even if the schema is there.
    const query = (text: string, values?: unknown[]) =>
      client.query(exists && text.startsWith("CREATE SCHEMA") ? "SELECT" : text, values);
    try {
      // BullMQ fails on a table that has the name of one of its own, but for its ledger, which it would take over.
      if (exists && !holdsQueue) await client.query(`BEGIN; CREATE TABLE "${schema}".migration (); ROLLBACK`);
      if (!holdsQueue || (await assertSchemaCompatibility(client, schema)) < LATEST_SCHEMA_VERSION)
        await runMigrations({ query } as Parameters<typeof runMigrations>[0], schema);
      return schema;
    } catch (cause) {
      if (isOutage(cause)) throw cause;
      throw new Error(
        `There is no room for the queue in the schema ${quote(schema)}: ${(cause as Error).message}. ` +
          "Give the role an empty schema of its own, or set REDIS_URL.",
        { cause },
      );
    }
  });
}

/**
 * It outlives the queues and workers that share it. Its schema has been checked already; BullMQ would look in
 * `bullmq`, and would remember a failure for good.
 */
class SharedConnection extends PostgresConnection {
  override waitUntilReady = () => Promise.resolve();
  override close = () => Promise.resolve();
  release = () => super.close();
}

/** The pool is ours, since BullMQ's own names its schema by the start-up parameter `options`, which PgBouncer refuses. */
export function openPostgresQueue(address: DatabaseAddress, schema: string, name: string): Backend {
  // A ticket that a crash takes is made again from its job's row, so it need not wait for the disk.
  const session = { ...address.session, search_path: `"${schema}"`, synchronous_commit: "off" };
  const onConnect = (client: pg.ClientBase) => setUpSession(client, session);
  // eslint-disable-next-line @typescript-eslint/no-misused-promises -- The pool waits for it; its types do not say so.
  const pool = new pg.Pool({ ...address.config, max: 4, query_timeout: 15_000, pipeline: true, onConnect });
  const connection = new SharedConnection(pool).setMaxListeners(0);
  return {
    create: (queue, options) =>
      new PostgresQueueBackend(connection, `${name}-${queue}`, { ...options, connection: pool }),
    close: () => connection.release().then(() => pool.end()),
  };
}
