// The benchmarks drive the service in the same way, so the parts live with them.
import { spawnSync } from "node:child_process";
import { describe } from "@jest/globals";
import {
  type Backend,
  BACKENDS,
  Deployment,
  type DeploymentOptions,
} from "../../bench/service/deployment.js";
import { randomCorridor } from "../../bench/service/workload.js";
import { openDatabase } from "../../src/store/client.js";
import { migrate } from "../../src/store/migrate.js";

export * from "../../bench/service/client.js";
export * from "../../bench/service/deployment.js";
export * from "../../bench/service/jobs.js";
export * from "../../bench/service/processes.js";
export * from "../../bench/service/workload.js";

// `npm test` must pass with nothing but Node. CI must not pass without Redis.
export const hasRedis =
  !!process.env.CI || !spawnSync(process.env.REDIS_SERVER ?? "redis-server", ["--version"]).error;

/** Runs one suite on each queue backend. */
export function describeBackends(name: string, body: (backend: Backend) => void) {
  for (const backend of BACKENDS) {
    const runs = backend !== "redis" || hasRedis;
    (runs ? describe : describe.skip)(`${name}, queue on ${backend}${runs ? "" : " (no redis-server)"}`, () =>
      body(backend),
    );
  }
}

/** Under `ENDLESS` it is far past any proof, so its job runs until it is stopped. */
export const endlessCorridor = (seed = 1) => randomCorridor(seed, 200);
export const ENDLESS = { algorithm: "EXACT", timeLimitSeconds: 600, fresh: true };

/** A running `uncross serve` on a free port, with a data folder of its own. */
export async function startService({
  workers = 1,
  ...options
}: DeploymentOptions & { workers?: number } = {}) {
  const deployment = await Deployment.create(options);
  try {
    return { ...(await deployment.startApi(workers)), deployment, stop: () => deployment.close() };
  } catch (error) {
    await deployment.close();
    throw error;
  }
}

/** An empty, migrated database on a Postgres of its own. */
export async function startDatabase() {
  const deployment = await Deployment.create({ database: "outside" });
  const url = await deployment.startPostgres();
  await migrate(url);
  const db = openDatabase(url);
  return { url, db, deployment, stop: () => db.$disconnect().then(() => deployment.close()) };
}
