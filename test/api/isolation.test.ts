import { beforeAll, describe, expect, test } from "@jest/globals";
import { createSchema } from "../../src/api/schema.js";
import { FORMAT_NAMES } from "../../src/outputs/formats.js";
import { idOfKey } from "../../src/store/apiKeys.js";
import { awaitJob, importInstance, submitJob } from "../support/service.js";
import { http, mutate, mutation, ONE_CROSSING, openSocket, post, refusal, useService } from "./support.js";

const PICTURES = [
  ...FORMAT_NAMES.map((format) => `/jobs/$solvedJob/result.${format}`),
  "/instances/$solved/best.svg",
  "/maps/$map/map.svg",
  "/maps/$map/map.json",
];
const service = useService({ workers: 0 });
const CORRIDOR = 'stationCount: 2, lines: [{ id: "A", from: 1, to: 2 }]';
const NETWORK =
  'stations: [{ id: "a", x: 0, y: 0 }, { id: "b", x: 1, y: 0 }], lines: [{ id: "A", stations: ["a", "b"] }]';
const text = (value) => JSON.stringify(JSON.stringify(value));
const EMPTY_LIBRARY = { format: "uncross-library", version: 1, name: "Secret", instances: [] };
const NOTHING = { nodes: [], totalCount: 0 };

/**
 * For each root field: how a stranger would use it on the owner's things, and all that they get. `$library`
 * and its like are the owner's ids, and `$own` is an instance of the stranger's.
 */
const SILENT = Symbol("no answer");
const WALK = {
  "Query.service": [["{ workspace }", { workspace: "stranger" }]],
  "Query.examples": [["{ name }", expect.not.arrayContaining([{ name: "Secret" }])]],
  "Query.signedLink": [['(path: "/jobs/1/result.svg")', expect.stringContaining("token=")]],
  "Query.instance": [["(id: $instance) { id }", null]],
  "Query.instances": [['(filter: { search: "secret" }) { nodes { id } totalCount }', NOTHING]],
  "Query.job": [["(id: $job) { id }", null]],
  "Query.node": ["instance", "job", "batch", "library", "file", "map"].map((id) => [
    `(id: $${id}) { id }`,
    null,
  ]),
  "Query.jobs": [
    ["{ nodes { id } totalCount }", NOTHING],
    ["(filter: { instanceId: $instance }) { nodes { id } totalCount }", NOTHING],
    ["(filter: { batchId: $batch }) { nodes { id } totalCount }", NOTHING],
  ],
  "Query.map": [["(id: $map) { document }", null]],
  "Query.maps": [["{ nodes { id } totalCount }", NOTHING]],
  "Query.batch": [["(id: $batch) { id }", null]],
  "Query.batches": [
    ["{ nodes { id } totalCount }", NOTHING],
    ["(libraryId: $library) { nodes { id } totalCount }", NOTHING],
  ],
  "Query.file": [["(id: $file) { text }", null]],
  "Query.inspect": [["(input: { fileId: $file }) { format }", "NOT_FOUND"]],
  "Query.library": [["(id: $library) { id }", null]],
  "Query.libraries": [["{ nodes { id } totalCount }", NOTHING]],
  "Mutation.createInstance": [[`(input: { libraryId: $library, ${CORRIDOR} }) { id }`, "NOT_FOUND"]],
  "Mutation.createNetwork": [[`(input: { libraryId: $library, ${NETWORK} }) { id }`, "NOT_FOUND"]],
  "Mutation.importInstance": [
    [`(input: { libraryId: $library, content: ${text(ONE_CROSSING)} }) { id }`, "NOT_FOUND"],
    [`(input: { parentId: $instance, content: ${text(ONE_CROSSING)} }) { id }`, "NOT_FOUND"],
    ["(input: { fileId: $file }) { id }", "NOT_FOUND"],
  ],
  "Mutation.editInstance": [
    ['(input: { instanceId: $instance, edits: "{}" }) { id }', "NOT_FOUND"],
    ['(input: { instanceId: $own, edits: "{}", libraryId: $library }) { id }', "NOT_FOUND"],
  ],
  "Mutation.generateInstances": [
    ["(input: { libraryId: $library, generator: BAND, lines: [5] }) { id }", "NOT_FOUND"],
  ],
  "Mutation.deleteFile": [["(id: $file)", false]],
  "Mutation.makeSchematic": [["(instanceId: $instance) { state }", "NOT_FOUND"]],
  "Mutation.cancelSchematic": [["(instanceId: $instance) { state }", "NOT_FOUND"]],
  "Mutation.deleteJob": [
    ["(id: $job)", false],
    ["(id: $solvedJob)", false],
  ],
  "Subscription.schematicUpdated": [["(instanceId: $instance) { state }", "NOT_FOUND"]],
  "Mutation.copyInstance": [
    ["(input: { instanceId: $instance }) { id }", "NOT_FOUND"],
    ["(input: { instanceId: $own, libraryId: $library }) { id }", "NOT_FOUND"],
  ],
  "Mutation.updateInstance": [
    ['(input: { id: $instance, name: "Mine" }) { id }', "NOT_FOUND"],
    ["(input: { id: $own, libraryId: $library }) { id }", "NOT_FOUND"],
  ],
  "Mutation.deleteInstance": [["(id: $instance)", false]],
  "Mutation.submitLayout": [["(input: { instanceId: $instance, tracks: [] }) { kept }", "NOT_FOUND"]],
  "Mutation.submitJob": [
    ['(input: { instanceId: $instance, idempotencyKey: "shared" }) { id }', "NOT_FOUND"],
    ["(input: { instanceId: $own, keep: { jobId: $solvedJob } }) { id }", "NOT_FOUND"],
  ],
  "Mutation.cancelJob": [["(id: $job) { id }", "NOT_FOUND"]],
  "Mutation.createLibrary": [['(input: { name: "Private" }) { instanceCount }', { instanceCount: 0 }]],
  "Mutation.updateLibrary": [['(input: { id: $library, name: "Mine" }) { id }', "NOT_FOUND"]],
  "Mutation.deleteLibrary": [["(id: $library, deleteInstances: true)", false]],
  "Mutation.importLibrary": [
    [`(input: { content: ${text(EMPTY_LIBRARY)} }) { instanceCount }`, { instanceCount: 0 }],
  ],
  "Mutation.solveLibrary": [
    ['(input: { libraryId: $library, idempotencyKey: "shared" }) { id }', "NOT_FOUND"],
  ],
  "Mutation.cancelBatch": [["(id: $batch) { id }", "NOT_FOUND"]],
  "Mutation.updateBatch": [['(input: { id: $batch, name: "Mine" }) { id }', "NOT_FOUND"]],
  "Mutation.deleteBatch": [["(id: $batch)", false]],
  "Mutation.mergeLibrary": [
    [`(input: { libraryId: $library, content: ${text(EMPTY_LIBRARY)} }) { addedRuns }`, "NOT_FOUND"],
  ],
  "Mutation.createLibraryKey": [["(libraryId: $library)", "NOT_FOUND"]],
  "Mutation.revokeLibraryKey": [["(id: $libraryKey)", false]],
  "Mutation.createMap": [["(input: { instanceId: $instance }) { id }", "NOT_FOUND"]],
  "Mutation.updateMap": [
    ['(input: { id: $map, revision: 1, document: "{}" }) { id }', "NOT_FOUND"],
    ["(input: { id: $map, revision: 7 }) { id }", "NOT_FOUND"],
  ],
  "Mutation.undoMap": [["(id: $map, revision: 1) { id }", "NOT_FOUND"]],
  "Mutation.redoMap": [["(id: $map, revision: 1) { id }", "NOT_FOUND"]],
  "Mutation.solveMap": [["(id: $map) { id }", "NOT_FOUND"]],
  "Mutation.deleteMap": [["(id: $map, withSources: true)", false]],
  "Subscription.mapUpdated": [["(id: $map) { id }", "NOT_FOUND"]],
  "Subscription.jobUpdated": [["(id: $job) { id }", "NOT_FOUND"]],
  // It takes no id. That it stays silent on others' jobs is tested in test/service/pipelines.test.ts.
  "Subscription.jobsUpdated": [["{ id }", SILENT]],
  "Subscription.batchUpdated": [["(id: $batch) { id }", "NOT_FOUND"]],
};

let owner, stranger, ownerKey, strangerKey, ids, before;

const bearer = (key) => ({ authorization: `Bearer ${key}` });

const ownersThings = () =>
  owner.request(`{ libraries { nodes { id name instanceCount } } jobs { nodes { id finishedAt } }
    instances { nodes { id name library { id } file { id } schematic { state } } } maps { nodes { revision job { id } } } }`);

beforeAll(async () => {
  const keyFor = async (workspace) =>
    (await service.deployment.run(["keys", "create", workspace])).stdout.trim();
  strangerKey = await keyFor("stranger");
  ownerKey = await keyFor("owner");
  [owner, stranger] = [ownerKey, strangerKey].map((key) => service.deployment.client(service.url, key));
  const worker = await service.deployment.startWorker();
  const solved = await importInstance(owner, ONE_CROSSING);
  const solvedJob = await submitJob(owner, solved, { idempotencyKey: "shared" });
  await awaitJob(owner, solvedJob);
  const { id: map } = await mutate(owner, "createMap", { instanceId: solved });
  // The pictures are kept, so they need no worker later.
  for (const path of PICTURES.map((path) =>
    path.replace(/\$(\w+)/, (_, name) => ({ solvedJob, solved, map })[name]),
  ))
    await fetch(service.url + path, { headers: bearer(ownerKey) });
  // From here on the owner's jobs wait, so only the stranger could change them.
  await worker.stop();
  await mutate(owner, "createLibrary", { name: "Private" });
  const { id: library } = await mutate(owner, "createLibrary", { name: "Secret" });
  const instance = await importInstance(owner, ONE_CROSSING, { name: "Secret", libraryId: library });
  const waiting = { libraryId: library, idempotencyKey: "shared", fresh: true };
  const { id: batch } = await mutate(owner, "solveLibrary", waiting);
  const sent = await http(`${service.url}/files`, {
    headers: bearer(ownerKey),
    body: JSON.stringify(ONE_CROSSING),
  });
  await mutate(owner, "importInstance", { fileId: sent.id });
  before = await ownersThings();
  ids = {
    library,
    instance,
    batch,
    solved,
    solvedJob,
    map,
    file: sent.id,
    libraryKey: idOfKey(
      (await owner.request(`mutation { key: createLibraryKey(libraryId: "${library}") }`)).key,
    ),
    job: before.jobs.nodes[0].id,
    own: await importInstance(stranger, ONE_CROSSING),
  };
});

test("the walk covers every root field", () => {
  const schema = createSchema();
  const roots = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()];
  const fields = roots.flatMap((root) =>
    Object.keys(root.getFields()).map((field) => `${root.name}.${field}`),
  );
  expect(Object.keys(WALK).sort()).toEqual(fields.sort());
});

describe.each(Object.entries(WALK))("%s", (rootField, attempts) => {
  const [root, field] = rootField.split(".");
  const operationOf = (rest) =>
    `${root.toLowerCase()} { ${field} ${rest.replace(/\$(\w+)/g, (_, name) => `"${ids[name]}"`)} }`;

  test("gives another workspace nothing, and changes nothing", async () => {
    for (const [rest, expected] of attempts) {
      if (expected === SILENT) continue;
      const socket = root === "Subscription" && (await openSocket(service.url, { key: strangerKey }));
      const answer = await (socket ? socket.ask(operationOf(rest)) : stranger.send(operationOf(rest)));
      if (socket) socket.socket.close();
      expect(answer.errors ? refusal(answer)[0] : answer.data[field]).toEqual(expected);
    }
    expect(await ownersThings()).toEqual(before);
  });

  test("gives nothing without a key", async () => {
    const operation = operationOf(attempts[0][0]);
    const answer = await post(service.url, operation);
    expect([answer.status, answer.data, ...refusal(answer)]).toEqual([401, undefined, "UNAUTHENTICATED"]);
    const { send, closed, messages } = await openSocket(service.url);
    send({ id: "1", type: "subscribe", payload: { query: operation } });
    expect([await closed, messages]).toEqual([4403, []]);
  });
});

test("an upload needs a key, and goes to no other workspace's library", async () => {
  const upload = (headers) =>
    http(`${service.url}/upload?libraryId=${ids.library}`, { headers, body: JSON.stringify(ONE_CROSSING) });
  expect((await upload({})).status).toBe(401);
  expect((await upload({ authorization: `Bearer ${strangerKey}` })).status).toBe(404);
});

test("a file needs a key to be kept", async () => {
  expect((await http(`${service.url}/files`, { body: "x" })).status).toBe(401);
});

test.each([...PICTURES, "/instances/$solved/problem.lp"])(
  "%s is for its owner alone, also while a part of it is kept ready",
  async (path) => {
    const url = service.url + path.replace(/\$(\w+)/, (_, name) => ids[name]);
    const statusWith = async (headers) =>
      (await fetch(url, { headers: { ...headers, range: "bytes=0-9" } })).status;
    expect([
      await statusWith(bearer(ownerKey)),
      await statusWith(bearer(strangerKey)),
      await statusWith({}),
    ]).toEqual([206, 404, 401]);
  },
);

test.each([
  "comparison(batchIds: $batch) { totalCount }",
  "comparisonCsv(batchIds: $batch)",
  "comparisonSeries(batchIds: $batch) { runs }",
  "ranking(batchIds: $batch) { runs }",
  "runsCsv(batchIds: $batch)",
])("a library of one's own shows no other workspace's batch in %s", async (field) => {
  const { id } = await mutate(stranger, "createLibrary", { name: field });
  const answer = await stranger.send(
    `{ library(id: "${id}") { ${field.replace("$batch", `"${ids.batch}"`)} } }`,
  );
  expect(refusal(answer)).toEqual(["NOT_FOUND"]);
});

test("a map of one's own takes no other workspace's instance as its source", async () => {
  const { id } = await mutate(stranger, "createMap", {
    instanceId: await importInstance(stranger, { stations: 2, lines: [{ id: "A", from: 1, to: 2 }] }),
  });
  const input = { id, revision: 1, instanceId: ids.instance };
  expect(refusal(await stranger.send(mutation("updateMap"), { input }))).toEqual(["NOT_FOUND"]);
});

test("a signed link opens a map's file, and no other", async () => {
  const { signedLink } = await owner.request(`{ signedLink(path: "/maps/${ids.map}/map.svg") }`);
  const statusOf = async (path) => (await fetch(service.url + path)).status;
  expect([await statusOf(signedLink), await statusOf(signedLink.replace(".svg", ".json"))]).toEqual([
    200, 401,
  ]);
});

test("neither proofs nor idempotency keys cross workspaces", async () => {
  const input = { instanceId: ids.own, idempotencyKey: "shared" };
  const job = await mutate(stranger, "submitJob", input, "state answeredFromStore instance { id }");
  expect(job).toEqual({ state: "QUEUED", answeredFromStore: false, instance: { id: ids.own } });
});
