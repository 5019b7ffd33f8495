/** An arrangement that is changed in place, and what a change costs. */
import { fractions, type int, ints } from "./numbers.js";

/** Not next to any place or gap. */
export const UNSHARED = -3;

/** Coming between two shared lines makes a separation if they are neighbours over there, else mends one. */
export function parting(left: int, right: int): int {
  return left < 0 || right < 0 ? 0 : left - right === 1 || right - left === 1 ? 1 : -1;
}

/** A link as seen from one of its stretches. */
export class Exit {
  /** By item here: the same line's item over there, or -1. */
  readonly across: int[];
  /** By item here: 1 if it may not swap with another such. */
  readonly rigid: int[];
  /** The same link from the other side. */
  reverse: Exit | null = null;
  /** As of the last move that was kept, and as last counted. */
  keptCost: number = 0;
  cost: number = 0;

  constructor(
    readonly from: Row,
    readonly to: Row,
    readonly mirrored: boolean,
    readonly swap: number,
    readonly separation: number,
  ) {
    this.across = ints(from.width).fill(-1);
    this.rigid = ints(from.width);
  }

  /** Counts the link, with no line lifted. Sorts the one order into the other by insertion: O(k + swaps). */
  recount(): number {
    const row = this.from;
    const places = this.to.places;
    const sorted = row.there;
    const items = row.spare;
    let swaps: number = 0;
    let separations = 0;
    let shared = 0;
    let left = UNSHARED;
    for (let place = 0; place < row.width; place++) {
      const item = row.order[place];
      const across = this.across[item];
      const right = across < 0 ? UNSHARED : this.mirrored ? this.to.width - places[across] : places[across];
      separations -= parting(left, right);
      left = right;
      if (across < 0) continue;
      let at = shared++;
      for (; at > 0 && sorted[at - 1] > right; at--) {
        const other = (items[at] = items[at - 1]);
        sorted[at] = sorted[at - 1];
        if (this.rigid[item] & this.rigid[other]) return (this.cost = Infinity);
        swaps += row.sizes[item] * row.sizes[other];
      }
      items[at] = item;
      sorted[at] = right;
    }
    for (let at = 1; at < shared; at++) if (sorted[at] - sorted[at - 1] === 1) separations++;
    return (this.cost = swaps * this.swap + this.separation * separations);
  }

  keep(): void {
    const reverse = this.reverse;
    this.keptCost = this.cost;
    if (reverse) reverse.keptCost = this.cost;
  }
}

/** A stretch with its present order. */
export class Row {
  readonly exits: Exit[] = [];
  readonly sizes: number[];
  /** At `item * width + other`: what the item pays more on the right of the other than on its left. */
  passing: number[] | null = null;
  nextTo: number[] | null = null;
  ends: int[] | null = null;
  /** The first `count` are the items that are not lifted out. */
  readonly order: int[];
  count: int = 0;
  /** Each item's place, or -1 while it is lifted out. */
  readonly places: int[];
  /** The order as of the last move that was kept, and in the best arrangement. */
  readonly kept: int[];
  readonly best: int[];
  isChanged: boolean = false;
  hasLeftBest: boolean = false;
  /** By item: the last round of a descent that has rerouted it. */
  readonly rounds: int[];

  /** Of the link that is being looked at, without the line that is being laid, and mirrored where the link is. */
  countThere: int = 0;
  /** By place here: the same line's place over there, and the cost of swapping with it. */
  readonly there: int[];
  readonly swaps: number[];
  readonly spare: int[];
  /** In the tree of a line that is being laid: its item, else -1, and the way towards the root. */
  item: int = -1;
  back: Exit | null = null;
  /** By gap: the least cost of this stretch and of the branches beyond it. */
  readonly costs: number[];
  /** Where two bundles are being turned: the places at which the first begins, the second begins, and that ends. */
  first: int = 0;
  middle: int = 0;
  end: int = 0;
  mirrorsFirst: boolean = false;
  mirrorsSecond: boolean = false;

  constructor(readonly width: int) {
    this.sizes = fractions(width);
    this.order = ints(width);
    this.places = ints(width);
    this.kept = ints(width);
    this.best = ints(width);
    this.rounds = ints(width);
    this.there = ints(width);
    this.swaps = fractions(width);
    this.spare = ints(width);
    this.costs = fractions(width + 1);
  }

  lift(item: int): void {
    this.count--;
    for (let place = this.places[item]; place < this.count; place++) this.put(this.order[place + 1], place);
    this.places[item] = -1;
  }

  insert(item: int, gap: int): void {
    for (let place = this.count++; place > gap; place--) this.put(this.order[place - 1], place);
    this.put(item, gap);
  }

  /** Reverses the places from `first` up to `end`. */
  mirror(first: int, end: int): void {
    for (let left = first, right = end - 1; left < right; left++, right--) {
      const item = this.order[left];
      this.put(this.order[right], left);
      this.put(item, right);
    }
  }

  undo(): void {
    for (let place = 0; place < this.width; place++) this.put(this.kept[place], place);
  }

  /** What the stretch itself costs more than in the order that was kept. */
  ownChange(): number {
    const width = this.width;
    const order = this.order;
    const passing = this.passing;
    const nextTo = this.nextTo;
    const ends = this.ends;
    const sorted = this.spare;
    let change: number = 0;
    if (passing) {
      for (let place = 0; place < width; place++) {
        const item = this.kept[place];
        let at = place;
        for (; at > 0 && this.places[sorted[at - 1]] > this.places[item]; at--)
          change -= passing[item * width + (sorted[at] = sorted[at - 1])];
        sorted[at] = item;
      }
    }
    if (nextTo) {
      for (let at = 1; at < width; at++)
        change +=
          nextTo[order[at - 1] * width + order[at]] - nextTo[this.kept[at - 1] * width + this.kept[at]];
    }
    if (ends) {
      let runs = 1 - ends[order[0]];
      for (let at = 1; at < width; at++) if (ends[order[at - 1]] > ends[order[at]]) runs++;
      if (runs > 1) return Infinity;
    }
    return change;
  }

  private put(item: int, place: int): void {
    this.order[place] = item;
    this.places[item] = place;
  }
}

export function copyOrder(from: int[], to: int[]): void {
  for (let place = 0; place < from.length; place++) to[place] = from[place];
}

/** Of lifting a line out of a stretch with this many lines, and laying it back. */
export function workOnRow(lines: int): int {
  return 40 + 4 * lines;
}
