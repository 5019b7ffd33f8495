/**
 * The subproblems that make the pairs on one stretch agree with a real order. They carry no cost of the network, only
 * a multiplier for each state of each pair.
 *
 * The cheapest order under such multipliers is a dynamic program over the set of lines placed so far and the last of
 * them, with 2^k·k²/4 options.
 */
import type { StretchGraph } from "../../network/stretches.js";
import type { Steps } from "../../steps.js";
import { FREE, NEVER, type Circuit } from "./circuit.js";

export const optionsOf = ({ stretches }: StretchGraph): number =>
  stretches.reduce((sum, { lines: { length } }) => sum + 2 ** length * length * ((length - 1) / 4 + 0.1), 0);

/**
 * `leafOf` gives the leaf that is paid if the one item lies left of the other. The leaf after it is added if they are
 * neighbours.
 */
export function* writeOrder(
  circuit: Circuit,
  count: number,
  leafOf: (left: number, right: number) => number,
): Steps {
  if (count < 2) return;
  // What a line pays for the set on its left, in two halves, so that the sums are few.
  const half = count >> 1;
  const sumsOver = (right: number, first: number, end: number) => {
    const sums = [FREE];
    for (let left = first; left < end; left++)
      sums.push(...sums.map((sum) => (left === right ? NEVER : circuit.sum(sum, leafOf(left, right)))));
    return sums;
  };
  const low = Array.from({ length: count }, (_, right) => sumsOver(right, 0, half));
  const high = Array.from({ length: count }, (_, right) => sumsOver(right, half, count));
  // The same for the half that holds its neighbour, with what it pays for that neighbour.
  const beside = Array.from({ length: count * count }, (_, at) => {
    const [before, right] = [Math.floor(at / count), at % count];
    const [sums, bit] = before < half ? [low[right], before] : [high[right], before - half];
    return sums.map((sum, set) => ((set >> bit) & 1 ? circuit.sum(sum, leafOf(before, right) + 1) : NEVER));
  });

  /** At `set * count + last`: the cheapest order of the set with that line last. */
  const best = new Int32Array(count << count).fill(FREE);
  const all = (1 << count) - 1;
  for (let set = 1; set <= all; set++) {
    for (let last = 0; last < count; last++) {
      const rest = set & ~(1 << last);
      if (rest === set || rest === 0) continue;
      const [lowSet, highSet] = [rest & ((1 << half) - 1), rest >> half];
      for (let bits = rest; bits !== 0; bits &= bits - 1) {
        const before = 31 - Math.clz32(bits & -bits);
        const near = beside[before * count + last][before < half ? lowSet : highSet];
        const far = before < half ? high[last][highSet] : low[last][lowSet];
        circuit.option(best[rest * count + before], near, far);
      }
      best[set * count + last] = circuit.gate();
    }
    if (set % 256 === 0) yield 64 * count * count;
  }
  for (let last = 0; last < count; last++) circuit.option(best[all * count + last]);
  circuit.roots.push(circuit.gate());
}
