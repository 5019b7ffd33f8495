import { planFpt } from "../../src/solvers/corridor/fpt/planFpt.js";
import { mustCross } from "../../src/solvers/corridor/sides.js";
import { seededRandom } from "../../src/solvers/random.js";
import { recordingSearch } from "../support/search.js";

export const intervals = (pairs) => pairs.map(([from, to]) => ({ from, to }));

export function withRandomPins(lines, share, seed) {
  const random = seededRandom(seed);
  const pin = () => (random() >= share ? undefined : random() < 0.5 ? "TOP" : "BOTTOM");
  return lines.map((line) => ({ ...line, fromSide: pin(), toSide: pin() }));
}

/** Few stations make many shared ends and identical lines. */
export function randomLines(seed, count, stations, pinShare = 0) {
  const random = seededRandom(seed);
  const lines = Array.from({ length: count }, () => {
    const first = Math.floor(random() * stations);
    const second = (first + 1 + Math.floor(random() * (stations - 1))) % stations;
    return { from: 1 + Math.min(first, second), to: 1 + Math.max(first, second) };
  });
  return withRandomPins(lines, pinShare, seed + 1);
}

export function crossings(lines, sides) {
  let count = 0;
  for (let a = 0; a < lines.length; a++) for (let b = 0; b < a; b++) count += mustCross(lines, sides, a, b);
  return count;
}

export async function sweepWith(lines, kernel, budget) {
  const search = recordingSearch(budget);
  const plan = planFpt(lines, search, kernel && (() => [kernel]));
  await plan.run(search);
  return { plan, search, cost: search.bestCost, bound: search.lowerBound, sides: search.best?.() };
}
