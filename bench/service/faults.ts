import { setTimeout as sleep } from "node:timers/promises";
import type { Api, Deployment } from "./deployment.js";
import { freePort, type Process } from "./processes.js";

const OUTAGE_MS = 700;

/** `uncross serve` with its one worker, a second worker beside it, and what can happen to them. */
export async function startVictims(deployment: Deployment) {
  const env = { PORT: String(await freePort()) };
  let api: Api = await deployment.startApi(1, env);
  let worker: Process = await deployment.startWorker();

  const endWorkers = (signal: NodeJS.Signals) => async () => {
    api.process.signalWorkers(signal);
    await worker.stop(signal);
    worker = await deployment.startWorker();
  };
  const killServe =
    ({ group }: { group: boolean }) =>
    async () => {
      await api.process.stop("SIGKILL", { group });
      api = await deployment.startApi(1, env);
    };
  const outage = (stop: () => unknown, start: () => Promise<unknown>) => async () => {
    await stop();
    await sleep(OUTAGE_MS);
    await start();
  };
  const startPostgres = () => deployment.startPostgres();

  const faults = [
    endWorkers("SIGKILL"),
    killServe({ group: false }),
    outage(() => deployment.stopPostgres(), startPostgres),
    killServe({ group: true }),
    endWorkers("SIGTERM"),
    outage(() => process.kill(deployment.postgresPid(), "SIGKILL"), startPostgres),
  ];
  if (deployment.env.REDIS_URL) {
    const restart = outage(
      () => deployment.killRedis(),
      () => deployment.startRedis(),
    );
    faults.push(restart);
  }
  // The port stays the same, so the first client reaches each later API too.
  return { client: api.client, url: api.url, key: api.key, faults };
}
