import { costOf, type Arrangement, type StretchGraph } from "./stretches.js";

/**
 * Work that can be paused: it yields after every short step. No step looks at the clock, so the same part
 * always gets the same sequence of arrangements, however the steps are scheduled.
 */
export type Steps<Result = void> = Generator<undefined, Result, undefined>;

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
