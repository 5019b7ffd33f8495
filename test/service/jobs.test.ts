import { afterAll, beforeAll, describe, expect, test } from "@jest/globals";
import { corridorFromJson } from "../../src/core/json/corridorJson.js";
import { countLayout } from "../../src/core/model/countLayout.js";
import {
  awaitJob,
  cancelJob,
  describeBackends,
  ENDLESS,
  endlessCorridor,
  getJob,
  importInstance,
  optimumOf,
  randomCorridor,
  sql,
  startService,
  submitJob,
  until,
  watchJob,
} from "../support/service.js";

const QUOTA = 40;
const SUBMIT =
  "mutation($input: SubmitJobInput!) { submitJob(input: $input) { id state answeredFromStore } }";

describeBackends("a job's life", (backend) => {
  let service, client, endless;

  beforeAll(async () => {
    service = await startService({
      backend,
      env: { UNCROSS_MAX_QUEUED_JOBS: String(QUOTA), UNCROSS_SHORT_JOB_SECONDS: "0" },
    });
    client = service.client;
    endless = await importInstance(client, endlessCorridor());
  });
  afterAll(() => service?.stop());

  /** Keeps the only worker busy until the job is cancelled. */
  async function occupyWorker(instance = endless) {
    const id = await submitJob(client, instance, ENDLESS);
    return awaitJob(client, id, (job) => job.bestSoFar !== null);
  }

  test("jobs submitted together each end with their own optimum, also for a late subscriber", async () => {
    const corridors = Array.from({ length: 30 }, (_, seed) => randomCorridor(seed, 10));
    const ids = await Promise.all(
      corridors.map(async (one) => submitJob(client, await importInstance(client, one))),
    );
    const jobs = await Promise.all(ids.map((id) => awaitJob(client, id)));

    const optima = await Promise.all(corridors.map(optimumOf));
    expect(new Set(optima).size).toBeGreaterThan(1);
    expect(jobs).toMatchObject(
      optima.map((cost) => ({
        state: "SUCCEEDED",
        progress: { fraction: 1, bestCost: cost, lowerBound: cost },
        solution: { status: "OPTIMAL", cost },
      })),
    );
    const late = [];
    for await (const event of watchJob(client, ids[0])) late.push(event);
    expect(late).toEqual([jobs[0]]);
  });

  test("a subscriber sees a job wait, run and end, and its cost never rise", async () => {
    const blocker = await occupyWorker();
    const id = await submitJob(client, endless, ENDLESS);
    const events = [];
    const fractions = new Set();
    for await (const event of watchJob(client, id)) {
      if (events.push(event) === 1) await cancelJob(client, blocker.id);
      if (event.state !== "RUNNING" || event.progress.bestCost === null) continue;
      if (fractions.add(event.progress.fraction).size === 3) await cancelJob(client, id);
    }

    expect([...new Set(events.map((event) => event.state))]).toEqual(["QUEUED", "RUNNING", "CANCELLED"]);
    const costs = events.flatMap((event) => event.progress.bestCost ?? []);
    expect(costs).toEqual(costs.toSorted((a, b) => b - a));
    expect(events.at(-1).solution).toMatchObject({ status: "FEASIBLE", cost: costs.at(-1) });
  });

  test("at its time limit a job succeeds, with a layout that costs what it says", async () => {
    const id = await submitJob(client, endless, { ...ENDLESS, timeLimitSeconds: 0.5 });
    expect(await awaitJob(client, id)).toMatchObject({ state: "SUCCEEDED" });
    const fields = "status stoppedBy cost tracks { from to atFrom atTo }";
    const { solution } = (await client.request(`{ job(id: "${id}") { solution { ${fields} } } }`)).job;
    const { cost } = countLayout(corridorFromJson(endlessCorridor()), solution.tracks);
    expect(solution).toMatchObject({ status: "FEASIBLE", stoppedBy: "TIME_LIMIT", cost });
  });

  test("a cancelled job keeps its best layout, and one that never ran has none", async () => {
    const running = await occupyWorker();
    const waiting = await submitJob(client, endless);

    expect(await cancelJob(client, waiting)).toMatchObject({
      state: "CANCELLED",
      solution: null,
      attempts: 0,
    });
    const cancelled = await cancelJob(client, running.id);
    expect(cancelled.state).toBe("CANCELLED");
    expect(cancelled.solution.cost).toBeLessThanOrEqual(running.bestSoFar.cost);
    expect(await cancelJob(client, running.id)).toEqual(cancelled);
  });

  test("one idempotency key gives one job, however many calls race", async () => {
    const instance = await importInstance(client, randomCorridor(100, 8));
    const submit = () => submitJob(client, instance, { idempotencyKey: 'once "\\ \u{1F687}' });
    const ids = await Promise.all(Array.from({ length: 20 }, submit));
    await awaitJob(client, ids[0]);

    expect(new Set([...ids, await submit()]).size).toBe(1);
    expect(await cancelJob(client, ids[0])).toMatchObject({ state: "SUCCEEDED" });
  });

  test("of different requests that race with one key, one wins and the others are refused", async () => {
    const instanceId = await importInstance(client, randomCorridor(106, 8));
    const answers = await Promise.all(
      Array.from({ length: 12 }, (_, at) =>
        client.send(SUBMIT, { input: { instanceId, timeLimitSeconds: at + 1, idempotencyKey: "raced" } }),
      ),
    );
    const codes = answers.map(({ errors }) => errors?.[0].extensions.code ?? "stored");
    expect(codes.sort()).toEqual([...Array(11).fill("IDEMPOTENCY_CONFLICT"), "stored"]);
  });

  test("deleting a running job ends its subscription and frees the worker, and its layout stays the best known", async () => {
    const instance = await importInstance(client, endlessCorridor(7));
    const { id, bestSoFar } = await occupyWorker(instance);
    const deletion = `mutation { deleteJob(id: "${id}") }`;
    const states = [];
    for await (const { state } of watchJob(client, id)) {
      if (states.push(state) === 1) expect(await client.request(deletion)).toEqual({ deleteJob: true });
    }
    expect([states.at(-1), await getJob(client, id), await client.request(deletion)]).toEqual([
      "CANCELLED",
      null,
      { deleteJob: false },
    ]);
    const { best } = (
      await client.request(`{ instance(id: "${instance}") { best { cost origin jobId job { id } } } }`)
    ).instance;
    expect(best).toMatchObject({ origin: "JOB", jobId: id, job: null });
    expect(best.cost).toBeLessThanOrEqual(bestSoFar.cost);
    const next = await submitJob(client, await importInstance(client, randomCorridor(107, 8)));
    expect(await awaitJob(client, next)).toMatchObject({ state: "SUCCEEDED" });
  });

  test("a proven problem is answered from the store without a worker, unless the job is fresh", async () => {
    const corridor = randomCorridor(101, 12);
    const first = await awaitJob(client, await submitJob(client, await importInstance(client, corridor)));
    const twin = await importInstance(client, corridor, { name: "twin" });
    const blocker = await occupyWorker();

    const { submitJob: answer } = await client.request(SUBMIT, { input: { instanceId: twin } });
    expect(answer).toMatchObject({ state: "SUCCEEDED", answeredFromStore: true });
    expect((await getJob(client, answer.id)).solution).toEqual(first.solution);
    const fresh = await submitJob(client, twin, { fresh: true });
    expect(await getJob(client, fresh)).toMatchObject({ state: "QUEUED" });
    await cancelJob(client, blocker.id);
    expect(await awaitJob(client, fresh)).toMatchObject({
      answeredFromStore: false,
      solution: first.solution,
    });
  });

  test("an open problem starts from its best known layout", async () => {
    const instance = await importInstance(client, endlessCorridor(2));
    const costOf = async (options) =>
      (await awaitJob(client, await submitJob(client, instance, options))).solution.cost;
    const best = await costOf({ algorithm: "HEURISTIC" });

    // On any machine, this limit is over before the search begins.
    expect(await costOf({ timeLimitSeconds: 1e-9, fresh: true })).toBeGreaterThan(best);
    expect(await costOf({ timeLimitSeconds: 1e-9 })).toBeLessThanOrEqual(best);
  });

  test("a solver's refusal fails the job with its reason", async () => {
    const job = await awaitJob(client, await submitJob(client, endless, { algorithm: "FPT", fresh: true }));
    expect(job).toMatchObject({ state: "FAILED", error: { code: "TOO_LARGE_FOR_ALGORITHM" } });
  });

  test("deleting an instance ends its job's subscription as cancelled, and frees the worker", async () => {
    const instance = await importInstance(client, endlessCorridor(3));
    const { id } = await occupyWorker(instance);
    const events = [];
    for await (const event of watchJob(client, id)) {
      if (events.push(event) === 1)
        await client.request("mutation($id: ID!) { deleteInstance(id: $id) }", { id: instance });
    }
    expect(events.filter(({ state }) => state !== "RUNNING")).toEqual([events.at(-1)]);
    expect(events.at(-1)).toMatchObject({ state: "CANCELLED", solution: null });

    const next = await submitJob(client, await importInstance(client, randomCorridor(102, 8)));
    expect(await awaitJob(client, next)).toMatchObject({ state: "SUCCEEDED" });
  });

  test("a full queue refuses what does not fit, and no more", async () => {
    const blocker = await occupyWorker();
    const input = { instanceId: await importInstance(client, randomCorridor(103, 8)) };
    const answers = await Promise.all(
      Array.from({ length: QUOTA + 5 }, () => client.send(SUBMIT, { input })),
    );

    const refusals = answers.flatMap((answer) => answer.errors?.[0].extensions.code ?? []);
    expect(refusals).toEqual(Array(5).fill("QUEUE_FULL"));
    const accepted = answers.flatMap((answer) => answer.data?.submitJob.id ?? []);
    await cancelJob(client, accepted.splice(QUOTA / 2, 1)[0]);
    accepted.push(await submitJob(client, input.instanceId));
    await cancelJob(client, blocker.id);
    for (const id of accepted)
      expect(await awaitJob(client, id)).toMatchObject({ state: "SUCCEEDED", error: null });
  });

  test("a batch is stored whole or not at all, once for each key, and is cancelled as one", async () => {
    const { createLibrary: library } = await client.request(
      'mutation { createLibrary(input: { name: "hard" }) { id } }',
    );
    for (const seed of [4, 5, 6])
      await importInstance(client, endlessCorridor(seed), { libraryId: library.id });
    const solveLibrary = async () => {
      const mutation = "mutation($input: SolveLibraryInput!) { solveLibrary(input: $input) { id } }";
      const input = {
        libraryId: library.id,
        algorithms: ["EXACT"],
        timeLimitSeconds: 600,
        idempotencyKey: "all",
      };
      return (await client.request(mutation, { input })).solveLibrary;
    };
    const blocker = await occupyWorker();
    const small = await importInstance(client, randomCorridor(105, 8));
    const fillers = await Promise.all(Array.from({ length: QUOTA - 2 }, () => submitJob(client, small)));
    await expect(solveLibrary()).rejects.toThrow("QUEUE_FULL");
    await cancelJob(client, fillers[0]);
    const batch = await solveLibrary();
    expect(await solveLibrary()).toEqual(batch);

    await cancelJob(client, blocker.id);
    let last;
    const updates = "subscription($id: ID!) { batchUpdated(id: $id) { finished running cancelled total } }";
    for await ({ batchUpdated: last } of client.subscribe(updates, batch)) {
      if (last.running === 1)
        await client.request("mutation($id: ID!) { cancelBatch(id: $id) { id } }", batch);
    }
    expect(last).toEqual({ finished: true, running: 0, cancelled: 3, total: 3 });
  });

  test("jobs run by priority and then as they came, and each knows its place", async () => {
    const blocker = await occupyWorker();
    const ids = [];
    for (const priority of [0, -1, 0, 10, 5, 10])
      ids.push(await submitJob(client, endless, { ...ENDLESS, priority }));
    const placeOf = async (id) =>
      (await client.request(`{ job(id: "${id}") { queuePosition } }`)).job.queuePosition;
    expect(await Promise.all([blocker.id, ...ids].map(placeOf))).toEqual([null, 4, 6, 5, 1, 3, 2]);
    const urgent =
      "mutation($id: ID!) { submitJob(input: { instanceId: $id, priority: 11 }) { id priority queuePosition } }";
    const { submitJob: first } = await client.request(urgent, { id: endless });
    expect(first).toMatchObject({ priority: 11, queuePosition: 1 });

    const order = [];
    let running = blocker.id;
    while (order.length < 7) {
      await cancelJob(client, running);
      const list = "{ jobs(filter: { states: [RUNNING] }) { nodes { id } } }";
      running = await until(async () => (await client.request(list)).jobs.nodes[0]?.id);
      order.push(ids.indexOf(running));
    }
    await cancelJob(client, running);
    expect(order).toEqual([-1, 3, 5, 4, 0, 2, 1]);
  });

  // Last, since from the first key on every call needs one.
  test("one workspace's long queue does not hold up another's job, whatever its priority", async () => {
    const clientOf = async (workspace) =>
      service.deployment.client(
        service.url,
        (await service.deployment.run(["keys", "create", workspace])).stdout.trim(),
      );
    client = await clientOf("default");
    const newcomer = await clientOf("newcomer");
    const blocker = await occupyWorker();
    const queue = [];
    while (queue.length < 10) queue.push(await submitJob(client, endless, ENDLESS));
    const id = await submitJob(newcomer, await importInstance(newcomer, randomCorridor(104, 8)));
    const urgent = [];
    while (urgent.length < 3) urgent.push(await submitJob(client, endless, { ...ENDLESS, priority: 1000 }));

    await cancelJob(client, blocker.id);
    await cancelJob(client, urgent[0]);
    expect(await awaitJob(newcomer, id)).toMatchObject({ state: "SUCCEEDED" });
    for (const id of [urgent[2], queue[0]])
      expect(await getJob(client, id)).toMatchObject({ state: "QUEUED" });
  });
});

describe("one worker with the default settings, and jobs kept for a day", () => {
  let service, client, endless, blocker;

  beforeAll(async () => {
    service = await startService({ env: { UNCROSS_KEEP_JOBS_DAYS: "1" } });
    client = service.client;
    endless = await importInstance(client, endlessCorridor());
    blocker = await awaitJob(
      client,
      await submitJob(client, endless, ENDLESS),
      (job) => job.state === "RUNNING",
    );
  });
  afterAll(() => service?.stop());

  test("short jobs pass long ones, which lose nothing by it", async () => {
    const waiting = await submitJob(client, endless, ENDLESS);
    const corridor = randomCorridor(1, 10);
    const quick = await submitJob(client, await importInstance(client, corridor));
    expect((await awaitJob(client, quick)).solution).toMatchObject({
      status: "OPTIMAL",
      cost: await optimumOf(corridor),
    });
    const limited = await submitJob(client, endless, { ...ENDLESS, timeLimitSeconds: 0.5 });
    const seen = awaitJob(client, limited);
    expect(await getJob(client, waiting)).toMatchObject({ state: "QUEUED", attempts: 0 });
    await cancelJob(client, waiting);
    expect(await seen).toMatchObject({ state: "SUCCEEDED", solution: { status: "FEASIBLE" } });
    expect(await getJob(client, blocker.id)).toMatchObject({ state: "RUNNING", attempts: 1 });
  });

  test("a job that needs a second passes too, and a quicker one passes that in turn", async () => {
    const url = await service.deployment.startPostgres();
    const waiting = await submitJob(client, endless, ENDLESS);
    await until(
      async () => (await sql(url, "SELECT FROM jobs WHERE id = $1 AND short_tries = 2", [waiting])).length,
    );
    const limited = await submitJob(client, endless, { ...ENDLESS, timeLimitSeconds: 1 });
    await awaitJob(client, await submitJob(client, await importInstance(client, randomCorridor(3, 10))));
    expect(await getJob(client, waiting)).toMatchObject({ state: "QUEUED", attempts: 0 });
    await cancelJob(client, waiting);
    expect(await awaitJob(client, limited)).toMatchObject({ state: "SUCCEEDED", attempts: 1 });
  });

  test("finished jobs go after their time, while open jobs and best results stay", async () => {
    const instance = await importInstance(client, randomCorridor(2, 10));
    const { id, solution } = await awaitJob(client, await submitJob(client, instance));
    const young = await awaitJob(client, await submitJob(client, instance));
    const url = await service.deployment.startPostgres();
    const age =
      "UPDATE jobs SET created_at = now() - interval '2 days', finished_at = finished_at - $2::interval WHERE id = $1";
    for (const [job, hours] of [
      [id, 25],
      [young.id, 23],
      [blocker.id, 0],
    ])
      await sql(url, age, [job, `${hours} hours`]);
    // Each API process looks for old jobs when it starts.
    await service.deployment.startApi();
    await until(async () => (await getJob(client, id)) === null, "the job to be deleted");
    expect(await getJob(client, young.id)).toMatchObject({ state: "SUCCEEDED" });
    const { best } = (
      await client.request(`{ instance(id: "${instance}") { best { cost solved origin jobId } } }`)
    ).instance;
    expect(best).toEqual({ cost: solution.cost, solved: true, origin: "JOB", jobId: id });
    expect(await getJob(client, blocker.id)).toMatchObject({ state: "RUNNING" });
  });

  test("no job is solved beside a batch's job", async () => {
    const { createLibrary: library } = await client.request(
      'mutation { createLibrary(input: { name: "measured" }) { id } }',
    );
    await importInstance(client, endlessCorridor(2), { libraryId: library.id });
    const small = await importInstance(client, randomCorridor(4, 10));
    await cancelJob(client, blocker.id);
    const { solveLibrary: batch } = await client.request(
      "mutation($id: ID!) { solveLibrary(input: { libraryId: $id, algorithms: [EXACT], timeLimitSeconds: 600 }) { id } }",
      library,
    );
    const list =
      "query($id: ID!) { jobs(filter: { batchId: $id }) { nodes { id state progress { elapsedMs } } } }";
    const measured = async () => (await client.request(list, batch)).jobs.nodes[0];
    const { id, progress } = await until(async () => (await measured()).state === "RUNNING" && measured());
    const single = await submitJob(client, small);
    await until(async () => (await measured()).progress.elapsedMs > progress.elapsedMs + 3000);
    expect(await getJob(client, single)).toMatchObject({ state: "QUEUED" });
    await cancelJob(client, id);
    expect(await awaitJob(client, single)).toMatchObject({ state: "SUCCEEDED" });
  });
});
