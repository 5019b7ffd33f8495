import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { packageFile } from "../../src/package.js";
import { copyCity, repeatTrips } from "../gtfs/largerFeeds.js";
import { median, medianMs, type BenchContext, type Suite } from "../measure.js";

const RUNS = 3;

interface Reading {
  ms: number;
  mebibytes: number;
  tracks: number;
}

export const run: Suite = async ({ cases, loom, report }) => {
  if (!cases) return;
  const folder = await mkdtemp(join(tmpdir(), "uncross-bench-"));
  try {
    const [washington, cairns] = [join(cases, "gtfs", "washington.zip"), join(cases, "feeds", "cairns.zip")];
    const [moreRows, moreCities] = [join(folder, "rows.zip"), join(folder, "cities.zip")];
    await repeatTrips(washington, moreRows, 10);
    compareGrowth(
      "washington with ten times the rows",
      [washington, moreRows],
      1,
      { ms: 12, mebibytes: 2 },
      report,
    );
    await copyCity(cairns, moreCities, 10);
    compareGrowth("ten copies of cairns", [cairns, moreCities], 10, { ms: 12 }, report);
    if (loom) await compareWithLoom(cases, statSync(loom).isDirectory() ? loom : dirname(loom), report);
  } finally {
    await rm(folder, { recursive: true });
  }
};

function compareGrowth(
  name: string,
  feeds: string[],
  timesTheTracks: number,
  targets: { ms: number; mebibytes?: number },
  report: BenchContext["report"],
): void {
  const pairs = Array.from({ length: RUNS }, () => feeds.map(readOnce));
  if (pairs.some(([small, large]) => Math.abs(large.tracks / small.tracks / timesTheTracks - 1) > 0.02)) {
    throw new Error(`${name}: the larger feed gives another network.`);
  }
  for (const [what, key, unit] of [
    ["time", "ms", "ms"],
    ["peak memory", "mebibytes", "MiB"],
  ] as const) {
    const [small, large] = [0, 1].map((size) => median(pairs.map((pair) => pair[size][key])));
    const detail = `${small.toFixed(0)} and ${large.toFixed(0)} ${unit}`;
    report({ name: `${name}: ${what}`, value: large / small, unit: "×", atMost: targets[key], detail });
  }
}

function readOnce(feed: string): Reading {
  const script = packageFile("dist/bench/gtfs/readOnce.js");
  return JSON.parse(execFileSync(process.execPath, [script, feed], { encoding: "utf8" })) as Reading;
}

/** Whole processes, from the zip to the line graph. */
async function compareWithLoom(cases: string, tools: string, report: BenchContext["report"]): Promise<void> {
  const call = (program: string, args: string[], input?: Buffer) =>
    execFileSync(program, args, { input, maxBuffer: Infinity, stdio: ["pipe", "pipe", "ignore"] });
  for (const [name, mode] of [
    ["cairns", "bus"],
    ["riga", "tram"],
    ["riga", "trolleybus"],
    ["chii-bus", "bus"],
  ]) {
    const feed = join(cases, "feeds", `${name}.zip`);
    const ours = await medianMs(RUNS, () =>
      call(process.execPath, [packageFile("bin/uncross.js"), "convert", feed, "--modes", mode]),
    );
    const theirs = await medianMs(1, () =>
      call(join(tools, "topo"), [], call(join(tools, "gtfs2graph"), ["-m", mode, feed])),
    );
    const detail = `${ours.toFixed(0)} and ${theirs.toFixed(0)} ms`;
    report({
      name: `${name}, ${mode}: speed against gtfs2graph | topo`,
      value: theirs / ours,
      unit: "×",
      atLeast: 4,
      detail,
    });
  }
}
