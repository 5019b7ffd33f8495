import type { Method } from "../../model/solution.js";
import { costOf, pairCount, type Arrangement, type StretchGraph } from "./stretches.js";

/** An independent piece of a network, with the best that is known about it. */
export class Part {
  cost: number;
  lowerBound = 0;
  /** What raised the bound last. */
  boundBy: Method = "DIRECT";
  /** A measure of its size: pairs of lines, summed over its stretches. */
  readonly pairs: number;

  constructor(
    readonly graph: StretchGraph,
    public best: Arrangement,
  ) {
    this.cost = costOf(graph, best);
    this.pairs = pairCount(graph);
  }

  get gap(): number {
    return this.cost - this.lowerBound;
  }

  offer(arrangement: Arrangement, cost = costOf(this.graph, arrangement)): void {
    if (cost >= this.cost) return;
    this.cost = cost;
    this.best = arrangement.slice();
  }

  /** The bound need only hold for arrangements that are better than the best. */
  prove(lowerBound: number, by: Method): void {
    if (Math.min(lowerBound, this.cost) <= this.lowerBound) return;
    this.lowerBound = Math.min(lowerBound, this.cost);
    this.boundBy = by;
  }
}
