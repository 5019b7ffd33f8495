// One API process and one worker, driven over HTTP and WebSocket from this process. Every job is fresh: a
// corridor of 8 lines, solved, checked and stored. Each rate is the median of several turns, taken in
// alternation with the rate that it is compared to.
import type { AnyQueue } from "../../src/jobs/queues.js";
import { type BenchContext, median, type Suite } from "../measure.js";
import { RELEASE, released } from "../networks/release.js";
import { type Backend, BACKENDS, Deployment } from "../service/deployment.js";
import { emptyJobRate } from "../service/emptyJobs.js";
import { inParallel } from "../service/inParallel.js";
import { importInstance, isFinal, submitJob, watchJob } from "../service/jobs.js";
import { until } from "../service/processes.js";
import { randomCorridor, sql } from "../service/workload.js";

const JOBS = 2000;
const CALLERS = 32;
const TURNS = 3;
const SUBSCRIPTIONS = 1000;

type Service = Awaited<ReturnType<typeof startService>>;
type Bench = Service & Pick<BenchContext, "report">;

export const run: Suite = async ({ report }) => {
  for (const backend of BACKENDS)
    await measure(backend, (figure) => report({ ...figure, name: `${backend}: ${figure.name}` }));
};

async function startService(deployment: Deployment) {
  const { client, url, key } = await deployment.startApi();
  const databaseUrl = await deployment.startPostgres();
  const { createLibrary } = await client.request<{ createLibrary: { id: string } }>(
    'mutation { createLibrary(input: { name: "bench" }) { id } }',
  );
  const libraryId = createLibrary.id;
  const instances = await inParallel(JOBS, 8, (seed) =>
    importInstance(client, randomCorridor(seed, 8), { libraryId }),
  );
  return {
    deployment,
    url,
    key,
    client,
    databaseUrl,
    libraryId,
    instances,
    worker: await deployment.startWorker(),
  };
}

async function measure(backend: Backend, report: Bench["report"]): Promise<void> {
  const deployment = await Deployment.create({ backend });
  const earlier = backend === "redis" ? await Deployment.create({ backend, command: released() }) : undefined;
  try {
    const bench = { ...(await startService(deployment)), report };
    await throughput(bench, earlier && (await startService(earlier)));
    await delay(bench);
    await bench.worker.stop();
    await subscriptions(bench);
    const unproven = await sql(
      bench.databaseUrl,
      "SELECT FROM jobs WHERE state <> 'SUCCEEDED' OR lower_bound < best_cost",
    );
    report({ name: "jobs without a proof", value: unproven.length, unit: "jobs", atMost: 0 });
  } finally {
    await Promise.all([deployment.close(), earlier?.close()]);
  }
}

const WAYS = {
  "as one batch": {
    addEmpty: (queue: AnyQueue) =>
      queue.addBulk(Array.from({ length: JOBS }, () => ({ name: "empty", data: null }))),
    solveAll: async ({ client, libraryId }: Service) => {
      const { solveLibrary } = await client.request<{ solveLibrary: { id: string } }>(
        "mutation($libraryId: ID!) { solveLibrary(input: { libraryId: $libraryId, fresh: true }) { id } }",
        { libraryId },
      );
      const events = client.subscribe(
        "subscription($id: ID!) { batchUpdated(id: $id) { finished } }",
        solveLibrary,
      );
      while (!(await events.next()).done);
    },
  },
  [`one by one from ${CALLERS} callers`]: {
    addEmpty: (queue: AnyQueue) => inParallel(JOBS, CALLERS, () => queue.add("empty", null)),
    solveAll: async ({ client, instances, databaseUrl }: Service) => {
      await inParallel(JOBS, CALLERS, (index) => submitJob(client, instances[index], { fresh: true }));
      const open = "SELECT FROM jobs WHERE state IN ('QUEUED', 'RUNNING') LIMIT 1";
      await until(async () => (await sql(databaseUrl, open)).length === 0);
    },
  },
};

/** On Postgres the rate is held against that of empty jobs, and on Redis against that of the `release`. */
async function throughput(bench: Bench, release?: Service): Promise<void> {
  for (const [way, { addEmpty, solveAll }] of Object.entries(WAYS)) {
    async function rateOf(service: Service): Promise<number> {
      const began = performance.now();
      await solveAll(service);
      return (1000 * JOBS) / (performance.now() - began);
    }
    const turns: { ours: number; other: number }[] = [];
    // The first turn warms up.
    for (let turn = 0; turn <= TURNS; turn++) {
      const ours = await rateOf(bench);
      const other = await (release ? rateOf(release) : emptyJobRate(bench.databaseUrl, JOBS, addEmpty));
      if (turn > 0) turns.push({ ours, other });
    }
    const [ours, other] = [median(turns.map((turn) => turn.ours)), median(turns.map((turn) => turn.other))];
    bench.report({
      name: `small jobs ${way}`,
      value: ours / other,
      ...(release ? { unit: `× ${RELEASE}`, atLeast: 1 } : { unit: "× empty BullMQ jobs", atLeast: 0.5 }),
      detail: `${Math.round(ours)} against ${Math.round(other)} jobs/s`,
    });
  }
}

async function delay({ client, instances, report }: Bench): Promise<void> {
  const delays = await inParallel(300, 1, async (index) => {
    const began = performance.now();
    for await (const job of watchJob(client, await submitJob(client, instances[index], { fresh: true }))) {
      if (isFinal(job)) break;
    }
    return performance.now() - began;
  });
  const slow = delays.toSorted((a, b) => a - b)[Math.floor(0.99 * delays.length)];
  const detail = `99th percentile ${slow.toFixed(1)} ms`;
  report({ name: "median delay from submit to final event", value: median(delays), unit: "ms", detail });
}

/** Each has a connection and a job of its own, and all are open before the worker starts. */
async function subscriptions({ deployment, url, key, client, instances, report }: Bench): Promise<void> {
  const ids = await inParallel(SUBSCRIPTIONS, CALLERS, (index) =>
    submitJob(client, instances[index], { fresh: true }),
  );
  const watches = await inParallel(SUBSCRIPTIONS, CALLERS, async (index) => {
    const watch = watchJob(deployment.client(url, key), ids[index]);
    await watch.next();
    return watch;
  });
  const seenAt = watches.map(async (watch) => {
    for await (const job of watch) if (isFinal(job)) return performance.now();
    return NaN;
  });
  await deployment.startWorker();
  const times = (await Promise.all(seenAt)).filter((time) => !Number.isNaN(time));
  const detail = `all within ${Math.round(Math.max(...times) - Math.min(...times))} ms of the first`;
  report({
    name: "open subscriptions that saw their job end",
    value: times.length,
    unit: "",
    atLeast: SUBSCRIPTIONS,
    detail,
  });
}
