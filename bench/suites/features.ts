// Each feature from a file to its result, through the command, the package and GraphQL, on a small and a large input.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { generateInstance, writeInstance } from "../../src/index.js";
import { type Feature, FEATURES, type Files } from "../features/table.js";
import { medianMs, type Suite } from "../measure.js";
import { runProcess, uncross } from "../networks/runProcess.js";
import { Deployment } from "../service/deployment.js";

/** No test and no other suite has these inputs. */
const SEED = 8128;
const SIZES = [
  { size: "small", networkLines: 10, corridorLines: 25, feed: "metrolink.zip" },
  { size: "large", networkLines: 100, corridorLines: 150, feed: "los-angeles.zip" },
];
const MOST_SECONDS = 180;

export const run: Suite = async ({ cases, report }) => {
  const start = performance.now();
  const folder = mkdtempSync(join(tmpdir(), "uncross-features-"));
  const deployment = await Deployment.create({ env: { UNCROSS_MAX_JOB_THREADS: "2" } });
  const save = (name: string, content: string) => {
    writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
  const worst = { ms: 0, detail: "" };
  try {
    const { client } = await deployment.startApi(1);
    for (const { size, networkLines, corridorLines, feed } of SIZES) {
      const network = generateInstance({
        family: "planar",
        lines: networkLines,
        multiplicity: 4,
        seed: SEED,
      });
      const corridor = generateInstance({ family: "random", lines: corridorLines, seed: SEED });
      const files: Files = {
        network: save("network.json", writeInstance(network)),
        corridor: save("corridor.json", writeInstance(corridor)),
        feed: cases && join(cases, "feeds", feed),
        edits: save("edits.json", JSON.stringify({ lines: { [network.lines[0].id]: { hidden: true } } })),
        solved: join(folder, "solved.json"),
        certificate: join(folder, "certificate.json"),
      };
      runProcess(uncross("solve", files.network, "--format", "geojson", "-o", files.solved), "");
      runProcess(uncross("certify", files.corridor, "-o", files.certificate), "");

      async function timesOf({ command, library, graphql }: Feature, path: string) {
        const [name, ...flags] = command(files);
        const bytes = readFileSync(path);
        return {
          command: runProcess(uncross(name, path, ...flags), "").ms,
          package: await medianMs(1, () => library(path, files)),
          ...(graphql && { GraphQL: await medianMs(1, () => graphql(client, bytes, files)) }),
        };
      }

      for (const feature of FEATURES) {
        const path = files[feature.input];
        if (path === undefined) continue;
        const name = `${feature.name}, ${size}`;
        const times = await timesOf(feature, path);
        const detail = Object.entries(times)
          .map(([way, ms]) => `${way} ${ms.toFixed(0)}`)
          .join(", ");
        const [least, most] = [Math.min(...Object.values(times)), Math.max(...Object.values(times))];
        report({ name, value: Math.round(most), unit: "ms", detail });
        if (most - least > worst.ms) Object.assign(worst, { ms: most - least, detail: `${name}: ${detail}` });
      }
    }
  } finally {
    await deployment.close();
    rmSync(folder, { recursive: true });
  }
  report({
    name: "widest gap between two interfaces",
    value: Math.round(worst.ms),
    unit: "ms",
    detail: worst.detail,
  });
  report({ name: "the suite", value: (performance.now() - start) / 1000, unit: "s", atMost: MOST_SECONDS });
};
