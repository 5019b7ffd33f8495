/**
 * `ilp` on a corridor under `PERIPHERY`: its Ising model as a 0-1 program, with a column for the side of each line end,
 * and one for each coupling that those sides leave unsatisfied.
 *
 * Why it is right. The model's least cost is the corridor's optimum (corridorModel.ts), and the rows of odd cycles hold
 * for every choice of sides. Without them, sides of one half would satisfy every coupling, for a bound of 0.
 */
import type { CorridorPart } from "../../corridor/corridorPart.js";
import type { Budget } from "../../search.js";
import { Pacer, type Steps } from "../../steps.js";
import type { CorridorPlan } from "../engine.js";
import { Annealer } from "../maxCut/annealer.js";
import { corridorModel } from "../maxCut/corridorModel.js";
import { costOfSpins, type IsingModel, type Spins } from "../maxCut/isingModel.js";
import { literal, spinOf } from "../maxCut/merges.js";
import { addClauses, type CostEdges, emptyRows, type IntegerProgram, oddCycles } from "./integerProgram.js";
import { HighsSession, highsBytes } from "./solveByHighs.js";

const START_SWEEPS = 500;
/** Two for a coupling, and the cycles. */
const ROWS_PER_PAIR = 8;

/** The parts of one solve share a thread. */
const sessions = new WeakMap<Budget, HighsSession>();

export const close = (solving: Budget): Promise<void> | undefined => sessions.get(solving)?.end();

export const plan = (part: CorridorPart, solving: Budget): CorridorPlan => ({
  bytes: highsBytes(ROWS_PER_PAIR * part.pairs),
  // It cannot be foretold. As quick ones, the parts are taken one after the other.
  predictedMs: 0,
  async run(budget) {
    const pacer = new Pacer(budget);
    const stated = await pacer.run(corridorModel(part.lines));
    if (!stated) return;
    const { model, sidesOf, spinsOf } = stated;
    const annealer = new Annealer(model, part.search(budget, sidesOf), spinsOf(part.best()));
    await pacer.run(annealer.anneal(START_SWEEPS));
    const program = part.gap > 0 && (await pacer.run(programOf(model, spinsOf(part.best()))));
    if (!program) return;
    const session = sessions.get(solving) ?? new HighsSession(budget);
    sessions.set(solving, session);
    await session.solve(program, part, pacer, (solution) => {
      const spins = Int8Array.from(solution.subarray(0, model.size), (side) => (side > 0.5 ? 1 : -1));
      part.offer(costOfSpins(model, spins), () => sidesOf(spins));
    });
  },
});

function* programOf(model: IsingModel, spins: Spins): Steps<IntegerProgram> {
  const { size, constant, divisor, offsets, neighbours, weights } = model;
  const costs = new Float64Array(size + neighbours.length / 2);
  const start = costs.map((_, column) => Number(spins[column] > 0));
  const rows = emptyRows();
  const edges: CostEdges = new Map();
  let offset = constant / divisor;
  // Turning all sides over changes no cost, so one is fixed.
  addClauses(rows, [[literal(size - 1, spins[size - 1] < 0)]]);
  for (let spin = 0; spin < size; spin++) {
    for (let at = offsets[spin]; at < offsets[spin + 1]; at++) {
      const [other, weight, column] = [neighbours[at], weights[at], size + edges.size];
      if (other > spin) continue;
      offset -= Math.abs(weight) / divisor;
      costs[column] = (2 * Math.abs(weight)) / divisor;
      start[column] = Number(weight * spins[spin] * spins[other] > 0);
      const paid = literal(column, false);
      const clauseFor = (negated: boolean) => [
        paid,
        literal(spin, negated),
        literal(other, negated !== weight < 0),
      ];
      addClauses(rows, [clauseFor(false), clauseFor(true)]);
      edges.set(paid, [spin, other]);
    }
    yield 50 * (offsets[spin + 1] - offsets[spin]);
  }
  addClauses(rows, yield* oddCycles(size, edges, (paid) => start[spinOf(paid)] === 1));
  return { offset, costs, rows, start };
}
