/** Turns the multipliers of rows into multipliers on the states of pairs. Poor ones could only weaken a bound. */
import { sumOf } from "../../../../model/numbers.js";
import { pairsAmong, type StretchGraph } from "../../../network/stretches.js";
import { NEXT_TO, STATES } from "../pairStates.js";
import { beside, leftOf, Program, rightBefore } from "./program.js";
import type { Branch } from "./relaxation.js";
import { HEAD, not } from "./rows.js";

export interface Prices {
  /** For `Cuts`. */
  borders: Float64Array;
  /** By stretch, and by state within it: for its order subproblem. */
  orders: number[][];
}

/** The literals that hold for a pair in this state. */
function literalsOf(way: number, state: number): number[] {
  const near = [rightBefore(way), beside(way)].map((literal) => (state & NEXT_TO ? literal : not(literal)));
  return [leftOf(way), not(rightBefore(way ^ 1)), ...near];
}

/** No odd cycle of the root may pass the links of `cuts`. */
export function pricesOf(graph: StretchGraph, cuts: number[], { rows, multipliers }: Branch): Prices {
  const { stretches, transits, equations, costs } = new Program(graph);
  const isCut = new Set(cuts);
  const cut = transits.filter(({ link }) => isCut.has(link));
  const cutOf = new Map(
    cut.flatMap(({ swaps, separates }, at) => [swaps, separates].map((own) => [not(own), at])),
  );
  const firstOnLinks = transits.at(0)?.swaps ?? Infinity;
  const borders = new Float64Array(STATES * cut.length);
  /** By literal: from the rows within one stretch. */
  const charges = new Float64Array(costs.length);
  equations.forEach((literals, row) => literals.forEach((literal) => (charges[literal] += multipliers[row])));
  for (let at = 0, row = equations.length; at < rows.length; at += HEAD + rows[at], row++) {
    const literals = rows.subarray(at + HEAD, at + HEAD + rows[at]);
    if (literals.every((literal) => literal < firstOnLinks))
      for (const literal of literals) charges[literal] += multipliers[row];
    const transit = cutOf.get(literals[0]);
    if (transit === undefined) continue;
    const { far, link } = cut[transit];
    for (let state = 0; state < STATES; state++) {
      const holding = literalsOf(far ^ Number(graph.links[link].mirrored) ^ (state >> 1), state);
      borders[STATES * transit + state] -=
        multipliers[row] * literals.filter((own) => holding.includes(own)).length;
    }
  }
  const orders = stretches.map(({ count, ways }) =>
    Array.from({ length: STATES * pairsAmong(count) }, (_, state) =>
      // The stretch's first way is that of its first two items.
      sumOf(literalsOf(ways[1] + (state >> 1), state), (literal) => -charges[literal]),
    ),
  );
  return { borders, orders };
}
