import { afterAll, afterEach, beforeAll, expect, test } from "@jest/globals";
import {
  awaitJob,
  cancelJob,
  Deployment,
  ENDLESS,
  endlessCorridor,
  getJob,
  importInstance,
  jobsEndedTwice,
  optimumOf,
  randomCorridor,
  recordEndings,
  sql,
  submitJob,
  until,
  untilReady,
} from "../support/service.js";

const isAttempt = (attempt) => (job) =>
  job.state === "RUNNING" && job.attempts >= attempt && job.bestSoFar !== null;

async function startEndlessJob(client, fresh = false) {
  const id = await submitJob(client, await importInstance(client, endlessCorridor()), { ...ENDLESS, fresh });
  return awaitJob(client, id, isAttempt(1));
}

/** Submits small jobs, and gives the check that each has ended with its optimum. */
async function submitSmallJobs(client) {
  const corridors = Array.from({ length: 5 }, (_, seed) => randomCorridor(seed, 12));
  const ids = await Promise.all(
    corridors.map(async (one) => submitJob(client, await importInstance(client, one), { fresh: true })),
  );
  return async (reader = client) => {
    const optima = await Promise.all(corridors.map(optimumOf));
    expect(await Promise.all(ids.map((id) => awaitJob(reader, id)))).toMatchObject(
      optima.map((cost) => ({ state: "SUCCEEDED", solution: { status: "OPTIMAL", cost } })),
    );
  };
}

async function expectCancelKeeps(client, { id, bestSoFar }) {
  const { state, solution } = await cancelJob(client, id);
  expect(state).toBe("CANCELLED");
  expect(solution.cost).toBeLessThanOrEqual(bestSoFar.cost);
}

/**
 * These wait for many leases to end, so each backend has a test file of its own, and the two run side by side.
 * Starting an API takes seconds, so a test takes over the one that the test before has left running, if it fits.
 */
export function faults(backend) {
  let deployment, databaseUrl, api;
  const workers = [];

  async function stopApi() {
    await api?.process.stop();
  }

  async function runningApi(workerCount) {
    if (api?.process.isRunning && api.workerCount === workerCount) return api;
    await stopApi();
    api = { ...(await deployment.startApi(workerCount)), workerCount };
    if (!databaseUrl) await recordEndings((databaseUrl = await deployment.startPostgres()));
    return api;
  }

  async function startWorker(env?) {
    workers.push(await deployment.startWorker(env));
    return workers.at(-1);
  }

  /** From now on, no process of Uncross starts it again. */
  async function takePostgresOutside() {
    if (deployment.env.DATABASE_URL) return;
    await stopApi();
    deployment.env.DATABASE_URL = await deployment.startPostgres();
  }

  beforeAll(async () => {
    // The small jobs are to wait behind the endless one, and so to meet the fault.
    const env = { UNCROSS_LEASE_SECONDS: "3", UNCROSS_SHORT_JOB_SECONDS: "0" };
    deployment = await Deployment.create({ backend, env });
  });
  afterEach(async () => {
    await Promise.all(workers.splice(0).map((worker) => worker.stop("SIGKILL")));
    const url = await deployment.startPostgres();
    // Only a test that has failed leaves any, and they would hold up the next.
    await sql(url, "DELETE FROM jobs WHERE finished_at IS NULL");
    expect(await jobsEndedTwice(url)).toEqual([]);
  });
  afterAll(() => deployment?.close());

  test("a worker that freezes and wakes up cannot end the job that another has ended", async () => {
    const { client } = await runningApi(0);
    const frozen = await startWorker();
    const job = await startEndlessJob(client);
    frozen.signal("SIGSTOP");
    const other = await startWorker();
    const cancelled = await cancelJob(client, (await awaitJob(client, job.id, isAttempt(2))).id);

    await other.stop();
    frozen.signal("SIGCONT");
    await (
      await submitSmallJobs(client)
    )();
    expect(await getJob(client, job.id)).toEqual(cancelled);
  });

  test("a worker that only stalls, however often, keeps its job", async () => {
    const { client } = await runningApi(0);
    const worker = await startWorker();
    const job = await startEndlessJob(client);
    for (let stall = 0; stall < 3; stall++) {
      worker.signal("SIGSTOP");
      await awaitJob(client, job.id, ({ state }) => state === "QUEUED");
      worker.signal("SIGCONT");
      await awaitJob(client, job.id, isAttempt(1));
    }
    await expectCancelKeeps(client, job);
  });

  test("SIGTERM: a worker saves its layout and hands the job back at once", async () => {
    const { client } = await runningApi(0);
    // No lease ends here, so only the hand-back can free the job.
    const worker = await startWorker({ UNCROSS_LEASE_SECONDS: "3600" });
    const job = await startEndlessJob(client);

    expect(await worker.stop("SIGTERM")).toBe(0);
    const waiting = await getJob(client, job.id);
    expect(waiting).toMatchObject({ state: "QUEUED", bestSoFar: { cost: waiting.progress.bestCost } });
    await startWorker();
    await expectCancelKeeps(client, await awaitJob(client, job.id, isAttempt(2)));
  });

  test("a measured run that is interrupted starts anew", async () => {
    const { client } = await runningApi(0);
    const worker = await startWorker();
    const { id } = await startEndlessJob(client, true);
    await worker.stop("SIGTERM");
    // A layout and a bound that no solve could come to, so that any use of them shows.
    await sql(databaseUrl, "UPDATE solutions SET cost = 1, lower_bound = 1 WHERE job_id = $1", [id]);
    await sql(databaseUrl, "UPDATE jobs SET best_cost = 1, time_limit_seconds = 1e-9 WHERE id = $1", [id]);
    await startWorker();
    const { solution, progress, attempts } = await awaitJob(client, id);

    const instance = await importInstance(client, endlessCorridor());
    const undisturbed = await awaitJob(
      client,
      await submitJob(client, instance, { ...ENDLESS, timeLimitSeconds: 1e-9 }),
    );
    expect([solution, progress, attempts]).toEqual([undisturbed.solution, undisturbed.progress, 2]);
  });

  test("kill -9 of the only worker: its job waits again", async () => {
    const { client } = await runningApi(0);
    const worker = await startWorker();
    const job = await startEndlessJob(client);
    await worker.stop("SIGKILL");
    await awaitJob(client, job.id, ({ state }) => state === "QUEUED");
    await expectCancelKeeps(client, job);
  });

  test("kill -9 of the API: jobs go on, and a subscriber who reconnects sees them end", async () => {
    const first = await runningApi(0);
    await startWorker();
    const job = await startEndlessJob(first.client);
    const expectSmallJobs = await submitSmallJobs(first.client);
    await first.process.stop("SIGKILL");

    const { client } = await runningApi(0);
    await expectCancelKeeps(client, job);
    await expectSmallJobs(client);
  });

  if (backend === "postgres") {
    test("kill -9 of the embedded Postgres: serve starts it again", async () => {
      const { url, client, process: serve } = await runningApi(1);
      const job = await startEndlessJob(client);
      const expectSmallJobs = await submitSmallJobs(client);
      const killed = deployment.postgresPid();
      process.kill(killed, "SIGKILL");

      // Until the new server has written the lock file, that holds the id of serve, or is gone.
      await until(() => ![killed, serve.pid, NaN].includes(deployment.postgresPid()));
      await untilReady(url);
      await expectCancelKeeps(client, job);
      await expectSmallJobs();
    });
  } else {
    test("processes that start while Redis is down take jobs, and run them once it is up", async () => {
      await stopApi();
      await deployment.killRedis();
      const { url, client } = await runningApi(1);
      await untilReady(url, 503);
      const expectSmallJobs = await submitSmallJobs(client);
      await deployment.startRedis();
      await expectSmallJobs();
    });

    test("a job that runs while Redis is emptied stays with its worker", async () => {
      const { url, client } = await runningApi(0);
      await startWorker();
      const job = await startEndlessJob(client);
      await startWorker();
      const logged = deployment.log.match(/Replacing tickets/g)?.length ?? 0;
      await deployment.killRedis();
      await deployment.startRedis();
      await untilReady(url);
      await until(() => deployment.log.match(/Replacing tickets/g)?.length > logged);
      await (
        await submitSmallJobs(client)
      )();
      expect(await cancelJob(client, job.id)).toMatchObject({ state: "CANCELLED", attempts: 1 });
    });

    test("Redis restarted empty: jobs from before and during the outage all end", async () => {
      const { url, client } = await runningApi(1);
      const job = await startEndlessJob(client);
      const expectEarlierJobs = await submitSmallJobs(client);

      await deployment.killRedis();
      await untilReady(url, 503);
      expect(await (await fetch(`${url}/readyz`)).json()).toEqual({
        ready: false,
        database: "up",
        queue: "down",
      });
      const expectLaterJobs = await submitSmallJobs(client);
      await expectCancelKeeps(client, job);
      await deployment.startRedis();
      await untilReady(url);
      await expectEarlierJobs();
      await expectLaterJobs();
    });
  }

  test("kill -9 of a worker in mid-solve: the job goes on from its layout, and fails at the third death", async () => {
    const { client, process: serve } = await runningApi(1);
    const job = await startEndlessJob(client);
    let running = job;
    for (const attempt of [1, 2, 3]) {
      if (attempt > 1) running = await awaitJob(client, job.id, isAttempt(running.attempts + 1));
      expect(running.bestSoFar.cost).toBeLessThanOrEqual(job.bestSoFar.cost);
      serve.signalWorkers("SIGKILL");
    }

    const failed = await awaitJob(client, job.id);
    expect(failed).toMatchObject({ state: "FAILED", attempts: 3, error: { code: "WORKER_LOST" } });
    expect(failed.solution.cost).toBeLessThanOrEqual(job.bestSoFar.cost);
    await (
      await submitSmallJobs(client)
    )();
  });

  test("kill -9 of the whole of serve: the next start takes up every job", async () => {
    const first = await runningApi(1);
    const job = await startEndlessJob(first.client);
    const expectSmallJobs = await submitSmallJobs(first.client);
    await first.process.stop("SIGKILL", { group: true });

    const { client } = await runningApi(1);
    await awaitJob(client, job.id, isAttempt(job.attempts + 1));
    await expectCancelKeeps(client, job);
    await expectSmallJobs(client);
  });

  test("Postgres down and up: calls fail with a code, then solves and subscriptions go on", async () => {
    await takePostgresOutside();
    const { url, client } = await runningApi(1);
    const job = await startEndlessJob(client);
    const expectSmallJobs = await submitSmallJobs(client);
    const events = client.subscribe("subscription($id: ID!) { jobUpdated(id: $id) { state } }", {
      id: job.id,
    });
    await events.next();

    await deployment.stopPostgres();
    await untilReady(url, 503);
    expect((await fetch(`${url}/healthz`)).status).toBe(200);
    await expect(getJob(client, job.id)).rejects.toThrow("UNAVAILABLE");
    await expect(cancelJob(client, job.id)).rejects.toThrow("UNAVAILABLE");
    await deployment.startPostgres();
    await untilReady(url);

    await expectCancelKeeps(client, job);
    let last;
    for await (const event of events) last = event.jobUpdated.state;
    expect(last).toBe("CANCELLED");
    await expectSmallJobs();
    await (
      await submitSmallJobs(client)
    )();
  });

  test("processes that start while Postgres is down wait for it", async () => {
    await stopApi();
    await takePostgresOutside();
    await deployment.stopPostgres();
    const worker = deployment.start(["worker"]);
    workers.push(worker);
    const starting = runningApi(0);
    await worker.printed(/Cannot open the database; will keep trying/);
    await deployment.startPostgres();
    await (
      await submitSmallJobs((await starting).client)
    )();
  });
}
