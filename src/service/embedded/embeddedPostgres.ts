import { once } from "node:events";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import type { Logger } from "pino";
import { lock } from "proper-lockfile";
import { OutageLog, pause } from "../../jobs/waiting.js";
import { endOf } from "../../store/connection.js";
import { readDatabaseUrl } from "../../store/databaseUrl.js";
import { noteStop } from "../../store/outage.js";
import { Cluster } from "./cluster.js";
import pg from "pg";

const HOLDER = "uncross-holder";
const RESTART_DELAY_MS = 500;

/**
 * Keeps the data folder's Postgres running until `release`. Each process that needs it holds one idle
 * connection: when that breaks, the process starts Postgres again, and the last to let go stops it.
 * A process that is killed lets go by itself, and the next one adopts the server.
 */
export async function holdEmbeddedPostgres(dataDir: string, log: Logger) {
  // They are meant for another server, and pg would read them here and in the workers that this process starts.
  for (const name of Object.keys(process.env))
    if (name.startsWith("PG")) Reflect.deleteProperty(process.env, name);
  mkdirSync(dataDir, { recursive: true, mode: 0o700 });
  const cluster = new Cluster(dataDir);
  const released = new AbortController();

  async function hold(mayChangePort: boolean) {
    const address = readDatabaseUrl(await cluster.start({ mayChangePort }));
    const client = new pg.Client({ ...address.config, application_name: HOLDER });
    const lost = endOf(client);
    await client.connect();
    return { address, client, lost };
  }

  let holder = await locked(dataDir, () => hold(true));

  const outages = new OutageLog(log, "start the embedded Postgres");
  const releasing = once(released.signal, "abort");
  const keeper = (async () => {
    for (;;) {
      await Promise.race([holder.lost, releasing]);
      await pause(RESTART_DELAY_MS, released.signal);
      if (released.signal.aborted) return;
      try {
        holder = await locked(dataDir, () => hold(false));
        log.warn("The embedded Postgres went away, and has been started again");
        outages.worked();
      } catch (error) {
        noteStop(error);
        outages.failed(error);
      }
    }
  })();

  return {
    address: holder.address,
    async release() {
      released.abort();
      await keeper;
      await locked(dataDir, async () => {
        const others = await holder.client
          .query("SELECT FROM pg_stat_activity WHERE application_name = $1 AND pid <> pg_backend_pid()", [
            HOLDER,
          ])
          .catch(() => undefined);
        await holder.client.end();
        if (!others?.rowCount) await cluster.stop();
      });
    },
  };
}

async function locked<Result>(dataDir: string, work: () => Promise<Result>): Promise<Result> {
  const unlock = await lock(dataDir, {
    lockfilePath: join(dataDir, "postgres.lock"),
    stale: 10_000,
    retries: { retries: 1200, factor: 1, minTimeout: 100 },
    // Postgres has a lock file of its own, so losing this one cannot harm the data.
    onCompromised: () => undefined,
  });
  try {
    return await work();
  } finally {
    await unlock().catch(() => undefined);
  }
}
