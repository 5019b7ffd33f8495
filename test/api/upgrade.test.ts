// The promises to users of release 0.1.0. The rows and answers here are that release's own: see record.js.
import { readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { buildSchema, findBreakingChanges, findDangerousChanges } from "graphql";
import { expectUnchanged, restoreRelease, withSharedResults } from "../support/releasedDatabase.js";
import { awaitJob } from "../support/service.js";
import { mutate, mutation, post, read, refusal } from "./support.js";

const recorded = JSON.parse(readFileSync("test/api/release-0.1.0/recorded.json.txt", "utf8"));
const { rows, requests } = recorded;
let deployment, url, client;

beforeAll(async () => {
  deployment = await restoreRelease(rows);
  ({ url } = await deployment.startApi(0));
  client = deployment.client(url, recorded.key);
});
afterAll(() => deployment?.close());

test("the schema has no change that breaks a client of the release, and no default has changed", () => {
  // These types were only ever results, and their successors are written alike in JSON.
  const released = readFileSync("test/api/release-0.1.0/schema.graphql", "utf8")
    .replaceAll(": Long", ": Float")
    .replaceAll(": DateTime", ": String");
  const [then, now] = [released, readFileSync("schema.graphql", "utf8")].map((text) => buildSchema(text));
  expect(findBreakingChanges(then, now).map(({ description }) => description)).toEqual([
    "Long was removed.",
    "DateTime was removed.",
    "JobError.code changed type from String! to ErrorCode!.",
    // Null only for an outside solver, which the release could not record.
    "ComparisonRun.algorithm changed type from Algorithm! to Algorithm.",
  ]);
  expect(findDangerousChanges(then, now).filter(({ type }) => type === "ARG_DEFAULT_VALUE_CHANGE")).toEqual(
    [],
  );
});

test("the released migrations are unchanged, and so are the hashes of released instances", () => {
  expect(rows._prisma_migrations).toHaveLength(2);
  expectUnchanged(rows);
});

test("all that the release stored reads back as the release read it", async () => {
  const { libraries } = await client.request("{ libraries { nodes { id name } } }");
  const added = libraries.nodes.find(({ name }) => name === "Benchmarks");
  await client.request(`mutation { deleteLibrary(id: "${added.id}", deleteInstances: true) }`);

  expect(new Set(recorded.answer.jobs.nodes.map(({ state }) => state)).size).toBe(4);
  expect(await client.request(recorded.query)).toEqual(withSharedResults(recorded));
  expect(
    (await post(url, "{ service { version } }", { authorization: `Bearer ${recorded.revokedKey}` })).status,
  ).toBe(401);
});

test("the new fields and routes answer for old rows", async () => {
  const { id, input } = requests.options;
  expect(await read(client, "job", id, "threads memoryLimitMiB warnings keepJobId")).toEqual({
    threads: 1,
    memoryLimitMiB: 512,
    warnings: [],
    keepJobId: null,
  });
  const lineage =
    "parent { id } original { id } edits editWarnings file { id } readOptions { date } stations { id }";
  expect(await read(client, "instance", input.instanceId, lineage)).toEqual({
    ...{
      parent: null,
      original: { id: input.instanceId },
      edits: null,
      editWarnings: [],
      file: null,
      readOptions: null,
    },
    stations: [..."wcns"].map((name) => ({ id: name })),
  });
  const runs = `comparison(batchIds: ["${requests.batch.id}"]) { nodes { runs { timeLimitSeconds threads productVersion } } }`;
  const { comparison } = await read(client, "library", requests.batch.input.libraryId, runs);
  expect(comparison.nodes.flatMap((row) => row.runs)).toEqual(
    Array(4).fill({ timeLimitSeconds: 7, threads: 3, productVersion: "0.1.0" }),
  );
});

// The release ran with three threads as its default, and this service has one.
test.each(Object.keys(requests))("the key %j gives what it gave, and to no other request", async (key) => {
  const { name, input, id } = requests[key];
  expect(await mutate(client, name, input)).toEqual({ id });
  const isBatch = name === "solveLibrary";
  const changes = [
    isBatch
      ? { libraryId: rows.libraries.find((row) => row.name === "Imported").id }
      : { instanceId: rows.instances[0].id },
    isBatch ? { algorithms: ["EXACT", "FPT"] } : { algorithm: "EXACT" },
    { model: "FREE" },
    { model: "WEIGHTED", weights: { stationSwap: 1 } },
    { timeLimitSeconds: 8 },
    { memoryLimitMiB: 100 },
    { fresh: !isBatch },
  ];
  for (const change of changes) {
    const answer = await client.send(mutation(name), { input: { ...input, ...change } });
    expect([change, ...refusal(answer)]).toEqual([change, "IDEMPOTENCY_CONFLICT"]);
  }
});

test("a library file of version 1 imports", async () => {
  expect(JSON.parse(recorded.libraryFile).version).toBe(1);
  const fields = "instanceCount solvedCount instances { nodes { contentHash bestResults { model cost } } }";
  const original = await read(client, "library", requests.batch.input.libraryId, fields);
  expect(
    await mutate(client, "importLibrary", { content: recorded.libraryFile, name: "Again" }, fields),
  ).toEqual(original);
});

test("a job that waited during the upgrade is solved", async () => {
  await deployment.startWorker();
  expect(await awaitJob(client, recorded.waitingJob)).toMatchObject({
    solution: { status: "OPTIMAL", cost: 0 },
  });
});

test("old solutions are drawn", async () => {
  for (const job of recorded.answer.jobs.nodes.filter(({ solution }) => solution)) {
    const picture = await fetch(`${url}/jobs/${job.id}/result.svg`, {
      headers: { authorization: `Bearer ${recorded.key}` },
    });
    expect(await picture.text()).toContain("data-line=");
  }
});
