import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { corridorFromJson } from "../../src/core/json/corridorJson.js";
import type { Corridor } from "../../src/core/model/instance.js";
import { packageFile } from "../../src/package.js";
import { generateCorridor } from "../../src/core/solvers/generateInstance.js";
import type { SolveOptions } from "../../src/core/solvers/solveOptions.js";
import { median } from "../measure.js";

interface Run {
  cost: number;
  ms: number;
  mebibytes: number;
}

export function bandCorridor(lines: number, multiplicity: number): Corridor {
  return generateCorridor({ family: "band", lines, multiplicity });
}

export function knownCorridor(cases: string, name: string): Corridor & { optimum: number } {
  const read = (file: string): unknown => JSON.parse(readFileSync(join(cases, file), "utf8"));
  const { optimum } = (read("corridors.json") as Record<string, { optimum: number }>)[`${name}.json`];
  return { ...corridorFromJson(read(`corridors/${name}.json`)), optimum };
}

export function expectCost(found: number, expected = found): void {
  if (found !== expected) throw new Error(`Found a cost of ${found} where ${expected} is right.`);
}

/** The median time and the greatest memory of `solve`, each run in a new process. Every run must prove. */
export function coldSolve(
  runs: number,
  corridor: Corridor & { optimum?: number },
  options: SolveOptions,
): Run {
  const results = Array.from({ length: runs }, () => {
    const input = JSON.stringify({ corridor, options });
    const output = execFileSync(process.execPath, [packageFile("dist/bench/fpt/solveOnce.js")], { input });
    const run = JSON.parse(output.toString()) as Run & { status: string };
    if (run.status !== "OPTIMAL") throw new Error(`${corridor.name ?? "A band"} was not proven.`);
    expectCost(run.cost, corridor.optimum);
    return run;
  });
  const mebibytes = Math.ceil(Math.max(...results.map((run) => run.mebibytes)));
  return { cost: results[0].cost, ms: median(results.map(({ ms }) => ms)), mebibytes };
}
