import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { expect, test } from "@jest/globals";
import { isEnumType, isIntrospectionType, isScalarType, parse, validate } from "graphql";
import { auditServer } from "graphql-http";
import { createSchema } from "../../src/api/schema.js";
import { until } from "../support/service.js";
import { http, post, read, refusal, useService } from "./support.js";

const service = useService();

test("every type, field, argument and value is described", () => {
  const parts = Object.values(createSchema().getTypeMap())
    .filter((type) => !isIntrospectionType(type))
    .flatMap((type) => {
      const members = isScalarType(type)
        ? []
        : isEnumType(type)
          ? type.getValues()
          : Object.values(type.getFields());
      return [type, ...members, ...members.flatMap((member) => member.args ?? [])];
    });
  expect(parts.length).toBeGreaterThan(300);
  expect(parts.filter((part) => !part.description).map((part) => part.name)).toEqual([]);
});

test.each([
  'mutation { createInstance(input: { name: "N", stations: ["a", "b"], lines: [{ id: "A", from: 1, to: 2, fromSide: TOP }] }) { id name lineCount multiplicity } }',
  'mutation($content: String!) { importInstance(input: { name: "N", content: $content, encoding: BASE64 }) { id } }',
  'mutation($id: ID!) { submitJob(input: { instanceId: $id, model: PERIPHERY, algorithm: AUTO, timeLimitSeconds: 60, idempotencyKey: "k" }) { id state } }',
  "mutation($id: ID!) { cancelJob(id: $id) { id state } }",
  "query($id: ID!) { instance(id: $id) { id name } }",
  "query($id: ID!) { job(id: $id) { id state error { code message } solution { status cost lowerBound crossings tracks { from to atFrom atTo } } } }",
  "subscription($id: ID!) { jobUpdated(id: $id) { id state progress { fraction bestCost lowerBound } solution { status cost } } }",
])("scripts can rely on %s", (operation) => {
  expect(validate(createSchema(), parse(operation))).toEqual([]);
});

test("the GraphQL over HTTP audit passes every MUST and SHOULD", async () => {
  const results = (await auditServer({ url: `${service.url}/graphql` })).filter(({ name }) =>
    /^(MUST|SHOULD)/.test(name),
  );
  expect(results.length).toBeGreaterThan(30);
  expect(
    results.filter(({ status }) => status !== "ok").map(({ name, reason }) => `${name}: ${reason}`),
  ).toEqual([]);
});

test("a request that is no operation gets a code", async () => {
  const headers = { "content-type": "application/json" };
  for (const body of ["", "{", "[]", "3", '{"query":{}}']) {
    const answer = await http(`${service.url}/graphql`, { headers, body });
    expect([answer.status, ...refusal(answer)]).toEqual([400, "BAD_REQUEST"]);
  }
  expect(refusal(await post(service.url, 'subscription { jobUpdated(id: "1") { id } }'))).toEqual([
    "BAD_REQUEST",
  ]);
  expect(refusal(await http(`${service.url}/elsewhere`, { method: "GET" }))).toEqual(["NOT_FOUND"]);
  expect(refusal(await http(`${service.url}/jobs/%E0`, { method: "GET" }))).toEqual(["BAD_REQUEST"]);
});

/** Runs the operations of a page. Each one's variables are the values that those before it gave. */
async function follow(path, known = {}) {
  const text = readFileSync(path, "utf8");
  const answers = [];
  for (const [, operation] of text.matchAll(/```graphql\n(.*?)```/gs)) {
    let data;
    if (parse(operation).definitions[0].operation !== "subscription")
      data = await service.client.request(operation, known);
    else for await (data of service.client.subscribe(operation, known));
    expect(Object.values(data)).not.toContain(null);
    answers.push(data);
    known.instanceId ??= data.createInstance?.id;
    known.jobId ??= data.submitJob?.id;
    known.mapId ??= data.createMap?.id;
    known.libraryId ??= data.createLibrary?.id;
    known[known.batchId ? "secondBatchId" : "batchId"] ??= data.solveLibrary?.id;
    known.file ??= data.library?.export;
    // A reader takes longer to get to the next operation than these batches take.
    const batch = data.solveLibrary?.id;
    if (batch)
      await until(async () => (await read(service.client, "batch", batch, "finished")).finished, "the batch");
  }
  expect(service.deployment.log).not.toContain("request failed");
  return answers;
}

test("the operations in the docs run, in the order in which they stand", async () => {
  const { id: fileId } = await http(`${service.url}/files`, {
    body: readFileSync("examples/riverton-feed.zip"),
  });
  const answers = await follow("docs/api.md", { fileId, newKey: randomUUID() });
  expect(answers[2].jobUpdated).toMatchObject({ state: "SUCCEEDED", solution: { status: "OPTIMAL" } });
  expect((await follow("docs/libraries.md")).at(-1).importLibrary).toBeDefined();
});
