import { costOf, type Arrangement, type StretchGraph } from "./stretches.js";

/** An independent piece of a network, with the best that is known about it. */
export class Part {
  cost: number;
  lowerBound = 0;

  constructor(
    readonly graph: StretchGraph,
    public best: Arrangement,
  ) {
    this.cost = costOf(graph, best);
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
  prove(lowerBound: number): void {
    this.lowerBound = Math.max(this.lowerBound, Math.min(lowerBound, this.cost));
  }
}
