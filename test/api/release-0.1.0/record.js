// Writes recorded.json.txt: what release 0.1.0 (commit 15cf972) stores and answers. It needs a built checkout of that
// commit:  node test/api/release-0.1.0/record.js FOLDER
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";

const release = process.argv[2];
const { Deployment } = await import(join(release, "dist/bench/service/deployment.js"));
const { awaitJob, cancelJob, importInstance } = await import(join(release, "dist/bench/service/jobs.js"));
const { randomCorridor } = await import(join(release, "dist/bench/service/workload.js"));

const SOLUTION = `status model weights { stationSwap } algorithm cost lowerBound crossings trackCrossings swaps splits
  separations inputCost inputCrossings solveMs stoppedBy productVersion createdAt json
  tracks { from to atFrom atTo } crossingList { kind track node }`;
const EVERYTHING = `{
  libraries(first: 5) { nodes { id name description instanceCount solvedCount createdAt
    comparison(first: 5) { nodes { runs { algorithm jobId fresh status cost lowerBound solveMs errorCode } } } } }
  instances(first: 15) { nodes { id name kind tags source library { id } stationCount trackCount lineCount multiplicity
    pinCount contentHash warnings createdAt solved lines { id label } lineEnds { line track port node pin }
    bestResults { model cost lowerBound claimedLowerBound origin job { id } foundAt solution { ${SOLUTION} } } } }
  jobs(first: 15) { nodes { id state instance { id } batchId model weights { stationSwap } algorithm timeLimitSeconds
    progress { fraction bestCost lowerBound elapsedMs } error { code message } answeredFromStore attempts
    createdAt startedAt finishedAt solution { ${SOLUTION} } } } }`;
const TABLES = [
  "_prisma_migrations",
  "libraries",
  "instances",
  "best_results",
  "api_keys",
  "setup_steps",
  "batches",
  "jobs",
  "solutions",
  "queue",
];

const deployment = await Deployment.create({ database: "outside", env: { UNCROSS_MAX_JOB_THREADS: "3" } });
try {
  const { url } = await deployment.startApi(0);
  const newKey = async () => (await deployment.run(["keys", "create", "default"])).stdout.trim();
  const [key, revokedKey] = [await newKey(), await newKey()];
  await deployment.run(["keys", "revoke", revokedKey]);
  const client = deployment.client(url, key);
  const requests = {};
  async function mutate(name, input) {
    const type = `${name[0].toUpperCase()}${name.slice(1)}Input!`;
    const fields = name === "submitLayout" ? "kept" : "id";
    const { id } = (
      await client.request(`mutation($input: ${type}) { ${name}(input: $input) { ${fields} } }`, { input })
    )[name];
    if (input.idempotencyKey) requests[input.idempotencyKey] = { name, input, id };
    return id;
  }
  const solve = async (input) => awaitJob(client, await mutate("submitJob", input));
  const corridor = (stations, ends) => ({
    stations,
    lines: ends.map(([from, to], at) => ({ id: `L${at}`, from, to })),
  });

  const worker = await deployment.startWorker();
  const libraryId = await mutate("createLibrary", { name: "Trunks", description: "Süd \u{1F687}" });
  const chords = corridor(6, [
    [1, 4],
    [2, 5],
    [3, 6],
    [1, 6],
  ]);
  const plain = await importInstance(
    client,
    { ...chords, name: "nul\0" },
    { libraryId, tags: ["a", "b"], source: "A sketch" },
  );
  const network = await mutate("createNetwork", {
    libraryId,
    stations: [
      ["w", 7.8, 48],
      ["c", 7.81, 48],
      ["n", 7.82, 48.01],
      ["s", 7.82, 47.99],
    ].map(([id, x, y]) => ({ id, x, y })),
    lines: [
      { id: "south", stations: [..."wcs"], oneWay: true },
      { id: "north", stations: [..."wcn"], color: "#123456" },
    ],
  });
  const pinned = await mutate("copyInstance", {
    instanceId: plain,
    pins: [{ line: "L1", track: 1, port: "FROM", side: "TOP" }],
  });
  const wide = await importInstance(client, randomCorridor(1, 80));
  const pair = await importInstance(
    client,
    corridor(2, [
      [1, 2],
      [1, 2],
    ]),
  );
  await mutate("submitLayout", {
    instanceId: pair,
    tracks: [{ from: "1", to: "2", atFrom: ["L0", "L1"], atTo: ["L1", "L0"] }],
  });

  await solve({ instanceId: plain, idempotencyKey: "defaults" });
  await solve({ instanceId: plain });
  await solve({ instanceId: pinned, weights: { stationSwap: 5 }, idempotencyKey: "unused weights" });
  await solve({
    instanceId: network,
    weights: { stationSwap: 7 },
    algorithm: "ILP",
    timeLimitSeconds: 9,
    threads: 1,
    memoryLimitMiB: 512,
    idempotencyKey: "options",
  });
  await solve({ instanceId: wide, algorithm: "FPT", memoryLimitMiB: 1 });
  const batchId = await mutate("solveLibrary", {
    libraryId,
    algorithms: ["EXACT", "HEURISTIC"],
    timeLimitSeconds: 7,
    idempotencyKey: "batch",
  });
  for await (const event of client.subscribe(`subscription { batchUpdated(id: "${batchId}") { finished } }`))
    void event;
  await worker.stop();
  await cancelJob(client, await mutate("submitJob", { instanceId: pair }));
  const waitingJob = await mutate("submitJob", { instanceId: pair });
  const libraryFile = (await client.request(`{ library(id: "${libraryId}") { export } }`)).library.export;
  await mutate("importLibrary", { content: libraryFile, name: "Imported" });

  const answer = await client.request(EVERYTHING);
  const database = new pg.Client(deployment.env.DATABASE_URL);
  await database.connect();
  const rows = {};
  for (const table of TABLES)
    rows[table] = (await database.query(`SELECT json_agg(t) AS rows FROM ${table} t`)).rows[0].rows;
  await database.end();
  const ledger = /CREATE TABLE IF NOT EXISTS[^`]+/.exec(
    readFileSync(join(release, "src/store/migrate.ts"), "utf8"),
  )[0];
  const recorded = {
    key,
    revokedKey,
    requests,
    waitingJob,
    libraryFile,
    ledger,
    rows,
    query: EVERYTHING,
    answer,
  };
  const entries = Object.entries(recorded).map(
    ([name, value]) => `${JSON.stringify(name)}:${JSON.stringify(value)}`,
  );
  writeFileSync(new URL("recorded.json.txt", import.meta.url), `{\n${entries.join(",\n")}\n}\n`);
} finally {
  await deployment.close();
}
