// A library as a benchmark: runs on record, rankings, claims, certificates and merges.
import { createHash } from "node:crypto";
import { beforeAll, describe, expect, test } from "@jest/globals";
import { parse } from "csv-parse/sync";
import { corridorToJson } from "../../src/core/json/corridorJson.js";
import { corridorFromJson, generateCorridor, solve, verify } from "../../src/index.js";
import { lastOf } from "../../src/jobs/waiting.js";
import { awaitJob, ENDLESS, endlessCorridor, importInstance, submitJob } from "../support/service.js";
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
let made = 0;
let owner, ownerKey;

/** A workspace of its own, since a workspace shares best results between its libraries. */
async function newWorkspace() {
  const key = (await service.deployment.run(["keys", "create", `w${++made}`])).stdout.trim();
  return { key, client: service.deployment.client(service.url, key) };
}
beforeAll(async () => ({ client: owner, key: ownerKey } = await newWorkspace()));

/** No other test has the same problem. */
const newBand = (multiplicity = 6) =>
  corridorToJson(generateCorridor({ family: "band", lines: 20, multiplicity, seed: ++made }));

async function libraryOf(corridors, client = owner) {
  const { id } = await mutate(client, "createLibrary", { name: `L${++made}` });
  const ids = [];
  for (const corridor of corridors) ids.push(await importInstance(client, corridor, { libraryId: id }));
  return { id, ids };
}

async function solveAll(libraryId, options = {}, client = owner) {
  const { id } = await mutate(client, "solveLibrary", { libraryId, ...options });
  await lastOf(client.subscribe(`subscription { batchUpdated(id: "${id}") { finished } }`));
  return id;
}

const allOnTop = ({ lines }) => lines.map(({ id }) => ({ line: id, from: "TOP", to: "TOP" }));
const bestSides = async (file) => (await solve(corridorFromJson(file))).sides;
const submit = (input, client = owner) => mutate(client, "submitLayout", input, "rank cost kept");
const exportOf = async (id, client = owner, args = "") =>
  JSON.parse((await read(client, "library", id, `export${args}`)).export);
const importing = (client, file, fields = "id") =>
  client.send(mutation("importLibrary", fields), { input: { content: JSON.stringify(file) } });

describe("outside solvers", () => {
  test("may hand in the sides of as many lines as a corridor has", async () => {
    const file = corridorToJson(generateCorridor({ family: "band", lines: 1200, multiplicity: 4 }));
    const instanceId = await importInstance(owner, file);
    expect(await submit({ instanceId, solver: "naive", sides: allOnTop(file) })).toMatchObject({
      kept: true,
    });
  });

  test("are ranked by instances solved, gap and time, and the first to find a layout keeps the credit", async () => {
    const files = [newBand(), newBand()];
    const { id, ids } = await libraryOf(files);
    const naive = [];
    for (const [at, instanceId] of ids.entries()) {
      naive.push(await submit({ instanceId, solver: "naive", solveMs: 1, sides: allOnTop(files[at]) }));
      const sides = await bestSides(files[at]);
      expect(await submit({ instanceId, solver: "slow", solveMs: 9e6, sides })).toMatchObject({
        rank: 1,
        kept: true,
      });
      if (at === 0)
        expect(await submit({ instanceId, solver: "half", sides })).toMatchObject({ rank: 1, kept: false });
    }
    expect(naive.map(({ rank }) => rank)).toEqual([1, 1]);
    expect((await submit({ instanceId: ids[0], sides: allOnTop(files[0]) })).rank).toBe(3);
    const ranking = async () =>
      (await read(owner, "library", id, "ranking { rank solver solved proven gap totalMs }")).ranking;
    // No cost is known to be the least yet.
    expect((await ranking()).map(({ solved }) => solved)).toEqual([0, 0, 0]);

    await solveAll(id, { algorithms: ["FPT"] });
    const bests = [];
    for (const one of ids)
      bests.push((await read(owner, "instance", one, "best { cost foundBy boundBy boundAt }")).best);
    expect(bests).toMatchObject(
      Array(2).fill({ foundBy: "slow", boundBy: "FPT", boundAt: expect.any(String) }),
    );
    const gap = (1 - bests[0].cost / naive[0].cost + 1 - bests[1].cost / naive[1].cost) / 2;
    expect(await ranking()).toEqual([
      { rank: 1, solver: "FPT", solved: 2, proven: 2, gap: 0, totalMs: expect.any(Number) },
      { rank: 2, solver: "slow", solved: 2, proven: 0, gap: 0, totalMs: 18e6 },
      { rank: 3, solver: "half", solved: 1, proven: 0, gap: 0.5, totalMs: null },
      { rank: 4, solver: "naive", solved: 0, proven: 0, gap: expect.closeTo(gap), totalMs: 2 },
    ]);
    const chosen = await read(
      owner,
      "library",
      id,
      'ranking(batchIds: [], solvers: ["naive"]) { solver algorithm }',
    );
    expect(chosen.ranking).toEqual([{ solver: "naive", algorithm: null }]);
  });

  test("a solution's sides give its cost again, and a network has none", async () => {
    const [instanceId] = (await libraryOf([newBand()])).ids;
    const job = await awaitJob(owner, await submitJob(owner, instanceId));
    const { solution } = await read(owner, "job", job.id, "solution { cost sides { line from to } }");
    expect((await submit({ instanceId, sides: solution.sides })).cost).toBe(solution.cost);
    const star = await awaitJob(
      owner,
      await submitJob(owner, (await mutate(owner, "createNetwork", STAR)).id),
    );
    expect((await read(owner, "job", star.id, "solution { sides { line } }")).solution.sides).toBeNull();
  });

  test.each([
    [{ solver: "FPT" }, ["INVALID_INPUT", "solver"]],
    [{ solver: " " }, ["INVALID_INPUT", "solver"]],
    [{ solveMs: -1 }, ["INVALID_INPUT", "solveMs"]],
    [{ tracks: [] }, ["INVALID_INPUT", "tracks"]],
    [{ sides: null }, ["INVALID_INPUT", "tracks"]],
    [{ sides: allOnTop(ONE_CROSSING).slice(1) }, ["INVALID_LAYOUT", "sides"]],
  ])("%j is refused, and records nothing", async (change, expected) => {
    const { id, ids } = await libraryOf([ONE_CROSSING]);
    const input = { instanceId: ids[0], solver: "mine", sides: allOnTop(ONE_CROSSING), ...change };
    expect(refusal(await owner.send(mutation("submitLayout", "rank"), { input }))).toEqual(expected);
    expect((await read(owner, "library", id, "ranking { solver }")).ranking).toEqual([]);
  });
});

describe("the record of runs", () => {
  test("has a row for each repetition, with what it took, and a comparison shows the median", async () => {
    const { id } = await libraryOf([]);
    const generated = { libraryId: id, generator: "BAND", lines: [30], seeds: [77], tags: ["=cmd()"] };
    await mutate(owner, "generateInstances", generated);
    const batch = await solveAll(id, { repetitions: 3, name: "@three" });
    const fields = `runsCsv comparison(batchIds: ["${batch}"]) { nodes { runs {
      repetitions solveMs cost cpuMs peakMemoryMiB machine history { ms cost lowerBound } } } }`;
    const { runsCsv, comparison } = await read(owner, "library", id, fields);
    const rows = parse(runsCsv, { columns: true });
    const shared = {
      generator: "band",
      seed: "77",
      batch: "'@three",
      status: "OPTIMAL",
      gap: "0",
      from_store: "false",
    };
    expect(rows).toMatchObject(["1", "2", "3"].map((repetition) => ({ ...shared, repetition })));
    expect(rows[0].tags).toBe("generated|band|=cmd()");

    const [run] = comparison.nodes[0].runs;
    expect(run).toMatchObject({ repetitions: 3, machine: expect.stringContaining("cores") });
    expect(run.solveMs).toBeCloseTo(rows.map(({ ms }) => Number(ms)).sort((a, b) => a - b)[1]);
    expect([run.cpuMs > 0, run.peakMemoryMiB > 20]).toEqual([true, true]);
    expect(run.history.at(-1)).toMatchObject({ cost: run.cost, lowerBound: run.cost });
    expect(run.history[0].lowerBound).toBeLessThan(run.cost);
    const answer = await owner.send(mutation("solveLibrary"), { input: { libraryId: id, repetitions: 0 } });
    expect(refusal(answer)).toEqual(["INVALID_INPUT", "repetitions"]);
  });

  test("counts an answer from the store as proven, with no time", async () => {
    const { id } = await libraryOf([newBand(), newBand()]);
    const batches = JSON.stringify([await solveAll(id), await solveAll(id)]);
    const fields = `comparisonSeries(batchIds: ${batches}) { proven answeredFromStore totalMs points { proven } }`;
    expect((await read(owner, "library", id, fields)).comparisonSeries).toEqual([
      {
        proven: 2,
        answeredFromStore: 0,
        totalMs: expect.any(Number),
        points: Array(2).fill({ proven: true }),
      },
      { proven: 2, answeredFromStore: 2, totalMs: null, points: [] },
    ]);
  });

  test("outlives a deleted job, and goes with its batch, which can be renamed", async () => {
    const { id, ids } = await libraryOf([newBand(), newBand()]);
    const batch = await solveAll(id);
    await mutate(owner, "updateBatch", { id: batch, name: "First" });
    const record = () =>
      owner.request(
        `{ library(id: "${id}") { comparisonCsv runsCsv } batch(id: "${batch}") { name total succeeded solvers } }`,
      );
    const before = await record();
    expect(before.batch).toEqual({ name: "First", total: 2, succeeded: 2, solvers: ["AUTO"] });
    const { jobs } = await owner.request(`{ jobs(filter: { batchId: "${batch}" }) { nodes { id } } }`);
    for (const job of jobs.nodes) await owner.request(`mutation { deleteJob(id: "${job.id}") }`);
    expect(await record()).toEqual(before);

    const deletion = () => owner.request(`mutation { deleteBatch(id: "${batch}") }`);
    expect([await deletion(), await deletion()]).toEqual([{ deleteBatch: true }, { deleteBatch: false }]);
    expect(await read(owner, "library", id, "ranking { solver }")).toEqual({ ranking: [] });
    expect(await read(owner, "instance", ids[0], "solved")).toEqual({ solved: true });
  });

  test("a library names its running batch, whose jobs a search finds, until that is deleted", async () => {
    const { id } = await libraryOf([{ ...endlessCorridor(), name: "Zürich 100%" }]);
    const batch = await mutate(owner, "solveLibrary", {
      libraryId: id,
      ...ENDLESS,
      algorithm: undefined,
      algorithms: ["EXACT"],
    });
    const shown = (search) =>
      owner.request(
        `{ library(id: "${id}") { runningBatch { id } } jobs(filter: { search: "${search}" }) { totalCount } }`,
      );
    expect(await shown("0% ZURI")).toEqual({ library: { runningBatch: batch }, jobs: { totalCount: 1 } });
    expect((await shown("z%h")).jobs.totalCount).toBe(0);
    await owner.request(`mutation { deleteBatch(id: "${batch.id}") }`);
    expect(await shown("zurich")).toEqual({ library: { runningBatch: null }, jobs: { totalCount: 0 } });
  });
});

describe("instances", () => {
  test("with one hash share their best result, while any of them is left", async () => {
    const file = newBand();
    const { id, ids } = await libraryOf([file, { ...file, name: "Twin" }]);
    const { solution } = await awaitJob(owner, await submitJob(owner, ids[0]));
    const later = await importInstance(owner, file);
    await owner.request(`mutation { deleteInstance(id: "${ids[0]}") }`);
    const shown = (one) => read(owner, "instance", one, "solved best { cost }");
    const proven = { solved: true, best: { cost: solution.cost } };
    expect([await shown(ids[1]), await shown(later)]).toEqual([proven, proven]);
    expect(await read(owner, "library", id, "solvedCount")).toEqual({ solvedCount: 1 });
    await owner.request(
      `mutation { deleteInstance(id: "${later}") deleteLibrary(id: "${id}", deleteInstances: true) }`,
    );
    expect(await shown(await importInstance(owner, file))).toEqual({ solved: false, best: null });
  });

  test("of a deleted library are found by its name", async () => {
    const { id, ids } = await libraryOf([ONE_CROSSING]);
    await mutate(owner, "updateLibrary", { id, name: "Gone Fishing" });
    await owner.request(`mutation { deleteLibrary(id: "${id}") }`);
    for (const filter of ['search: "fishing", inLibrary: false', 'tags: ["Gone Fishing"]']) {
      const { instances } = await owner.request(`{ instances(filter: { ${filter} }) { nodes { id } } }`);
      expect(instances.nodes).toEqual([{ id: ids[0] }]);
    }
  });

  test("make the digest, whatever their order, names and runs", async () => {
    const files = [newBand(), newBand()];
    const [one, other] = [await libraryOf(files), await libraryOf([{ ...files[1], name: "Else" }, files[0]])];
    await solveAll(other.id);
    const { digest, instances } = await read(
      owner,
      "library",
      one.id,
      "digest instances { nodes { contentHash } }",
    );
    const lines = instances.nodes.map(({ contentHash }) => `${contentHash}\n`).sort();
    expect(digest).toBe(createHash("sha256").update(lines.join("")).digest("hex"));
    expect(await read(owner, "library", other.id, "digest")).toEqual({ digest });
  });
});

describe("proofs", () => {
  const corridor = newBand(10);
  const BEST =
    "id name solvedCount claimedCount ranking { proven claimed solved } instances { nodes { id best { lowerBound claimedLowerBound certified boundBy } } }";
  let library, file, cost;
  const changed = (edit) => {
    const copy = JSON.parse(JSON.stringify(file));
    edit(copy.instances[0]);
    return copy;
  };

  beforeAll(async () => {
    library = await libraryOf([corridor]);
    expect(await read(owner, "instance", library.ids[0], "certificate")).toEqual({ certificate: null });
    await solveAll(library.id, { algorithms: ["FPT"] });
    expect(
      (await exportOf(library.id, owner, "(certifySeconds: 0)")).instances[0].certificate,
    ).toBeUndefined();
    file = await exportOf(library.id);
    cost = file.instances[0].results[0].cost;
  });

  test("the field, the route and the export give a certificate that holds", async () => {
    const { certificate } = await read(owner, "instance", library.ids[0], "certificate");
    expect(await verify(corridorFromJson(corridor), JSON.parse(certificate))).toEqual({
      cost,
      lowerBound: cost,
    });
    const headers = { authorization: `Bearer ${ownerKey}` };
    const sent = await http(`${service.url}/instances/${library.ids[0]}/certificate.json`, {
      method: "GET",
      headers,
    });
    expect([sent.content, file.instances[0].certificate]).toEqual([certificate, JSON.parse(certificate)]);
  });

  test("an export goes into its own workspace under another name, with its proof", async () => {
    const { data } = await importing(owner, file, "name solvedCount");
    expect(data.importLibrary).toEqual({ name: `${file.name} (2)`, solvedCount: 1 });
    const input = { content: JSON.stringify(file), name: file.name };
    expect(refusal(await owner.send(mutation("importLibrary"), { input }))).toEqual(["ALREADY_EXISTS"]);
  });

  test("a proof travels with its certificate, also in a file that was reformatted and saved as UTF-16", async () => {
    const { client, key } = await newWorkspace();
    const body = Buffer.from(`\uFEFF${JSON.stringify(file, null, 2).replaceAll("\n", "\r\n")}`, "utf16le");
    const sent = await http(`${service.url}/files`, { headers: { authorization: `Bearer ${key}` }, body });
    expect(await mutate(client, "importLibrary", { fileId: sent.id }, BEST)).toMatchObject({
      solvedCount: 1,
      ranking: [{ proven: 1, claimed: 0 }],
      instances: { nodes: [{ best: { lowerBound: cost, certified: true, boundBy: "FPT" } }] },
    });
  });

  test("what is impossible is refused", async () => {
    const { client } = await newWorkspace();
    const lie = (entry, value) => Object.assign(entry.runs[0], { cost: value, lowerBound: value });
    const edits = [
      ["instances[0].runs[0].cost", (entry) => lie(entry, 3)],
      ["instances[0].runs[0].cost", (entry) => lie(entry, cost + 1)],
      ["instances[0].certificate", (entry) => entry.certificate.lowerBound++],
      // The file agrees with itself, but not with its certificate.
      [`"${corridor.name}", run of "FPT"`, (entry) => (entry.results[0].lowerBound = lie(entry, 3).cost)],
    ];
    for (const [place, edit] of edits) {
      const [code, found] = refusal(await importing(client, changed(edit)));
      expect([code, found]).toEqual(["INVALID_INPUT", expect.stringContaining(place)]);
    }
    expect(await client.request("{ instances { totalCount } }")).toEqual({ instances: { totalCount: 0 } });
  });

  test("a syntax error inside an instance is named with its line", async () => {
    const content = JSON.stringify(file, null, 1).replace('"kind": "corridor"', '"kind": corridor');
    const line = content.split("\n").findIndex((text) => text.includes('"kind"')) + 1;
    const [, place] = refusal(await owner.send(mutation("importLibrary"), { input: { content } }));
    expect(place).toContain(`line ${line},`);
  });

  test("a run without a result to show for it is only claimed", async () => {
    const { client } = await newWorkspace();
    const bare = changed((entry) => Object.assign(entry, { results: [], certificate: undefined }));
    const fields =
      "solvedCount runsCsv ranking { proven solved claimed provenMs } comparison { nodes { runs { status claimed } } }";
    expect((await importing(client, bare, fields)).data.importLibrary).toEqual({
      solvedCount: 0,
      runsCsv: expect.stringContaining("CLAIMED"),
      ranking: [{ proven: 0, solved: 0, claimed: 1, provenMs: [] }],
      comparison: { nodes: [{ runs: [{ status: "FEASIBLE", claimed: true }] }] },
    });
  });

  test("a bound that no short search proves shows as claimed, with a warning and a way to prove it", async () => {
    const { client } = await newWorkspace();
    const hard = corridorToJson(generateCorridor({ family: "band", lines: 2000, multiplicity: 45 }));
    const fields = "unsolvedLayout { tracks { from to atFrom atTo } }";
    const { tracks } = (await read(owner, "instance", await importInstance(owner, hard), fields))
      .unsolvedLayout;
    // It is true, so no layout refutes it; and it is the most that a long search proves.
    const claim = 15_107;
    const results = [{ model: "PERIPHERY", lowerBound: claim, tracks }];
    const instances = [...file.instances, { name: "Hard", kind: "corridor", instance: hard, results }];
    const { data, extensions } = await importing(client, { ...file, instances }, BEST);
    expect(data.importLibrary).toMatchObject({ solvedCount: 1, claimedCount: 1 });
    expect(data.importLibrary.instances.nodes[0].best.claimedLowerBound).toBe(claim);
    expect(extensions.warnings).toEqual([expect.stringContaining("only claimed")]);
    const input = { libraryId: data.importLibrary.id, filter: { claimed: true }, timeLimitSeconds: 0.01 };
    expect(await mutate(client, "solveLibrary", input, "total")).toEqual({ total: 1 });
  });
});

test("a co-author's runs are merged once, however often and in whichever direction", async () => {
  const files = [newBand(), newBand()];
  const { id } = await libraryOf(files);
  await solveAll(id, { algorithms: ["HEURISTIC"], name: "Mine" });
  const { client } = await newWorkspace();
  const theirs = (await importing(client, await exportOf(id), "id instances { nodes { id } }")).data
    .importLibrary;
  await mutate(client, "updateInstance", { id: theirs.instances.nodes[0].id, name: "Renamed" });
  await importInstance(client, corridorFile(3, [1, 3]), { libraryId: theirs.id, name: "Extra" });
  await solveAll(theirs.id, { algorithms: ["FPT"], repetitions: 2, name: "Theirs" }, client);
  await submit(
    { instanceId: theirs.instances.nodes[0].id, solver: "naive", sides: allOnTop(files[1]) },
    client,
  );

  const merge = async (to, libraryId, file) =>
    mutate(
      to,
      "mergeLibrary",
      { libraryId, content: JSON.stringify(file) },
      "addedRuns skippedInstances library { solvedCount }",
    );
  const file = await exportOf(theirs.id, client);
  const both = await Promise.all([merge(owner, id, file), merge(owner, id, file)]);
  expect(both.map(({ addedRuns }) => addedRuns).sort()).toEqual([0, 5]);
  expect(both[0]).toMatchObject({ skippedInstances: ["Extra"], library: { solvedCount: 2 } });
  expect((await merge(client, theirs.id, await exportOf(id))).addedRuns).toBe(0);
  const { batches } = await owner.request(
    `{ batches(libraryId: "${id}") { nodes { name total imported } } }`,
  );
  expect(batches.nodes).toEqual([
    { name: "Theirs", total: 4, imported: true },
    { name: "Mine", total: 2, imported: false },
  ]);
});
