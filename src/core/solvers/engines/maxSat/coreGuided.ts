/**
 * Core-guided MaxSAT: the OLL algorithm, with stratification, as PySAT's RC2 describes them
 * (examples/rc2.py in pysathq/pysat, after A. Morgado, C. Dodaro and J. Marques-Silva, 2014).
 *
 * Why it is right. The search assumes that nothing has to be paid. A core is a set of costs of which one must be. The
 * cheapest of them goes to the bound and is taken off each, and a new cost stands for "a second of them is paid too".
 * That leaves the total of every solution as it was. Once all assumptions hold, the arrangement costs just the bound.
 * On wide stretches, the clauses that make literals an order are added only when broken; leaving clauses out can only
 * weaken the bound.
 *
 * Costs that are smaller by orders of magnitude, as the prices of least change are, wait until the others are
 * settled: a core that mixed them would gain only the small amount.
 *
 * What it costs. Exponential at worst, and quick on parts of any width whose conflicts are local, as those of metros
 * are.
 */
import type { NetworkPart } from "../../network/networkPart.js";
import type { Steps } from "../../steps.js";
import type { NetworkEngine } from "../engine.js";
import { Formula } from "./formula.js";
import { FALSE, not, type Literal, TRUE } from "./literals.js";
import { requireBrokenOrderClauses, requireNarrowOrders } from "./orderClauses.js";
import { SatSolver, type Core } from "./satSolver.js";

const BYTES_PER_PAIR = 3000;

export const leastBytes = ({ pairs }: NetworkPart): number => BYTES_PER_PAIR * pairs;

export const run: NetworkEngine["run"] = async (parts, pacer, { memoryBytes }) => {
  for (const part of parts) await pacer.run(coreGuidedSearch(part, memoryBytes));
  return undefined;
};

/** Costs within this factor of the dearest that is waiting join the search together. */
const STRATUM = 32;

/** A cost that is still to be written: `weight` for `count` or more true inputs. */
interface Excess {
  totalizer: Totalizer;
  count: number;
  weight: number;
}

/** Ends with a proof, when its bound reaches `ceiling`, or when its clauses outgrow `memoryBytes`. */
export function* coreGuidedSearch(part: NetworkPart, memoryBytes: number, ceiling = Infinity): Steps {
  const formula = yield* Formula.of(part.graph);
  yield* requireNarrowOrders(formula);
  const { costs } = formula;
  const solver = new SatSolver();
  const excesses = new Map<Literal, Excess>();
  let postponed: Excess[] = [];
  let bound = formula.constant;
  /** The formula admits all arrangements that cost less. */
  let cutoff = Infinity;
  /** Smaller costs are waiting. */
  let threshold = Infinity;

  function admitNextStratum(): void {
    let dearest = 0;
    for (const weight of costs.values()) if (weight < threshold) dearest = Math.max(dearest, weight);
    threshold = dearest / STRATUM;
  }

  function pay(core: Core): void {
    const paid = core.map(not);
    const weight = paid.reduce((least, literal) => Math.min(least, costs.get(literal) ?? 0), Infinity);
    bound += weight;
    part.proveBelow(cutoff, bound);
    for (const literal of paid) {
      const left = (costs.get(literal) ?? 0) - weight;
      if (left > 0) costs.set(literal, left);
      else costs.delete(literal);
      const excess = excesses.get(literal);
      if (excess) postponed.push({ ...excess, count: excess.count + 1, weight });
    }
    formula.require(...paid);
    if (paid.length > 1) postponed.push({ totalizer: new Totalizer(formula, paid), count: 2, weight });
  }

  // Waiting until no core is left keeps the cores small and disjoint for longer.
  function writePostponed(): void {
    for (const excess of postponed) {
      const literal = excess.totalizer.atLeast(excess.count);
      if (literal === FALSE) continue;
      costs.set(literal, (costs.get(literal) ?? 0) + excess.weight);
      excesses.set(literal, excess);
    }
    postponed = [];
  }

  part.prove(bound);
  admitNextStratum();
  while (part.gap > 0 && bound < ceiling && solver.bytes < memoryBytes) {
    const tooDear = Math.min(part.cost, ceiling);
    const assumptions: Literal[] = [];
    // Before it is compiled, a loop over a map's entries makes two objects for each.
    costs.forEach((weight, literal) => {
      if (bound + weight >= tooDear) {
        // No arrangement that pays this as well is of any use.
        cutoff = tooDear;
        formula.require(not(literal));
        costs.delete(literal);
      } else if (weight >= threshold) assumptions.push(not(literal));
    });
    yield 5 * costs.size;
    solver.growTo(formula.variables);
    for (const [at, clause] of formula.takeClauses().entries()) {
      solver.add(clause);
      if (at % 1000 === 999) yield 20_000;
    }
    const cores = yield* solver.solve(assumptions);
    for (const core of cores.sort((a, b) => a.length - b.length)) {
      if (core.every((literal) => costs.has(not(literal)))) pay(core);
    }
    if (cores.length > 0) continue;
    const arrangement = formula.arrangementOf(solver.isTrue);
    yield* part.consider(arrangement);
    const broken = yield* requireBrokenOrderClauses(formula, solver.isTrue, arrangement);
    if (broken) solver.prefer(formula.literalsOf(part.best));
    else if (postponed.length > 0) writePostponed();
    else admitNextStratum();
  }
}

/** Counts true literals over a balanced tree. Clauses are written only for the counts that are asked for. */
class Totalizer {
  private readonly size: number;
  private readonly halves?: Totalizer[];
  private readonly outputs = [TRUE];

  constructor(
    private readonly formula: Formula,
    inputs: Literal[],
  ) {
    this.size = inputs.length;
    const half = inputs.length >> 1;
    if (half === 0) this.outputs.push(inputs[0]);
    else this.halves = [inputs.slice(0, half), inputs.slice(half)].map((own) => new Totalizer(formula, own));
  }

  /** A literal that must be true if at least `count` inputs are. */
  atLeast(count: number): Literal {
    const { formula, halves, outputs } = this;
    if (count > this.size) return FALSE;
    for (let sum = outputs.length; halves && sum <= count; sum++) {
      outputs.push(formula.newLiteral());
      for (let first = 0; first <= sum; first++) {
        formula.require(outputs[sum], not(halves[0].atLeast(first)), not(halves[1].atLeast(sum - first)));
      }
    }
    return outputs[count];
  }
}
