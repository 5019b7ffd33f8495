import type { PairBound } from "../engines/pairBound.js";
import { Part } from "../part.js";
import type { Steps } from "../steps.js";
import { type Arrangement, costOf, costsOf } from "./arrangements.js";
import { pairCount, type StretchGraph } from "./stretches.js";

/** A connected component of a reduced network. */
export class NetworkPart extends Part<Arrangement> {
  /** Absent if there was no memory for it. */
  pairBound?: PairBound;

  constructor(
    readonly graph: StretchGraph,
    best: Arrangement,
    cost = costOf(graph, best),
  ) {
    super(pairCount(graph), best, cost);
  }

  /** The constructor, with the counting in steps. */
  static *of(graph: StretchGraph, start: Arrangement): Steps<NetworkPart> {
    return new NetworkPart(graph, start, (yield* costsOf(graph, start)).total);
  }

  offer(arrangement: Arrangement, cost = costOf(this.graph, arrangement)): void {
    if (cost < this.cost) this.improve(arrangement.slice(), cost);
  }

  /** `offer`, with the counting in steps. */
  *consider(arrangement: Arrangement): Steps {
    this.offer(arrangement, (yield* costsOf(this.graph, arrangement)).total);
  }

  /**
   * For a search that has left out arrangements which cost `cutoff` or more, and has a bound on the rest. That
   * bound may well pass the cutoff: then the search has shown that nothing is cheaper.
   */
  proveBelow(cutoff: number, lowerBound: number): void {
    this.prove(Math.min(cutoff, lowerBound));
  }
}
