import type { Corridor, CorridorLine } from "../../src/model/instance.js";
import { check } from "../../src/solvers/check.js";
import { allAssignments } from "../../src/solvers/corridor/allAssignments.js";
import { seededRandom } from "../../src/solvers/random.js";
import { solve } from "../../src/solvers/solve.js";
import { bandCorridor, expectCost } from "../fpt/runs.js";
import { median, medianMs, type Suite } from "../measure.js";

/** Random arcs, nested within each side: crossing-free, and one connected problem. */
function crossingFreeCorridor(lineCount: number): Corridor {
  const random = seededRandom(1);
  const open: number[][] = [[], []];
  const lines: CorridorLine[] = [];
  let station = 1;
  for (; lines.length < lineCount; station++) {
    const side = open[Math.round(random())];
    const from = random() < 0.5 ? side.pop() : undefined;
    if (from === undefined) side.push(station);
    else lines.push({ id: `L${lines.length}`, from, to: station });
  }
  return { kind: "corridor", stations: Array.from({ length: station }, (_, at) => String(at + 1)), lines };
}

async function checkMs(corridor: Corridor, expected: boolean): Promise<number> {
  const start = performance.now();
  const { crossingFree } = await check(corridor, { layout: false });
  if (crossingFree !== expected) throw new Error("The crossing-free test gave the wrong verdict");
  return performance.now() - start;
}

export const run: Suite = async ({ report }) => {
  const families: [string, boolean, (lineCount: number) => Corridor][] = [
    ["yes", true, crossingFreeCorridor],
    ["no, with the obstruction", false, (lineCount) => bandCorridor(lineCount, 12)],
  ];
  for (const [answer, expected, make] of families) {
    const corridors = [make(10_000), make(100_000)];
    const times: number[][] = [[], []];
    // In turns, so that both sizes meet the same compiler and the same noise.
    for (let round = 0; round < 15; round++) {
      for (const size of [0, 1]) times[size].push(await checkMs(corridors[size], expected));
    }
    const [small, large] = times.map(median);
    const detail = `${small.toFixed(1)} ms, ${large.toFixed(1)} ms`;
    report({
      name: `check, 10,000 to 100,000 lines (${answer})`,
      value: large / small,
      unit: "×",
      atMost: 13,
      detail,
    });
  }

  const corridor = bandCorridor(11, 8);
  const { cost } = await solve(corridor, { algorithm: "EXACT" });
  const naiveMs = await medianMs(1, () => expectCost(allAssignments(corridor.lines), cost));
  const exactMs = await medianMs(21, () => solve(corridor, { algorithm: "EXACT" }));
  const detail = `${naiveMs.toFixed(0)} ms, ${exactMs.toFixed(2)} ms`;
  report({
    name: "exact against all 4^|L| assignments, 11 lines",
    value: naiveMs / exactMs,
    unit: "×",
    detail,
  });
};
