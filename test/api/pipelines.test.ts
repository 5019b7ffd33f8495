// What a program that is built on the API relies on: event streams, retries, paging and plain HTTP.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { request } from "node:http";
import { createInterface } from "node:readline";
import { beforeAll, describe, expect, test } from "@jest/globals";
import { createClient } from "graphql-sse";
import { createSchema } from "../../src/api/schema.js";
import { cancelJob, importInstance, randomCorridor, submitJob, until } from "../support/service.js";
import { http, mutate, ONE_CROSSING, openSocket, read, refusal, useService } from "./support.js";

// Without workers, a job waits until it is cancelled.
const service = useService({ workers: 0, env: { UNCROSS_KEYLESS: "", UNCROSS_MAX_SUBSCRIPTIONS: "3" } });
const bearer = (key = service.key) => ({ authorization: `Bearer ${key}` });
const makeKey = async (workspace) =>
  (await service.deployment.run(["keys", "create", workspace])).stdout.trim();
const waitingJob = async (client = service.client) =>
  submitJob(client, await importInstance(client, ONE_CROSSING));
const following = (id) => `subscription { jobUpdated(id: "${id}") { state } }`;

describe("event streams", () => {
  const stream = (query, { key = service.key, url = service.url, retryAttempts = 0 } = {}) =>
    createClient({ url: `${url}/graphql`, headers: bearer(key), retryAttempts }).iterate({ query });
  async function rest(events) {
    const all = [];
    for await (const event of events) all.push(event);
    return all;
  }
  const send = (query, headers = {}) =>
    http(`${service.url}/graphql`, {
      headers: { "content-type": "application/json", accept: "text/event-stream", ...bearer(), ...headers },
      body: JSON.stringify({ query }),
    });
  const get = (query) =>
    http(`${service.url}/graphql?${new URLSearchParams({ query })}`, {
      method: "GET",
      headers: { accept: "text/event-stream", ...bearer() },
    });

  test("send each change, and complete", async () => {
    const id = await waitingJob();
    const events = stream(following(id));
    expect((await events.next()).value).toEqual({ data: { jobUpdated: { state: "QUEUED" } } });
    await cancelJob(service.client, id);
    expect(await rest(events)).toEqual([{ data: { jobUpdated: { state: "CANCELLED" } } }]);
    const whole =
      'event: next\ndata: {"data":{"jobUpdated":{"state":"CANCELLED"}}}\n\nevent: complete\ndata:\n\n';
    expect((await get(following(id))).content).toBe(whole);
    expect((await send(following(id), { accept: "application/json, text/event-stream" })).content).toBe(
      whole,
    );
  });

  test("carry a query only for a client that takes nothing else, and no mutation by GET", async () => {
    const data = { __typename: "Query" };
    expect(await rest(stream("{ __typename }"))).toEqual([{ data }]);
    expect((await send("{ __typename }", { accept: "application/json, text/event-stream" })).data).toEqual(
      data,
    );
    expect(refusal(await get('mutation { createLibrary(input: { name: "By GET" }) { id } }'))).toEqual([
      "BAD_REQUEST",
    ]);
    expect(refusal(await send(undefined))).toEqual(["BAD_REQUEST"]);
  });

  test.each([
    ["NOT_FOUND", following("none")],
    ["GRAPHQL_PARSE_FAILED", "subscription {"],
    ["GRAPHQL_VALIDATION_FAILED", "subscription { nothing }"],
    ["BAD_USER_INPUT", "subscription($id: ID!) { jobUpdated(id: $id) { id } }"],
    ["OPERATION_RESOLUTION_FAILURE", "query A { __typename } query B { __typename }"],
    [
      "QUERY_TOO_DEEP",
      `subscription { jobUpdated(id: "1") { instance {${" parent {".repeat(12)} id${" }".repeat(15)}`,
    ],
  ])("give %s as a WebSocket does", async (code, query) => {
    const { ask, socket } = await openSocket(service.url, { key: service.key });
    const { errors } = await ask(query);
    socket.close();
    expect(refusal({ errors })).toEqual([code]);
    expect(await rest(stream(query))).toEqual([{ errors }]);
  });

  test("need a key, stay within its workspace, and end when it is revoked", async () => {
    const key = await makeKey("guests");
    const others = await waitingJob();
    expect((await send(following(others), { authorization: "" })).status).toBe(401);
    expect((await rest(stream(following(others), { key }))).map(refusal)).toEqual([["NOT_FOUND"]]);

    const events = stream(following(await waitingJob(service.deployment.client(service.url, key))), { key });
    await events.next();
    await service.deployment.run(["keys", "revoke", /^ux_[\da-f]{12}/.exec(key)[0]]);
    expect((await rest(events)).map(refusal)).toEqual([["UNAUTHENTICATED"]]);
  });

  test("are limited for each workspace, and one that its client leaves frees its place and its watcher", async () => {
    const query = following(await waitingJob());
    const open = [1, 2, 3].map(() => stream(query));
    await Promise.all(open.map((events) => events.next()));
    const refused = await send(query);
    expect([refused.status, ...refusal(refused)]).toEqual([429, "TOO_MANY_SUBSCRIPTIONS"]);
    expect(await rest(stream("{ __typename }", { key: await makeKey("others") }))).toHaveLength(1);

    await Promise.all(open.map((events) => events.return()));
    const metrics = () => http(`${service.url}/metrics`, { method: "GET", headers: bearer() });
    await until(async () => /^uncross_subscriptions 0$/m.test((await metrics()).content));
    expect((await send("{ __typename }")).status).toBe(200);
  });

  test("let a reader that has fallen behind skip to the newest state", async () => {
    const key = await makeKey("laggards");
    const client = service.deployment.client(service.url, key);
    const instance = await importInstance(client, {
      stations: 10_000,
      lines: [{ id: "A".repeat(100), from: 1, to: 10_000 }],
    });
    // One event is more than the sockets between the two processes can hold.
    const bulk = Array.from({ length: 20 }, (_, index) => `copy${index}: tracks { lines }`).join(" ");
    const headers = { "content-type": "application/json", accept: "text/event-stream", ...bearer(key) };
    const call = request(`${service.url}/graphql`, { method: "POST", headers });
    call.end(JSON.stringify({ query: `subscription { jobsUpdated { id state instance { ${bulk} } } }` }));
    const [slow] = await once(call, "response");
    await submitJob(client, instance);
    await once(slow, "readable");

    const id = await waitingJob(client);
    const prompt = stream(following(id), { key });
    await prompt.next();
    await cancelJob(client, id);
    await rest(prompt);
    let state;
    for await (const line of createInterface(slow)) {
      if (line.includes(id)) ({ state } = JSON.parse(line.slice("data:".length)).data.jobsUpdated);
      if (state) break;
    }
    slow.destroy();
    expect(state).toBe("CANCELLED");
  });

  test("do not complete when the service stops, so their client subscribes again", async () => {
    const first = await service.deployment.startApi();
    const id = await waitingJob();
    const events = stream(following(id), { url: first.url, retryAttempts: 10 });
    await events.next();
    expect(await first.process.stop()).toBe(0);
    await cancelJob(service.client, id);
    await service.deployment.startApi(0, { PORT: new URL(first.url).port });
    expect(await rest(events)).toEqual([{ data: { jobUpdated: { state: "CANCELLED" } } }]);
  });
});

describe.each([
  ["/upload", "deleteInstance"],
  ["/files", "deleteFile"],
])("an Idempotency-Key on %s", (route, deletion) => {
  const body = JSON.stringify(ONE_CROSSING);
  const upload = (
    key,
    { path = `${route}?fileName=a.json`, content = body, url = service.url, headers = {} } = {},
  ) =>
    http(url + path, { headers: { "idempotency-key": route + key, ...bearer(), ...headers }, body: content });
  const stored = async () =>
    (await service.client.request("{ instances { totalCount } }")).instances.totalCount;

  test("gives each try the first answer, also at once and in two processes", async () => {
    const second = await service.deployment.startApi();
    const before = await stored();
    const tries = await Promise.all(
      [1, 2, 3].flatMap(() => [upload("once"), upload("once", { url: second.url })]),
    );
    tries.push(
      await upload("once", { path: `${route}?file-name=a.json`, content: [body.slice(0, 9), body.slice(9)] }),
    );
    expect(tries.map(({ status, content }) => [status, content])).toEqual(
      tries.map(() => [201, tries[0].content]),
    );
    expect((await stored()) - before).toBe(route === "/upload" ? 1 : 0);
    await second.process.stop();
  });

  test("conflicts with another body, parameter or route, but not in another workspace", async () => {
    const { id } = await upload("taken");
    const otherRoute = route === "/files" ? "/upload" : "/files";
    for (const other of [
      { content: `${body} ` },
      { path: `${route}?fileName=b.json` },
      { path: `${otherRoute}?fileName=a.json` },
    ]) {
      const answer = await upload("taken", other);
      expect([answer.status, ...refusal(answer)]).toEqual([409, "IDEMPOTENCY_CONFLICT"]);
    }
    const elsewhere = await upload("taken", { headers: bearer(await makeKey("elsewhere")) });
    expect([elsewhere.status, elsewhere.id === id]).toEqual([201, false]);
    expect(refusal(await upload("k".repeat(255)))).toEqual(["INVALID_INPUT", "Idempotency-Key"]);
  });

  test("is free after a refusal, an upload that broke off, and a deletion", async () => {
    expect((await upload("free", { content: "" })).status).toBe(400);
    const headers = { "idempotency-key": `${route}free`, expect: "100-continue", ...bearer() };
    const broken = request(service.url + route, { method: "POST", headers }).on("error", () => undefined);
    await once(broken, "continue");
    broken.write("{", () => broken.destroy());

    const { id } = await upload("free");
    // The content of an instance that was edited outlives it.
    if (route === "/upload") await mutate(service.client, "editInstance", { instanceId: id, edits: "{}" });
    await service.client.request(`mutation { ${deletion}(id: "${id}") }`);
    const again = await upload("free", { content: `${body} ` });
    expect([again.status, again.id === id]).toEqual([201, false]);
  });
});

test("an upload by PUT, as curl -T sends it, is told the method", async () => {
  const { errors } = await http(`${service.url}/upload`, { method: "PUT", headers: bearer(), body: "{}" });
  expect(errors[0].message).toContain("by POST");
});

test("instances are found by the hash that an upload gives", async () => {
  const upload = (name, seed) =>
    http(`${service.url}/upload?name=${name}`, {
      headers: bearer(),
      body: JSON.stringify(randomCorridor(seed, 9)),
    });
  const [{ contentHash }] = [await upload("First", 1), await upload("Second", 1), await upload("Other", 2)];
  const { instances } = await service.client.request(
    `{ instances(filter: { contentHash: "${contentHash}" }) { totalCount nodes { name } } }`,
  );
  expect(instances).toEqual({ totalCount: 2, nodes: [{ name: "Second" }, { name: "First" }] });
});

describe("paging", () => {
  let libraryId;
  beforeAll(async () => {
    for (const name of ["P", "Q", "R"]) {
      ({ id: libraryId } = await mutate(service.client, "createLibrary", { name }));
      for (const seed of [1, 2, 3])
        await importInstance(service.client, randomCorridor(seed, 5), { libraryId });
      await mutate(service.client, "solveLibrary", { libraryId });
    }
  });

  test.each([
    ["instances", "id"],
    ["jobs", "id"],
    ["batches", "id"],
    ["libraries", "id"],
    ["comparison", "instance { id } runs { cost }"],
  ])("each edge of %s has the cursor for what follows it", async (list, fields) => {
    async function page(args) {
      const selection = `${list}(${args}) { nodes { ${fields} } edges { cursor node { ${fields} } }
        pageInfo { hasPreviousPage startCursor endCursor } }`;
      const isOfLibrary = list === "comparison";
      const asked = isOfLibrary
        ? read(service.client, "node", libraryId, `... on Library { ${selection} }`)
        : service.client.request(`{ ${selection} }`);
      return (await asked)[list];
    }
    const { nodes, edges, pageInfo } = await page("first: 3, after: null");
    expect(edges.map(({ node }) => node)).toEqual(nodes);
    expect(pageInfo).toEqual({
      hasPreviousPage: false,
      startCursor: edges[0].cursor,
      endCursor: edges[2].cursor,
    });
    const next = await page(`first: 2, after: "${edges[0].cursor}"`);
    expect([next.edges, next.pageInfo.hasPreviousPage]).toEqual([edges.slice(1), true]);
  });

  test("node finds only the workspace's own", async () => {
    const job = await waitingJob();
    expect(await read(service.client, "node", job, "__typename id ... on Job { createdAt }")).toEqual({
      __typename: "Job",
      id: job,
      createdAt: expect.stringMatching(/^\d{4}-\d\d-\d\dT[\d:.]{12}Z$/),
    });
    const stranger = service.deployment.client(service.url, await makeKey("strangers"));
    expect([await read(stranger, "node", job, "id"), await read(stranger, "node", "none", "id")]).toEqual([
      null,
      null,
    ]);
  });
});

test("a request that offers Upgrade: h2c, as Java's do, is answered in HTTP/1.1", async () => {
  const headers = {
    connection: "Upgrade, HTTP2-Settings",
    upgrade: "h2c",
    "http2-settings": "AAEAAEAA",
    ...bearer(),
  };
  const json = { ...headers, "content-type": "application/json" };
  const answers = [
    await http(`${service.url}/healthz`, { method: "GET", headers }),
    await http(`${service.url}/graphql`, { headers: json, body: '{"query":"{ __typename }"}' }),
    await http(`${service.url}/files`, { headers, body: ["x".repeat(300_000), "y"] }),
  ];
  expect(answers).toMatchObject([{ alive: true }, { data: { __typename: "Query" } }, { bytes: 300_001 }]);
});

test("the manual explains every error code, and the schema has no scalar that a generator would not know", () => {
  const schema = createSchema();
  const manual = ["docs/api.md", "docs/operations.md"].map((path) => readFileSync(path, "utf8")).join();
  expect(
    schema
      .getType("ErrorCode")
      .getValues()
      .map(({ name }) => name)
      .filter((name) => !manual.includes(`\`${name}\``)),
  ).toEqual([]);
  expect(readFileSync("schema.graphql", "utf8")).not.toMatch(/^scalar /m);
});
