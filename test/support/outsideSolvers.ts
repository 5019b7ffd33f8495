import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { exportProblem } from "../../src/core/solvers/export/exportProblem.js";
import { systemTool } from "./systemTool.js";

function outsideSolver(name, format, flags, optimum, infeasible) {
  const command = systemTool(name);
  /** The optimum that it proves for the exported problem; `Infinity` if it proves that there is none. */
  function optimumOf(instance, options = {}, moreFlags = []) {
    const folder = mkdtempSync(join(tmpdir(), "uncross-export-"));
    try {
      const file = join(folder, `problem.${format}`);
      writeFileSync(file, exportProblem(instance, { format, ...options }));
      const output = execFileSync(command, [file, ...flags, ...moreFlags], { encoding: "utf8", cwd: folder });
      if (optimum.test(output)) return Math.round(Number(optimum.exec(output)[1])) + 0;
      if (infeasible.test(output)) return Infinity;
      throw new Error(`${name} proved nothing:\n${output}`);
    } finally {
      rmSync(folder, { recursive: true });
    }
  }
  return { name, isThere: command !== undefined, optimumOf };
}

export const CBC = outsideSolver(
  "cbc",
  "lp",
  ["solve"],
  /Optimal solution found\s+Objective value: +(\S+)/,
  /infeasible/i,
);
export const TOULBAR2 = outsideSolver("toulbar2", "wcnf", [], /^Optimum: (\d+)/m, /^No solution/m);
