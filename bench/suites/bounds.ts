// Corridors past the table's reach: how good the answer and the bound are under a limit, and what can be proven.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { corridorFromJson } from "../../src/core/json/corridorJson.js";
import { describeInstance } from "../../src/core/model/limits.js";
import type { Corridor } from "../../src/core/model/instance.js";
import { seededRandom } from "../../src/core/solvers/random.js";
import { solve } from "../../src/host/solve.js";
import { bandCorridor, knownCorridor } from "../fpt/runs.js";
import { median, type BenchContext, type Suite } from "../measure.js";

type Report = BenchContext["report"];

/** Lines between two random stations each, on 1.6 stations for each line. `pins` is the share of pinned ends. */
function randomIntervals(lineCount: number, seed: number, pins = 0): Corridor {
  const random = seededRandom(seed);
  const stations = Math.round(1.6 * lineCount);
  const station = (): number => 1 + Math.floor(random() * stations);
  const side = () => (random() < pins ? (random() < 0.5 ? "TOP" : "BOTTOM") : undefined);
  const lines = [];
  while (lines.length < lineCount) {
    const [from, to] = [station(), station()];
    if (from < to) lines.push({ id: `L${lines.length}`, from, to, fromSide: side(), toSide: side() });
  }
  return corridorFromJson({ stations, lines });
}

async function underLimits(cases: string, report: Report): Promise<void> {
  const known = JSON.parse(readFileSync(join(cases, "corridors.json"), "utf8")) as Record<
    string,
    { bestKnown: number }
  >;
  for (const name of ["random-100", "random-200"]) {
    const corridor = knownCorridor(cases, name);
    const { cost } = await solve(corridor, { timeLimitSeconds: 10 });
    report({
      name: `${name}, cost within 10 s`,
      value: cost,
      unit: "crossings",
      atMost: known[`${name}.json`].bestKnown,
    });
    const long = await solve(corridor, { timeLimitSeconds: 60 });
    report({
      name: `${name}, bound within 60 s`,
      value: (100 * long.lowerBound) / long.cost,
      unit: "% of the cost",
      atLeast: 85,
      detail: `${long.status} after ${long.solveMs.toFixed(0)} ms`,
    });
  }
}

async function reach(
  name: string,
  corridors: Corridor[],
  timeLimitSeconds: number,
  report: Report,
): Promise<void> {
  const solutions = [];
  for (const corridor of corridors) solutions.push(await solve(corridor, { timeLimitSeconds }));
  const proven = solutions.filter(({ status }) => status === "OPTIMAL").length;
  const weakest = Math.min(...solutions.map(({ lowerBound, cost }) => (100 * lowerBound) / cost));
  const multiplicity = median(corridors.map((corridor) => describeInstance(corridor).multiplicity));
  report({
    name: `${name}, k = ${multiplicity}`,
    value: median(solutions.map(({ solveMs }) => solveMs)) / 1000,
    unit: "s",
    detail: `${proven} of ${corridors.length} proven within ${timeLimitSeconds} s, least bound ${Math.floor(100 * weakest) / 100}%`,
  });
}

export const run: Suite = async ({ cases, report }) => {
  if (cases) await underLimits(cases, report);
  const seeds = [1, 2, 3];
  for (const count of [100, 200, 300, 400]) {
    await reach(
      `${count} random lines`,
      seeds.map((seed) => randomIntervals(count, seed)),
      20,
      report,
    );
  }
  await reach(
    "400 random lines, a tenth of the ends pinned",
    seeds.map((seed) => randomIntervals(400, seed, 0.1)),
    20,
    report,
  );
  await reach("700 random lines", [randomIntervals(700, 1)], 60, report);
  await reach("2,000 random lines", [randomIntervals(2000, 1)], 20, report);
  await reach("a band of 200 lines", [bandCorridor(200, 60)], 20, report);
  await reach("a band of 1,000 lines", [bandCorridor(1000, 40)], 30, report);
  await reach("a band of 10,000 lines", [bandCorridor(10_000, 40)], 20, report);
};
