/** A part's formula as a 0-1 program: a column per variable, a row per clause, O(Σ k³) in all. */
import { Formula } from "../clauses/formula.js";
import { TRUE, type Literal } from "../clauses/literals.js";
import { requireNoneBetween, requireTransitive } from "../clauses/orderClauses.js";
import type { Part } from "../part.js";
import type { Steps } from "../steps.js";
import { pairsAmong, type StretchGraph } from "../stretches.js";

/** A sparse matrix by rows, each with its bounds. */
type Rows = Record<"lower" | "upper" | "starts" | "indices" | "values", number[]>;

/** Minimise `offset` + `costs` · x. */
export interface IntegerProgram {
  offset: number;
  costs: Float64Array;
  rows: Rows;
  /** The best solution so far. */
  start: Float64Array;
}

export function rowsOfProgram({ stretches, links }: StretchGraph): number {
  const rowsPerPairAndLine = links.some(({ separation }) => separation > 0) ? 3 : 1;
  let rows = 0;
  for (const { lines } of stretches)
    rows += pairsAmong(lines.length) * (lines.length - 2) * rowsPerPairAndLine;
  for (const { sides } of links) rows += 4 * pairsAmong(sides[0].items.length);
  return rows;
}

export function* integerProgram(part: Part): Steps<{ formula: Formula; program: IntegerProgram }> {
  const formula = yield* Formula.of(part.graph);
  const rows: Rows = { lower: [], upper: [], starts: [0], indices: [], values: [] };
  addRow(rows, [TRUE], 1, 1);
  const differences = formula.takeClauses();
  for (const clause of differences) addRow(rows, clause, 1, Infinity);
  for (const [stretch, { lines }] of part.graph.stretches.entries()) {
    const neighbours = lines.map((): Literal[] => []);
    for (let a = 1; a < lines.length; a++) {
      for (let b = 0; b < a; b++) {
        for (let c = 0; c < b; c++) requireTransitive(formula, stretch, a, b, c);
        if (!formula.nextTo[stretch]) continue;
        const nextTo = formula.nextToLiteral(stretch, a, b);
        requireNoneBetween(formula, stretch, a, b, nextTo);
        neighbours[a].push(nextTo);
        neighbours[b].push(nextTo);
      }
      for (const clause of formula.takeClauses()) addRow(rows, clause, 1, Infinity);
      yield 50 * a * lines.length;
    }
    if (!formula.nextTo[stretch]) continue;
    // Counting the neighbours is tighter, and far smaller, than naming a line between each other pair.
    addRow(rows, [...new Set(neighbours.flat())], lines.length - 1, lines.length - 1);
    for (const literals of neighbours) addRow(rows, literals, 1, 2);
  }

  let offset = formula.constant;
  const costs = new Float64Array(formula.variables);
  for (const [literal, cost] of formula.costs) {
    costs[literal >> 1] = literal & 1 ? -cost : cost;
    if (literal & 1) offset += cost;
  }
  const start = new Float64Array(formula.variables);
  for (const literal of [TRUE, ...formula.literalsOf(part.best)]) start[literal >> 1] = 1 - (literal & 1);
  for (const [differ, ...sides] of differences) {
    if (sides.every((literal) => start[literal >> 1] === (literal & 1))) start[differ >> 1] = 1;
  }
  return { formula, program: { offset, costs, rows, start } };
}

/** Bounds the number of true literals. */
function addRow(rows: Rows, literals: Literal[], lower: number, upper: number): void {
  let negated = 0;
  for (const literal of literals) {
    rows.indices.push(literal >> 1);
    rows.values.push(literal & 1 ? -1 : 1);
    negated += literal & 1;
  }
  rows.lower.push(lower - negated);
  rows.upper.push(upper - negated);
  rows.starts.push(rows.indices.length);
}
