/**
 * Two bundles that lie side by side change places, and each may be mirrored as well. That parts no neighbours inside
 * them, so it can pay where no move of a few lines does. The change begins on one stretch, and spreads over the link
 * that it has made dearest, again and again. As in the method of Kernighan and Lin, the best beginning of that is taken.
 */
import type { Dice, int } from "./numbers.js";
import { type Exit, type Row, workOnRow } from "./rows.js";

/** So that a turn stays short however many lines a track has. */
const MAX_LINES = 64;
const MAX_WORK = 12_000;
const SHARE_OF_WHOLE_ROWS = 0.2;
const SHARE_OF_MIRRORS = 0.6;

export class BundleTurn {
  work: int = 0;
  private readonly frontier: Exit[] = [];

  /** `changed` is empty before each turn, and then lists the rows that it has changed. */
  constructor(
    private readonly changed: Row[],
    private readonly dice: Dice,
  ) {}

  /** Returns what the change costs. */
  turn(root: Row): number {
    const dice = this.dice;
    const changed = this.changed;
    const most = root.width < MAX_LINES ? root.width : MAX_LINES;
    const length = dice.fraction() < SHARE_OF_WHOLE_ROWS ? most : 2 + dice.below(most - 1);
    root.first = dice.below(root.width - length + 1);
    root.end = root.first + length;
    root.middle = root.first + 1 + dice.below(length - 1);
    root.mirrorsFirst = dice.fraction() < SHARE_OF_MIRRORS;
    root.mirrorsSecond = dice.fraction() < SHARE_OF_MIRRORS;
    this.frontier.length = this.work = 0;
    let change = this.apply(root);
    let least = change;
    let best = 1;
    while (this.work < MAX_WORK && change < Infinity) {
      const exit = this.dearest();
      if (!exit) break;
      carryAcross(exit);
      change += this.apply(exit.to);
      if (change >= least) continue;
      least = change;
      best = changed.length;
    }
    for (let at = best; at < changed.length; at++) {
      changed[at].undo();
      changed[at].isChanged = false;
    }
    changed.length = best;
    return least;
  }

  private apply(row: Row): number {
    if (!row.mirrorsFirst) row.mirror(row.first, row.middle);
    if (!row.mirrorsSecond) row.mirror(row.middle, row.end);
    row.mirror(row.first, row.end);
    row.isChanged = true;
    this.changed.push(row);
    this.work += workOnRow(row.width) + (row.end - row.first) * (row.end - row.first);
    let change = row.ownChange();
    for (let at = 0; at < row.exits.length; at++) {
      const exit = row.exits[at];
      const reverse = exit.reverse;
      change += exit.recount() - (reverse && exit.to.isChanged ? reverse.cost : exit.keptCost);
      if (exit.cost > exit.keptCost) this.frontier.push(exit);
    }
    return change;
  }

  private dearest(): Exit | null {
    let dearest: Exit | null = null;
    let most: number = 0;
    for (let at = 0; at < this.frontier.length; at++) {
      const exit = this.frontier[at];
      if (exit.to.isChanged || exit.cost - exit.keptCost <= most) continue;
      dearest = exit;
      most = exit.cost - exit.keptCost;
    }
    return dearest;
  }
}

/** Finds the two bundles over there. They take in the lines that lie among them. */
function carryAcross(exit: Exit): void {
  const from = exit.from;
  const to = exit.to;
  let startOfFirst = to.width;
  let startOfSecond = to.width;
  to.end = 0;
  for (let place = from.first; place < from.end; place++) {
    const item = exit.across[from.kept[place]];
    if (item < 0) continue;
    const there = to.places[item];
    if (place < from.middle && there < startOfFirst) startOfFirst = there;
    if (place >= from.middle && there < startOfSecond) startOfSecond = there;
    if (there >= to.end) to.end = there + 1;
  }
  const isInOrder = startOfFirst < startOfSecond;
  to.first = isInOrder ? startOfFirst : startOfSecond;
  to.middle = isInOrder ? startOfSecond : startOfFirst;
  if (to.middle > to.end) to.middle = to.end;
  if (to.first > to.end) to.first = to.end;
  to.mirrorsFirst = isInOrder ? from.mirrorsFirst : from.mirrorsSecond;
  to.mirrorsSecond = isInOrder ? from.mirrorsSecond : from.mirrorsFirst;
}
