// An edited instance keeps its edits and its original, whatever is deleted, and through a library's file.
import { expect, test } from "@jest/globals";
import { awaitJob, sql, submitJob } from "../support/service.js";
import { mutate, mutation, ONE_CROSSING, read, refusal, STAR, useService } from "./support.js";

const service = useService();
const hiding = (line) => JSON.stringify({ lines: { [line]: { hidden: true } } }, null, 1);
let made = 0;

const newLibrary = async () => (await mutate(service.client, "createLibrary", { name: `L${++made}` })).id;
const store = async (file, more = {}) =>
  (await mutate(service.client, "importInstance", { content: JSON.stringify(file), ...more })).id;
const edit = async (instanceId, edits, more = {}) =>
  (await mutate(service.client, "editInstance", { instanceId, edits, libraryId: null, ...more })).id;
const remove = (id) => service.client.request(`mutation { deleteInstance(id: "${id}") }`);
const removeLibrary = (id) =>
  service.client.request(`mutation { deleteLibrary(id: "${id}", deleteInstances: true) }`);
const exportOf = async (id) => (await read(service.client, "library", id, "export")).export;
const rowCount = async () =>
  (await sql(await service.deployment.startPostgres(), "SELECT FROM instances")).length;

/** The lines that it has once its edits are taken back. */
async function unedited(instanceId) {
  const input = { instanceId, edits: "{}", fromOriginal: true, libraryId: null };
  const { id, lines } = await mutate(service.client, "editInstance", input, "id lines { id }");
  await remove(id);
  return lines.map((line) => line.id).join("");
}

async function importOf(content) {
  const input = { content, name: `L${++made}` };
  const fields = "id export instances(orderBy: { field: CREATED_AT }) { nodes { id } }";
  const library = await mutate(service.client, "importLibrary", input, fields);
  return { ...library, ids: library.instances.nodes.map(({ id }) => id).sort() };
}

test.each([
  ["by itself", (original) => remove(original)],
  ["with its library", (_, library) => removeLibrary(library)],
])(
  "an original that is deleted %s still serves its edited instances, and goes with the last",
  async (_, deletion) => {
    const { client } = service;
    const before = await rowCount();
    const libraryId = await newLibrary();
    const name = `Doomed${made}`;
    const original = await store(ONE_CROSSING, { libraryId, name });
    const job = await awaitJob(client, await submitJob(client, original));
    const [first, second] = [await edit(original, hiding("A")), await edit(original, hiding("B"))];
    await deletion(original, libraryId);

    expect([await read(client, "instance", original, "id"), await read(client, "job", job.id, "id")]).toEqual(
      [null, null],
    );
    const { instances } = await client.request(
      `{ instances(filter: { search: "${name}" }) { totalCount nodes { id } } }`,
    );
    expect(instances).toEqual({ totalCount: 2, nodes: [{ id: second }, { id: first }] });
    const shown = await read(client, "instance", first, "parent { id } edits original { id best { cost } }");
    expect(shown).toMatchObject({ parent: null, edits: hiding("A"), original: { best: null } });
    // The page asks for the original by its id.
    expect(await read(client, "instance", shown.original.id, "lineCount")).toEqual({ lineCount: 4 });
    await remove(first);
    expect(await unedited(second)).toBe("ABCD");
    await remove(second);
    expect(await rowCount()).toBe(before);
  },
);

test("a chain of edits whose links are deleted can be taken back step by step, and leaves nothing behind", async () => {
  const before = await rowCount();
  const libraryId = await newLibrary();
  const original = await store(ONE_CROSSING, { libraryId });
  const middle = await edit(original, hiding("A"), { libraryId });
  const last = await edit(middle, hiding("B"));
  await removeLibrary(libraryId);
  expect(await unedited(last)).toBe("BCD");
  expect(await unedited((await read(service.client, "instance", last, "original { id }")).original.id)).toBe(
    "ABCD",
  );
  await remove(last);
  expect(await rowCount()).toBe(before);
});

test("edits that race with the deletion of their original are refused, or stay editable", async () => {
  const original = await store(ONE_CROSSING);
  const editing = () =>
    service.client.send(mutation("editInstance"), { input: { instanceId: original, edits: hiding("A") } });
  const answers = [
    await editing(),
    ...(await Promise.all([editing(), editing(), remove(original).then(editing), editing()])),
  ];
  for (const answer of answers) {
    if (answer.errors) expect(refusal(answer)).toEqual(["NOT_FOUND"]);
    else expect(await unedited(answer.data.editInstance.id)).toBe("ABCD");
  }
});

test("a library's file brings back edits, originals, versions, readings and the user's own keys", async () => {
  const { client } = service;
  const libraryId = await newLibrary();
  const lines = ONE_CROSSING.lines.map((line) => ({ ...line, operator: `of ${line.id}` }));
  lines[0].skips = [2];
  const corridor = await store(
    { ...ONE_CROSSING, lines, license: "CC0" },
    { edits: hiding("A"), tags: ["x"] },
  );
  const twice = await edit(corridor, '{"lines":{"B":{"hidden":true},"Nope":{"hidden":true}}}', { libraryId });
  await mutate(client, "copyInstance", { instanceId: corridor, libraryId });
  const star = await mutate(client, "createNetwork", { ...STAR, libraryId });
  await edit(star.id, hiding("north"), { libraryId });
  const typed = {
    content: "A: a, X, Y, b\nB: c, X, Y, d\nC: e, Y, f",
    libraryId,
    options: { colors: "PALETTE" },
  };
  await mutate(client, "importInstance", { ...typed, edits: hiding("C") });

  const content = await exportOf(libraryId);
  expect(JSON.parse(content)).toMatchObject({
    version: 3,
    instances: { length: 5 },
    originals: { length: 3 },
  });
  expect(content).toContain("invented_positions");
  const before = await rowCount();
  const copy = await importOf(content);
  expect(JSON.parse(copy.export)).toEqual({ ...JSON.parse(content), name: `L${made}` });
  const fields = `instanceCount instances { nodes { name tags content contentHash edits editWarnings warnings reading
    readOptions { colors } original { content contentHash edits library { instanceCount } } } }
    latest: instances(filter: { latest: true }) { totalCount }`;
  expect(await read(client, "library", copy.id, fields)).toEqual(
    await read(client, "library", libraryId, fields),
  );

  const restored = [];
  for (const id of copy.ids) restored.push(await unedited(id));
  expect(restored).toEqual([
    "BCD",
    "ABCD",
    expect.stringContaining("north"),
    expect.stringContaining("north"),
    "ABC",
  ]);
  const { original } = await read(client, "instance", copy.ids[0], "original { original { content } }");
  expect(JSON.parse(original.original.content)).toMatchObject({ license: "CC0", lines });
  expect((await read(client, "instance", twice, "editWarnings")).editWarnings).toHaveLength(1);
  await removeLibrary(copy.id);
  expect(await rowCount()).toBe(before);
});

test.each([
  ["instances[0].original", (file) => (file.instances[0].original = 99)],
  ["instances[0].original", (file) => (file.originals[0].original = file.instances[0].id)],
  ["originals[0]", (file) => delete file.instances[0].original],
  ["originals[0].id", (file) => (file.originals[0].id = file.instances[0].id)],
  ["instances[0].edits", (file) => (file.instances[0].edits = "{")],
  ["instances[0].readOptions.group", (file) => (file.instances[0].readOptions = { group: "any" })],
])("a file is refused at %s", async (place, spoil) => {
  const libraryId = await newLibrary();
  await store(ONE_CROSSING, { libraryId, edits: hiding("A") });
  const file = JSON.parse(await exportOf(libraryId));
  spoil(file);
  const answer = await service.client.send(mutation("importLibrary"), {
    input: { content: JSON.stringify(file), name: "Bad" },
  });
  expect(refusal(answer)).toEqual(expect.arrayContaining(["INVALID_INPUT", expect.stringContaining(place)]));
});

test("a proof for given positions does not answer for invented ones, which must say so", async () => {
  const { client } = service;
  const typed = await mutate(
    client,
    "importInstance",
    { content: "A: a, X, Y, b\nB: c, X, Y, d" },
    "id content",
  );
  const placed = await store({ ...JSON.parse(typed.content), invented_positions: undefined });
  await awaitJob(client, await submitJob(client, placed));
  const { id } = await awaitJob(client, await submitJob(client, typed.id));
  const job = await read(client, "job", id, "answeredFromStore solution { json }");
  expect([job.answeredFromStore, JSON.parse(job.solution.json).inventedPositions]).toEqual([false, true]);
});
