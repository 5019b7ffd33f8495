import type { Database } from "../store/client.js";
import { createLog } from "./log.js";
import { openPostgres } from "./openPostgres.js";
import { readSettings } from "./settings.js";
import { stopSignal } from "./stopSignal.js";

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
