import { gzipSync } from "node:zlib";
import { describe, expect, test } from "@jest/globals";
import { ZipFile } from "yazl";
import { buffer } from "node:stream/consumers";
import {
  awaitJob,
  cancelJob,
  ENDLESS,
  endlessCorridor,
  importInstance,
  submitJob,
} from "../support/service.js";
import {
  corridorFile,
  http,
  mutate,
  mutation,
  ONE_CROSSING,
  read,
  refusal,
  STAR,
  useService,
} from "./support.js";

const service = useService();
const total = async () => (await service.client.request("{ instances { totalCount } }")).instances.totalCount;

async function solved(instanceId, fields, options = {}) {
  const id = await submitJob(service.client, instanceId, options);
  await awaitJob(service.client, id);
  return read(service.client, "job", id, fields);
}

describe("instances", () => {
  test("a corridor is stored, described, solved and deleted with its jobs", async () => {
    const { client } = service;
    const input = { name: "Main", stationCount: 6, lines: ONE_CROSSING.lines, tags: ["a", "a", "b"] };
    const fields = "id name kind tags stationCount trackCount lineCount multiplicity solved defaultModel";
    const { id, ...instance } = await mutate(client, "createInstance", input, fields);
    expect(instance).toEqual({
      ...{ name: "Main", kind: "CORRIDOR", tags: ["a", "b"], stationCount: 6, trackCount: 5, lineCount: 4 },
      ...{ multiplicity: 4, solved: false, defaultModel: "PERIPHERY" },
    });

    const job = await solved(
      id,
      "id instance { solved } solution { status cost crossingList { kind } tracks { from } }",
    );
    expect(job.solution).toMatchObject({ status: "OPTIMAL", cost: 1, crossingList: [{ kind: "TRACK" }] });
    expect(job.solution.tracks.map(({ from }) => from)).toEqual(["1", "2", "3", "4", "5"]);
    expect(job.instance.solved).toBe(true);

    const remove = () => client.request("mutation($id: ID!) { deleteInstance(id: $id) }", { id });
    expect([await remove(), await remove()]).toEqual([{ deleteInstance: true }, { deleteInstance: false }]);
    expect(await read(client, "job", job.id, "id")).toBeNull();
  });

  test("bad input is answered with every fault and its place, and nothing is stored", async () => {
    const before = await total();
    const lines = [
      { id: "A", from: 1, to: 9 },
      { id: "A", from: 2, to: 2, color: "bluish" },
    ];
    const input = { name: "a\0b", tags: ["fine", " "], stations: ["x", "y", "z"], lines };
    const answer = await service.client.send(mutation("createInstance"), { input });
    expect(refusal(answer).sort()).toEqual(
      [
        "INVALID_INPUT",
        "name",
        "tags[1]",
        "lines[0].to",
        "lines[1].id",
        "lines[1].color",
        "lines[1].to",
      ].sort(),
    );
    expect(await total()).toBe(before);
  });

  test.each(["", "nope", "\0", "'; --", "00000000-0000-0000-0000-000000000000"])(
    "the id %j is missing",
    async (id) => {
      const { client } = service;
      for (const kind of ["instance", "job", "library", "batch"])
        expect(await read(client, kind, id, "id")).toBeNull();
      expect(refusal(await client.send(mutation("submitJob"), { input: { instanceId: id } }))).toEqual([
        "NOT_FOUND",
      ]);
      const list = "query($id: ID) { jobs(filter: { instanceId: $id, batchId: $id }) { totalCount } }";
      expect(await client.request(list, { id })).toEqual({ jobs: { totalCount: 0 } });
    },
  );

  test("text that Postgres cannot hold comes back whole", async () => {
    const odd = ["nul\0", "\ud800", "__proto__", '"</svg>', "𝄞\\u0000"];
    const corridor = { name: "n\0", stations: odd, lines: odd.map((id) => ({ id, from: 1, to: 5 })) };
    const id = await importInstance(service.client, corridor);
    const { instance, solution } = await solved(
      id,
      "instance { name content } solution { tracks { from atTo } }",
    );
    expect(JSON.parse(instance.content)).toEqual(corridor);
    expect(instance.name).toBe("n\uFFFD");
    expect(solution.tracks.map(({ from }) => from)).toEqual(odd.slice(0, -1));
    expect(solution.tracks[0].atTo.sort()).toEqual(odd.toSorted());
  });

  test("a typed network is solved under its own weights, and comes out as GeoJSON that reads back the same", async () => {
    const { id, contentHash } = await mutate(service.client, "createNetwork", STAR, "id contentHash");
    const before = await read(
      service.client,
      "instance",
      id,
      "unsolvedLayout(weights: { stationSplit: 5 }) { cost crossings }",
    );
    expect(before.unsolvedLayout).toEqual({ cost: 15, crossings: 1 });

    const fields =
      "instance { solved content } solution { model cost inputCost weights { stationSplit stationSwap } geoJson json }";
    const { instance, solution } = await solved(id, fields, {
      weights: { stationSplit: 5, stationSwap: null },
    });
    expect(solution).toMatchObject({
      model: "WEIGHTED",
      cost: 0,
      inputCost: 15,
      weights: { stationSplit: 5, stationSwap: 12 },
    });
    expect(instance.solved).toBe(false);
    expect(JSON.parse(solution.json).tracks[0]).toMatchObject({
      from: "w",
      to: "c",
      atFrom: ["north", "south"],
    });

    const hashAndCost = (content) =>
      mutate(service.client, "importInstance", { content }, "contentHash unsolvedLayout { cost }");
    expect(await hashAndCost(instance.content)).toEqual({ contentHash, unsolvedLayout: { cost: 9 } });
    expect((await hashAndCost(solution.geoJson)).unsolvedLayout.cost).toBe(0);
  });

  test("pins go into a copy, where they have their price", async () => {
    const { client } = service;
    const instanceId = await importInstance(client, corridorFile(4, [1, 4], [2, 3]));
    const { lineEnds } = await read(client, "instance", instanceId, "lineEnds { line track port }");
    const pins = lineEnds
      .filter(({ line }) => line === "B")
      .map((end, at) => ({ ...end, side: at ? "TOP" : "BOTTOM" }));
    const copy = await mutate(
      client,
      "copyInstance",
      { instanceId, pins },
      "id pinCount check { crossingFree obstruction }",
    );
    expect(copy).toMatchObject({ pinCount: 2, check: { crossingFree: false, obstruction: ["A", "B"] } });
    expect((await solved(copy.id, "solution { cost }")).solution.cost).toBe(1);
    expect((await solved(instanceId, "solution { cost }")).solution.cost).toBe(0);
  });
});

describe("pictures", () => {
  test("a solution is drawn with options, under the instance's present name", async () => {
    const id = await importInstance(service.client, ONE_CROSSING);
    await mutate(service.client, "updateInstance", { id, name: "Renamed <b>" });
    const { solution } = await solved(
      id,
      "id solution { svg marked: svg(options: { markCrossings: true, theme: DARK }) }",
    );
    expect(solution.svg).toContain('data-line="A"');
    expect(solution.svg).toMatch(/Renamed &(lt|#60);b/);
    expect([solution.svg, solution.marked].map((svg) => svg.split("data-crossing=").length - 1)).toEqual([
      0, 1,
    ]);
    const bad = await service.client.send(
      `{ instance(id: "${id}") { unsolvedLayout { svg(options: { lineWidth: 0 }) } } }`,
    );
    expect(refusal(bad)).toEqual(["INVALID_INPUT", "lineWidth"]);
  });

  test("a running job shows its best layout so far, and no solution yet", async () => {
    const { client } = service;
    const id = await submitJob(client, await importInstance(client, endlessCorridor()), ENDLESS);
    await awaitJob(client, id, (job) => job.bestSoFar !== null);
    const job = await read(client, "job", id, "state solution { cost } bestSoFar { svg }");
    expect(job).toEqual({
      state: "RUNNING",
      solution: null,
      bestSoFar: { svg: expect.stringContaining('data-line="L199"') },
    });
    expect((await cancelJob(client, id)).solution.status).toBe("FEASIBLE");
  });
});

describe("files", () => {
  function feed() {
    const zip = new ZipFile();
    const files = {
      "stops.txt": "stop_id,stop_name,stop_lat,stop_lon\na,Alder,48,7.8\nb,Birch,48,7.81\nc,Cedar,48,7.82",
      "routes.txt": "route_id,route_short_name,route_type\nt,Tram,0\nb,Bus,3",
      "trips.txt": "route_id,service_id,trip_id\nt,s,1\nb,s,2",
      "stop_times.txt": "trip_id,stop_id,stop_sequence\n1,a,1\n1,b,2\n1,c,3\n2,a,1\n2,b,2",
    };
    for (const [name, content] of Object.entries(files)) zip.addBuffer(Buffer.from(content), name);
    zip.end();
    return buffer(zip.outputStream);
  }

  test("a feed comes in as base64, by mode, and says what was left out", async () => {
    const input = { content: (await feed()).toString("base64"), encoding: "BASE64" };
    const rail = await mutate(service.client, "importInstance", input, "lineCount warnings");
    expect(rail).toEqual({ lineCount: 1, warnings: expect.arrayContaining([expect.stringMatching(/bus/i)]) });
    const all = await mutate(service.client, "importInstance", { ...input, modes: ["all"] }, "lineCount");
    expect(all.lineCount).toBe(2);
  });

  test("a feed is uploaded as a stream", async () => {
    const bytes = await feed();
    const body = [bytes.subarray(0, 100), bytes.subarray(100)];
    const { status, id } = await http(`${service.url}/upload?fileName=town.zip&modes=all&tags=a,b`, { body });
    expect(status).toBe(201);
    const instance = await read(service.client, "instance", id, "name tags lineCount");
    expect(instance).toEqual({ name: "town", tags: ["a", "b"], lineCount: 2 });
  });

  test("what cannot be read is refused", async () => {
    for (const body of ["", "{", gzipSync("{}")]) {
      const answer = await http(`${service.url}/upload`, { body });
      expect([answer.status, refusal(answer)[0]]).toEqual([400, "INVALID_INPUT"]);
    }
    const answer = await service.client.send(mutation("importInstance"), {
      input: { content: "{}", encoding: "BASE64" },
    });
    expect(refusal(answer)).toEqual(["INVALID_INPUT", "content"]);
  });
});
