// The memory that importing a library takes: the most, at any time, of the sum of the peaks of the importing process
// and its living children. For the API, what it and its children held when idle is taken off. Postgres runs apart from
// them. Each instance is another problem, and has a layout, a certificate and three runs.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { peakBytesWithChildren, runProgram } from "../../src/cli/outsideProgram.js";
import { corridorFromJson } from "../../src/core/json/corridorJson.js";
import { certify } from "../../src/host/solve.js";
import { packageFile, VERSION } from "../../src/package.js";
import type { Suite } from "../measure.js";
import { Deployment } from "./deployment.js";
import { randomCorridor } from "./workload.js";

const INSTANCES = 10_000;
const LINES = 12;
const AIM = { unit: "MB", atMost: 400 };

async function libraryFile(): Promise<string> {
  const entries: string[] = [];
  for (let seed = 0; seed < INSTANCES; seed++) {
    const instance = randomCorridor(seed, LINES);
    const certificate = await certify(corridorFromJson(instance));
    const { cost, lowerBound, tracks } = certificate;
    const outcome = { model: "PERIPHERY", cost, lowerBound };
    const runs = ["EXACT", "FPT", "ILP"].map((algorithm) => ({
      ...{ ...outcome, algorithm, status: "OPTIMAL", solveMs: 1, fresh: true },
      ...{ productVersion: VERSION, finishedAt: new Date(seed) },
    }));
    const results = [{ ...outcome, tracks }];
    entries.push(JSON.stringify({ name: `${seed}`, kind: "corridor", instance, results, certificate, runs }));
  }
  return `{"format":"uncross-library","version":3,"name":"Large","instances":[${entries.join(",\n")}]}`;
}

export async function measureImports(report: Parameters<Suite>[0]["report"]): Promise<void> {
  const deployment = await Deployment.create({ database: "outside" });
  try {
    const path = join(deployment.dataDir, "large.json");
    writeFileSync(path, await libraryFile());
    const content = readFileSync(path, "utf8");
    const detailOf = (ms: number) => `${(content.length / 1e6).toFixed(0)} MB in ${(ms / 1000).toFixed(1)} s`;

    const command = [
      process.execPath,
      packageFile("bin/uncross.js"),
      "library",
      "import",
      path,
      "--workspace",
      "lab",
    ];
    const env = deployment.env as Record<string, string>;
    const {
      failure,
      peakMemoryBytes = NaN,
      solveMs,
    } = await runProgram(command, { input: "", seconds: 600, env });
    if (failure) throw new Error(`The import failed: ${failure.message}`);
    report({
      name: "importing 10,000, by the command",
      value: peakMemoryBytes / 1e6,
      ...AIM,
      detail: detailOf(solveMs),
    });

    for (const way of ["fileId", "content"]) {
      const { client, url, key, process: api } = await deployment.startApi(0, { UNCROSS_KEYLESS: "true" });
      const idleBytes = peakBytesWithChildren(api.pid);
      let peakBytes = 0;
      const watch = setInterval(
        () => (peakBytes = Math.max(peakBytes, peakBytesWithChildren(api.pid))),
        50,
      ).unref();
      const began = performance.now();
      const headers: Record<string, string> = key ? { authorization: `Bearer ${key}` } : {};
      const upload = async () =>
        (await fetch(`${url}/files`, { method: "POST", headers, body: content })).json();
      const input = way === "content" ? { content } : { fileId: ((await upload()) as { id: string }).id };
      const { importLibrary } = await client.request<{ importLibrary: { solvedCount: number } }>(
        "mutation($input: ImportLibraryInput!) { importLibrary(input: $input) { solvedCount } }",
        { input },
      );
      clearInterval(watch);
      if (importLibrary.solvedCount !== INSTANCES)
        throw new Error(`Only ${importLibrary.solvedCount} are proven`);
      const value = (peakBytes - idleBytes) / 1e6;
      const detail = `${detailOf(performance.now() - began)}; ${(peakBytes / 1e6).toFixed(0)} MB with the idle API`;
      report({ name: `importing 10,000, by the API's ${way}`, value, ...AIM, detail });
      await api.stop();
    }
  } finally {
    await deployment.close();
  }
}
