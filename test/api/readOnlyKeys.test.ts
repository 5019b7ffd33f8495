// A read-only key opens one library. These tests walk the schema, so they also cover the fields that are added later.
import { beforeAll, expect, test } from "@jest/globals";
import {
  getNamedType,
  isEnumType,
  isInputObjectType,
  isLeafType,
  isListType,
  isNonNullType,
  isRequiredArgument,
  isRequiredInputField,
} from "graphql";
import { createSchema } from "../../src/api/schema.js";
import { lastOf } from "../../src/jobs/waiting.js";
import { awaitJob, importInstance, submitJob } from "../support/service.js";
import { http, mutate, ONE_CROSSING, openSocket, read, refusal, useService } from "./support.js";

const service = useService();
const schema = createSchema();
const bearer = (key) => ({ authorization: `Bearer ${key}` });
const get = (path, key) => http(service.url + path, { method: "GET", headers: key ? bearer(key) : {} });
const OPEN = [
  "service",
  "node",
  "signedLink",
  "library",
  "libraries",
  "instance",
  "instances",
  "batch",
  "batches",
  "batchUpdated",
];
let owner, reader, key, shared, hidden;

beforeAll(async () => {
  const ownerKey = (await service.deployment.run(["keys", "create", "lab"])).stdout.trim();
  owner = service.deployment.client(service.url, ownerKey);
  const solved = async (libraryId, name) => {
    const { id } = await mutate(owner, "solveLibrary", { libraryId, name, fresh: true });
    await lastOf(owner.subscribe(`subscription { batchUpdated(id: "${id}") { finished } }`));
    return id;
  };
  const [library, other] = [
    await mutate(owner, "createLibrary", { name: "Shared" }),
    await mutate(owner, "createLibrary", { name: "Secret" }),
  ];
  // The shared instance has all the ties that one can have: a file, a parent, an original, and a twin that was solved first.
  const lines = [...ONE_CROSSING.lines, { id: "X", label: "Secret", from: 1, to: 2 }];
  const file = await http(`${service.url}/files?fileName=Secret`, {
    headers: bearer(ownerKey),
    body: JSON.stringify({ ...ONE_CROSSING, lines }),
  });
  const original = await mutate(owner, "importInstance", { fileId: file.id, libraryId: other.id });
  const twin = await importInstance(owner, ONE_CROSSING, { name: "Secret" });
  const job = await awaitJob(owner, await submitJob(owner, twin));
  hidden = {
    library: other.id,
    batch: await solved(other.id, "Secret"),
    file: file.id,
    original: original.id,
    twin,
    job: job.id,
  };
  const edits = JSON.stringify({ lines: { X: { hidden: true } } });
  const instance = await mutate(owner, "editInstance", {
    instanceId: original.id,
    edits,
    name: "Shown",
    libraryId: library.id,
  });
  shared = { library: library.id, instance: instance.id, batch: await solved(library.id, "Shown") };
  const map = await mutate(
    owner,
    "createMap",
    { instanceId: instance.id, name: "Secret" },
    "id instance { id } job { id }",
  );
  Object.assign(hidden, { map: map.id, ofMap: map.instance.id, mapJob: map.job.id });
  key = (
    await service.deployment.run(["keys", "create", "lab", "--library", "Shared", "--label", "Referee"])
  ).stdout.trim();
  reader = service.deployment.client(service.url, key);
});

/** Any valid value of a type, as GraphQL text. */
function sample(type, id) {
  if (isNonNullType(type)) return sample(type.ofType, id);
  if (isListType(type)) return "[]";
  if (isEnumType(type)) return type.getValues()[0].name;
  if (isInputObjectType(type))
    return `{ ${given(Object.values(type.getFields()).filter(isRequiredInputField), id)} }`;
  return { ID: `"${id}"`, String: '"x"', Boolean: "true" }[type.name] ?? "1";
}
const given = (inputs, id) => inputs.map(({ name, type }) => `${name}: ${sample(type, id)}`).join(", ");
function call(field, id) {
  const args = given(field.args.filter(isRequiredArgument), id);
  return args ? `${field.name}(${args})` : field.name;
}

test("every root field but those that read a library is forbidden, by HTTP and on a socket", async () => {
  const socket = await openSocket(service.url, { key });
  for (const root of [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()]) {
    for (const field of Object.values(root.getFields()).filter(({ name }) => !OPEN.includes(name))) {
      const selection = isLeafType(getNamedType(field.type)) ? "" : "{ __typename }";
      const operation = `${root.name.toLowerCase()} { ${call(field, shared.library)} ${selection} }`;
      const answers = [
        await socket.ask(operation),
        ...(root.name === "Subscription" ? [] : [await reader.send(operation)]),
      ];
      for (const answer of answers)
        expect([field.name, ...refusal(answer)]).toEqual([field.name, "FORBIDDEN"]);
    }
  }
  const follow = (id) => socket.ask(`subscription { batchUpdated(id: "${id}") { name } }`);
  expect((await follow(shared.batch)).data).toEqual({ batchUpdated: { name: "Shown" } });
  expect(refusal(await follow(hidden.batch))).toEqual(["NOT_FOUND"]);
  socket.socket.close();
});

/** Each path of fields from `type` to a leaf, as a selection. It enters a type again only to ask for its id and name. */
function selections(type, seen) {
  return Object.values(type.getFields()).flatMap((field) => {
    const inner = getNamedType(field.type);
    if (isLeafType(inner)) return [];
    const leaves = Object.values(inner.getFields()).filter((one) => isLeafType(getNamedType(one.type)));
    const isNew = !seen.has(inner);
    seen.add(inner);
    const asked = leaves.filter(({ name }) => isNew || name === "id" || name === "name");
    const own = `__typename ${asked.map((leaf) => call(leaf, "")).join(" ")}`;
    return [own, ...(isNew ? selections(inner, seen) : [])].map((rest) => `${call(field, "")} { ${rest} }`);
  });
}

test("no path through the schema leads out of the library", async () => {
  const { libraries, instances, batches } = schema.getQueryType().getFields();
  const start = { getFields: () => ({ libraries, instances, batches }) };
  let text = "";
  for (const selection of selections(start, new Set())) {
    const { data, errors } = await reader.send(
      `{ ${selection.replace(/\b(libraries|instances|batches|comparison) {/g, "$1(first: 3) {")} }`,
    );
    expect([selection, errors]).toEqual([selection, undefined]);
    // A best result keeps the id of its job, which opens nothing.
    text += JSON.stringify(data, (name, value) => (name === "jobId" ? undefined : value));
  }
  for (const shown of [...Object.values(shared), "uncross-library", "uncross-certificate"])
    expect(text).toContain(shown);
  for (const secret of ["Secret", "Referee", ...Object.values(hidden)])
    expect(text.match(new RegExp(`.{0,80}${secret}`, "g"))).toBeNull();
});

test("ids from outside the library give nothing", async () => {
  for (const id of Object.values(hidden)) {
    const fields = ["node", "library", "instance", "batch"].map((name) => `${name}(id: "${id}") { id }`);
    expect(
      await reader.request(`{ ${fields.join(" ")} batches(libraryId: "${id}") { totalCount } }`),
    ).toEqual({
      ...{ node: null, library: null, instance: null, batch: null },
      batches: { totalCount: 0 },
    });
  }
  const answer = await reader.send(
    `{ library(id: "${shared.library}") { runsCsv(batchIds: ["${hidden.batch}"]) } }`,
  );
  expect(refusal(answer)).toEqual(["NOT_FOUND"]);
});

test("routes and signed links open the library's files alone, and take no upload", async () => {
  const statuses = async (path) => {
    const { signedLink } = await reader.request(`{ signedLink(path: "${path}") }`);
    return [(await get(path, key)).status, (await get(signedLink)).status];
  };
  for (const file of ["best.svg", "problem.lp", "certificate.json"]) {
    expect(await statuses(`/instances/${shared.instance}/${file}`)).toEqual([200, 200]);
    expect(await statuses(`/instances/${hidden.twin}/${file}`)).toEqual([404, 404]);
  }
  expect(await statuses(`/jobs/${hidden.job}/result.json`)).toEqual([404, 404]);
  for (const path of ["/files", `/upload?libraryId=${shared.library}`])
    expect(
      (await http(service.url + path, { headers: bearer(key), body: JSON.stringify(ONE_CROSSING) })).status,
    ).toBe(403);
  const ofMap = `/maps/${hidden.map}/map.svg`;
  const { signedLink } = await reader.request(`{ signedLink(path: "${ofMap}") }`);
  expect([(await get(ofMap, key)).status, (await get(signedLink, undefined)).status]).toEqual([404, 404]);
  expect((await get("/metrics", key)).status).toBe(401);
});

test("its owner lists and revokes it, and can revoke no other key that way", async () => {
  const { keys } = await read(owner, "library", shared.library, "keys { id label }");
  expect(keys).toEqual([{ id: expect.any(String), label: "Referee" }]);
  const { stdout } = await service.deployment.run(["keys", "list", "lab"]);
  const revoke = async (id) =>
    (await owner.request(`mutation { revokeLibraryKey(id: "${id}") }`)).revokeLibraryKey;
  expect([await revoke(/^ux_\w+/m.exec(stdout)[0]), await revoke(keys[0].id)]).toEqual([false, true]);
  expect(refusal(await reader.send("{ service { version } }"))).toEqual(["UNAUTHENTICATED"]);
});
