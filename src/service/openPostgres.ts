import type { Logger } from "pino";
import { pause } from "../jobs/waiting.js";
import { migrate } from "../store/migrate.js";
import { isOutage } from "../store/outage.js";
import { holdEmbeddedPostgres, type Postgres } from "./embedded/embeddedPostgres.js";
import type { Settings } from "./settings.js";

const RETRY_MS = 1000;
const RETRIES_PER_WARNING = 30;

/** The Postgres that the settings name, migrated. With `waitUntil`, one that is away is waited for. */
export async function openPostgres(
  { databaseUrl, dataDir }: Settings,
  log: Logger,
  waitUntil?: AbortSignal,
): Promise<Postgres> {
  const postgres = databaseUrl
    ? { url: databaseUrl, release: () => Promise.resolve() }
    : await holdEmbeddedPostgres(dataDir, log);
  for (let retries = 0; ; retries++) {
    try {
      const migrations = await migrate(postgres.url);
      if (migrations.length > 0) log.info({ migrations }, "Migrated the database");
      return postgres;
    } catch (cause) {
      const { message, code } = cause as NodeJS.ErrnoException;
      const reason = message === "" ? String(code) : message;
      if (!isOutage(cause) || !waitUntil || waitUntil.aborted) {
        await postgres.release();
        throw new Error(
          `Cannot use the database ${databaseUrl ? "at DATABASE_URL" : `in ${dataDir}`}: ${reason}`,
          {
            cause,
          },
        );
      }
      if (retries % RETRIES_PER_WARNING === 0) log.warn({ reason }, "Waiting for Postgres");
      await pause(RETRY_MS, waitUntil);
    }
  }
}
