import { once } from "node:events";
import { request } from "node:http";
import { describe, expect, test } from "@jest/globals";
import { importInstance, submitJob, until } from "../support/service.js";
import {
  corridorFile,
  http,
  mutate,
  mutation,
  ONE_CROSSING,
  openSocket,
  post,
  refusal,
  useService,
} from "./support.js";

const env = {
  UNCROSS_MAX_BODY_BYTES: "20000",
  UNCROSS_MAX_ANSWER_BYTES: "100000",
  UNCROSS_MAX_UPLOAD_BYTES: "30000",
  UNCROSS_MAX_UPLOADS: "1",
  UNCROSS_MAX_MESSAGE_BYTES: "10000",
  UNCROSS_MAX_UNSENT_BYTES: "1000000",
  UNCROSS_MAX_STATIONS: "2000",
  UNCROSS_MAX_LINES: "10",
  UNCROSS_MAX_QUERY_TOKENS: "500",
  UNCROSS_MAX_QUERY_DEPTH: "6",
  UNCROSS_MAX_QUERY_COST: "30000",
  UNCROSS_MAX_PAGE_SIZE: "20",
  UNCROSS_MAX_SUBSCRIPTIONS: "3",
  UNCROSS_MAX_QUEUED_JOBS: "3",
  UNCROSS_MAX_JOB_SECONDS: "30",
  UNCROSS_MAX_JOB_MEMORY_MIB: "256",
  UNCROSS_MAX_JOB_THREADS: "1",
};
const service = useService({ workers: 0, env });

test("the limits in force can be read, and defaults stay within them", async () => {
  const { limits } = (
    await service.client.request("{ service { limits { name value } } instances { totalCount } }")
  ).service;
  expect(Object.fromEntries(limits.map(({ name, value }) => [name, String(value)]))).toMatchObject(env);
});

test.each([
  ["/graphql", 20_001],
  ["/upload", 30_001],
])("a large body to %s is refused, with or without a stated length", async (path, size) => {
  const body = " ".repeat(size);
  for (const sent of [body, [body]]) {
    const answer = await http(service.url + path, {
      headers: { "content-type": "application/json" },
      body: sent,
    });
    expect([answer.status, ...refusal(answer)]).toEqual([413, "LIMIT_EXCEEDED"]);
  }
});

test("an upload is refused while too many are under way, and one that breaks off frees its place", async () => {
  const url = `${service.url}/upload`;
  const stalled = [1, 2].map(() => request(url, { method: "POST", agent: false }));
  for (const call of stalled) call.on("error", () => undefined).write("{");
  const [refused] = await Promise.any(stalled.map((call) => once(call, "response")));
  expect([refused.statusCode, refused.headers["retry-after"]]).toEqual([429, "5"]);
  const upload = () => http(url, { body: JSON.stringify(ONE_CROSSING) });
  expect(refusal(await upload())).toEqual(["RATE_LIMITED"]);

  for (const call of stalled) call.destroy();
  await until(async () => (await upload()).status === 201, "a free place");
  expect((await upload()).status).toBe(201);
});

test("too many stations or lines are refused, typed or in a file", async () => {
  const { client } = service;
  const typed = await client.send(mutation("createInstance"), {
    input: { stationCount: 2 ** 31 - 1, lines: [] },
  });
  expect(refusal(typed)).toEqual(["LIMIT_EXCEEDED", "stations"]);
  const content = JSON.stringify(corridorFile(2, ...Array(11).fill([1, 2])));
  expect(refusal(await client.send(mutation("importInstance"), { input: { content } }))).toEqual([
    "LIMIT_EXCEEDED",
    "lines",
  ]);
});

test("an answer is refused once its layouts add up to too much", async () => {
  const id = await importInstance(service.client, corridorFile(1000, [1, 1000]));
  const ask = (fields) =>
    service.client.send(`{ instance(id: "${id}") { unsolvedLayout { tracks { ${fields} } } } }`);
  expect(refusal(await ask("a: atTo b: atTo c: atTo d: atTo"))).toEqual(["LIMIT_EXCEEDED"]);
  expect((await ask("atFrom atTo")).errors).toBeUndefined();
});

test("so is one that repeats a long text under many names", async () => {
  const { id } = await mutate(service.client, "createLibrary", {
    name: "Long",
    description: "x".repeat(15_000),
  });
  const ask = (count) =>
    service.client.send(
      `{ library(id: "${id}") { ${[...Array(count).keys()].map((n) => `a${n}: description`)} } }`,
    );
  expect([refusal(await ask(7)), (await ask(6)).errors]).toEqual([["LIMIT_EXCEEDED"], undefined]);
});

test.each(["ranking { rank }", "runsCsv", "instances(first: 5) { nodes { certificate } }"])(
  "%s of many libraries is too costly",
  async (field) => {
    const answer = await service.client.send(`{ libraries(first: 20) { nodes { ${field} } } }`);
    expect(refusal(answer)).toEqual(["QUERY_TOO_COSTLY"]);
  },
);

describe.each([
  ["QUERY_TOO_DEEP", "{ jobs(first: 1) { nodes { instance { best { job { instance { id } } } } } } }"],
  ["QUERY_TOO_COSTLY", "{ libraries(first: 20) { nodes { instances(first: 20) { nodes { content } } } } }"],
  ["LIMIT_EXCEEDED", `{ ${"a ".repeat(500)} }`],
  ["LIMIT_EXCEEDED", "{ instances(first: 21) { totalCount } }"],
  ["INVALID_INPUT", "{ jobs(first: -1) { totalCount } }"],
  ["GRAPHQL_VALIDATION_FAILED", "{ nothing }"],
  ["GRAPHQL_PARSE_FAILED", "{"],
])("%s", (code, query) => {
  test("by HTTP", async () => expect(refusal(await post(service.url, query))[0]).toBe(code));

  test("by GET, behind any number of other parameters", async () => {
    const url = `${service.url}/graphql?${"&".repeat(1000)}query=${encodeURIComponent(query)}`;
    const answer = await http(url, { method: "GET", headers: { "apollo-require-preflight": "1" } });
    expect(refusal(answer)[0]).toBe(code);
  });

  test("by WebSocket, which stays open", async () => {
    const { ask, socket } = await openSocket(service.url);
    expect(refusal(await ask(query))[0]).toBe(code);
    expect((await ask("{ __typename }")).data).toEqual({ __typename: "Query" });
    socket.close();
  });
});

test("a job's time, memory and threads are limited, and so are queued jobs and subscriptions", async () => {
  const { client } = service;
  const { id: libraryId } = await mutate(client, "createLibrary", { name: "Queue" });
  const instanceId = await importInstance(client, ONE_CROSSING, { libraryId });
  const submit = async (options) =>
    refusal(await client.send(mutation("submitJob"), { input: { instanceId, ...options } }));
  const excess = { timeLimitSeconds: 31, memoryLimitMiB: 257, threads: 2 };
  expect(await submit(excess)).toEqual(["LIMIT_EXCEEDED", ...Object.keys(excess)]);
  expect(await submit({ weights: { stationSwap: -1 }, idempotencyKey: "\0", timeLimitSeconds: 0 })).toEqual([
    "INVALID_INPUT",
    ...["weights.stationSwap", "idempotencyKey", "timeLimitSeconds"],
  ]);
  const batch = { libraryId, algorithms: ["AUTO", "FPT", "ILP", "EXACT"] };
  expect(refusal(await client.send(mutation("solveLibrary"), { input: batch }))).toEqual(["QUEUE_FULL"]);

  const { id, timeLimitSeconds } = await mutate(client, "submitJob", { instanceId }, "id timeLimitSeconds");
  expect(timeLimitSeconds).toBe(30);
  for (let more = 0; more < 2; more++) await submitJob(client, instanceId);
  expect(await submit({})).toEqual(["QUEUE_FULL"]);

  const { ask, send, socket } = await openSocket(service.url);
  const watch = () => ask(`subscription { jobUpdated(id: "${id}") { state } }`);
  const open = [await watch(), await watch(), await watch()];
  expect(open.map(({ data }) => data.jobUpdated.state)).toEqual(["QUEUED", "QUEUED", "QUEUED"]);
  expect(refusal(await watch())).toEqual(["TOO_MANY_SUBSCRIPTIONS"]);
  send({ id: open[0].id, type: "complete" });
  expect((await watch()).errors).toBeUndefined();
  socket.close();
});

test("a large message ends its socket", async () => {
  const { socket, closed } = await openSocket(service.url);
  socket.send(" ".repeat(10_001));
  expect(await closed).toBe(1009);
});

test("a client that does not read is cut off, though it keeps the connection alive", async () => {
  const { socket, send, closed } = await openSocket(service.url);
  socket.pause();
  await until(() => {
    for (let ping = 0; ping < 100; ping++) send({ type: "ping", payload: { echo: "x".repeat(9000) } });
    socket.pong();
    return socket.readyState !== socket.OPEN;
  }, "the server to hang up");
  socket.resume();
  expect(await closed).toBe(1006);
});

test("the request rate counts HTTP and WebSocket together", async () => {
  const { url } = await service.deployment.startApi(0, { UNCROSS_MAX_REQUESTS_PER_MINUTE: "3" });
  const { ask, socket } = await openSocket(url);
  expect([(await ask("{ __typename }")).errors, (await post(url, "{ __typename }")).status]).toEqual([
    undefined,
    200,
  ]);
  const refused = await post(url, "{ __typename }");
  expect([refused.status, ...refusal(refused)]).toEqual([429, "RATE_LIMITED"]);
  expect(Number(refused.headers["retry-after"])).toBeGreaterThan(0);
  expect(refusal(await ask("{ __typename }"))).toEqual(["RATE_LIMITED"]);
  socket.close();
});
