// The same pages, by HTTP, of a library of 10,000 instances and of one of 100,000, each in a service of its
// own and just filled. Requests alternate between the two, and each time is a median.
// Then the import of 10,000 instances, by the command and by the API.
import { readLimits } from "../../src/catalog/limits.js";
import { toResult } from "../../src/catalog/tasks/results.js";
import { toStored } from "../../src/catalog/storedInstance.js";
import { corridorFromJson } from "../../src/core/json/corridorJson.js";
import { solve } from "../../src/host/solve.js";
import { DEFAULT_WORKSPACE } from "../../src/store/apiKeys.js";
import { openDatabase } from "../../src/store/client.js";
import { readDatabaseUrl } from "../../src/store/databaseUrl.js";
import type { NewInstance } from "../../src/store/instances.js";
import { createLibrary } from "../../src/store/libraries.js";
import { median, medianMs, type Suite } from "../measure.js";
import type { Client } from "../service/client.js";
import { Deployment } from "../service/deployment.js";
import { measureImports } from "../service/libraryImport.js";
import { randomCorridor } from "../service/workload.js";

const SIZES = [10_000, 100_000];
const TURNS = 41;
/** Instances with a rare word and a rare tag: a page of them, in either library. */
const RARE = 60;

const PAGE = `query($id: ID!, $filter: InstanceFilter, $orderBy: InstanceOrder, $first: Int, $after: String) {
  library(id: $id) { instanceCount solvedCount
    instances(filter: $filter, orderBy: $orderBy, first: $first, after: $after) {
      pageInfo { endCursor } nodes { name tags lineCount solved best { cost lowerBound } } } } }`;

const PAGES = {
  "first page": {},
  "middle page by name": { orderBy: { field: "NAME" }, middle: true },
  "middle page by multiplicity": { orderBy: { field: "MULTIPLICITY", direction: "DESC" }, middle: true },
  "open instances by lines": { filter: { solved: false }, orderBy: { field: "LINE_COUNT" } },
  "a range of multiplicity": { filter: { multiplicity: { min: 4, max: 5 } } },
  "a rare tag": { filter: { tags: ["rare"] } },
  "a rare word": { filter: { search: "needle" } },
};

interface Filled {
  client: Client;
  id: string;
  size: number;
}

export const run: Suite = async ({ report }) => {
  const deployments = await Promise.all(SIZES.map(() => Deployment.create()));
  try {
    const libraries = await Promise.all(SIZES.map((size, index) => fill(deployments[index], size)));
    for (const [name, page] of Object.entries(PAGES)) {
      const requests = await Promise.all(libraries.map((library) => requestFor(library, page)));
      const times = requests.map((): number[] => []);
      for (let turn = 0; turn < TURNS; turn++) {
        for (const [index, request] of requests.entries()) times[index].push(await medianMs(1, request));
      }
      const [small, large] = times.map(median);
      const detail = `${large.toFixed(1)} ms against ${small.toFixed(1)} ms`;
      report({ name: `${name}, 100,000 against 10,000`, value: large / small, unit: "×", atMost: 2, detail });
    }
  } finally {
    await Promise.all(deployments.map((deployment) => deployment.close()));
  }
  await measureImports(report);
};

async function fill(deployment: Deployment, size: number): Promise<Filled> {
  const { client } = await deployment.startApi();
  const kinds: NewInstance[] = [];
  for (let seed = 0; seed < 97; seed++) {
    const corridor = corridorFromJson(randomCorridor(seed, 3 + (seed % 7)));
    const results = seed % 2 ? [toResult(await solve(corridor), "JOB")] : [];
    kinds.push({ ...toStored(corridor, readLimits({})), results });
  }
  const instances = Array.from({ length: size }, (_, index) => {
    const isRare = index % Math.floor(size / RARE) === 0;
    const name = `${isRare ? "Needle" : "Corridor"} ${(index * 7919) % size}`;
    return { ...kinds[index % kinds.length], name, tags: [isRare ? "rare" : "common"] };
  });
  const db = openDatabase(readDatabaseUrl(await deployment.startPostgres()));
  const library = { name: "Large", description: "", instances };
  const { id } = await createLibrary(db, DEFAULT_WORKSPACE, library).finally(() => db.$disconnect());
  return { client, id, size };
}

async function requestFor(
  { client, id, size }: Filled,
  { middle, ...page }: { middle?: boolean; filter?: object },
) {
  let after: string | undefined;
  const request = async (first: number) => {
    type Answer = { library: { instances: { pageInfo: { endCursor: string }; nodes: unknown[] } } };
    const { instances } = (await client.request<Answer>(PAGE, { id, first, after, ...page })).library;
    if (instances.nodes.length !== first)
      throw new Error(`A page had ${instances.nodes.length} rows, not ${first}`);
    return instances.pageInfo.endCursor;
  };
  for (let skipped = 0; middle && skipped < size / 2; skipped += 1000) after = await request(1000);
  return () => request(50);
}
