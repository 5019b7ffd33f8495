/**
 * A part's formula as a 0-1 program: a column per variable, a row per clause. A stretch on which separations
 * depend gets all its O(k³) order rows at once. Elsewhere they seldom matter, and are added when broken.
 */
import type { NetworkPart } from "../../network/networkPart.js";
import { seededRandom } from "../../random.js";
import type { Steps } from "../../steps.js";
import { Formula } from "../maxSat/formula.js";
import { TRUE, type Clause, type IsTrue, type Literal } from "../maxSat/literals.js";
import { requireNoneBetween, requireTransitive } from "../maxSat/orderClauses.js";

/** A sparse matrix by rows, each with its bounds. */
type Rows = Record<"lower" | "upper" | "starts" | "indices" | "values", number[]>;

export const emptyRows = (): Rows => ({ lower: [], upper: [], starts: [0], indices: [], values: [] });

/** Minimise `offset` + `costs` · x. */
export interface IntegerProgram {
  offset: number;
  costs: Float64Array;
  rows: Rows;
  /** The best solution so far. */
  start: Float64Array;
}

export function* statePart(part: NetworkPart, maxRows: number) {
  const formula = yield* Formula.of(part.graph);
  const rows = emptyRows();
  addRow(rows, [TRUE], 1, 1);
  /** The clauses that force a cost, which is their first literal. */
  const differences = formula.takeClauses();
  addClauses(rows, differences);
  for (const [stretch, { lines }] of part.graph.stretches.entries()) {
    if (!formula.nextTo[stretch]) continue;
    const neighbours = lines.map((): Literal[] => []);
    for (let a = 1; a < lines.length; a++) {
      for (let b = 0; b < a; b++) {
        for (let c = 0; c < b; c++) requireTransitive(formula, stretch, a, b, c);
        const nextTo = formula.nextToLiteral(stretch, a, b);
        requireNoneBetween(formula, stretch, a, b);
        neighbours[a].push(nextTo);
        neighbours[b].push(nextTo);
      }
      addClauses(rows, formula.takeClauses());
      if (rows.lower.length > maxRows) return "too large";
      yield 50 * a * lines.length;
    }
    // Counting the neighbours is tighter, and far smaller, than naming a line between each other pair.
    addRow(rows, [...new Set(neighbours.flat())], lines.length - 1, lines.length - 1);
    for (const literals of neighbours) addRow(rows, literals, 1, 2);
  }
  const start = bestSolution(part, formula, differences);
  const isTrue = (literal: Literal) => start[literal >> 1] !== (literal & 1);
  const edges: CostEdges = new Map([...formula.costs.keys()].map((cost) => [cost, [0, cost >> 1]]));
  for (const [cost, a, b] of differences) edges.set(cost, [a >> 1, b >> 1]);
  addClauses(rows, yield* oddCycles(formula.variables, edges, isTrue));
  /** With the clauses that the formula has gained, and the part's best arrangement as the start. */
  function currentProgram(): IntegerProgram {
    addClauses(rows, formula.takeClauses());
    let offset = formula.constant;
    const costs = new Float64Array(formula.variables);
    for (const [literal, cost] of formula.costs) {
      costs[literal >> 1] = literal & 1 ? -cost : cost;
      if (literal & 1) offset += cost;
    }
    return { offset, costs, rows, start: bestSolution(part, formula, differences) };
  }
  return rows.lower.length > maxRows ? "too large" : { formula, currentProgram };
}

function bestSolution(part: NetworkPart, formula: Formula, differences: Clause[]): Float64Array {
  const start = new Float64Array(formula.variables);
  for (const literal of [TRUE, ...formula.literalsOf(part.best)]) start[literal >> 1] = 1 - (literal & 1);
  for (const [differ, ...sides] of differences) {
    if (sides.every((literal) => start[literal >> 1] === (literal & 1))) start[differ >> 1] = 1;
  }
  return start;
}

export function addClauses(rows: Rows, clauses: Clause[]): void {
  for (const clause of clauses) addRow(rows, clause, 1, Infinity);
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

// Every cost is a difference between two variables, or between one and the constant: an edge of a graph. If some
// solution pays for exactly one edge of a cycle, every solution pays for one at least. The plain program's linear
// relaxation misses that. Cycles are found by breadth-first search, with some edges left out at random for variety.

/** For the literal of each cost, the two variables on which it depends. */
export type CostEdges = Map<Literal, [number, number]>;

const ROUNDS = 40;
const SHARE_LEFT_OUT = 0.2;
const MAX_WORK = 20_000_000;

/** Returns clauses over the costs. `isTrue` describes a solution, and the better it is, the tighter they are. */
export function* oddCycles(variables: number, edges: CostEdges, isTrue: IsTrue): Steps<Clause[]> {
  const unpaid = Array.from({ length: variables }, (): { cost: Literal; to: number }[] => []);
  for (const [cost, [a, b]] of edges) {
    if (isTrue(cost)) continue;
    unpaid[a].push({ cost, to: b });
    unpaid[b].push({ cost, to: a });
  }

  const random = seededRandom(1);
  const paid = [...edges].filter(([cost]) => isTrue(cost));
  const cycles = new Map<string, Clause>();
  for (let round = 0, work = 0; round < ROUNDS * paid.length && work < MAX_WORK; round++) {
    const [first, [start, goal]] = paid[round % paid.length];
    const reached = new Map([[start, { cost: first, from: start }]]);
    for (const from of reached.keys()) {
      if (reached.has(goal)) break;
      for (const { cost, to } of unpaid[from]) {
        // Chains are kept whole, or a long one would hardly ever survive.
        const leftOut = unpaid[from].length > 2 && random() < SHARE_LEFT_OUT;
        if (!leftOut && !reached.has(to)) reached.set(to, { cost, from });
      }
    }
    const cycle = [first];
    for (let step = reached.get(goal); step && step.cost !== first; step = reached.get(step.from))
      cycle.push(step.cost);
    if (cycle.length > 1) cycles.set(cycle.sort((a, b) => a - b).join(), cycle);
    work += 10 * reached.size;
    yield 10 * reached.size;
  }
  return [...cycles.values()];
}
