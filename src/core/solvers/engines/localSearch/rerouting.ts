/**
 * An arrangement out of which lines can be lifted and laid back. Laying a line back is dynamic programming
 * over a tree of the stretches that lack it: the state is the gap that the line takes on a stretch, and all
 * other lines keep their order. O(k) per link. All of it works in place, since it is the inner loop of local search.
 */
import type { Arrangement, Link, Stretch, StretchGraph } from "../../network/stretches.js";
import { waysByStretch } from "../../network/stretches.js";
import type { Random } from "../../random.js";
import type { Steps } from "../../steps.js";
import { addAgainst, lesser, Messenger, parting, separationsBetween, type Sides, UNSHARED } from "./gaps.js";

/** A link as seen from one of its stretches. */
export interface Exit {
  link: Link;
  index: number;
  to: Row;
  /** By item here: the same line's item over there, or -1. */
  across: number[];
  /** By item here: whether it may not swap with another such. */
  rigid: boolean[] | undefined;
}

/** An array that V8 holds as doubles from the start. */
const fractions = (length: number) => new Array<number>(length).fill(0.5);

/** A stretch with its present order. As `Sides`, it holds the link at which `compare` has looked last. */
export class Row implements Sides {
  readonly exits: Exit[] = [];
  readonly sizes: number[];
  /** At `item * lines + other`: what the item pays more on the right of the other than on its left. */
  readonly passing: Float64Array | undefined;
  readonly nextTo: Stretch["nextTo"];
  readonly ends: Stretch["ends"];
  /** The first `count` are the items that are not lifted out. */
  readonly order: number[];
  /** Each item's place, or -1 while it is lifted out. */
  readonly places: number[];
  count = 0;
  countThere = 0;
  readonly there: number[];
  readonly swaps: number[];
  /** In the tree of a line that is being laid: its item, else -1, and the way towards the root. */
  item = -1;
  back: Exit | undefined = undefined;
  /** By gap: the least cost of this stretch and of the branches beyond it. */
  readonly costs: number[];

  constructor(
    readonly index: number,
    { lines, sizes, leftOf, nextTo, ends }: Stretch,
    /** Stands in for `Infinity`, which cannot be subtracted again. It only steers: the caller counts the result. */
    readonly penalty: number,
  ) {
    const count = lines.length;
    [this.sizes, this.nextTo, this.ends] = [[...sizes], nextTo, ends];
    this.passing = leftOf?.map(
      (cost, at) =>
        lesser(penalty, leftOf[(at % count) * count + Math.floor(at / count)]) - lesser(penalty, cost),
    );
    [this.order, this.places, this.there] = [[...lines], [...lines], [...lines]];
    [this.swaps, this.costs] = [fractions(lines.length), fractions(lines.length + 1)];
  }

  setOrder(order: number[]): void {
    this.count = order.length;
    for (let place = 0; place < order.length; place++) this.put(order[place], place);
  }

  lift(item: number): void {
    this.count--;
    for (let place = this.places[item]; place < this.count; place++) this.put(this.order[place + 1], place);
    this.places[item] = -1;
  }

  insert(item: number, gap: number): void {
    for (let place = this.count++; place > gap; place--) this.put(this.order[place - 1], place);
    this.put(item, gap);
  }

  private put(item: number, place: number): void {
    this.order[place] = item;
    this.places[item] = place;
  }
}

export function* rowsOf(graph: StretchGraph, start: Arrangement, penalty: number): Steps<Row[]> {
  const rows: Row[] = [];
  for (const [index, stretch] of graph.stretches.entries()) {
    rows.push(new Row(index, stretch, penalty));
    rows[index].setOrder(start[index]);
    yield stretch.lines.length ** 2;
  }
  for (const [stretch, ways] of (yield* waysByStretch(graph)).entries()) {
    for (const { link, index, to, shared, itemsThere } of ways) {
      const across = Array.from(shared, (line) => (line < 0 ? -1 : itemsThere[line]));
      const rigid = link.rigid && shared.map((line) => link.rigid?.[line] === true);
      rows[stretch].exits.push({ link, index, to: rows[to], across, rigid });
      yield shared.length;
    }
  }
  return rows;
}

/** A prime, so that steps of any length reach them all. */
const NOISES = 1021;

export class Rerouting {
  private readonly messenger: Messenger;
  private readonly tree: Row[] = [];
  private weight = 1;
  /** Breaks ties. Drawing a number for each gap would take as long as all the rest. */
  private readonly noise: Float64Array;
  private nextNoise = 0;

  constructor(rows: Row[], random: Random) {
    const capacity = rows.reduce((most, { order }) => Math.max(most, order.length), 0);
    this.messenger = new Messenger(capacity);
    this.noise = new Float64Array(NOISES + capacity).map(() => random() / 16);
  }

  /**
   * Lays a lifted item back, and with it as much of its line as can be reached without closing a cycle. Its crossings
   * count `weight` times, as suits a line that others will follow.
   */
  lay(root: Row, item: number, weight = 1): void {
    const { tree } = this;
    this.weight = weight;
    root.item = item;
    root.back = undefined;
    tree[0] = root;
    let size = 1;
    for (let at = 0; at < size; at++) size = this.growFrom(tree[at], size);
    for (let at = size - 1; at >= 0; at--) {
      const row = tree[at];
      if (!row.back) continue;
      this.compare(row, row.back, -1);
      this.messenger.passOn(row.costs, row, row.back.to.costs, row.back.link);
    }
    for (let at = 0; at < size; at++) {
      const row = tree[at];
      const { back, costs } = row;
      if (back) chargeAgainst(row, back.to.places[back.across[row.item]], back.link);
      let best = 0;
      for (let gap = 1; gap <= row.count; gap++) if (costs[gap] < costs[best]) best = gap;
      row.insert(row.item, best);
      row.item = -1;
    }
  }

  /** Prices the row's gaps by all that is fixed, and adds its children to the tree, whose new size is returned. */
  private growFrom(row: Row, size: number): number {
    this.priceOwn(row);
    for (const exit of row.exits) {
      if (exit === row.back) continue;
      const { to, link } = exit;
      const item = exit.across[row.item];
      const place = item < 0 ? -1 : to.places[item];
      if (place >= 0) {
        this.compare(row, exit, place);
        chargeAgainst(row, place, link);
      } else if (item >= 0 && to.item < 0 && (to.back = onlyWayToTree(to, item))) {
        to.item = item;
        this.tree[size++] = to;
      } else if (link.separation > 0) chargeAsSpacer(row, exit);
    }
    return size;
  }

  /** By gap: splits, pins and the periphery rule, and a little noise. */
  private priceOwn({ item, order, count, costs, passing, nextTo, ends, penalty }: Row): void {
    const { noise, weight } = this;
    const width = order.length;
    const first = (this.nextNoise = (this.nextNoise + count + 1) % NOISES);
    costs[0] = noise[first];
    for (let place = 0, cost = 0; place < count; place++) {
      if (passing) cost += weight * passing[item * width + order[place]];
      costs[place + 1] = cost + noise[first + place + 1];
    }
    for (let place = 0; nextTo && place < count; place++) {
      const other = order[place];
      const parted = place > 0 ? nextTo[order[place - 1] * width + other] : 0;
      costs[place] += nextTo[item * width + other] - parted;
      costs[place + 1] += nextTo[other * width + item];
    }
    if (!ends) return;
    const firstPassing = order.findIndex((other, place) => place < count && !ends[other]);
    const lastPassing = order.findLastIndex((other, place) => place < count && !ends[other]);
    for (let gap = 0; gap <= count; gap++) {
      const amongPassing = gap > firstPassing && gap <= lastPassing;
      const beyondAnEnd = firstPassing >= 0 && (gap < firstPassing || gap > lastPassing + 1);
      if (ends[item] ? amongPassing : beyondAnEnd) costs[gap] += penalty;
    }
  }

  /**
   * Notes in the row the two orders of a link without the line, which may lie at `skipped` over there, and charges
   * each gap for `separationsBetween`.
   */
  private compare(row: Row, { link, to, across, rigid }: Exit, skipped: number): void {
    const { item, order, count, there, swaps, sizes, costs } = row;
    const { mirrored, separation } = link;
    const { places } = to;
    const countThere = (row.countThere = skipped < 0 ? to.count : to.count - 1);
    const swap = link.swap * sizes[item] * this.weight;
    const barred = rigid?.[item] ? rigid : undefined;
    let left = UNSHARED;
    for (let place = 0; place < count; place++) {
      const other = order[place];
      let right = across[other] < 0 ? -1 : places[across[other]];
      swaps[place] = right < 0 ? 0 : barred?.[other] ? row.penalty : swap * sizes[other];
      if (skipped >= 0 && right > skipped) right--;
      there[place] = right = right < 0 ? UNSHARED : mirrored ? countThere - 1 - right : right;
      costs[place] += separation * separationsBetween(left, right);
      left = right;
    }
    costs[count] += separation * separationsBetween(left, UNSHARED);
  }
}

function chargeAgainst(row: Row, gapThere: number, link: Link): void {
  addAgainst(row.costs, row, link.mirrored ? row.countThere - gapThere : gapThere, link);
}

/** For a line that does not use the link: it can only come between two that do. */
function chargeAsSpacer({ order, count, costs }: Row, { link, to: { places }, across }: Exit): void {
  for (let place = 0, left = -1; place < count; place++) {
    const item = across[order[place]];
    const right = item < 0 ? -1 : places[item];
    costs[place] += link.separation * parting(left, right);
    left = right;
  }
}

function onlyWayToTree({ exits }: Row, item: number): Exit | undefined {
  let found: Exit | undefined;
  for (const exit of exits) {
    if (exit.to.item < 0 || exit.across[item] < 0) continue;
    if (found) return undefined;
    found = exit;
  }
  return found;
}
