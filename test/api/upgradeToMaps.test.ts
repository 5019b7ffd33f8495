// What the releases stored appears as maps. The rows are the releases' own: see release-*/record.js.
import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "@jest/globals";
import { restoreRelease } from "../support/releasedDatabase.js";
import { awaitJob, sql } from "../support/service.js";
import { MapHandle } from "./mapSupport.js";

const recordOf = (release) =>
  JSON.parse(readFileSync(`test/api/release-${release}/recorded.json.txt`, "utf8"));

function useUpgraded({ rows, key }) {
  const upgraded = { deployment: undefined, client: undefined, maps: [] };
  beforeAll(async () => {
    const deployment = await restoreRelease(rows);
    const { url } = await deployment.startApi(0);
    const client = deployment.client(url, key);
    const { maps } = await client.request("{ maps { nodes { id name revision document source { id } } } }");
    const all = maps.nodes.map((map) => ({
      ...map,
      document: JSON.parse(map.document),
      handle: new MapHandle(client, url, map.id, map.revision, { authorization: `Bearer ${key}` }),
    }));
    Object.assign(upgraded, { deployment, client, maps: all });
  });
  afterAll(() => upgraded.deployment?.close());
  return upgraded;
}

describe("from 0.1", () => {
  const recorded = recordOf("0.1.0");
  const { instances, jobs } = recorded.rows;
  const network = instances.find(({ id }) =>
    jobs.some((job) => job.instance_id === id && job.weights?.stationSwap === 7),
  );
  // Outside its library, and with the job that had a weight of its own as its last.
  const rows = {
    ...recorded.rows,
    instances: instances.map((row) => (row === network ? { ...row, library_id: null } : row)),
    jobs: jobs.map((job) => (job.weights?.stationSwap === 7 ? { ...job, sequence: 99 } : job)),
  };
  const upgraded = useUpgraded({ ...recorded, rows });

  test("each instance outside a library is a map, which is solved only when it is asked for", async () => {
    const { maps, deployment } = upgraded;
    const loose = rows.instances.filter((row) => row.library_id === null);
    expect(maps.map(({ source, name }) => [source.id, name]).sort()).toEqual(
      loose.map(({ id, name }) => [id, name]).sort(),
    );
    const countJobs = async () => (await sql(deployment.env.DATABASE_URL, "SELECT FROM jobs")).length;
    expect(await countJobs()).toBe(jobs.length);

    const { handle, document } = maps.find(({ source }) => source.id === network.id);
    const { weights } = rows.jobs.find(({ sequence }) => sequence === 99);
    expect(document).toEqual({ solve: { model: "weighted", weights } });
    const answers = await Promise.all(
      [1, 2, 3].map(() => handle.read("revision job { id weights { stationSwap } solution { status } }")),
    );
    const job = { id: answers[0].job.id, weights: { stationSwap: 7 }, solution: { status: "OPTIMAL" } };
    expect(answers).toEqual(Array(3).fill({ revision: 1, job }));
    expect(await countJobs()).toBe(jobs.length + 1);
  });
});

describe("from 0.2", () => {
  const recorded = recordOf("0.2.0");
  const { instances, jobs, solutions } = recorded.rows;
  const edited = instances.find(({ id }) => id === recorded.edited);
  const pinned = instances.find(
    ({ id, pin_count }) => pin_count > 0 && !jobs.some((job) => job.instance_id === id),
  );
  const LAST_EDITS = '\uFEFF\n{ "lines": { "B": { "label": "}{" }, "\\u0000": { "hidden": true } } }\n';
  // Two more versions, as the page made them, and a network with pins that was never solved.
  const emptied = { ...edited, id: randomUUID(), parent_id: edited.id, edits: "{ }" };
  const last = { ...edited, id: randomUUID(), parent_id: emptied.id, edits: LAST_EDITS, name: "Last" };
  const loosePinned = { ...pinned, id: randomUUID(), library_id: null, name: "Pinned" };
  const upgraded = useUpgraded({
    ...recorded,
    rows: { ...recorded.rows, instances: [...instances, emptied, last, loosePinned] },
  });
  const mapWhere = (holds) => upgraded.maps.find(holds);

  test("each chain of versions is one map, whose history can be undone", async () => {
    expect(upgraded.maps.map(({ name, revision }) => [name, revision]).sort()).toEqual([
      ["Last", 4],
      ["Pinned", 1],
      ["Untitled", 2],
      ["trunk", 1],
    ]);
    const { handle, source, document } = mapWhere(({ name }) => name === "Last");
    expect([source.id, document]).toEqual([edited.original_id, JSON.parse(LAST_EDITS.trim())]);
    expect((await handle.read("instance { lines { label } }")).instance.lines[1].label).toBe("}{");
    expect((await handle.step("undo", "document")).document).toBe("{}");
    const undone = await handle.step("undo", "name document instance { contentHash }");
    expect(JSON.parse(undone.document)).toEqual({
      ...JSON.parse(edited.edits),
      solve: { model: "periphery" },
    });
    expect([undone.name, undone.instance.contentHash]).toEqual([edited.name, edited.content_hash]);
  });

  test("one whose original was deleted has its reading options, and its edits are in its source", async () => {
    const { handle, document } = mapWhere(({ source }) => source.id === recorded.orphan);
    expect(document).toEqual({ read: { colors: "palette" }, solve: { model: "periphery" } });
    expect(await handle.read("warnings instance { lineCount }")).toEqual({
      warnings: [],
      instance: { lineCount: 3 },
    });
  });

  test("pins are honoured, a kept order stays, and every map is drawn", async () => {
    await upgraded.deployment.startWorker();
    expect((await mapWhere(({ name }) => name === "Pinned").handle.read("job { model }")).job.model).toBe(
      "PERIPHERY",
    );
    const { handle } = mapWhere(({ document }) => document.orders);
    const { id: keptJob } = jobs.find(({ keeps }) => keeps);
    const { tracks } = JSON.parse(solutions.find(({ job_id }) => job_id === keptJob).json);
    const { job } = await handle.read("job { id fresh }");
    expect([job.fresh, (await awaitJob(upgraded.client, job.id)).state]).toEqual([true, "SUCCEEDED"]);
    expect(JSON.parse(await handle.file("json")).tracks).toEqual(tracks);
    for (const { handle } of upgraded.maps) expect(await handle.file()).toContain("data-line");
  });
});
