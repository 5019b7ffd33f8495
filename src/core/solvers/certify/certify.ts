/**
 * Solves a corridor under `PERIPHERY` in a way that the checker can follow.
 *
 * A narrow part is swept, and the checker sweeps it again. A wide one gets branch and bound, with each leaf's
 * multipliers kept. The checker's sweep is far slower than ours, so a part that it would take long over gets branch and
 * bound as well, for half of that time. Parts take turns with growing amounts of work, so that a hard one does not
 * starve the others. Unless it is stopped, what it writes does not depend on the clock.
 */
import { OBJECTIVE_RULES } from "../../model/costModel.js";
import { invalidInput } from "../../model/errors.js";
import type { Corridor, Instance } from "../../model/instance.js";
import { sumOf } from "../../model/numbers.js";
import { ANY_VALUE, checkOptions } from "../../model/optionRules.js";
import { refuseMisshapen } from "../../model/validateInstance.js";
import type { CorridorPart } from "../corridor/corridorPart.js";
import { stationOrder } from "../corridor/intervals.js";
import { tallyOf } from "../corridor/solveCorridor.js";
import { plan as planSweep } from "../engines/fpt/planFpt.js";
import { branchAndBound } from "../engines/maxCut/branchAndBound.js";
import { searchOnSpins } from "../engines/maxCut/corridorModel.js";
import { WORK_PER_MS } from "../engines/maxCut/engine.js";
import { ProofNode } from "../engines/maxCut/proofNode.js";
import { crossingFreeSides } from "../engines/planarity/crossingFree.js";
import type { Problem } from "../problem.js";
import type { Budget, PortOrders, Search } from "../search.js";
import { solveBy } from "../solve.js";
import { BUDGET_RULES, type BudgetOptions, type SolveOptions } from "../solveOptions.js";
import { atMost, Pacer, runSteps } from "../steps.js";
import { type Certificate, whyUncertifiable } from "./certificate.js";

export type CertifyOptions = BudgetOptions & Pick<SolveOptions, "model" | "start">;

/** The checker's limits: the lines in its table, and its steps, less a share for the layout and the trees. */
const CHECKER = { mostOpenLines: 26, mostSteps: 8e10, stepsPerMs: 6e5 };
/** A sweep that the checker is through in this time needs no tree. */
const QUICK_CHECK_MS = 3000;
const FIRST_TURN_MS = 3000;
const TURN_GROWTH = 4;

/** A part, and the most that the checker can be shown about it. */
interface Claim {
  part: CorridorPart;
  bound: number;
  /** What proves the bound, unless the sweep does. */
  tree?: ProofNode;
  /** The work that a tree is worth. 0 once there is nothing more to try. */
  treeMs: number;
}

/**
 * Solves a corridor under `PERIPHERY`, and gives its layout with a proof of the bound that `verify` can check. At a
 * limit or on abort, `lowerBound` is below `cost`, and proven all the same. Throws `INVALID_INPUT` for a network,
 * another model or wishes.
 */
export async function certify(instance: Instance, options: CertifyOptions = {}): Promise<Certificate> {
  refuseMisshapen(instance);
  checkOptions(options, { model: OBJECTIVE_RULES.model, start: ANY_VALUE, ...BUDGET_RULES });
  const obstacle = whyUncertifiable(instance, options.model);
  if (obstacle) throw invalidInput(obstacle);
  const claims: Claim[] = [];
  async function solver({ instance: corridor, start }: Problem, search: Search<PortOrders>) {
    const tally = await tallyOf(corridor as Corridor, search, start);
    await proveAll(tally.parts, claims, search).finally(() => tally.report());
    return "BRANCH_AND_BOUND" as const;
  }
  const { cost, tracks } = await solveBy(solver, instance, options);
  const proven = claims.filter(({ bound }) => bound > 0);
  const lowerBound = sumOf(proven, ({ bound }) => bound);
  if (lowerBound > cost) throw new Error(`A proof's lower bound of ${lowerBound} is above the cost ${cost}`);
  const parts = proven.map(({ part, bound, tree }) => ({
    lines: Array.from(part.members, (line) => line + 1),
    proof: tree?.treeFor(bound) ?? ("sweep" as const),
  }));
  return { format: "uncross-certificate", version: 1, cost, lowerBound, tracks, parts };
}

/** Adds to `claims` as it goes, so that they stand if the memory runs out. */
async function proveAll(parts: CorridorPart[], claims: Claim[], budget: Budget): Promise<void> {
  const pacer = new Pacer(budget);
  let stepsLeft = CHECKER.mostSteps;
  for (const part of parts.toSorted((a, b) => a.pairs - b.pairs)) {
    const sides = part.cost > 0 && (await pacer.run(crossingFreeSides(part.lines)));
    if (sides) part.offer(0, () => sides);
    if (part.cost === 0 || pacer.stopped) continue;
    const steps = sweepStepsOf(part);
    const plan = steps <= stepsLeft && (await pacer.run(planSweep(part, budget)));
    let treeMs = Infinity;
    if (plan && plan.bytes <= budget.memoryBytes) {
      await plan.run(budget);
      stepsLeft -= steps;
      const checkMs = steps / CHECKER.stepsPerMs;
      treeMs = checkMs > QUICK_CHECK_MS ? checkMs / 2 : 0;
    }
    // If our sweep was stopped, its bound still holds, and the checker's finds no less.
    claims.push({ part, bound: part.lowerBound, treeMs });
  }
  for (let turnMs = FIRST_TURN_MS; ; turnMs *= TURN_GROWTH) {
    const open = claims.filter(({ treeMs }) => treeMs > 0);
    if (open.length === 0 || (await budget.shouldStop())) return;
    for (const claim of open)
      await branch(claim, budget, Math.min(claim.treeMs, open.length > 1 ? turnMs : Infinity));
  }
}

/** As the checker counts them. */
function sweepStepsOf({ lines }: CorridorPart): number {
  const { from, to, byStart, byEnd } = stationOrder(lines);
  let [steps, opened] = [0, 0];
  for (const [closed, line] of byEnd.entries()) {
    while (opened < lines.length && from[byStart[opened]] < to[line]) opened++;
    if (opened - closed > CHECKER.mostOpenLines) return Infinity;
    steps += 4 * 2 ** (opened - closed) + 200 * (opened - closed);
  }
  return steps;
}

/** Starts anew each time, so that only one search holds memory. */
async function branch(claim: Claim, budget: Budget, mostMs: number): Promise<void> {
  const { part } = claim;
  let [tree, hasEnded] = [new ProofNode(new Int32Array()), true];
  const steps = searchOnSpins(part, budget, function* (model, search, start, ends) {
    tree = new ProofNode(ends.map((end) => (end < 0 ? 1 : 2 * (part.members[end >> 1] + 1) + (end & 1))));
    const searching = branchAndBound(model, search, start, tree);
    yield* atMost(mostMs * WORK_PER_MS, searching);
    hasEnded = searching.next().done === true;
  });
  await runSteps(steps, budget);
  if (tree.proven >= claim.bound) [claim.bound, claim.tree] = [tree.proven, tree];
  if (hasEnded || mostMs === claim.treeMs) claim.treeMs = 0;
}
