// The benchmarks drive the service in the same way, so the parts live with them.
import { Deployment, type DeploymentOptions } from "../../bench/service/deployment.js";
import { openDatabase } from "../../src/store/client.js";
import { migrate } from "../../src/store/migrate.js";

export * from "../../bench/service/client.js";
export * from "../../bench/service/deployment.js";
export * from "../../bench/service/jobs.js";
export * from "../../bench/service/processes.js";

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
