// The promises to users of release 0.2.0. The rows and answers here are that release's own: see record.js.
import { readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "@jest/globals";
import { expectUnchanged, restoreRelease, withSharedResults } from "../support/releasedDatabase.js";
import { awaitJob, sql, until } from "../support/service.js";
import { mutate, read } from "./support.js";

const recorded = JSON.parse(readFileSync("test/api/release-0.2.0/recorded.json.txt", "utf8"));
let deployment, url, client;

beforeAll(async () => {
  deployment = await restoreRelease(recorded.rows);
  ({ url } = await deployment.startApi(0));
  client = deployment.client(url, recorded.key);
});
afterAll(() => deployment?.close());

const linesOf = async (name, input) =>
  (await mutate(client, name, { ...input, libraryId: null }, "lines { id }")).lines
    .map(({ id }) => id)
    .join("");

test("the released migrations are unchanged, and so are the hashes of released instances", () => {
  expect(recorded.rows._prisma_migrations).toHaveLength(4);
  expectUnchanged(recorded.rows);
});

test("all that the release stored reads back as the release read it", async () => {
  // But for the pinned network of each library: its proof left the pins aside, so it is open now.
  const expected = withSharedResults(recorded);
  const pinned = recorded.rows.instances.filter((row) => row.kind === "network" && row.pin_count > 0);
  expect(pinned).toHaveLength(2);
  for (const row of pinned) {
    expected.instances.nodes.find(({ id }) => id === row.id).solved = false;
    expected.libraries.nodes.find(({ id }) => id === row.library_id).solvedCount--;
  }
  expect(await client.request(recorded.query)).toEqual(expected);
});

test.each(Object.keys(recorded.requests))("the key %j gives what it gave", async (key) => {
  const { name, input, id } = recorded.requests[key];
  expect(await mutate(client, name, input)).toEqual({ id });
});

test("an edit can be taken back", async () => {
  expect(
    await linesOf("editInstance", { instanceId: recorded.edited, edits: "{}", fromOriginal: true }),
  ).toBe("ABCD");
});

test("an instance whose original was deleted can be edited again, and its file brings back what was hidden", async () => {
  const { original, edits, file } = await read(
    client,
    "instance",
    recorded.orphan,
    "original { id } edits file { id }",
  );
  expect([original.id, JSON.parse(edits)]).toEqual([recorded.orphan, { lines: { B: { hidden: true } } }]);
  const more = JSON.stringify({ lines: { B: { hidden: true }, C: { hidden: true } } });
  expect(
    await linesOf("editInstance", { instanceId: recorded.orphan, edits: more, fromOriginal: true }),
  ).toBe("AD");
  expect(await linesOf("importInstance", { fileId: file.id, parentId: recorded.orphan })).toBe("ABCD");
});

test("a library file of version 2 imports, with its results and runs", async () => {
  expect(JSON.parse(recorded.libraryFile).version).toBe(2);
  const fields = `instanceCount solvedCount instances { nodes { name contentHash bestResults { model cost lowerBound } } }
    comparison { nodes { runs { algorithm status cost solveMs } } }`;
  expect(
    await mutate(client, "importLibrary", { content: recorded.libraryFile, name: "Again" }, fields),
  ).toEqual(await read(client, "library", recorded.libraryId, fields));
});

test("a job that waited during the upgrade is solved", async () => {
  await deployment.startWorker();
  expect(await awaitJob(client, recorded.waitingJob)).toMatchObject({
    solution: { status: "OPTIMAL", cost: 0 },
  });
});

test("a stored schematic is drawn", async () => {
  const headers = { authorization: `Bearer ${recorded.key}` };
  const picture = await fetch(`${url}/jobs/${recorded.drawnJob}/result.svg?style=schematic`, { headers });
  expect(await picture.text()).toContain('data-line="wcdn"');
});

test("a schematic that was under way during the upgrade is laid out", async () => {
  const schematics = recorded.rows.schematics.map((row) => ({ ...row, state: "RUNNING", json: null }));
  const other = await restoreRelease({ ...recorded.rows, schematics });
  try {
    const client = other.client((await other.startApi(1)).url, recorded.key);
    const stateOf = async () =>
      (await read(client, "instance", schematics[0].instance_id, "schematic { state }")).schematic.state;
    await until(async () => (await stateOf()) === "SUCCEEDED");
    expect(await sql(other.env.DATABASE_URL, "SELECT FROM schematics WHERE json IS NOT NULL")).not.toEqual(
      [],
    );
  } finally {
    await other.close();
  }
});
