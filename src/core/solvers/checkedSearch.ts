import { changesOf, comparedPairs } from "../model/changes.js";
import { type CountedLayout, inspectInSteps, recount } from "../model/countLayout.js";
import type { EarlierOrder } from "../model/earlierMap.js";
import { limitExceeded } from "../model/errors.js";
import type { Instance } from "../model/instance.js";
import { nameOrders, type PortOrders } from "../model/portOrders.js";
import type { Topology } from "../model/ports.js";
import type { ShortCorridor } from "../model/shortCorridor.js";
import { positionsCaveat, type Solution } from "../model/solution.js";
import type { Effort } from "./effort.js";
import type { Method } from "./engines/table.js";
import { nameSides } from "./corridor/layoutFromSides.js";
import { type Build, type Search, stepsOf } from "./search.js";
import { type ResolvedOptions, TimedBudget } from "./solveOptions.js";
import { runToEnd, type Steps } from "./steps.js";

const PROGRESS_EVERY_MS = 100;
/** The finish is given this many times what the pace of the setup foretells. */
const FINISHING_MARGIN = 1.3;
/** The setup of a small input is mostly loading and compiling, which says nothing about the finish. */
const SLOWEST_PACE = 10;
/** Up to this, the finish may run past the time limit, so that a small input gets all of its time. */
const UNRESERVED_MS = 200;

interface Checked extends Required<Pick<Solution, "changedPairs" | "changes">> {
  orders: PortOrders;
  count: CountedLayout;
  total: number;
}

/**
 * The outermost search of a solve, whose costs and bounds are totals of its `aim`. It trusts no solver: a layout
 * leaves it only through the counter, and a bound above the recounted total is thrown as the bug that it is.
 */
export class CheckedSearch extends TimedBudget implements Search<PortOrders> {
  /** What is minimised: the total `costScale` · cost + `changePrice` · pairs changed against the `earlier` orders. */
  aim = { earlier: [] as EarlierOrder[], comparedPairs: 0, costScale: 1, changePrice: 0 };
  bestCost = Infinity;
  lowerBound = 0;
  private input: Pick<Solution, "inputCost" | "inputCrossings"> = { inputCost: null, inputCrossings: null };
  wishCost: number | null = null;
  private buildBest?: Build<PortOrders>;
  private checked?: Checked;
  private fraction = 0;
  private predictedEndMs?: number;
  private reportedAtMs = -Infinity;

  constructor(
    readonly instance: Instance,
    options: ResolvedOptions,
    readonly topology: Topology,
    /** If present, the topology and all orders are those of this corridor. */
    readonly short?: ShortCorridor,
    startedAt?: number,
  ) {
    super(options, startedAt);
  }

  /** To be called when the setup is done: how long that took is the measure of this machine. */
  reserveForFinish({ setupMs, finishMs }: Effort): void {
    const pace = Math.min(SLOWEST_PACE, this.elapsedMs() / setupMs);
    this.finishingMs = Math.max(0, FINISHING_MARGIN * pace * finishMs - UNRESERVED_MS);
  }

  /** Before any layout is offered. Without a price, one unit of cost outweighs all changes together. */
  keep(earlier: EarlierOrder[]): void {
    const { changePrice } = this.options;
    const pairs = comparedPairs(earlier);
    const costScale = changePrice === undefined ? pairs + 1 : 1;
    this.aim = { earlier, comparedPairs: pairs, costScale, changePrice: changePrice ?? 1 };
  }

  offer(cost: number, build: Build<PortOrders>): void {
    if (cost >= this.bestCost) return;
    this.bestCost = cost;
    this.buildBest = build;
    this.checked = undefined;
  }

  /** Counts a valid layout, and offers it. */
  *consider(orders: PortOrders): Steps<{ cost: number; total: number }> {
    const checked = yield* this.check(orders);
    if (checked.total < this.bestCost) {
      this.offer(checked.total, () => orders);
      this.checked = checked;
    }
    return { cost: checked.count.cost, total: checked.total };
  }

  /** Counts the order that came in, which may break the model's rules, and offers it if it does not. */
  *considerInput(orders: PortOrders): Steps {
    const { count, faults } = yield* inspectInSteps(this.topology, orders, this.options);
    this.input = { inputCost: faults.length === 0 ? count.cost : null, inputCrossings: count.crossings };
    // A map that is already as good as it gets is left as it is. Under `keep`, its changes are counted later.
    if (faults.length > 0 || this.aim.earlier.length > 0 || count.cost >= this.bestCost) return;
    this.offer(count.cost, () => orders);
    this.checked = { orders, count, total: count.cost, changedPairs: 0, changes: [] };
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

  async finish(method: Method): Promise<Solution> {
    const solution = await this.complete(this.solution(method));
    this.advance(1);
    this.report(method);
    return solution;
  }

  private report(method: Method): void {
    if (!this.options.onProgress || !this.buildBest) return;
    const elapsedMs = this.elapsedMs();
    const untilLimitMs = this.remainingMs();
    // A search that will not finish ends at its time limit.
    this.fraction = Math.max(this.fraction, elapsedMs / (elapsedMs + untilLimitMs) || 0);
    const { fraction, predictedEndMs } = this;
    this.options.onProgress({
      fraction,
      bestCost: Math.floor(this.bestCost / this.aim.costScale),
      lowerBound: Math.floor(this.lowerBound / this.aim.costScale),
      elapsedMs,
      remainingMs: predictedEndMs && Math.max(0, Math.min(untilLimitMs, predictedEndMs - elapsedMs)),
      solution: () => runToEnd(this.solution(method)),
    });
    this.reportedAtMs = this.elapsedMs();
  }

  private *solution(algorithm: Method): Steps<Solution> {
    const { orders, count, total, changedPairs, changes } = (this.checked ??= yield* this.checkBest());
    const { stoppedBy, short, topology, aim } = this;
    const { cost, crossingList, ...events } = count;
    if (this.lowerBound > total)
      throw new Error(`A solver's lower bound of ${this.lowerBound} is above the cost ${total}`);
    const { model, weights, keep, changePrice } = this.options;
    const named = yield* nameOrders(topology, orders);
    const tracks = short ? yield* short.drawOut(named) : named;
    const instance = short?.corridor ?? this.instance;
    const isProven = this.lowerBound === total;
    const paidForChanges = (changePrice ?? 0) * changedPairs;
    return {
      status: isProven ? "OPTIMAL" : "FEASIBLE",
      model,
      ...(model === "WEIGHTED" && { weights }),
      algorithm,
      cost,
      lowerBound: Math.max(0, Math.floor(this.lowerBound / aim.costScale) - paidForChanges),
      ...events,
      ...this.input,
      ...positionsCaveat(this.instance),
      ...(topology.wishes && { wishCost: this.wishCost }),
      ...(keep && { comparedPairs: aim.comparedPairs, changedPairs, changes }),
      ...(changePrice !== undefined && { changePrice }),
      ...(stoppedBy && !isProven && { stoppedBy }),
      solveMs: Math.round(this.elapsedMs() * 1000) / 1000,
      tracks,
      ...(instance.kind === "corridor" && { sides: yield* nameSides(instance, orders) }),
      crossingList: short?.placeCrossings(crossingList) ?? crossingList,
    };
  }

  private *checkBest(): Steps<Checked> {
    if (!this.buildBest) throw new Error("The solver gave no layout");
    const checked = yield* this.check(yield* stepsOf(this.buildBest));
    if (checked.total > this.bestCost)
      throw new Error(`A solver's layout costs ${checked.total}, not ${this.bestCost}`);
    return checked;
  }

  private *check(orders: PortOrders): Steps<Checked> {
    const count = yield* recount(this.topology, orders, this.options);
    const { earlier, costScale, changePrice } = this.aim;
    const changed = yield* changesOf(this.topology, orders, earlier);
    const total = costScale * count.cost + changePrice * changed.changedPairs;
    if (earlier.length > 0 && total > Number.MAX_SAFE_INTEGER / 4) {
      const message =
        "this map is too costly to rank its changes exactly; set a small price for each instead";
      throw limitExceeded(message, "keep");
    }
    return { orders, count, total, ...changed };
  }
}
