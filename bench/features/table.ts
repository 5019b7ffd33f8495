// What suite `features` times. Each feature does the same work in all three ways, and begins with a file.
import { readFileSync } from "node:fs";
import * as uncross from "../../src/index.js";
import type { Client } from "../service/client.js";
import { awaitJob, importInstance, submitJob } from "../service/jobs.js";

/** Paths. */
export interface Files {
  network: string;
  corridor: string;
  feed?: string;
  edits: string;
  /** The network with its best order. */
  solved: string;
  certificate: string;
}

export interface Feature {
  name: string;
  input: "network" | "corridor" | "feed";
  /** Without the input, which follows the first word. */
  command: (files: Files) => string[];
  library: (path: string, files: Files) => Promise<unknown>;
  graphql?: (client: Client, bytes: Buffer, files: Files) => Promise<unknown>;
}

const text = (path: string) => readFileSync(path, "utf8");
const read = async (path: string) => (await uncross.readInstanceFile(path)).instance;

const ofInstance = (fields: string) => async (client: Client, bytes: Buffer) =>
  client.request(`{ instance(id: "${await importInstance(client, bytes)}") { ${fields} } }`);

/** Fresh, as the store would answer for an instance that it has seen. */
async function ofSolution(client: Client, instance: string, fields: string, options = {}) {
  const { id, solution } = await awaitJob(
    client,
    await submitJob(client, instance, { fresh: true, ...options }),
  );
  if (solution?.status !== "OPTIMAL") throw new Error("A job ended without a proof.");
  return client.request(`{ job(id: "${id}") { solution { ${fields} } } }`);
}

async function makeSchematic(client: Client, id: string): Promise<void> {
  await client.request(`mutation { makeSchematic(instanceId: "${id}", again: true) { state } }`);
  const events = client.subscribe<{ schematicUpdated: { state: string } }>(
    `subscription { schematicUpdated(instanceId: "${id}") { state } }`,
  );
  for await (const { schematicUpdated } of events) if (schematicUpdated.state === "SUCCEEDED") return;
  throw new Error("The schematic failed.");
}

function solving(
  input: Feature["input"],
  format: uncross.OutputFormat,
  style: uncross.MapStyle = "geographic",
): Feature {
  const isSchematic = style === "schematic";
  return {
    name: `solve a ${input} to ${isSchematic ? "a schematic " : ""}${format}`,
    input,
    command: () => ["solve", "--format", format, "--style", style],
    async library(path) {
      const instance = await read(path);
      return uncross.writeResult(instance, await uncross.solve(instance), format, { style });
    },
    async graphql(client, bytes) {
      const id = await importInstance(client, bytes);
      if (isSchematic) await makeSchematic(client, id);
      const download = `download(format: ${format.toUpperCase()}, options: { style: ${style.toUpperCase()} })`;
      return ofSolution(client, id, `${download} { content }`);
    },
  };
}

export const FEATURES: Feature[] = [
  {
    name: "convert a feed",
    input: "feed",
    command: () => ["convert"],
    library: async (path) => uncross.writeInstance(await read(path)),
    graphql: ofInstance("content"),
  },
  {
    name: "inspect a feed",
    input: "feed",
    command: () => ["inspect"],
    library: async (path) => uncross.inspect(await uncross.readInstanceFile(path)),
    graphql: (client, bytes) =>
      client.request("query($input: InspectInput!) { inspect(input: $input) { lines { id } } }", {
        input: { content: bytes.toString("base64"), encoding: "BASE64" },
      }),
  },
  {
    name: "edit a network",
    input: "network",
    command: ({ edits }) => ["convert", "--edits", edits],
    library: async (path, { edits }) =>
      uncross.writeInstance(uncross.applyEdits(await read(path), JSON.parse(text(edits))).instance),
    graphql: async (client, bytes, { edits }) =>
      client.request("mutation($input: EditInstanceInput!) { editInstance(input: $input) { content } }", {
        input: { instanceId: await importInstance(client, bytes), edits: text(edits) },
      }),
  },
  ...(["corridor", "network"] as const).flatMap((input): Feature[] => [
    {
      name: `check a ${input}`,
      input,
      command: () => ["check"],
      library: async (path) => uncross.check(await read(path)),
      graphql: ofInstance("check { crossingFree obstruction }"),
    },
    {
      name: `export a ${input}`,
      input,
      command: () => ["export", "--format", "lp"],
      library: async (path) => uncross.exportProblem(await read(path), { format: "lp" }),
      graphql: ofInstance("problem(format: LP)"),
    },
    solving(input, "json"),
    solving(input, "svg"),
  ]),
  ...(["geojson", "png", "pdf", "webmap", "pmtiles"] as const).map((format) => solving("network", format)),
  solving("network", "svg", "schematic"),
  {
    name: "solve an edited network, keeping its order",
    input: "network",
    command: ({ edits, solved }) => ["solve", "--edits", edits, "--keep", solved, "--format", "json"],
    async library(path, { edits, solved }) {
      const { instance } = uncross.applyEdits(await read(path), JSON.parse(text(edits)));
      return uncross.solve(instance, { keep: { instance: await read(solved) } });
    },
    async graphql(client, bytes, { edits, solved }) {
      const id = await importInstance(client, bytes, { edits: text(edits) });
      return ofSolution(client, id, "json", { keep: { content: text(solved) } });
    },
  },
  {
    name: "certify a corridor",
    input: "corridor",
    command: () => ["certify"],
    library: async (path) => JSON.stringify(await uncross.certify(await read(path))),
    graphql: ofInstance("certificate"),
  },
  {
    name: "verify a certificate",
    input: "corridor",
    command: ({ certificate }) => ["verify", certificate],
    library: async (path, { certificate }) => uncross.verify(await read(path), JSON.parse(text(certificate))),
  },
];
