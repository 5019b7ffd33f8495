import { LRUCache } from "lru-cache";
import type { Logger } from "pino";
import { OutageLog, reasonOf, within } from "../jobs/waiting.js";
import { type Database, openDatabase } from "../store/client.js";
import { type OnWarning, refuseTransactionPooler } from "../store/connection.js";
import { type DatabaseAddress, readDatabaseUrl } from "../store/databaseUrl.js";
import { prepareDatabase } from "../store/migrate.js";
import { holdEmbeddedPostgres } from "./embedded/embeddedPostgres.js";
import { createLog } from "./log.js";
import { readSettings, type Settings } from "./settings.js";
import { stopSignal } from "./stopSignal.js";

const CLOSE_MS = 3000;
const REMEMBERED_WARNINGS = 100;

interface Options {
  connections: number;
  /** A Postgres that is away is waited for, until this aborts. */
  waitUntil?: AbortSignal;
  /** Makes the queue's tables, and gives their schema. */
  prepareQueue?: (address: DatabaseAddress, onWarning: OnWarning) => Promise<string>;
}

/** The Postgres that the settings name, migrated. */
export async function openPostgres(
  { databaseUrl, dataDir }: Settings,
  log: Logger,
  { connections, waitUntil, prepareQueue }: Options,
) {
  const server = databaseUrl
    ? { address: readDatabaseUrl(databaseUrl), release: () => Promise.resolve() }
    : await holdEmbeddedPostgres(dataDir, log);
  const onWarning = warningLog(log);
  async function open() {
    if (databaseUrl) await refuseTransactionPooler(server.address);
    const { address, migrations, queueName } = await prepareDatabase(server.address, { onWarning });
    if (migrations.length > 0) log.info({ migrations }, "Migrated the database");
    const queueSchema = await prepareQueue?.(address, onWarning);
    const db = openDatabase(address, connections, onWarning);
    const close = () => within(CLOSE_MS, db.$disconnect()).then(() => server.release());
    return { address, db, queueName, queueSchema, close };
  }
  try {
    return await (waitUntil ? new OutageLog(log, "open the database").persist(waitUntil, open) : open());
  } catch (cause) {
    await server.release();
    const [place, reason] = [databaseUrl ? "at DATABASE_URL" : `in ${dataDir}`, reasonOf(cause)];
    throw new Error(`Cannot use the database ${place}: ${reason}${tlsAdvice(reason)}`, { cause });
  }
}

function tlsAdvice(reason: string): string {
  if (reason.includes("does not support SSL"))
    return ". To connect without encryption, write sslmode=disable.";
  if (reason.endsWith("no encryption")) return ". To connect with encryption, write sslmode=verify-full.";
  if (!reason.includes("certificate")) return "";
  return ". Name the server's authority with sslrootcert=FILE, or accept any certificate with sslmode=no-verify.";
}

/** Logs each warning once: some come again with every connection. */
function warningLog(log: Logger): OnWarning {
  const seen = new LRUCache<string, true>({ max: REMEMBERED_WARNINGS });
  return (warning) => {
    if (seen.get(warning)) return;
    seen.set(warning, true);
    log.warn({ warning }, "A warning about the database");
  };
}

/** Lends a short command the service's database. The embedded one is started for the while, if need be. */
export async function withDatabase<Result>(work: (db: Database) => Promise<Result>): Promise<Result> {
  const stop = stopSignal();
  const postgres = await openPostgres(readSettings(), createLog("command", "warn"), { connections: 3 });
  const interrupt = () => postgres.close().finally(() => process.exit(130));
  if (stop.aborted) await interrupt();
  const onStop = () => void interrupt();
  stop.addEventListener("abort", onStop);
  try {
    return await work(postgres.db);
  } finally {
    stop.removeEventListener("abort", onStop);
    await postgres.close();
  }
}
