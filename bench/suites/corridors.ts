import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Solution } from "../../src/core/model/solution.js";
import type { Corridor, CorridorLine } from "../../src/core/model/instance.js";
import { allAssignments } from "../allAssignments.js";
import { crossingFreeSides } from "../../src/core/solvers/engines/planarity/crossingFree.js";
import { seededRandom } from "../../src/core/solvers/random.js";
import { check, solve } from "../../src/host/solve.js";
import { runToEnd } from "../../src/core/solvers/steps.js";
import { bandCorridor, expectCost } from "../fpt/runs.js";
import { type BenchContext, median, medianMs, type Suite } from "../measure.js";
import { runProcess, uncross } from "../networks/runProcess.js";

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

const WAYS = [
  {
    name: "the crossing-free test",
    atMost: 13,
    verdict: ({ lines }: Corridor) => Promise.resolve(runToEnd(crossingFreeSides(lines)) !== undefined),
  },
  {
    name: "check, with validation and obstruction",
    verdict: async (corridor: Corridor) => (await check(corridor, { layout: false })).crossingFree,
  },
];

async function growth(
  expected: boolean,
  corridors: Corridor[],
  report: BenchContext["report"],
): Promise<void> {
  for (const { name, atMost, verdict } of WAYS) {
    const times: number[][] = [[], []];
    // In turns, so that both sizes meet the same compiler and the same noise.
    for (let round = 0; round < 31; round++) {
      for (const [size, corridor] of corridors.entries()) {
        const start = performance.now();
        if ((await verdict(corridor)) !== expected) throw new Error(`Wrong verdict from ${name}`);
        times[size].push(performance.now() - start);
      }
    }
    const [small, large] = times.map(median);
    const detail = `answer ${expected ? "yes" : "no"}; ${large.toFixed(1)} ms against ${small.toFixed(1)} ms`;
    report({
      name: `${name}, from 10,000 to 100,000 lines`,
      value: large / small,
      unit: "×",
      atMost,
      detail,
    });
  }
}

/** Of `uncross generate`, and toulbar2's flags: on a band it needs its variable elimination. */
const BESIDE_TOULBAR2 = [
  ["band --lines 200 --multiplicity 12", "-p=18"],
  ["band --lines 200 --multiplicity 18", "-p=18"],
  ["band --lines 200 --multiplicity 26", "-p=18"],
  ["band --lines 5000 --multiplicity 12", "-p=18"],
  ["random --lines 30"],
  ["random --lines 50"],
  ["random --lines 70"],
  ["random --lines 100"],
];
const TOULBAR2_SECONDS = 10;

/** As whole processes. toulbar2 is given our export, and the time to write that is not counted. */
function besideToulbar2(report: BenchContext["report"]): void {
  const folder = mkdtempSync(join(tmpdir(), "uncross-corridors-"));
  const problem = join(folder, "problem.wcnf");
  try {
    for (const [family, ...flags] of BESIDE_TOULBAR2) {
      const corridor = runProcess(uncross("generate", ...family.split(" "), "--seed", "8128"), "").stdout;
      const ours = runProcess(uncross("solve", "-", "--format", "json"), corridor, 3);
      const { status, cost } = JSON.parse(ours.stdout) as Solution;
      if (status !== "OPTIMAL") throw new Error(`${family} was not proven.`);
      runProcess(uncross("export", "-", "-o", problem), corridor);
      const start = performance.now();
      const { stdout, error } = spawnSync(process.env.TOULBAR2 ?? "toulbar2", [problem, ...flags], {
        encoding: "utf8",
        timeout: 1000 * TOULBAR2_SECONDS,
        killSignal: "SIGKILL",
      });
      const ms = performance.now() - start;
      if (error && ms < 1000 * TOULBAR2_SECONDS) throw error;
      if (!error) expectCost(Number(/^Optimum: (\d+)/m.exec(stdout)?.[1]), cost);
      const theirs = error ? `no proof in ${TOULBAR2_SECONDS} s` : `${ms.toFixed(0)} ms`;
      const detail = `${ours.ms.toFixed(0)} ms against ${theirs}`;
      report({ name: `${family}, speed against toulbar2`, value: ms / ours.ms, unit: "×", detail });
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export const run: Suite = async ({ report }) => {
  besideToulbar2(report);
  const sizes = [10_000, 100_000];
  await growth(true, sizes.map(crossingFreeCorridor), report);
  await growth(
    false,
    sizes.map((lineCount) => bandCorridor(lineCount, 12)),
    report,
  );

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
