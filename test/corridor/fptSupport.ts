import { planFpt } from "../../src/core/solvers/engines/fpt/planFpt.js";
import { mustCross } from "../../src/core/solvers/corridor/sides.js";
import { generateCorridor } from "../../src/core/solvers/generateInstance.js";
import { seededRandom } from "../../src/core/solvers/random.js";
import { runToEnd } from "../../src/core/solvers/steps.js";
import { randomCorridor } from "../support/randomCorridor.js";
import { recordingSearch } from "../support/search.js";

export const band = (lines, multiplicity, seed = 1) =>
  generateCorridor({ family: "band", lines, multiplicity, seed }).lines;

export const intervals = (pairs) => pairs.map(([from, to]) => ({ from, to }));

export function withRandomPins(lines, share, seed) {
  const random = seededRandom(seed);
  const pin = () => (random() >= share ? undefined : random() < 0.5 ? "TOP" : "BOTTOM");
  return lines.map((line) => ({ ...line, fromSide: pin(), toSide: pin() }));
}

export const randomLines = (seed, lines, stations, pins = 0) =>
  randomCorridor(seed, { lines, stations, pins }).lines;

export function crossings(lines, sides) {
  let count = 0;
  for (let a = 0; a < lines.length; a++) for (let b = 0; b < a; b++) count += mustCross(lines, sides, a, b);
  return count;
}

export async function sweepWith(lines, kernel, budget) {
  const search = recordingSearch(budget);
  const plan = runToEnd(planFpt(lines, search, kernel && (() => kernel)));
  await plan.run(search);
  return { plan, search, cost: search.bestCost, bound: search.lowerBound, sides: search.best?.() };
}
