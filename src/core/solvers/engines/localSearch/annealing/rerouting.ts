/**
 * Laying a line back is dynamic programming over a tree of the stretches that lack it: the state is the gap that the
 * line takes on a stretch, and all other lines keep their order. O(k) per link.
 */
import { addAgainst, Messenger, separationsBetween } from "./gaps.js";
import { type Dice, fractions, type int, lesser } from "./numbers.js";
import { type Exit, parting, type Row, UNSHARED } from "./rows.js";

/** A prime, so that steps of any length reach them all. */
const NOISES = 1021;

export class Rerouting {
  private readonly messenger: Messenger;
  private readonly tree: Row[] = [];
  private weight: number = 1;
  /** Breaks ties. Drawing a number for each gap would take as long as all the rest. */
  private readonly noise: number[];
  private nextNoise: int = 0;

  constructor(
    capacity: int,
    /** Stands in for `Infinity`, which cannot be subtracted again. It only steers: the caller counts the result. */
    private readonly penalty: number,
    dice: Dice,
  ) {
    this.messenger = new Messenger(capacity);
    const noise = fractions(NOISES + capacity);
    for (let at = 0; at < noise.length; at++) noise[at] = dice.fraction() / 16;
    this.noise = noise;
  }

  /**
   * Lays a lifted item back, and with it as much of its line as can be reached without closing a cycle. Its crossings
   * count `weight` times, as suits a line that others will follow.
   */
  lay(root: Row, item: int, weight: number): void {
    const tree = this.tree;
    this.weight = weight;
    root.item = item;
    root.back = null;
    tree.length = 0;
    tree.push(root);
    for (let at = 0; at < tree.length; at++) this.growFrom(tree[at]);
    for (let at = tree.length - 1; at >= 0; at--) {
      const back = tree[at].back;
      if (!back) continue;
      this.compare(back, -1);
      this.messenger.passOn(back);
    }
    for (let at = 0; at < tree.length; at++) {
      const row = tree[at];
      const back = row.back;
      if (back) addAgainst(back, back.to.places[back.across[row.item]]);
      let best = 0;
      for (let gap = 1; gap <= row.count; gap++) if (row.costs[gap] < row.costs[best]) best = gap;
      row.insert(row.item, best);
      row.item = -1;
    }
  }

  /** Prices the row's gaps by all that is fixed, and adds its children to the tree. */
  private growFrom(row: Row): void {
    this.priceOwn(row);
    for (let at = 0; at < row.exits.length; at++) {
      const exit = row.exits[at];
      if (exit === row.back) continue;
      const to = exit.to;
      const item = exit.across[row.item];
      const place = item < 0 ? -1 : to.places[item];
      if (place >= 0) {
        this.compare(exit, place);
        addAgainst(exit, place);
      } else if (item >= 0 && to.item < 0 && waysToTree(to, item) === 1) {
        to.back = exit.reverse;
        to.item = item;
        this.tree.push(to);
      } else if (exit.separation > 0) chargeAsSpacer(exit);
    }
  }

  /** By gap: splits, pins and the periphery rule, and a little noise. */
  private priceOwn(row: Row): void {
    const order = row.order;
    const count = row.count;
    const costs = row.costs;
    const passing = row.passing;
    const nextTo = row.nextTo;
    const ends = row.ends;
    const own = row.item * row.width;
    const first = (this.nextNoise = (this.nextNoise + count + 1) % NOISES);
    let cost: number = 0;
    costs[0] = this.noise[first];
    for (let place = 0; place < count; place++) {
      if (passing) {
        const price = passing[own + order[place]];
        cost += this.weight * (price < -this.penalty ? -this.penalty : lesser(price, this.penalty));
      }
      costs[place + 1] = cost + this.noise[first + place + 1];
    }
    if (nextTo) {
      for (let place = 0; place < count; place++) {
        const other = order[place];
        costs[place] += nextTo[own + other] - (place > 0 ? nextTo[order[place - 1] * row.width + other] : 0);
        costs[place + 1] += nextTo[other * row.width + row.item];
      }
    }
    if (!ends) return;
    let start = 0;
    let end = count;
    while (start < end && ends[order[start]]) start++;
    while (start < end && ends[order[end - 1]]) end--;
    for (let gap = 0; gap <= count && start < end; gap++)
      if (ends[row.item] ? gap > start && gap < end : gap < start || gap > end) costs[gap] += this.penalty;
  }

  /**
   * Notes in the row the two orders of a link without the line, which may lie at `skipped` over there, and charges
   * each gap for `separationsBetween`.
   */
  private compare(exit: Exit, skipped: int): void {
    const row = exit.from;
    const count = row.count;
    const costs = row.costs;
    const places = exit.to.places;
    const separation = exit.separation;
    const countThere = (row.countThere = skipped < 0 ? exit.to.count : exit.to.count - 1);
    const swap = exit.swap * row.sizes[row.item] * this.weight;
    const isRigid = exit.rigid[row.item] > 0;
    let left = UNSHARED;
    for (let place = 0; place < count; place++) {
      const other = row.order[place];
      const across = exit.across[other];
      let right = across < 0 ? -1 : places[across];
      row.swaps[place] =
        right < 0 ? 0 : isRigid && exit.rigid[other] ? this.penalty : swap * row.sizes[other];
      if (skipped >= 0 && right > skipped) right--;
      row.there[place] = right = right < 0 ? UNSHARED : exit.mirrored ? countThere - 1 - right : right;
      costs[place] += separation * separationsBetween(left, right);
      left = right;
    }
    costs[count] += separation * separationsBetween(left, UNSHARED);
  }
}

/** For a line that does not use the link: it can only come between two that do. */
function chargeAsSpacer(exit: Exit): void {
  const row = exit.from;
  for (let place = 0, left = -1; place < row.count; place++) {
    const item = exit.across[row.order[place]];
    const right = item < 0 ? -1 : exit.to.places[item];
    row.costs[place] += exit.separation * parting(left, right);
    left = right;
  }
}

function waysToTree(row: Row, item: int): int {
  let ways = 0;
  for (let at = 0; at < row.exits.length; at++)
    if (row.exits[at].to.item >= 0 && row.exits[at].across[item] >= 0) ways++;
  return ways;
}
