import { execFileSync } from "node:child_process";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packageFile } from "../../src/package.js";
import { repeatTrips } from "../gtfs/repeatTrips.js";
import { median, type BenchContext, type Suite } from "../measure.js";

const RUNS = 3;

interface Reading {
  ms: number;
  mebibytes: number;
  tracks: number;
}

export const run: Suite = async ({ cases, report }) => {
  if (!cases) return;
  await measureGrowth(join(cases, "gtfs", "washington.zip"), report);
};

async function measureGrowth(feed: string, report: BenchContext["report"]): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), "uncross-bench-"));
  try {
    const tenfold = join(folder, "tenfold.zip");
    await repeatTrips(feed, tenfold, 10);
    const pairs = Array.from({ length: RUNS }, () => [feed, tenfold].map(readOnce));
    if (pairs.some(([small, large]) => small.tracks !== large.tracks))
      throw new Error("The two feeds differ.");
    const compare = (what: string, key: keyof Reading, unit: string, atMost: number) => {
      const [small, large] = [0, 1].map((size) => median(pairs.map((pair) => pair[size][key])));
      const detail = `${small.toFixed(0)} and ${large.toFixed(0)} ${unit}`;
      report({
        name: `washington with ten times the rows: ${what}`,
        value: large / small,
        unit: "×",
        atMost,
        detail,
      });
    };
    compare("time", "ms", "ms", 12);
    compare("peak memory", "mebibytes", "MiB", 2);
  } finally {
    await rm(folder, { recursive: true });
  }
}

function readOnce(feed: string): Reading {
  const script = packageFile("dist/bench/gtfs/readOnce.js");
  return JSON.parse(execFileSync(process.execPath, [script, feed], { encoding: "utf8" })) as Reading;
}
