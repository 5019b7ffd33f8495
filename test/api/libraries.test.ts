import { spawnSync } from "node:child_process";
import { openSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "@jest/globals";
import { bandCorridor } from "../../bench/fpt/runs.js";
import { writeInstance } from "../../src/formats/writeInstance.js";
import { VERSION } from "../../src/package.js";
import { BENCHMARK_CORRIDORS, generateCorridor } from "../../src/core/solvers/generateInstance.js";
import { corridorToJson } from "../../src/core/json/corridorJson.js";
import { parse } from "csv-parse/sync";
import { awaitJob, cancelJob, importInstance, randomCorridor, submitJob } from "../support/service.js";
import { corridorFile, mutate, mutation, ONE_CROSSING, read, refusal, STAR, useService } from "./support.js";

const service = useService();
const newLibrary = async (name) => (await mutate(service.client, "createLibrary", { name })).id;

async function solveLibrary(libraryId, options = {}) {
  const { id } = await mutate(service.client, "solveLibrary", { libraryId, ...options });
  let last;
  const updates = "subscription($id: ID!) { batchUpdated(id: $id) { finished fraction total succeeded } }";
  for await (last of service.client.subscribe(updates, { id }));
  return last.batchUpdated;
}

test("the first start offers the examples, solved, and benchmarks, of which some are open", async () => {
  const { examples, libraries } = await service.client.request(
    "{ examples { name } libraries { nodes { name openCount instances(orderBy: { field: NAME }) { nodes { name } } } } }",
  );
  expect(examples.length).toBeGreaterThan(1);
  const [benchmarks, ...others] = libraries.nodes;
  expect(others).toEqual([{ name: "Examples", openCount: 0, instances: { nodes: examples } }]);
  expect(benchmarks).toMatchObject({
    name: "Benchmarks",
    openCount: BENCHMARK_CORRIDORS.filter(({ open }) => open).length,
  });
  expect(benchmarks.instances.nodes).toHaveLength(BENCHMARK_CORRIDORS.length);
});

describe("lists", () => {
  const PAGE = `query($id: ID!, $filter: InstanceFilter, $orderBy: InstanceOrder, $after: String) { library(id: $id) {
    instances(first: 2, filter: $filter, orderBy: $orderBy, after: $after) { totalCount pageInfo { hasNextPage endCursor } nodes { name } } } }`;
  let id;

  async function names(variables) {
    const found = [];
    for (let after = null; ;) {
      const page = (await service.client.request(PAGE, { id, after, ...variables })).library.instances;
      found.push(...page.nodes.map(({ name }) => name));
      after = page.pageInfo.endCursor;
      if (page.pageInfo.hasNextPage) continue;
      expect(page.totalCount).toBe(found.length);
      return found;
    }
  }

  beforeAll(async () => {
    id = await newLibrary("Lists");
    const add = (name, corridor, labels = {}) =>
      importInstance(service.client, corridor, { name, libraryId: id, ...labels });
    await add("Zürich", corridorFile(3, [1, 2], [2, 3]), { tags: ["tram", "real"] });
    await awaitJob(
      service.client,
      await submitJob(service.client, await add("berlin", ONE_CROSSING, { tags: ["real"] })),
    );
    await add("100% made", corridorFile(9, [1, 2], [1, 3]), { source: "A generator" });
    await awaitJob(
      service.client,
      await submitJob(service.client, await add("Århus", corridorFile(2, [1, 2], [1, 2])), { model: "FREE" }),
    );
    await mutate(service.client, "createNetwork", { ...STAR, name: "Star", libraryId: id });
  });

  test.each([
    ["CREATED_AT", ["Zürich", "berlin", "100% made", "Århus", "Star"]],
    ["NAME", ["100% made", "Århus", "berlin", "Star", "Zürich"]],
    ["STATION_COUNT", ["Århus", "Zürich", "Star", "berlin", "100% made"]],
    ["LINE_COUNT", ["Zürich", "100% made", "Århus", "Star", "berlin"]],
    ["MULTIPLICITY", ["Zürich", "100% made", "Århus", "Star", "berlin"]],
  ])("pages by %s, both ways, with ties across pages", async (field, expected) => {
    expect(await names({ orderBy: { field } })).toEqual(expected);
    expect(await names({ orderBy: { field, direction: "DESC" } })).toEqual(expected.toReversed());
  });

  test.each([
    [{ search: "ZURI" }, ["Zürich"]],
    [{ search: "%" }, ["100% made"]],
    [{ search: "_" }, []],
    [{ search: "generator made" }, ["100% made"]],
    [{ tags: ["real"] }, ["berlin", "Zürich"]],
    [{ tags: ["real", "tram"] }, ["Zürich"]],
    [{ withoutTags: ["real", "other"] }, ["Star", "Århus", "100% made"]],
    [{ kind: "NETWORK" }, ["Star"]],
    [{ solved: true }, ["berlin"]],
    [{ solved: false }, ["Star", "Århus", "100% made", "Zürich"]],
    [{ solved: true, model: "FREE" }, ["Århus"]],
    [{ multiplicity: { min: 2, max: 2 }, stationCount: { min: 4, max: null } }, ["Star", "100% made"]],
    [{ lineCount: { min: 3 } }, ["berlin"]],
  ])("filters by %j", async (filter, expected) => {
    expect(await names({ filter })).toEqual(expected);
  });

  test("a cursor fits its own order only", async () => {
    const { endCursor } = (await service.client.request(PAGE, { id })).library.instances.pageInfo;
    const forged = Buffer.from(JSON.stringify(["NAME ASC", "\0", id])).toString("base64url");
    for (const after of [endCursor, forged, "junk"]) {
      const answer = await service.client.send(PAGE, { id, after, orderBy: { field: "NAME" } });
      expect(refusal(answer)).toEqual(["INVALID_INPUT", "after"]);
    }
  });

  test("jobs and libraries come in pages too", async () => {
    await newLibrary("Another");
    for (const list of ["jobs", "libraries"]) {
      const page = async (first, after) =>
        (
          await service.client.request(
            `query($first: Int, $after: String) { page: ${list}(first: $first, after: $after) { nodes { id } pageInfo { endCursor } } }`,
            { first, after },
          )
        ).page;
      const [whole, head] = [await page(10), await page(1)];
      expect(whole.nodes.length).toBeGreaterThan(1);
      expect([...head.nodes, ...(await page(10, head.pageInfo.endCursor)).nodes]).toEqual(whole.nodes);
    }
  });
});

test("a library's counts follow moves and deletions, and its instances outlive it unless told", async () => {
  const { client } = service;
  const [from, to] = [await newLibrary("From"), await newLibrary("To")];
  expect(refusal(await client.send(mutation("updateLibrary"), { input: { id: to, name: "From" } }))).toEqual([
    "ALREADY_EXISTS",
  ]);
  expect(await mutate(client, "updateLibrary", { id: to }, "name")).toEqual({ name: "To" });
  const ids = [];
  for (const seed of [1, 2, 3])
    ids.push(await importInstance(client, randomCorridor(seed, 5), { libraryId: from }));
  await solveLibrary(from);
  await mutate(client, "updateInstance", { id: ids[0], libraryId: to });
  await client.request(`mutation { deleteInstance(id: "${ids[1]}") }`);
  for (const id of [from, to]) {
    expect(await read(client, "library", id, "instanceCount solvedCount")).toEqual({
      instanceCount: 1,
      solvedCount: 1,
    });
  }
  await client.request(
    `mutation { a: deleteLibrary(id: "${from}") b: deleteLibrary(id: "${to}", deleteInstances: true) }`,
  );
  expect(await read(client, "instance", ids[2], "library { id }")).toEqual({ library: null });
  expect(await read(client, "instance", ids[0], "id")).toBeNull();
});

describe("best results", () => {
  test("a proven problem is answered from the store, whatever its name, colours and order of lines", async () => {
    const { client } = service;
    const corridor = randomCorridor(7, 9);
    const run = async (instanceId, options) => awaitJob(client, await submitJob(client, instanceId, options));
    const first = await run(await importInstance(client, corridor));
    const lines = corridor.lines.toReversed().map((line) => ({ ...line, color: "#123456" }));
    const twin = await importInstance(client, { ...corridor, name: "Twin", lines });
    const jobs = [
      first,
      await run(twin),
      await run(twin, { fresh: true }),
      await run(twin, { model: "FREE" }),
    ];
    expect(jobs.map((job) => job.answeredFromStore)).toEqual([false, true, false, false]);
    expect(jobs[1].solution).toEqual(first.solution);
  });

  test("a layout that is handed in is checked, counted, and kept only if better", async () => {
    const { client } = service;
    const instanceId = await importInstance(client, corridorFile(2, [1, 2], [1, 2], [1, 2]));
    const input = (atTo) => ({
      instanceId,
      tracks: [{ from: "1", to: "2", atFrom: [..."ABC"], atTo: [...atTo] }],
    });
    const handIn = (atTo) =>
      mutate(client, "submitLayout", input(atTo), "kept cost best { cost solved origin }");
    expect(await handIn("BCA")).toEqual({
      kept: true,
      cost: 2,
      best: { cost: 2, solved: false, origin: "HANDED_IN" },
    });
    expect(await handIn("CBA")).toMatchObject({ kept: false, cost: 3, best: { cost: 2 } });
    expect(await handIn("CAB")).toMatchObject({ kept: false, cost: 2 });
    expect(await handIn("BAC")).toMatchObject({ kept: true, best: { cost: 1 } });
    const refused = await client.send(mutation("submitLayout", "kept"), { input: input("AC") });
    expect(refusal(refused)).toEqual(["INVALID_LAYOUT", "tracks[0].atTo"]);

    const jobId = await submitJob(client, instanceId);
    await awaitJob(client, jobId);
    const { best } = await read(client, "instance", instanceId, "best { cost solved origin job { id } }");
    expect(best).toEqual({ cost: 0, solved: true, origin: "JOB", job: { id: jobId } });
  });
});

test("a batch compares algorithms, and no name in its CSV can become a formula", async () => {
  const { client } = service;
  const libraryId = await newLibrary("Comparison");
  const hostile = ["=1+1", " @SUM(A1)", 'a;+1,"b"\n-2'];
  for (const name of hostile) await importInstance(client, ONE_CROSSING, { name, libraryId });
  const batch = await solveLibrary(libraryId, { algorithms: ["FPT", "EXACT"] });
  expect(batch).toEqual({ finished: true, fraction: 1, total: 6, succeeded: 6 });

  const fields =
    "comparison { nodes { runs { algorithm status cost fresh } } } comparisonCsv other: comparison(model: FREE) { nodes { runs { cost } } }";
  const { comparison, comparisonCsv, other } = await read(client, "library", libraryId, fields);
  const runs = ["EXACT", "FPT"].map((algorithm) => ({ algorithm, status: "OPTIMAL", cost: 1, fresh: true }));
  expect(comparison.nodes).toEqual([{ runs }, { runs }, { runs }]);
  expect(other.nodes.flatMap((row) => row.runs)).toEqual([]);
  const rows = parse(comparisonCsv, { columns: true });
  expect(rows.map((row) => row.instance)).toEqual(["' @SUM(A1)", "'=1+1", "a;'+1,\"b\"\n'-2"]);
  expect(rows[0]).toMatchObject({ "FPT status": "OPTIMAL", "EXACT cost": "1", "EXACT lower bound": "1" });
});

describe("experiments", () => {
  const RUNS =
    "algorithm batchId status cost solveMs timeLimitSeconds threads productVersion imported answeredFromStore";
  let libraryId, instances, thorough, hasty;
  const batchOf = async (options) => {
    const { id } = await mutate(service.client, "solveLibrary", { libraryId, ...options });
    for await (const event of service.client.subscribe(
      `subscription { batchUpdated(id: "${id}") { finished } }`,
    ))
      void event;
    return id;
  };
  const comparisonOf = (id, batchIds) => {
    const chosen = batchIds ? `(batchIds: ${JSON.stringify(batchIds)})` : "";
    const series = `comparisonSeries${chosen} { batch { name } algorithm runs failed provenMs }`;
    return read(
      service.client,
      "library",
      id,
      `comparison${chosen} { nodes { runs { ${RUNS} } } } comparisonCsv${chosen} ${series}`,
    );
  };

  beforeAll(async () => {
    libraryId = await newLibrary("Experiments");
    const input = {
      libraryId,
      generator: "BAND",
      lines: [60],
      multiplicities: [10, 12],
      seeds: [4, 4],
      tags: ["mine"],
    };
    instances = await mutate(
      service.client,
      "generateInstances",
      input,
      "name multiplicity tags source content",
    );
    thorough = await batchOf({
      name: "=thorough",
      algorithms: ["FPT", "HEURISTIC"],
      idempotencyKey: "thorough",
      filter: { solved: false },
    });
    hasty = await batchOf({ algorithms: ["FPT"], timeLimitSeconds: 1e-6, fresh: true });
  });

  test("a generated instance is the one that its source note makes", () => {
    expect(instances.map(({ name, multiplicity }) => [name, multiplicity])).toEqual([
      ["band-60-k10-s4", 10],
      ["band-60-k12-s4", 12],
    ]);
    expect(instances[1]).toMatchObject({
      tags: ["generated", "band", "mine"],
      source: "uncross generate band --lines 60 --multiplicity 12 --seed 4",
      content: writeInstance(generateCorridor({ family: "band", lines: 60, multiplicity: 12, seed: 4 })),
    });
  });

  test.each([
    [{ lines: [] }, ["INVALID_INPUT", "lines"]],
    [{ lines: [5, 50], multiplicities: [9] }, ["INVALID_INPUT", "multiplicity"]],
    [{ lines: [5], seeds: [...Array(1001).keys()] }, ["LIMIT_EXCEEDED", "seeds"]],
    [{ lines: [5, 6], seeds: [...Array(501).keys()] }, ["LIMIT_EXCEEDED", ""]],
    [{ lines: [90_000], seeds: [...Array(100).keys()] }, ["LIMIT_EXCEEDED", "lines"]],
  ])("generating too much or too little stores nothing (%#)", async (given, expected) => {
    const answer = await service.client.send(mutation("generateInstances"), {
      input: { libraryId, generator: "RANDOM", ...given },
    });
    expect(refusal(answer)).toEqual(expected);
    expect(await read(service.client, "library", libraryId, "instanceCount")).toEqual({ instanceCount: 2 });
  });

  test("a later hasty run hides no proof, and chosen batches stand side by side with their settings", async () => {
    for (const { runs } of (await comparisonOf(libraryId)).comparison.nodes)
      expect(runs[0]).toMatchObject({ algorithm: "FPT", status: "OPTIMAL", batchId: thorough });

    const { comparison, comparisonCsv, comparisonSeries } = await comparisonOf(libraryId, [hasty, thorough]);
    const settings = { threads: 1, productVersion: VERSION, imported: false };
    expect(comparison.nodes[0].runs).toMatchObject([
      { batchId: hasty, algorithm: "FPT", status: "FEASIBLE", timeLimitSeconds: 1e-6, ...settings },
      { batchId: thorough, algorithm: "FPT", status: "OPTIMAL", timeLimitSeconds: 60, ...settings },
      { batchId: thorough, algorithm: "HEURISTIC" },
    ]);
    const provenMs = comparison.nodes.map(({ runs }) => runs[1].solveMs).sort((a, b) => a - b);
    expect(comparisonSeries.slice(0, 2)).toEqual([
      { batch: { name: "" }, algorithm: "FPT", runs: 2, failed: 0, provenMs: [] },
      { batch: { name: "=thorough" }, algorithm: "FPT", runs: 2, failed: 0, provenMs },
    ]);
    expect(parse(comparisonCsv)[0].slice(6, 14)).toEqual([
      ...["status", "cost", "lower bound", "ms", "limit s", "threads", "version"].map(
        (name) => `batch #1 FPT ${name}`,
      ),
      "'=thorough FPT status",
    ]);
    expect(parse(comparisonCsv, { columns: true })[0]).toMatchObject({
      "batch #1 FPT status": "FEASIBLE",
      "'=thorough FPT limit s": "60",
      "'=thorough FPT version": VERSION,
    });
  });

  test("a batch's key holds though its filter now matches nothing, and only for the same request", async () => {
    const input = {
      libraryId,
      name: "=thorough",
      algorithms: ["HEURISTIC", "FPT"],
      idempotencyKey: "thorough",
      filter: { solved: false },
    };
    expect(await mutate(service.client, "solveLibrary", input, "id total")).toEqual({
      id: thorough,
      total: 4,
    });
    const changes = [
      { libraryId: await newLibrary("Other") },
      { filter: null },
      { algorithms: ["FPT"], fresh: true },
      { timeLimitSeconds: 5 },
      { model: "FREE" },
    ];
    for (const change of changes) {
      const answer = await service.client.send(mutation("solveLibrary"), { input: { ...input, ...change } });
      expect([change, ...refusal(answer)]).toEqual([change, "IDEMPOTENCY_CONFLICT"]);
    }
  });

  test("a library's file keeps its batches and runs", async () => {
    const { client } = service;
    const file = JSON.parse((await read(client, "library", libraryId, "export")).export);
    const copy = await mutate(
      client,
      "importLibrary",
      { content: JSON.stringify(file), name: "Runs" },
      "id export",
    );
    expect(JSON.parse(copy.export)).toEqual({ ...file, name: "Runs" });

    const list = `query($after: String) { batches(libraryId: "${copy.id}", first: 1, after: $after) {
      totalCount pageInfo { endCursor } nodes { id name imported algorithms timeLimitSeconds total finished } } }`;
    const { batches: first } = await client.request(list);
    const { batches: second } = await client.request(list, { after: first.pageInfo.endCursor });
    expect([first.totalCount, ...first.nodes, ...second.nodes]).toMatchObject([
      2,
      { name: "", imported: true, algorithms: ["FPT"], timeLimitSeconds: 1e-6, total: 2, finished: true },
      { name: "=thorough", algorithms: ["FPT", "HEURISTIC"], total: 4 },
    ]);
    const there = await comparisonOf(copy.id, [first.nodes[0].id, second.nodes[0].id]);
    expect(there.comparisonSeries).toEqual(
      (await comparisonOf(libraryId, [hasty, thorough])).comparisonSeries,
    );
    expect(there.comparison.nodes[0].runs[0].imported).toBe(true);

    file.batches[0].createdAt = "2026-01-05 10:00:00+01:00";
    const retyped = await mutate(
      client,
      "importLibrary",
      { content: JSON.stringify(file), name: "Retyped" },
      "export",
    );
    expect(JSON.parse(retyped.export).batches[0].createdAt).toBe("2026-01-05T09:00:00.000Z");

    Object.assign(file.instances[0].runs[0], { batch: 9, status: "OPTIMAL", lowerBound: 0 });
    const answer = await client.send(mutation("importLibrary"), {
      input: { content: JSON.stringify(file), name: "Bad" },
    });
    expect(refusal(answer)).toEqual([
      "INVALID_INPUT",
      "instances[0].runs[0].batch",
      "instances[0].runs[0].status",
    ]);
  });

  test("a chosen batch shows its own model, and marks what the store answered", async () => {
    const [free, stored] = [await batchOf({ model: "FREE" }), await batchOf({})];
    const { comparison, comparisonSeries } = await comparisonOf(libraryId, [free, stored]);
    expect(comparison.nodes[0].runs).toMatchObject([{ cost: 0 }, { answeredFromStore: true, solveMs: null }]);
    expect(comparisonSeries[1].provenMs).toEqual([]);
  });
});

describe("export and import", () => {
  const CONTENTS = `description solvedCount instances { nodes { name tags source contentHash content
    bestResults { model weights { junctionSwap } cost lowerBound solution { status tracks { atFrom atTo } } } } }`;
  let id;
  let file;
  const importing = (edit, name) => {
    const copy = JSON.parse(file);
    edit(copy);
    return service.client.send(mutation("importLibrary"), { input: { name, content: JSON.stringify(copy) } });
  };

  beforeAll(async () => {
    const { client } = service;
    ({ id } = await mutate(client, "createLibrary", { name: "Travelling", description: "Two of a kind" }));
    await importInstance(
      client,
      { ...ONE_CROSSING, name: "nul\0" },
      { libraryId: id, tags: ["x"], source: "Here" },
    );
    await mutate(client, "createNetwork", { ...STAR, libraryId: id });
    await solveLibrary(id);
    await solveLibrary(id, { model: "WEIGHTED", weights: { junctionSwap: 7 } });
    file = (await read(client, "library", id, "export")).export;
  });

  test("a library comes back whole, and proven anew", async () => {
    const copy = await mutate(service.client, "importLibrary", { content: file, name: "Copy" }, CONTENTS);
    expect(copy.solvedCount).toBe(2);
    expect(copy).toEqual(await read(service.client, "library", id, CONTENTS));
  });

  test.each([
    [["INVALID_INPUT", "version"], (copy) => (copy.version = 4)],
    [["INVALID_INPUT", "instances[1].results"], (copy) => (copy.instances[1].results = 3)],
    [
      ["INVALID_INPUT", "instances[0].instance.lines[1].to"],
      (copy) => (copy.instances[0].instance.lines[1].to = 99),
    ],
    [["INVALID_INPUT", "instances[0].results[0].cost"], (copy) => (copy.instances[0].results[0].cost = 0)],
    [
      ["INVALID_INPUT", "instances[0].results[0].lowerBound"],
      (copy) => (copy.instances[0].results[0].lowerBound = 2),
    ],
    [
      ["INVALID_INPUT", "instances[1].results[0].tracks[0].atTo"],
      (copy) => copy.instances[1].results[0].tracks[0].atTo.push("x"),
    ],
  ])("a bad file is refused with %j", async (expected, edit) => {
    expect(refusal(await importing(edit))).toEqual(expected);
  });

  test("a claim of optimality proves nothing, and answers no job", async () => {
    const { client } = service;
    // An import tries to prove a claim for a few seconds. This corridor is far out of that reach.
    const hard = corridorToJson(bandCorridor(2000, 45));
    const plain = await read(
      client,
      "instance",
      await importInstance(client, hard),
      "unsolvedLayout { cost tracks { from to atFrom atTo } }",
    );
    const results = [
      {
        model: "PERIPHERY",
        ...plain.unsolvedLayout,
        lowerBound: plain.unsolvedLayout.cost,
        status: "OPTIMAL",
      },
    ];
    const { data } = await importing(
      (copy) => (copy.instances = [{ name: "Forged", kind: "corridor", instance: hard, results }]),
      "Forged",
    );
    const fields = "solvedCount instances { nodes { id best { solved solution { status } } } }";
    const { solvedCount, instances } = await read(client, "library", data.importLibrary.id, fields);
    expect([solvedCount, instances.nodes[0].best]).toEqual([
      0,
      { solved: false, solution: { status: "FEASIBLE" } },
    ]);
    const job = await cancelJob(client, await submitJob(client, instances.nodes[0].id));
    expect([job.state, job.answeredFromStore]).toEqual(["CANCELLED", false]);
  });

  test("the command adds, exports, imports and lists", async () => {
    const run = async (...args) => {
      const { status, stdout, stderr } = await service.deployment.run(["library", ...args]);
      expect({ status, stderr }).toMatchObject({ status: 0 });
      return stdout;
    };
    const [exported, added] = ["library.json", "extra.json"].map((name) =>
      join(service.deployment.dataDir, name),
    );
    const mistyped = join(service.deployment.dataDir, "missing", "library.json");
    expect(await service.deployment.run(["library", "export", "Travelling", "-o", mistyped])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`cannot write ${mistyped}: its folder does not exist`),
    });
    const password = join(service.deployment.dataDir, "postgres", "password");
    expect(await service.deployment.run(["library", "export", "Travelling", "-o", password])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("this command reads it"),
    });
    const env = service.deployment.env;
    for (const args of [["export", "Travelling"], ["list"]]) {
      const stdio = ["ignore", openSync("/dev/full", "w"), "pipe"];
      const { status, stderr } = spawnSync(process.execPath, ["bin/uncross.js", "library", ...args], {
        env,
        stdio,
      });
      expect([status, String(stderr)]).toEqual([1, expect.stringContaining("no space left")]);
    }
    await run("export", "Travelling", "-o", exported);
    expect(readFileSync(exported, "utf8")).toBe(file);
    const copyId = (await run("import", exported, "--workspace", "lab")).trim();
    writeFileSync(added, JSON.stringify(ONE_CROSSING));
    await run("add", "Travelling", added, "--workspace", "lab");
    expect(await run("list", "--workspace", "lab")).toBe(
      `id\tinstances\tsolved\tname\n${copyId}\t3\t3\t"Travelling"\n`,
    );
  });
});
