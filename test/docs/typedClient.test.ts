import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { beforeAll, expect, test } from "@jest/globals";
import { buildSync } from "esbuild";
import { ONE_CROSSING, useService } from "../api/support.js";
import { importInstance, submitJob } from "../support/service.js";

const service = useService({ env: { UNCROSS_KEYLESS: "" } });
const node = (args, env = {}) =>
  promisify(execFile)(process.execPath, args, { env: { ...process.env, ...env } });
const BUILT = "examples/client/generated/client.js";

beforeAll(() => node(["examples/client/generate.js"]));

test("the example client passes the type check, with types that came from the schema alone", async () => {
  const { stdout } = await node(["node_modules/typescript/bin/tsc", "-p", "examples/client"]).catch(
    (error) => error,
  );
  expect(stdout).toBe("");
});

test("it uploads, submits, waits and pages, and a second run adds nothing", async () => {
  const { client, url, key } = service;
  const instance = await importInstance(client, ONE_CROSSING, { name: "Earlier" });
  for (let made = 0; made < 25; made++) await submitJob(client, instance);
  const entryPoints = ["examples/client/client.ts"];
  buildSync({
    entryPoints,
    outfile: BUILT,
    bundle: true,
    packages: "external",
    format: "esm",
    platform: "node",
  });

  for (let runs = 0; runs < 2; runs++) {
    const { stdout } = await node([BUILT, "examples/riverton-feed.zip"], {
      UNCROSS_URL: url,
      UNCROSS_KEY: key,
    });
    const [result, newest, ...earlier] = stdout.trim().split("\n");
    const { jobs } = await client.request(
      "{ jobs(first: 1) { nodes { createdAt solution { cost } instance { name } } } }",
    );
    const [{ createdAt, solution, instance }] = jobs.nodes;
    expect([result, newest]).toEqual([
      `OPTIMAL at cost ${solution.cost}`,
      `${createdAt.slice(0, 10)} SUCCEEDED ${instance.name}`,
    ]);
    expect(earlier).toEqual(Array(25).fill(expect.stringMatching(/ Earlier$/)));
  }
});
