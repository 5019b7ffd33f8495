// The tables of the paper's two dynamic programs.

/** For each entry: the entry before, and the slots that start on top and that end on top. */
export const TRACE_FIELDS = 3;
/** The cost, the trace, and up to four cells of the index. */
export const BYTES_PER_ENTRY = 4 * (1 + TRACE_FIELDS + 4);

/** A hash table from orders of slots to their least costs, in flat arrays. */
export class OrderTable {
  size = 0;
  readonly costs: Int32Array;
  readonly trace: Int32Array;
  private readonly slots: Uint8Array;
  private readonly index: Int32Array;

  constructor(
    private readonly width: number,
    capacity: number,
  ) {
    this.costs = new Int32Array(capacity);
    this.trace = new Int32Array(TRACE_FIELDS * capacity);
    this.slots = new Uint8Array(width * capacity);
    this.index = new Int32Array(2 ** Math.ceil(Math.log2(2 * capacity))).fill(-1);
  }

  order(entry: number): number[] {
    const order: number[] = [];
    for (let at = 0; at < this.width; at++) order.push(this.slots[entry * this.width + at]);
    return order;
  }

  /** Keeps the cheaper of this way to an order and the one that is known. */
  offer(order: number[], cost: number, previous: number, topStarts: number, topEnds: number): void {
    const { index, slots, width } = this;
    const hash = order.reduce((mixed, slot) => Math.imul(mixed ^ (mixed >>> 15) ^ slot, 0x9e3779b1), 1);
    let cell = (hash ^ (hash >>> 16)) & (index.length - 1);
    while (index[cell] >= 0 && order.some((slot, at) => slots[index[cell] * width + at] !== slot)) {
      cell = (cell + 1) & (index.length - 1);
    }
    if (index[cell] < 0) {
      if (this.size === this.costs.length) throw new Error("A table has more orders than was predicted");
      index[cell] = this.size++;
      slots.set(order, index[cell] * width);
    } else if (this.costs[index[cell]] <= cost) return;
    this.costs[index[cell]] = cost;
    this.trace.set([previous, topStarts, topEnds], TRACE_FIELDS * index[cell]);
  }
}
