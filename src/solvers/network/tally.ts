import type { PortOrders, Search } from "../search.js";
import { Part } from "./part.js";
import type { ReducedNetwork } from "./reduction/reduceNetwork.js";
import { Pacer } from "./steps.js";

/** The parts of a network, and a pacer that sends their sums to the search whenever it pauses. */
export class Tally {
  readonly parts: Part[];
  readonly pacer: Pacer;

  constructor(
    private readonly network: ReducedNetwork,
    private readonly search: Search<PortOrders>,
    start?: PortOrders,
  ) {
    this.parts = network.parts.map((graph, part) => new Part(graph, network.first[part]));
    if (start)
      network.arrangementsOf(start).forEach((arrangement, part) => this.parts[part].offer(arrangement));
    this.pacer = new Pacer(search, () => this.report());
    this.report();
  }

  /** Those without a proof, smallest first. */
  openParts(): Part[] {
    return this.parts.filter(({ gap }) => gap > 0).sort((a, b) => a.pairs - b.pairs);
  }

  report(): void {
    const { network, parts, search } = this;
    const sum = (measure: (part: Part) => number) => parts.reduce((total, part) => total + measure(part), 0);
    const arrangements = parts.map(({ best }) => best);
    search.offer(network.constant + sum(({ cost }) => cost), () => network.layoutOf(arrangements));
    search.prove(network.constant + sum(({ lowerBound }) => lowerBound));
    search.advance(
      sum(({ gap, pairs }) => (gap > 0 ? 0 : pairs)) /
        Math.max(
          1,
          sum(({ pairs }) => pairs),
        ),
    );
  }
}
