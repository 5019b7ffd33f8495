import { afterAll, beforeAll, expect, test } from "@jest/globals";
import {
  awaitJob,
  cancelJob,
  importInstance,
  randomCorridor,
  sql,
  startService,
  submitJob,
  until,
} from "../support/service.js";

let key, service, client, stranger, corridor, network, libraryId;

beforeAll(async () => {
  service = await startService({ workers: 0 });
  const clientOf = async (workspace) =>
    service.deployment.client(
      service.url,
      (await service.deployment.run(["keys", "create", workspace])).stdout.trim(),
    );
  [client, stranger] = [await clientOf("team"), await clientOf("stranger")];
  key = (await service.deployment.run(["keys", "create", "operator"])).stdout.trim();
  libraryId = (await client.request('mutation { createLibrary(input: { name: "mixed" }) { id } }'))
    .createLibrary.id;
  corridor = await importInstance(client, randomCorridor(1, 5), { libraryId });
  const stations = ["West", "Middle", "East", "North"].map((id, at) => ({
    id,
    x: Math.min(at, 2) / 100,
    y: id === "North" ? 0.01 : 0,
  }));
  const lines = [
    { id: "A", stations: ["West", "Middle", "East"] },
    { id: "B", stations: ["West", "Middle", "North"] },
  ];
  const create = "mutation($input: CreateNetworkInput!) { createNetwork(input: $input) { id } }";
  network = (await client.request(create, { input: { stations, lines, libraryId } })).createNetwork.id;
});
afterAll(() => service?.stop());

const list = async (filter) =>
  (
    await client.request("query($filter: JobFilter) { jobs(filter: $filter) { nodes { id } } }", { filter })
  ).jobs.nodes.map(({ id }) => id);

test("a job that cannot run is refused, and a batch leaves it out", async () => {
  const before = await list({});
  const lines = [1, 2].map((id) => ({ id: String(id), from: 1, to: 2 }));
  const edits = JSON.stringify({ orders: [{ between: ["A", "B"], left: "1", right: "2" }] });
  const wishful = await importInstance(client, { stations: ["A", "B"], lines }, { edits });
  for (const [instance, options] of [
    [network, { algorithm: "PERMUTATIONS" }],
    [corridor, { algorithm: "PERMUTATIONS", model: "WEIGHTED" }],
    [wishful, { algorithm: "PERMUTATION_SETS" }],
    [network, { algorithm: "LAGRANGIAN_DECOMPOSITION", model: "FREE" }],
  ])
    await expect(submitJob(client, instance, options)).rejects.toThrow(/solves only/);
  const solve = (input) =>
    client.request(
      "mutation($input: SolveLibraryInput!) { solveLibrary(input: $input) { total warnings } }",
      { input: { libraryId, ...input } },
    );
  await expect(solve({ algorithms: ["PERMUTATIONS"], model: "WEIGHTED" })).rejects.toThrow(/solves only/);
  expect(await list({})).toEqual(before);

  expect((await solve({ algorithms: ["AUTO", "PERMUTATIONS"], tags: ["batch"] })).solveLibrary).toEqual({
    total: 3,
    warnings: [expect.stringMatching(/Left out 1 .*permutations solves only/)],
  });
  expect(await list({ tags: ["batch"] })).toHaveLength(3);
});

test("jobs are found by tag and by time", async () => {
  const tags = ['night "ly"', "a,b"];
  const old = await submitJob(client, corridor, { tags, idempotencyKey: "old" });
  const young = await submitJob(client, corridor, { tags: [tags[0]] });
  await cancelJob(client, old);
  const age =
    "UPDATE jobs SET created_at = '2020-03-01T12:00Z', finished_at = '2020-03-02T00:00Z' WHERE id = $1";
  await sql(await service.deployment.startPostgres(), age, [old]);

  expect(await client.request(`{ job(id: "${old}") { tags } }`)).toEqual({ job: { tags } });
  for (const [filter, ids] of [
    [{}, [young, old]],
    [{ tags }, [old]],
    [{ tags: ["a"] }, []],
    [{ createdSince: "2020-03-01T13:00:00+01:00" }, [young, old]],
    [{ createdSince: "2020-03-01T12:00:00.001Z" }, [young]],
    [{ createdBefore: "2020-03-02" }, [old]],
    [{ finishedSince: "2020-03-02" }, [old]],
    [{ finishedBefore: "2020-03-02" }, []],
  ])
    expect([filter, await list({ tags: [tags[0]], ...filter })]).toEqual([filter, ids]);
  for (const createdSince of ["yesterday", "2020-02-30", "2020-13-01", "2020-03-01T12:00", "1"])
    await expect(list({ createdSince })).rejects.toThrow("expected a time");
  await expect(submitJob(client, corridor, { tags: [" "] })).rejects.toThrow("blank");
  for (const other of [{ tags: ["other"] }, { tags, priority: 1 }])
    await expect(submitJob(client, corridor, { ...other, idempotencyKey: "old" })).rejects.toThrow(
      "IDEMPOTENCY_CONFLICT",
    );
});

test("jobsUpdated tells of all jobs of its own workspace, also of those that end while it cannot listen", async () => {
  const subscriptions = async () =>
    Number(
      /^uncross_subscriptions (\d+)/m.exec(
        await (await fetch(`${service.url}/metrics`, { headers: { authorization: `Bearer ${key}` } })).text(),
      )[1],
    );
  const seen = new Map();
  const events = client.subscribe("subscription { jobsUpdated { id state } }");
  const reading = (async () => {
    for await (const { jobsUpdated } of events) {
      seen.set(jobsUpdated.id, jobsUpdated.state);
      if (jobsUpdated.state === "FAILED") return;
    }
  })();
  await until(subscriptions);

  const foreign = await submitJob(stranger, await importInstance(stranger, randomCorridor(2, 5)));
  const submit = () => submitJob(client, corridor, { fresh: true });
  const ids = await Promise.all(Array.from({ length: 250 }, submit));
  await until(() => ids.every((id) => seen.get(id) === "QUEUED"));
  const worker = await service.deployment.startWorker();
  await until(() => ids.every((id) => seen.get(id) === "SUCCEEDED"));
  await awaitJob(stranger, foreign);
  await worker.stop();

  const last = await submit();
  await until(() => seen.has(last));
  const url = await service.deployment.startPostgres();
  await sql(
    url,
    "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE query LIKE 'LISTEN uncross%'",
  );
  await sql(url, "UPDATE jobs SET state = 'FAILED', finished_at = now() WHERE id = $1", [last]);
  await reading;
  expect([seen.get(last), seen.has(foreign)]).toEqual(["FAILED", false]);
  await until(async () => (await subscriptions()) === 0);
});
