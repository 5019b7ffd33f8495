// How far cost and bound are apart on whole bus networks after a minute.
import { join } from "node:path";
import { readInstanceFile } from "../../src/formats/readInstance.js";
import { MODELS } from "../../src/model/costModel.js";
import { solve } from "../../src/solvers/solve.js";
import type { Suite } from "../measure.js";

export const run: Suite = async ({ cases, report }) => {
  if (!cases) return;
  for (const feed of ["kuopio.zip", "mexico-city.zip"]) {
    const { instance } = await readInstanceFile(join(cases, "gtfs", feed), { modes: ["all"] });
    for (const model of MODELS) {
      const { cost, lowerBound, solveMs } = await solve(instance, { model, timeLimitSeconds: 60 });
      const detail = `cost ${cost}, bound ${lowerBound}, ${(solveMs / 1000).toFixed(1)} s`;
      report({
        name: `${feed}, all modes, ${model}: gap`,
        value: (100 * (cost - lowerBound)) / cost,
        unit: "%",
        detail,
      });
    }
  }
};
