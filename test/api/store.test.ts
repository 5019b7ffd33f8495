import { once } from "node:events";
import { Readable } from "node:stream";
import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { Access } from "../../src/api/access.js";
import { createApi } from "../../src/api/createApi.js";
import { readApiSettings } from "../../src/api/settings.js";
import { keepFile } from "../../src/catalog/files.js";
import { deleteUnusedFiles } from "../../src/catalog/housekeeping.js";
import { readLimits } from "../../src/catalog/limits.js";
import { toStored } from "../../src/catalog/storedInstance.js";
import { corridorFromJson } from "../../src/core/json/corridorJson.js";
import { seededRandom } from "../../src/core/solvers/random.js";
import { findBestResults, listBestResultsWithLayouts, recordResults } from "../../src/store/bestResults.js";
import { bulkTransaction, isMissingParent } from "../../src/store/client.js";
import { insertInstances } from "../../src/store/instances.js";
import { createLibrary } from "../../src/store/libraries.js";
import { standingClaim } from "../../src/store/results.js";
import { randomCorridor, startDatabase, until } from "../support/service.js";
import { post } from "./support.js";
import pino from "pino";

const limits = readLimits({});
let db, stop;
beforeAll(async () => void ({ db, stop } = await startDatabase()));
afterAll(() => stop?.());

async function newLibrary(name, seeds) {
  const instances = seeds.map((seed) => toStored(corridorFromJson(randomCorridor(seed, 5)), limits));
  const library = await createLibrary(db, "default", { name, description: "", instances });
  return db.instance.findMany({ where: { libraryId: library.id } });
}

const result = ({ id }, cost, lowerBound) => ({
  instanceId: id,
  model: "PERIPHERY",
  cost,
  lowerBound,
  json: `{"cost":${cost}}`,
});

test("of results that come in at once, the least cost and the greatest bound stay", async () => {
  const instances = [...(await newLibrary("One", [1, 2, 3])), ...(await newLibrary("Two", [4, 5, 6]))];
  const random = seededRandom(1);
  const upTo = (count) => Math.floor(random() * count);
  const calls = Array.from({ length: 100 }, () =>
    Array.from({ length: 4 }, () => result(instances[upTo(6)], 40 + upTo(40), upTo(41))),
  );
  await Promise.all(calls.map((results) => recordResults(db, results)));

  let solved = 0;
  for (const { id } of instances) {
    const sent = calls.flat().filter(({ instanceId }) => instanceId === id);
    const cost = Math.min(...sent.map((each) => each.cost));
    const lowerBound = Math.max(...sent.map((each) => each.lowerBound));
    expect(await listBestResultsWithLayouts(db, [id])).toMatchObject([
      { cost, lowerBound, solution: `{"cost":${cost}}` },
    ]);
    expect((await db.instance.findUnique({ where: { id } })).solved).toBe(cost === lowerBound);
    solved += Number(cost === lowerBound);
  }
  expect(solved).toBeGreaterThan(0);
  expect((await db.library.aggregate({ _sum: { solvedCount: true } }))._sum.solvedCount).toBe(solved);
});

test("a transaction that loses a deadlock is tried again", async () => {
  const lock = (tx, key) => tx.$executeRaw`SELECT pg_advisory_xact_lock(${key}::int, 0)`;
  let rival;
  let attempts = 0;
  await bulkTransaction(db, async (tx) => {
    attempts++;
    await lock(tx, 1001);
    // The rival waits first and never looks for a deadlock, so this transaction is the one to lose.
    rival ??= db.$transaction(async (other) => {
      await other.$executeRaw`SET LOCAL deadlock_timeout = '1h'`;
      for (const key of [1002, 1001]) await lock(other, key);
    });
    if (attempts === 1)
      await until(async () => (await db.$queryRaw`SELECT 1 FROM pg_locks WHERE NOT granted`).length > 0);
    await lock(tx, 1002);
  });
  await rival;
  expect(attempts).toBe(2);
});

test("instances keep the order in which they came, and a library that is gone takes none", async () => {
  const instance = toStored(corridorFromJson(randomCorridor(1, 2)), limits);
  const ids = await insertInstances(db, { workspace: "other", libraryId: null }, Array(1200).fill(instance));
  expect([...new Set(ids)].sort()).toEqual(ids);
  expect(await db.instance.count({ where: { workspace: "other" } })).toBe(1200);
  const error = await insertInstances(db, { workspace: "other", libraryId: ids[0] }, [instance]).catch(
    (caught) => caught,
  );
  expect(isMissingParent(error)).toBe(true);
});

test("on a tie a job replaces its own solution, and no other job's", async () => {
  const [instance] = await newLibrary("Ties", [10]);
  const [finder, other] = [crypto.randomUUID(), crypto.randomUUID()];
  const record = async (jobId, json, lowerBound) => {
    await recordResults(db, [{ ...result(instance, 5, lowerBound), jobId, json }]);
    return (await listBestResultsWithLayouts(db, [instance.id]))[0];
  };
  await record(finder, "interim", 1);
  expect(await record(finder, "final", 1)).toMatchObject({ solution: "final" });
  expect(await record(other, "late", 5)).toMatchObject({ solution: "final", jobId: finder, lowerBound: 5 });
});

test("a claim is no bound, and falls to a proof or to a cheaper layout", async () => {
  const [instance] = await newLibrary("Claims", [7]);
  const claim = async () => standingClaim((await listBestResultsWithLayouts(db, [instance.id]))[0]);
  await recordResults(db, [{ ...result(instance, 9, 0), claimedLowerBound: 9 }]);
  expect(await findBestResults(db, [{ ...instance, model: "PERIPHERY" }])).toMatchObject([
    { cost: 9, lowerBound: 0 },
  ]);
  expect(await claim()).toBe(9);
  await recordResults(db, [result(instance, 8, 1)]);
  expect(await claim()).toBeUndefined();
  expect(standingClaim({ cost: 9, lowerBound: 9, claimedLowerBound: 9 })).toBeUndefined();
});

test("an old file goes unless an instance was made from it", async () => {
  const store = (name) =>
    keepFile({ db, limits, workspace: "default" }, name, Readable.from([Buffer.from("x")]), async () => {});
  const [used] = [await store("used"), await store("unused")];
  const instance = { ...toStored(corridorFromJson(randomCorridor(1, 2)), limits), fileId: used.id };
  await insertInstances(db, { workspace: "files", libraryId: null }, [instance]);
  expect(await deleteUnusedFiles(db, new Date(Date.now() - 3_600_000))).toBe(0);
  await deleteUnusedFiles(db, new Date(Date.now() + 3_600_000));
  expect(await db.fileChunk.findMany({ select: { fileId: true } })).toEqual([{ fileId: used.id }]);
});

const keyless = (host) => readApiSettings({ UNCROSS_KEYLESS: "true" }, host);

test.each(["0.0.0.0", "::", "192.0.2.1", "maps.example"])(
  "listening on %s needs a key, even under UNCROSS_KEYLESS",
  async (host) => {
    const caller = { httpVersion: "1.1", headers: { host: "localhost:4000" } };
    await expect(new Access(db, limits, keyless(host)).identify(caller)).rejects.toMatchObject({
      code: "UNAUTHENTICATED",
    });
    await expect(new Access(db, limits, keyless("127.0.0.1")).identify(caller)).resolves.toMatchObject({
      workspace: "default",
    });
  },
);

test("two APIs that start at once add one example library, and a page costs as many queries as one row", async () => {
  let queries = 0;
  // Housekeeping deletes in the background.
  const count = ({ operation, args, query }) => (
    (queries += Number(!/delete|execute/.test(operation))),
    query(args)
  );
  const counted = db.$extends({ query: { $allOperations: count } });
  const options = { db: counted, limits, log: pino({ level: "silent" }), settings: keyless("127.0.0.1") };
  const apis = await Promise.all([createApi(options), createApi(options)]);
  const server = apis[0].app.listen(0, "127.0.0.1");
  try {
    await once(server, "listening");
    expect(await db.library.count({ where: { name: "Examples" } })).toBe(1);
    const queriesFor = async (first) => {
      queries = 0;
      const fields = "library { name } best { cost solution { cost } } bestResults { cost }";
      const { data } = await post(
        `http://127.0.0.1:${server.address().port}`,
        `{ instances(first: ${first}) { nodes { ${fields} } } }`,
      );
      expect(data.instances.nodes).toHaveLength(first);
      return queries;
    };
    expect(await queriesFor(9)).toBe(await queriesFor(1));
  } finally {
    server.close();
    await Promise.all(apis.map((api) => api.close()));
  }
});
