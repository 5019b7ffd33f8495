/** A part's formula as a 0-1 program: a column per variable, a row per clause, O(Σ k³) in all. */
import { Formula } from "../clauses/formula.js";
import { requireAllOrderClauses } from "../clauses/orderClauses.js";
import type { Part } from "../part.js";
import type { Steps } from "../steps.js";
import { pairsAmong, type StretchGraph } from "../stretches.js";

/** Minimise `offset` + `costs` · x, with each row of the sparse matrix at least its `rowLower`. */
export interface IntegerProgram {
  offset: number;
  costs: Float64Array;
  rowLower: number[];
  starts: number[];
  indices: number[];
  values: number[];
  /** Some columns of a good solution. HiGHS completes it. */
  start: { indices: number[]; values: number[] };
}

const HIGHS_BYTES = 64 * 2 ** 20;
const BYTES_PER_ROW = 2000;

export function rowsOfProgram({ stretches, links }: StretchGraph): number {
  const rowsPerPairAndLine = links.some(({ separation }) => separation > 0) ? 5 : 1;
  let rows = 0;
  for (const { lines } of stretches)
    rows += pairsAmong(lines.length) * (lines.length - 2) * rowsPerPairAndLine;
  for (const { sides } of links) rows += 4 * pairsAmong(sides[0].items.length);
  return rows;
}

export const bytesOfProgram = (graph: StretchGraph): number =>
  HIGHS_BYTES + BYTES_PER_ROW * rowsOfProgram(graph);

export function* integerProgram(part: Part): Steps<{ formula: Formula; program: IntegerProgram }> {
  const formula = yield* Formula.of(part.graph);
  yield* requireAllOrderClauses(formula);
  const known = [...new Set(formula.literalsOf(part.best))];
  const program: IntegerProgram = {
    offset: formula.constant,
    costs: new Float64Array(formula.variables),
    rowLower: [1],
    starts: [0, 1],
    indices: [0],
    values: [1],
    start: {
      indices: known.map((literal) => literal >> 1),
      values: known.map((literal) => 1 - (literal & 1)),
    },
  };
  for (const [literal, cost] of formula.costs) {
    program.costs[literal >> 1] = literal & 1 ? -cost : cost;
    if (literal & 1) program.offset += cost;
  }
  for (const clause of formula.takeClauses()) {
    let lower = 1;
    for (const literal of clause) {
      program.indices.push(literal >> 1);
      program.values.push(literal & 1 ? -1 : 1);
      lower -= literal & 1;
    }
    program.rowLower.push(lower);
    if (program.starts.push(program.indices.length) % 4096 === 0) yield 50_000;
  }
  return { formula, program };
}
