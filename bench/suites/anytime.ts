// How near the command comes to the best known cost of each hard network within a short limit, on two threads.
import { join } from "node:path";
import type { Solution } from "../../src/core/model/solution.js";
import { median, type Suite } from "../measure.js";
import { RELEASE, released } from "../networks/release.js";
import { runProcess, uncross } from "../networks/runProcess.js";

const TURNS = 3;
/** The least costs that were known at the release. */
const BEST_KNOWN = {
  "septa.json": 90,
  "seattle.json": 3396,
  "mexico-city.json": 19887,
  "kuopio.json": 12531,
  "zurich-tram.json": 2646,
  "cairns.json": 5880,
  "riga.json": 17600,
  "kaunas.json": 13341,
};
const LIMITS = [
  { seconds: 1, percent: 2 },
  { seconds: 3, percent: 0.5 },
];

export const run: Suite = ({ cases, report }) => {
  for (const [file, best] of Object.entries(cases ? BEST_KNOWN : {})) {
    for (const { seconds, percent } of LIMITS) {
      const path = join(cases ?? "", "hard-networks", file);
      const flags = ["solve", path, "-f", "json", "--threads", "2", "--time-limit", `${seconds}`];
      const costBy = (command: string[]) => (JSON.parse(runProcess(command, "").stdout) as Solution).cost;
      // In turns, so that a change in the machine's pace meets both.
      const turns = Array.from({ length: TURNS }, () =>
        ["auto", "heuristic"].map((algorithm) => costBy(uncross(...flags, "--algorithm", algorithm))),
      );
      const [auto, heuristic] = [0, 1].map((side) => median(turns.map((turn) => turn[side])));
      report({
        name: `${file} after ${seconds} s, above the best known`,
        value: 100 * (auto / best - 1),
        unit: "%",
        atMost: percent,
        detail: `${auto}; ${RELEASE}: ${costBy(released(...flags))}`,
      });
      // Both take the same steps, so a single run differs by how far the clock let it get.
      report({
        name: `${file} after ${seconds} s, auto's best run above heuristic's median`,
        value: Math.min(...turns.map(([cost]) => cost)) - heuristic,
        unit: "",
        atMost: 0,
        detail: `medians: ${auto} and ${heuristic}`,
      });
    }
  }
  return Promise.resolve();
};
