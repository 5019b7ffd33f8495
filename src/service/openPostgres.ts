import type { Logger } from "pino";
import { reasonOf } from "../jobs/outageLog.js";
import { pause, within } from "../jobs/waiting.js";
import { type Database, openDatabase } from "../store/client.js";
import { queueName } from "../store/jobs/queueState.js";
import { migrate } from "../store/migrate.js";
import { isOutage } from "../store/outage.js";
import { holdEmbeddedPostgres } from "./embedded/embeddedPostgres.js";
import type { Settings } from "./settings.js";

const RETRY_MS = 1000;
const RETRIES_PER_WARNING = 30;
const CLOSE_MS = 3000;

export interface OpenPostgres {
  url: string;
  db: Database;
  queueName: string;
  close(): Promise<void>;
}

/** The Postgres that the settings name, migrated. With `waitUntil`, one that is away is waited for. */
export async function openPostgres(
  { databaseUrl, dataDir }: Settings,
  log: Logger,
  { connections, waitUntil }: { connections: number; waitUntil?: AbortSignal },
): Promise<OpenPostgres> {
  const server = databaseUrl
    ? { url: databaseUrl, release: () => Promise.resolve() }
    : await holdEmbeddedPostgres(dataDir, log);
  const db = openDatabase(server.url, connections);
  const close = async () => {
    await within(CLOSE_MS, db.$disconnect());
    await server.release();
  };
  for (let retries = 0; ; retries++) {
    try {
      const migrations = await migrate(server.url);
      if (migrations.length > 0) log.info({ migrations }, "Migrated the database");
      return { url: server.url, db, queueName: await queueName(db), close };
    } catch (cause) {
      const reason = reasonOf(cause);
      if (!isOutage(cause) || !waitUntil || waitUntil.aborted) {
        await close();
        const place = databaseUrl ? "at DATABASE_URL" : `in ${dataDir}`;
        throw new Error(`Cannot use the database ${place}: ${reason}`, { cause });
      }
      if (retries % RETRIES_PER_WARNING === 0) log.warn({ reason }, "Waiting for Postgres");
      await pause(RETRY_MS, waitUntil);
    }
  }
}
