// Real tram, bus and rail networks under WEIGHTED, on two threads and beside the release: how soon they are proven, or
// how near they get in a minute.
import { join } from "node:path";
import type { Solution } from "../../src/core/model/solution.js";
import type { Suite } from "../measure.js";
import { RELEASE, released } from "../networks/release.js";
import { runProcess, uncross } from "../networks/runProcess.js";

const MINUTE = 60;
/** The least speed of each proof against the release's. Short ones are run in turns, for a median. */
const PROVEN = [
  { file: "septa.json", atLeast: 0.9, turns: 5 },
  { file: "seattle.json", atLeast: 0.9, turns: 3 },
  { file: "mexico-city.json", atLeast: 0.9, turns: 1 },
  { file: "kuopio.json", atLeast: 4, turns: 1 },
  { file: "zurich-tram.json", atLeast: 4, turns: 1 },
];
/** The most that each gap may be, as a share of the release's. */
const OPEN = [
  { file: "cairns.json", atMost: 0 },
  { file: "riga.json", atMost: 0.5 },
  { file: "kaunas.json", atMost: 0.5 },
];

const describe = ({ cost, lowerBound, solveMs }: Solution) =>
  `cost ${cost}, bound ${lowerBound}, ${(solveMs / 1000).toFixed(1)} s`;
const gapOf = ({ cost, lowerBound }: Solution) => cost - lowerBound;

export const run: Suite = ({ cases, report }) => {
  if (!cases) return Promise.resolve();
  const solveBoth = (file: string, seconds: number, turns = 1) => {
    const options = ["--format", "json", "--threads", "2", "--time-limit", `${seconds}`];
    const solveBy = (command: typeof uncross) =>
      JSON.parse(
        runProcess(command("solve", join(cases, "hard-networks", file), ...options), "").stdout,
      ) as Solution;
    const runs = Array.from({ length: turns }, () => [uncross, released].map(solveBy));
    const [now, before] = [0, 1].map(
      (side) => runs.map((turn) => turn[side]).sort((a, b) => a.solveMs - b.solveMs)[turns >> 1],
    );
    return { now, before, detail: `${describe(now)}; before: ${describe(before)}` };
  };

  for (const { file, atLeast, turns } of PROVEN) {
    const { now, before, detail } = solveBoth(file, 3 * MINUTE, turns);
    const agrees = now.status === "OPTIMAL" && before.lowerBound <= now.cost && now.cost <= before.cost;
    const value = agrees ? before.solveMs / now.solveMs : 0;
    report({ name: `${file}, speed of the proof against ${RELEASE}`, value, unit: "×", atLeast, detail });
  }
  for (const { file, atMost } of OPEN) {
    const { now, before, detail } = solveBoth(file, MINUTE);
    const value = gapOf(now) && gapOf(now) / gapOf(before);
    report({ name: `${file}, gap after a minute against ${RELEASE}`, value, unit: "×", atMost, detail });
    report({ name: `${file}, cost after a minute`, value: now.cost, unit: "", atMost: before.cost });
  }
  return Promise.resolve();
};
