import type { PortOrders } from "../../model/portOrders.js";
import type { Search } from "../search.js";
import { layoutFromSides } from "./layoutFromSides.js";
import { type Overlaps, overlapsOf } from "./overlaps.js";
import { type Interval, type Sides, sidesOnTop } from "./sides.js";
import { stationOrder } from "./stationOrder.js";

/** Lines that share no track with any line outside, so that they can be solved alone. */
export class Part implements Search<Sides> {
  /** Sorted by their left ends. */
  readonly lines: Interval[];
  readonly overlaps: Overlaps;
  readonly threads: number;
  readonly memoryBytes: number;
  bestCost = Infinity;
  lowerBound = 0;
  bestSides: () => Sides;
  /** The stretch of the whole progress bar that this part fills, and the time predicted for those after it. */
  share = { from: 0, size: 0, laterMs: 0 };
  /** Time that this part must leave for others. */
  reservedMs = 0;

  constructor(
    private readonly whole: SplitCorridor,
    /** The lines' indices in the corridor. */
    readonly members: Int32Array,
  ) {
    this.lines = Array.from(members, (line) => whole.lines[line]);
    this.overlaps = overlapsOf(this.lines);
    this.threads = whole.search.threads;
    this.memoryBytes = whole.search.memoryBytes;
    this.bestSides = () => sidesOnTop(this.lines);
  }

  isProven(): boolean {
    return this.lowerBound >= this.bestCost;
  }

  /** This part's share of the sides of the whole corridor. */
  ownSides(all: Sides): Sides {
    return new Uint8Array(2 * this.members.length).map(
      (_, end) => all[2 * this.members[end >> 1] + (end & 1)],
    );
  }

  offer(cost: number, build: () => Sides): void {
    if (cost >= this.bestCost) return;
    const before = this.bestCost;
    this.bestCost = cost;
    this.bestSides = build;
    this.whole.costChanged(before, cost);
  }

  prove(lowerBound: number): void {
    if (lowerBound <= this.lowerBound) return;
    this.whole.boundRose(lowerBound - this.lowerBound);
    this.lowerBound = lowerBound;
  }

  advance(fraction: number, remainingMs?: number): void {
    const { from, size, laterMs } = this.share;
    this.whole.search.advance(
      from + size * fraction,
      remainingMs === undefined ? undefined : remainingMs + laterMs,
    );
  }

  remainingMs(): number {
    return Math.max(0, this.whole.search.remainingMs() - this.reservedMs);
  }

  async shouldStop(): Promise<boolean> {
    return (await this.whole.search.shouldStop()) || (this.reservedMs > 0 && this.remainingMs() === 0);
  }
}

/** A corridor cut at each station that no line passes. It adds up what the parts find. */
export class SplitCorridor {
  readonly parts: Part[] = [];
  private unanswered: number;
  private cost = 0;
  private lowerBound = 0;

  constructor(
    readonly lines: readonly Interval[],
    private readonly trackCount: number,
    readonly search: Search<PortOrders>,
  ) {
    const order = stationOrder(lines).byStart;
    for (let start = 0, stop = 0; start < order.length; start = stop) {
      let reach = lines[order[start]].to;
      for (; stop < order.length && lines[order[stop]].from < reach; stop++) {
        reach = Math.max(reach, lines[order[stop]].to);
      }
      this.parts.push(new Part(this, order.subarray(start, stop)));
    }
    this.unanswered = this.parts.length;
    if (this.unanswered === 0) search.offer(0, () => this.bestLayout());
  }

  costChanged(before: number, after: number): void {
    if (before === Infinity) this.unanswered--;
    this.cost += before === Infinity ? after : after - before;
    // No copy is needed: whenever a part changes, this better offer replaces the last.
    if (this.unanswered === 0) this.search.offer(this.cost, () => this.bestLayout());
  }

  boundRose(step: number): void {
    this.search.prove((this.lowerBound += step));
  }

  private bestLayout(): PortOrders {
    const sides = new Uint8Array(2 * this.lines.length);
    for (const { members, bestSides } of this.parts) {
      bestSides().forEach((side, end) => (sides[2 * members[end >> 1] + (end & 1)] = side));
    }
    return layoutFromSides(this.lines, sides, this.trackCount);
  }
}
