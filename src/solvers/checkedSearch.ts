import type { Objective } from "../model/costModel.js";
import { type CountedLayout, inspectOrders } from "../model/countLayout.js";
import type { Instance } from "../model/instance.js";
import { layoutOf, type PortOrders } from "../model/portOrders.js";
import type { Method, Progress, Solution } from "../model/solution.js";
import { type Topology, topologyOf } from "../model/topology.js";
import type { Search } from "./search.js";
import type { ResolvedOptions, SolveOptions } from "./solveOptions.js";
import { TimedBudget } from "./timedBudget.js";

const PROGRESS_EVERY_MS = 100;

export type InputCount = Pick<Solution, "inputCost" | "inputCrossings">;

/** The outermost search of a solve. It trusts no solver: a layout leaves it only through the counter. */
export class CheckedSearch extends TimedBudget implements Search<PortOrders> {
  readonly topology: Topology;
  bestCost = Infinity;
  lowerBound = 0;
  input: InputCount = { inputCost: null, inputCrossings: null };
  private buildBest?: () => PortOrders;
  private checked?: { orders: PortOrders; count: CountedLayout };
  private fraction = 0;
  private predictedEndMs?: number;
  private reportedAtMs = -Infinity;
  private readonly objective: Objective;
  private readonly onProgress?: (progress: Progress) => void;

  constructor(instance: Instance, resolved: ResolvedOptions, { signal, onProgress }: SolveOptions) {
    super(resolved, signal);
    this.topology = topologyOf(instance);
    this.objective = resolved;
    this.onProgress = onProgress;
  }

  offer(cost: number, build: () => PortOrders): void {
    if (cost >= this.bestCost) return;
    this.bestCost = cost;
    this.buildBest = build;
    this.checked = undefined;
  }

  prove(lowerBound: number): void {
    this.lowerBound = Math.max(this.lowerBound, lowerBound);
  }

  advance(fraction: number, remainingMs?: number): void {
    if (fraction > this.fraction) this.fraction = Math.min(1, fraction);
    this.predictedEndMs = remainingMs === undefined ? undefined : this.elapsedMs() + remainingMs;
  }

  override shouldStop(): Promise<boolean> {
    if (this.elapsedMs() - this.reportedAtMs >= PROGRESS_EVERY_MS) this.report("HEURISTIC");
    return super.shouldStop();
  }

  finish(method: Method): Solution {
    const solution = this.solution(method);
    this.advance(1);
    this.report(method);
    return solution;
  }

  private report(method: Method): void {
    if (!this.onProgress || !this.buildBest) return;
    const elapsedMs = this.elapsedMs();
    const untilLimitMs = this.remainingMs();
    // A search that will not finish ends at its time limit.
    this.fraction = Math.max(this.fraction, elapsedMs / (elapsedMs + untilLimitMs) || 0);
    const { fraction, bestCost, lowerBound, predictedEndMs } = this;
    this.onProgress({
      fraction,
      bestCost,
      lowerBound,
      elapsedMs,
      remainingMs: predictedEndMs && Math.max(0, Math.min(untilLimitMs, predictedEndMs - elapsedMs)),
      solution: () => this.solution(method),
    });
    this.reportedAtMs = this.elapsedMs();
  }

  private solution(algorithm: Method): Solution {
    const { orders, count } = (this.checked ??= this.checkBest());
    const { lowerBound, stoppedBy } = this;
    const { cost, crossingList, ...events } = count;
    if (lowerBound > cost)
      throw new Error(`A solver's lower bound of ${lowerBound} is above the cost ${cost}`);
    const { model, weights } = this.objective;
    const tracks = layoutOf(this.topology, orders);
    return {
      status: lowerBound === cost ? "OPTIMAL" : "FEASIBLE",
      model,
      ...(model === "WEIGHTED" && { weights }),
      algorithm,
      cost,
      lowerBound,
      ...events,
      ...this.input,
      ...(stoppedBy && lowerBound < cost && { stoppedBy }),
      solveMs: Math.round(this.elapsedMs() * 1000) / 1000,
      tracks,
      crossingList,
    };
  }

  private checkBest(): { orders: PortOrders; count: CountedLayout } {
    if (!this.buildBest) throw new Error("The solver gave no layout");
    const orders = this.buildBest();
    const { count, faults } = inspectOrders(this.topology, orders, this.objective);
    if (faults.length > 0)
      throw new Error(`A solver's layout is invalid: ${faults[0].place}: ${faults[0].message}`);
    if (count.cost > this.bestCost)
      throw new Error(`A solver's layout costs ${count.cost}, not ${this.bestCost}`);
    return { orders, count };
  }
}
