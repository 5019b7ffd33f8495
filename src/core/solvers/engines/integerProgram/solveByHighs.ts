/**
 * Integer programming, `ilp`, on HiGHS and from each part's best arrangement. Line ordering as such a program is from
 * H. Bast, P. Brosi and S. Storandt, "Efficient generation of geographically accurate transit maps", 2018. Our rows
 * are the clauses of the MaxSAT formula (integerProgram.ts).
 *
 * Why it is right. Rows that make the variables an order are left out until a solution breaks them, which can only
 * lower the optimum. So every bound of HiGHS holds, and an optimal solution that breaks none is an optimal
 * arrangement.
 *
 * What it costs. O(k³) rows for a stretch of k lines, and exponential time at worst. Its linear relaxation is weak
 * where nothing favours left over right, so corridors under `PERIPHERY` have a program of their own
 * (corridorProgram.ts). It is a cross-check, and `AUTO` never uses it.
 */
import type { Thread } from "../../host.js";
import type { Budget } from "../../search.js";
import type { NetworkEngine } from "../engine.js";
import type { Literal } from "../maxSat/literals.js";
import { requireBrokenOrderClauses } from "../maxSat/orderClauses.js";
import type { NetworkPart } from "../../network/networkPart.js";
import type { Part } from "../../part.js";
import type { Pacer } from "../../steps.js";
import { type IntegerProgram, statePart } from "./integerProgram.js";

export interface HighsRequest {
  program: IntegerProgram;
  memoryBytes: number;
}

export interface HighsReport {
  solution?: Float64Array;
  bound?: number;
  /** Set in the last report on a program. A solution in that one is optimal. */
  finished?: boolean;
}

const POLL_MS = 5;
/** HiGHS does not know of other bounds and may go on after a proof. A new thread costs about this long. */
const POLLS_TO_FINISH = 40;
const HIGHS_BYTES = 64 * 2 ** 20;
const BYTES_PER_ROW = 3000;

export const highsBytes = (rows: number): number => HIGHS_BYTES + BYTES_PER_ROW * rows;
export const leastBytes = ({ pairs }: NetworkPart): number => highsBytes(pairs);

const truthIn = (solution: Float64Array) => (literal: Literal) =>
  Math.round(solution[literal >> 1]) !== (literal & 1);

/** Costs are whole, so a bound may be rounded up, once HiGHS's tolerances are allowed for. */
const roundedUp = (bound: number) => Math.ceil(bound - Math.min(0.5, 1e-4 + 1e-6 * Math.abs(bound)));

/** A thread of HiGHS, which is started when it is needed and kept for the next program. */
export class HighsSession {
  private thread?: Thread;

  constructor(private readonly budget: Budget) {}

  /** Raises the part's bound, and offers each better solution. Resolves to the optimal one, if HiGHS gets that far. */
  async solve(
    program: IntegerProgram,
    part: Part<unknown>,
    pacer: Pacer,
    offer: (solution: Float64Array) => void,
  ): Promise<Float64Array | undefined> {
    const { host, memoryBytes } = this.budget;
    const thread = (this.thread ??= host.startHighs?.());
    if (!thread) throw new Error("The host has no HiGHS");
    thread.post({ program, memoryBytes } satisfies HighsRequest);
    for (let pollsSinceProof = 0; !pacer.stopped && pollsSinceProof < POLLS_TO_FINISH;) {
      if (part.gap === 0) pollsSinceProof++;
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
      for (let report; (report = thread.receive());) {
        const { solution, bound, finished } = report as HighsReport;
        if (solution) offer(solution);
        if (bound !== undefined) part.prove(roundedUp(bound));
        if (finished) return solution;
      }
      await pacer.pause();
    }
    await this.end();
    return undefined;
  }

  async end(): Promise<void> {
    await this.thread?.end();
    this.thread = undefined;
  }
}

/**
 * One part after the other, up to the first that is too large, which is returned. A part stays open if the pacer
 * is stopped, or if its search outgrows the memory.
 */
export const run: NetworkEngine["run"] = async (parts, pacer, budget) => {
  const rowsThatFit = (budget.memoryBytes - HIGHS_BYTES) / BYTES_PER_ROW;
  const session = new HighsSession(budget);
  try {
    for (const part of parts.filter(({ gap }) => gap > 0)) {
      const stated = await pacer.run(statePart(part, rowsThatFit));
      if (stated === "too large") return part;
      while (stated) {
        const solution = await session.solve(stated.currentProgram(), part, pacer, (better) =>
          part.offer(stated.formula.arrangementOf(truthIn(better))),
        );
        if (!solution || part.gap === 0) break;
        const isTrue = truthIn(solution);
        const arrangement = stated.formula.arrangementOf(isTrue);
        if (!(await pacer.run(requireBrokenOrderClauses(stated.formula, isTrue, arrangement)))) break;
      }
    }
    return undefined;
  } finally {
    await session.end();
  }
};
