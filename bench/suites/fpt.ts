// The sweep against its baselines, its growth with a corridor's length, and its reach.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Interval } from "../../src/core/solvers/corridor/intervals.js";
import { planFpt } from "../../src/core/solvers/engines/fpt/planFpt.js";
import { scalarKernel } from "../../src/core/solvers/engines/fpt/scalarKernel.js";
import { survey } from "../../src/core/solvers/engines/fpt/frontier.js";
import { solve } from "../../src/host/solve.js";
import { nodeHost } from "../../src/host/nodeHost.js";
import { runToEnd } from "../../src/core/solvers/steps.js";
import { copyBandwidth, kernelBandwidth } from "../fpt/bandwidth.js";
import { plainSweep } from "../fpt/plainSweep.js";
import { bandCorridor, coldSolve, expectCost, knownCorridor } from "../fpt/runs.js";
import { type BenchContext, median, medianMs, type Suite } from "../measure.js";

type Report = BenchContext["report"];

const FPT = { algorithm: "FPT", threads: 2 } as const;
const against = (a: number, b: number) => `${a.toFixed(1)} ms against ${b.toFixed(1)} ms`;

async function growth(report: Report): Promise<void> {
  const [short, long] = [bandCorridor(5000, 12), bandCorridor(50_000, 12)];
  const [shortMs, longMs] = [[], []] as number[][];
  for (let round = 0; round < 7; round++) {
    shortMs.push(await medianMs(1, () => solve(short, FPT)));
    longMs.push(await medianMs(1, () => solve(long, FPT)));
  }
  const detail = against(median(longMs), median(shortMs));
  const name = "fpt from 5,000 to 50,000 lines, k = 12";
  report({ name, value: median(longMs) / median(shortMs), unit: "×", atMost: 13, detail });
}

async function againstPlainSweep(cases: string, report: Report): Promise<void> {
  const plainMs = (name: string) => {
    const { lines, optimum } = knownCorridor(cases, name);
    return medianMs(3, () => expectCost(plainSweep(lines), optimum));
  };
  const band26 = knownCorridor(cases, "band-26");
  const plain26 = await plainMs("band-26");
  for (const threads of [1, 2]) {
    const { ms } = coldSolve(5, band26, { ...FPT, threads });
    const name = `band-26, fpt on ${threads} thread(s) against the plain sweep`;
    const atLeast = threads === 2 ? 10 : undefined;
    report({ name, value: plain26 / ms, unit: "×", atLeast, detail: against(ms, plain26) });
  }
  const surveyed = runToEnd(survey(band26.lines));
  if (!surveyed) throw new Error("band-26 is out of reach.");
  for (const threads of [1, 2]) {
    const value = await kernelBandwidth(surveyed, threads);
    report({ name: `band-26, the kernel on ${threads} thread(s)`, value, unit: "GB/s read and written" });
  }
  report({ name: "a memory copy", value: await copyBandwidth(surveyed), unit: "GB/s read and written" });

  const plain28 = await plainMs("band-28");
  for (const name of ["band-28", "random-50", "random-70"]) {
    const { ms, mebibytes } = coldSolve(3, knownCorridor(cases, name), { threads: 2 });
    const detail = against(ms, plain28);
    report({
      name: `${name}, auto against the plain sweep of band-28`,
      value: plain28 / ms,
      unit: "×",
      atLeast: 1,
      detail,
    });
    report({ name: `${name}, peak memory`, value: mebibytes, unit: "MiB", atMost: 2048 });
  }
  const { mebibytes } = coldSolve(1, knownCorridor(cases, "band-22"), FPT);
  report({ name: "band-22, peak memory", value: mebibytes, unit: "MiB", atMost: 512 });
}

async function smallCorridors(cases: string, report: Report): Promise<void> {
  const rows = readFileSync(join(cases, "small-corridors.jsonl"), "utf8").trim().split("\n");
  const names = ["porto", "mexico-city", "kuopio", "random-20", "random-30", "band-10", "band-16"];
  const corridors = [
    ...rows.map((row) => JSON.parse(row) as { lines: Interval[] }),
    ...names.map((name) => knownCorridor(cases, name)),
  ];
  const ignore = () => undefined;
  const budget = {
    host: nodeHost,
    threads: 2,
    memoryBytes: 2 ** 31,
    shouldStop: () => Promise.resolve(false),
  };
  const search = {
    ...budget,
    bestCost: Infinity,
    lowerBound: 0,
    offer: ignore,
    prove: ignore,
    advance: ignore,
  };
  const [chosenMs, scalarMs] = [[], []] as number[][];
  const sweepAll = (kernelFor?: Parameters<typeof planFpt>[2]) =>
    medianMs(1, async () => {
      for (const { lines } of corridors) await runToEnd(planFpt(lines, search, kernelFor)).run(search);
    });
  for (let round = 0; round < 31; round++) {
    chosenMs.push(await sweepAll());
    scalarMs.push(await sweepAll(() => scalarKernel));
  }
  const [chosen, scalar] = [median(chosenMs), median(scalarMs)];
  const name = `${corridors.length} small corridors, time against the scalar kernel alone`;
  report({ name, value: chosen / scalar, unit: "×", atMost: 1, detail: against(chosen, scalar) });
}

function reach(report: Report): void {
  for (const k of [16, 20, 24, 28, 30, 32]) {
    const options = { ...FPT, memoryLimitBytes: k > 30 ? 2 ** 32 : 2 ** 31 };
    const { ms, mebibytes } = coldSolve(k < 30 ? 3 : 1, bandCorridor(100, k), options);
    report({ name: `fpt proves 100 lines at k = ${k}`, value: ms, unit: "ms", detail: `${mebibytes} MiB` });
  }
}

export const run: Suite = async ({ cases, report }) => {
  await growth(report);
  if (cases) await smallCorridors(cases, report);
  if (cases) await againstPlainSweep(cases, report);
  reach(report);
};
