// A map as a kept document: its revisions, what is derived from them, and what must not disturb it.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "@jest/globals";
import { FORMAT_NAMES } from "../../src/outputs/formats.js";
import { builtInFontFile } from "../../src/text/fonts.js";
import {
  awaitJob,
  cancelJob,
  endlessCorridor,
  getJob,
  importInstance,
  sql,
  startService,
  submitJob,
  until,
} from "../support/service.js";
import { MapHandle } from "./mapSupport.js";
import { http, mutate, mutation, ONE_CROSSING, read, refusal, useService } from "./support.js";

const service = useService({
  database: "outside",
  env: { UNCROSS_MAX_MAP_REVISIONS: "8", UNCROSS_MAX_MAP_BYTES: "200000" },
});
const CITY_FILE = "examples/harbour-city.geojson";
const CITY = readFileSync(CITY_FILE);
const FEED = readFileSync("examples/riverton-feed.zip");
const SCHEMATIC = { look: { style: "schematic" } };
const ENDLESS = { solve: { algorithm: "exact", timeLimitSeconds: 600 } };

const mapOf = async (file, document = undefined, name = undefined) =>
  MapHandle.create(service, await importInstance(service.client, file), document, name);
const coloured = (color) => ({ lines: { A: { color } } });
const hiding = (line) => ({ lines: { [line]: { hidden: true } } });
const count = async (table) =>
  (await sql(service.deployment.env.DATABASE_URL, `SELECT FROM ${table}`)).length;
const run = async (call) => (await service.client.request(`mutation { done: ${call} }`)).done;

async function feedMap(options = {}) {
  const file = await http(`${service.url}/files?fileName=feed.zip`, { body: FEED });
  const { id } = await mutate(service.client, "importInstance", { fileId: file.id, options });
  return { fileId: file.id, instanceId: id, map: await MapHandle.create(service, id) };
}

describe("revisions", () => {
  test("a document comes back as it was sent, and is solved and drawn", async () => {
    const map = await mapOf(ONE_CROSSING, undefined, "Main / line");
    expect(await map.read("name revision document canUndo canRedo")).toEqual({
      name: "Main / line",
      revision: 1,
      document: "{}",
      canUndo: false,
      canRedo: false,
    });
    expect(JSON.parse(await map.file("json"))).toMatchObject({ status: "OPTIMAL", cost: 1 });

    const text = '{ "lines":\n{ "A": { "hidden": true }, "Z": { "hidden": true } } }';
    const updated = await map.update(
      text,
      "document warnings instance { lineCount } source { lineCount } job { id }",
    );
    expect(updated).toMatchObject({
      revision: 2,
      document: text,
      instance: { lineCount: 3 },
      source: { lineCount: 4 },
    });
    expect(updated.warnings).toEqual([expect.stringContaining('"Z"')]);
    expect((await awaitJob(service.client, updated.job.id)).solution).toMatchObject({
      status: "OPTIMAL",
      cost: 0,
    });
    const response = await map.get("svg");
    expect(response.headers.get("content-disposition")).toContain("Main line.svg");
    expect(await response.text()).not.toContain('data-line="A"');
  });

  test("a stale revision is refused, and of those that race exactly one is kept", async () => {
    const map = await mapOf(ONE_CROSSING);
    const before = await count("instances");
    const documents = ["A", "B", "C", "D"].map(hiding);
    const answers = await Promise.all(documents.map((document) => map.send(document)));
    const winner = answers.findIndex(({ errors }) => !errors);
    expect(answers.map((answer) => refusal(answer)[0]).sort()).toEqual([
      ...Array(3).fill("REVISION_CONFLICT"),
      undefined,
    ]);
    expect(refusal(await map.send({}))).toEqual(["REVISION_CONFLICT"]);
    await expect(map.step("undo")).rejects.toThrow("REVISION_CONFLICT");
    expect(await map.read("revision document history { totalCount }")).toEqual({
      revision: 2,
      document: JSON.stringify(documents[winner]),
      history: { totalCount: 2 },
    });
    expect(await count("instances")).toBe(before + 1);
  });

  test.each([
    ['{ "lines": ', "INVALID_INPUT", /^line 1/],
    [{ positons: {} }, "INVALID_INPUT", /^map/],
    [{ look: { lineWidth: -1 } }, "INVALID_INPUT", /^map\.look\.lineWidth/],
    [{ look: { paper: "A99" } }, "INVALID_INPUT", /^map\.look\.paper/],
    [{ solve: { weights: { stationSwap: 2.5 } } }, "INVALID_INPUT", /^map\.solve\.weights\.stationSwap/],
    [{ solve: { model: "weighted", algorithm: "permutations" } }, "INVALID_INPUT", /^map\.solve\.algorithm/],
    [{ solve: { timeLimitSeconds: -1 } }, "INVALID_INPUT", /^map\.solve\.timeLimitSeconds/],
    [{ read: { modes: ["tram"] } }, "INVALID_INPUT", /^map\.read$/],
    [`{}${" ".repeat(200_000)}`, "LIMIT_EXCEEDED", /^map$/],
  ])("faulty document %# names its place, and makes no revision", async (document, code, place) => {
    const map = await mapOf(ONE_CROSSING);
    expect(refusal(await map.send(document))).toEqual([code, expect.stringMatching(place)]);
    expect(await map.read("revision document")).toEqual({ revision: 1, document: "{}" });
  });

  test("undo and redo walk through documents, names and sources, and a new change ends the redos", async () => {
    const map = await mapOf(ONE_CROSSING, undefined, "First");
    const FIELDS = "name document source { kind } canUndo canRedo";
    const states = [await map.read(FIELDS), await map.update(coloured("red"), FIELDS)];
    const instanceId = await importInstance(service.client, CITY);
    states.push(await map.update(undefined, FIELDS, { name: "Second", instanceId }));
    expect(states[2]).toMatchObject({
      name: "Second",
      document: states[1].document,
      source: { kind: "NETWORK" },
    });
    expect(await map.step("undo", FIELDS)).toEqual({ ...states[1], revision: 4, canRedo: true });
    expect(await map.step("undo", FIELDS)).toEqual({ ...states[0], revision: 5, canRedo: true });
    await expect(map.step("undo")).rejects.toThrow("nothing to undo");
    expect(await map.step("redo", FIELDS)).toEqual({ ...states[1], revision: 6, canRedo: true });
    expect(await map.update(coloured("blue"), "canRedo")).toEqual({ revision: 7, canRedo: false });
    expect((await map.step("undo", "document")).document).toBe(states[1].document);
  });

  test("the history has pages and an end, and nothing piles up or shows in a list", async () => {
    const instanceId = await importInstance(service.client, ONE_CROSSING);
    const listed = () => service.client.request("{ instances { totalCount } }");
    const sizes = () => Promise.all(["instances", "jobs", "runs", "pictures", "map_revisions"].map(count));
    const [inList, before] = [await listed(), await sizes()];
    const map = await MapHandle.create(service, instanceId);
    for (let swap = 1; swap < 12; swap++) {
      await map.update({ solve: { model: "weighted", weights: { stationSwap: swap } } });
      await map.file();
    }
    expect((await sizes()).map((size, at) => size - before[at])).toEqual([2, 4, 2, 2, 8]);
    expect(await listed()).toEqual(inList);
    const { history } = await map.read("history(first: 5) { totalCount pageInfo { endCursor } }");
    const rest = await map.read(
      `history(after: "${history.pageInfo.endCursor}") { nodes { revision document } }`,
    );
    expect([history.totalCount, rest.history.nodes.map(({ revision }) => revision)]).toEqual([8, [7, 6, 5]]);
    expect(rest.history.nodes[0].document).toContain('"stationSwap":6');

    expect([await run(`deleteMap(id: "${map.id}")`), await run(`deleteMap(id: "${map.id}")`)]).toEqual([
      true,
      false,
    ]);
    expect([await sizes(), await map.read("id"), (await map.get("svg")).status]).toEqual([before, null, 404]);
  });

  test("maps are listed by their last change, and found by words of their names", async () => {
    const maps = [];
    for (const name of ["Zürich tram", "Zurich 100% bus", "Bern tram"])
      maps.push(await mapOf(ONE_CROSSING, undefined, name));
    await maps[0].update({});
    const list = async (args) =>
      (await service.client.request(`{ maps(${args}) { nodes { name } totalCount edges { cursor } } }`)).maps;
    const first = await list('search: "ZURICH", first: 1');
    expect([first.nodes, first.totalCount]).toEqual([[{ name: "Zürich tram" }], 2]);
    expect((await list(`search: "zürich", after: "${first.edges[0].cursor}"`)).nodes).toEqual([
      { name: "Zurich 100% bus" },
    ]);
    expect([(await list('search: "%"')).totalCount, (await list('search: "tram bern"')).totalCount]).toEqual([
      1, 1,
    ]);
  });

  test("a subscriber hears of each revision until the map is deleted, by WebSocket and as an event stream", async () => {
    const map = await mapOf(ONE_CROSSING);
    const query = `subscription { mapUpdated(id: "${map.id}") { revision } }`;
    const socket = service.client.subscribe(query);
    const stream = await fetch(`${service.url}/graphql`, {
      method: "POST",
      headers: { "content-type": "application/json", accept: "text/event-stream" },
      body: JSON.stringify({ query }),
    });
    expect((await socket.next()).value).toEqual({ mapUpdated: { revision: 1 } });
    await map.update(hiding("A"));
    expect((await socket.next()).value).toEqual({ mapUpdated: { revision: 2 } });
    await run(`deleteMap(id: "${map.id}")`);
    expect((await socket.next()).done).toBe(true);
    expect(await stream.text()).toMatch(/"revision":1.*"revision":2.*event: complete/s);
  });
});

describe("solving", () => {
  test("a new look leaves a running job alone, and a new problem cancels it", async () => {
    const map = await mapOf(endlessCorridor(), ENDLESS);
    const { job } = await map.read("job { id }");
    await awaitJob(service.client, job.id, ({ bestSoFar }) => bestSoFar !== null);
    const dark = { ...ENDLESS, look: { theme: "dark" } };
    const kept = await map.update(
      dark,
      "job { id state } download(format: SVG, wait: false) { content } settledDocument(wait: false)",
    );
    expect([kept.job, JSON.parse(kept.settledDocument).keep]).toEqual([
      { ...job, state: "RUNNING" },
      undefined,
    ]);
    expect(kept.download.content).toContain("data-line");

    const next = await map.update({ solve: { algorithm: "heuristic", timeLimitSeconds: 0.2 } }, "job { id }");
    expect((await awaitJob(service.client, job.id)).state).toBe("CANCELLED");
    expect((await awaitJob(service.client, next.job.id)).state).toBe("SUCCEEDED");
  });

  test("a cancelled job keeps its order, and solveMap searches on", async () => {
    const map = await mapOf(endlessCorridor(2), ENDLESS);
    const { job } = await map.read("job { id }");
    await awaitJob(service.client, job.id, ({ bestSoFar }) => bestSoFar !== null);
    const { solution } = await cancelJob(service.client, job.id);
    expect(JSON.parse(await map.file("json")).cost).toBe(solution.cost);
    const again = await run(`solveMap(id: "${map.id}") { revision job { id state } }`);
    expect(again).toEqual({
      revision: 1,
      job: { id: expect.not.stringMatching(job.id), state: expect.stringMatching(/QUEUED|RUNNING/) },
    });
    await run(`deleteMap(id: "${map.id}")`);
    expect(await getJob(service.client, again.job.id)).toBeNull();
  });

  test("a saved order is drawn while the search for its bound goes on, and stays", async () => {
    const first = await mapOf(endlessCorridor(4), ENDLESS);
    const { job } = await first.read("job { id }");
    await awaitJob(service.client, job.id, ({ bestSoFar }) => bestSoFar !== null);
    await cancelJob(service.client, job.id);
    const second = await mapOf(endlessCorridor(4), await first.settled());
    expect(await second.file()).toBe(await first.file());
    const open = (await second.read("job { id finishedAt }")).job;
    expect(open.finishedAt).toBeNull();
    await cancelJob(service.client, open.id);
    expect(await second.file()).toBe(await first.file());
  });

  test("a new wish stays near the kept order, and one that cannot be kept is named", async () => {
    const map = await mapOf({ ...ONE_CROSSING, stations: [..."abcdef"] });
    const settled = await map.settled();
    const [left, right] = settled.keep.tracks[2].lines.toReversed();
    const { job } = await map.update(
      { ...settled, orders: [{ between: ["c", "d"], left, right }] },
      "job { id }",
    );
    await awaitJob(service.client, job.id);
    expect(JSON.parse(await map.file("json"))).toMatchObject({
      status: "OPTIMAL",
      changedPairs: expect.any(Number),
    });
    await map.update({ keep: { tracks: [{ between: ["x", "y"], lines: ["P", "Q"] }] } });
    await map.file();
    expect((await map.read("job { warnings }")).job.warnings).toEqual([expect.stringContaining("map.keep")]);
  });

  test.each([0, 1e9, "none"])(
    "a time limit of %s, as the command saves it, is brought within the service's",
    async (timeLimitSeconds) => {
      const map = await mapOf(ONE_CROSSING);
      const { warnings } = await map.update({ solve: { timeLimitSeconds } }, "warnings");
      expect(warnings).toEqual([
        expect.stringMatching(/^map\.solve\.timeLimitSeconds: this service takes \d+ s/),
      ]);
      expect((await map.settled()).solve).toEqual({ timeLimitSeconds });
    },
  );

  test("wishes that conflict are refused with their places", async () => {
    const map = await mapOf({ ...ONE_CROSSING, stations: [..."abcdef"] });
    const wish = { between: ["c", "d"], left: "A", right: "B" };
    const answer = await map.send({
      orders: [wish, { ...wish, left: "B", right: "C" }, { ...wish, left: "C", right: "A" }],
    });
    expect(refusal(answer)).toEqual(["INVALID_INPUT", "map.orders[1]", "map.orders[2]"]);
    expect((await map.read("revision")).revision).toBe(1);
  });
});

describe("the picture", () => {
  const stationsIn = async (map) =>
    JSON.parse(await map.file("geojson")).features.flatMap(({ geometry }) =>
      geometry.type === "Point" ? [geometry.coordinates] : [],
    );

  test("a rename needs no new job or schematic, a move no new job, and an undo gives the same bytes", async () => {
    const map = await mapOf(CITY, SCHEMATIC);
    const [first, places] = [await map.file(), await stationsIn(map)];
    const settled = await map.settled();
    const [name] = Object.keys(settled.positions);
    const FIELDS = "job { id state } schematic { state }";
    const { job } = await map.read(FIELDS);
    const renamed = await map.update({ ...SCHEMATIC, stations: { [name]: { label: "Elsewhere" } } }, FIELDS);
    expect(renamed).toMatchObject({ job, schematic: { state: "SUCCEEDED" } });
    expect([await map.file(), await stationsIn(map)]).toEqual([expect.stringContaining("Elsewhere"), places]);

    expect((await map.update(settled, FIELDS)).job).toEqual(job);
    expect(await map.file()).toBe(first);
    const [east, north] = settled.positions[name];
    const positions = { ...settled.positions, [name]: [east + 1, north] };
    expect((await map.update({ ...settled, positions }, FIELDS)).job).toEqual(job);
    expect((await map.settled()).positions).toEqual(positions);
    expect(await map.file()).not.toBe(first);
    for (let steps = 0; steps < 3; steps++) await map.step("undo");
    expect(await map.file()).toBe(first);
    const undone = await map.read(FIELDS);
    expect(await map.update(undefined, FIELDS, { name: "Other" })).toMatchObject(undone);
  });

  test("is the command's, byte for byte, and so is the settled document", async () => {
    const { dataDir } = service.deployment;
    const [given, saved] = ["given.json", "saved.json"].map((name) => join(dataDir, name));
    const document = { look: { style: "schematic", theme: "dark", paper: "A4" }, solve: { model: "free" } };
    writeFileSync(given, JSON.stringify(document));
    const { stdout } = await service.deployment.run([
      "solve",
      CITY_FILE,
      "--map",
      given,
      "--save-map",
      saved,
      "--format",
      "svg",
    ]);
    const map = await mapOf(CITY, document);
    expect((await map.file()).trim()).toBe(stdout.trim());
    expect((await map.read("settledDocument")).settledDocument).toBe(readFileSync(saved, "utf8"));
    expect((await (await mapOf(CITY, readFileSync(saved, "utf8"))).file()).trim()).toBe(stdout.trim());
  });

  test("is laid out for its paper as by the command, also when a parameter or a new revision gives that", async () => {
    const flags = ["--style", "schematic", "--paper", "210x99mm", "--min-font-size", "5", "--format", "svg"];
    const { stdout } = await service.deployment.run(["solve", CITY_FILE, ...flags]);
    const map = await mapOf(CITY, SCHEMATIC);
    const { positions } = await map.settled();
    expect((await map.file("svg?paper=210x99mm&minFontSize=5")).trim()).toBe(stdout.trim());
    await map.update({ look: { style: "schematic", paper: "210x99mm", minFontSize: 5 } });
    expect((await map.file()).trim()).toBe(stdout.trim());
    expect((await map.settled()).positions).not.toEqual(positions);
  });

  test("comes in every format, before solving too, and parameters override the look", async () => {
    const [map, plain] = [await mapOf(CITY, { look: { theme: "dark" } }), await mapOf(CITY)];
    for (const format of FORMAT_NAMES)
      expect([format, (await map.get(format)).status]).toEqual([format, 200]);
    expect(await map.file("svg?theme=light")).toBe(await plain.file());
    expect(await map.file()).not.toBe(await plain.file());
    expect(
      (await map.read("download(format: SVG, options: { theme: null }) { content }")).download.content,
    ).toBe(await plain.file());
    const { instance } = await plain.read("instance { unsolvedLayout { svg } }");
    expect(await plain.file("svg?unsolved")).toBe(instance.unsolvedLayout.svg);
    expect(await plain.file()).not.toBe(instance.unsolvedLayout.svg);
    for (const format of FORMAT_NAMES)
      expect([format, (await map.get(`${format}?unsolved`)).status]).toEqual([format, 200]);
  });

  test("takes no font from a path in the document", async () => {
    const [map, plain] = [
      await mapOf(ONE_CROSSING, { look: { fonts: ["missing.ttf"] } }),
      await mapOf(ONE_CROSSING),
    ];
    expect((await map.read("warnings")).warnings).toEqual([expect.stringContaining("look.fonts")]);
    expect(await map.file("png")).toBe(await plain.file("png"));
  });

  test("takes a typeface from an uploaded file, and never from a path", async () => {
    const path = builtInFontFile(true);
    const { id } = await http(`${service.url}/files`, { body: readFileSync(path) });
    const branded = await mapOf(ONE_CROSSING, { look: { typeface: [id], title: "Night lines" } });
    expect((await branded.read("warnings")).warnings).toEqual([]);
    expect(await branded.file()).toMatch(/@font-face[^]*>Night lines</);

    const byPath = await mapOf(ONE_CROSSING, { look: { typeface: [path] } });
    expect((await byPath.read("warnings")).warnings).toEqual([expect.stringContaining("look.typeface")]);
    expect(await byPath.file()).not.toContain("@font-face");
    const answer = await byPath.get(`svg?typeface=${encodeURIComponent(path)}`);
    expect([answer.status, await answer.text()]).toEqual([400, expect.stringContaining("no such file")]);
  });

  test("is served while the map keeps changing", async () => {
    const map = await mapOf(ONE_CROSSING);
    const pictures = [];
    for (const line of "ABCDAB") {
      pictures.push(map.file());
      await map.update(hiding(line));
    }
    for (const picture of await Promise.all(pictures)) expect(picture).toContain("<svg");
  });
});

describe("the source", () => {
  test("is read again for another `read`, once, and undo needs no file", async () => {
    const { map, fileId, instanceId } = await feedMap({ modes: ["all"] });
    const FIELDS = "source { id lineCount file { id } }";
    const first = await map.read(`document ${FIELDS}`);
    expect([JSON.parse(first.document), first.source.id]).toEqual([{ read: { modes: ["all"] } }, instanceId]);
    const { source } = await map.update({ read: { modes: ["tram"] } }, FIELDS);
    expect(source.lineCount).toBeLessThan(first.source.lineCount);
    expect(refusal(await map.send({ read: { modes: ["zeppelin"] } }))).toEqual([
      "INVALID_INPUT",
      expect.stringMatching(/^map\.read/),
    ]);
    const trams = await map.file();

    await run(`deleteFile(id: "${fileId}")`);
    expect((await map.update({}, FIELDS)).source.id).toBe(instanceId);
    expect((await map.settled()).read).toEqual({ modes: ["all"] });
    expect((await map.send({ read: { group: "route" } })).errors[0].message).toContain("no kept file");
    await map.step("undo");
    expect(await map.file()).toBe(trams);
    expect((await map.update({ read: { modes: ["tram"] }, look: {} }, FIELDS)).source.id).toBe(source.id);
  });

  test("of an edited instance is its original, so that the edits can be taken back", async () => {
    const instanceId = await importInstance(service.client, ONE_CROSSING, {
      edits: JSON.stringify(hiding("A")),
    });
    const map = await MapHandle.create(service, instanceId);
    expect(JSON.parse((await map.read("document")).document)).toEqual(hiding("A"));
    expect((await map.update({}, "instance { lineCount }")).instance.lineCount).toBe(4);
    const unmapped = async () =>
      (await service.client.request("{ instances(filter: { inMap: false }) { nodes { id } } }")).instances
        .nodes;
    expect(await unmapped()).not.toContainEqual({ id: instanceId });
    const { source } = await map.read("source { id }");
    await run(`deleteMap(id: "${map.id}", withSources: true)`);
    for (const id of [instanceId, source.id])
      expect(await read(service.client, "instance", id, "id")).toBeNull();
  });

  test("no deletion but its own changes a map, and that leaves nothing", async () => {
    const before = await count("instances");
    const { id: libraryId } = await mutate(service.client, "createLibrary", { name: "Sources" });
    const [loose, shelved] = [
      await importInstance(service.client, CITY),
      await importInstance(service.client, CITY, { libraryId }),
    ];
    const map = await MapHandle.create(service, loose);
    await map.update({}, "", { instanceId: shelved });
    const picture = await map.file();
    const { job, instance } = await map.read("job { id } instance { id }");
    expect(await run(`deleteInstance(id: "${loose}")`)).toBe(true);
    await run(`deleteLibrary(id: "${libraryId}", deleteInstances: true)`);
    for (const call of [`deleteJob(id: "${job.id}")`, `deleteInstance(id: "${instance.id}")`]) {
      const { data, extensions } = await service.client.send(`mutation { done: ${call} }`);
      expect([data.done, extensions.warnings]).toEqual([false, [expect.stringContaining("map")]]);
    }
    const renaming = await service.client.send(mutation("updateInstance"), {
      input: { id: instance.id, name: "Mine" },
    });
    expect(refusal(renaming)).toEqual(["INVALID_INPUT", "id"]);
    expect([await read(service.client, "instance", loose, "id"), await map.file()]).toEqual([null, picture]);
    await map.step("undo");
    expect(await map.file()).toBe(picture);
    await run(`deleteMap(id: "${map.id}")`);
    expect(await count("instances")).toBe(before);
  });
});

test("an unproven map is the same after a better result, housekeeping and a restart", async () => {
  const { deployment, stop, ...api } = await startService({
    database: "outside",
    env: { UNCROSS_KEEP_JOBS_DAYS: "0.00001" },
  });
  try {
    const instanceId = await importInstance(api.client, endlessCorridor(3));
    const map = await MapHandle.create(api, instanceId, { solve: { timeLimitSeconds: 0.05 } });
    const picture = await map.file();
    expect(JSON.parse(await map.file("json")).status).toBe("FEASIBLE");
    const other = await submitJob(api.client, instanceId, { timeLimitSeconds: 1 });
    await until(async () => (await getJob(api.client, other)) === null);
    await api.process.stop();
    await sql(deployment.env.DATABASE_URL, "DELETE FROM jobs WHERE kind = 'DRAW'");
    Object.assign(map, await deployment.startApi(1));
    expect(await map.file()).toBe(picture);
  } finally {
    await stop();
  }
});
