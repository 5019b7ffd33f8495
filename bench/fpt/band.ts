import type { Interval } from "../../src/solvers/corridor/sides.js";
import { seededRandom } from "../../src/solvers/random.js";

/**
 * A corridor that stays at one multiplicity: at each station a random line ends and a new one starts. No two
 * lines share an end, so no two are alike for long: the hardest shape for the sweep.
 */
export function band(lineCount: number, multiplicity: number, seed = 1): Interval[] {
  const random = seededRandom(seed);
  const lines: Interval[] = [];
  const open: Interval[] = [];
  for (let station = 1; lines.length < lineCount || open.length > 0; station++) {
    if (open.length === multiplicity || lines.length === lineCount) {
      open.splice(Math.floor(random() * open.length), 1)[0].to = station;
    }
    if (lines.length < lineCount) {
      lines.push({ from: station, to: station });
      open.push(lines[lines.length - 1]);
    }
  }
  return lines;
}
