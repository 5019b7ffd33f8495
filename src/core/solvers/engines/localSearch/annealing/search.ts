/**
 * Ruin and recreate under simulated annealing (G. Schrimpf, J. Schneider, H. Stamm-Wilbrandt and G. Dueck, "Record
 * breaking optimization results using the ruin and recreate principle", 2000). A move lifts a few lines out of a
 * region and lays them back one by one, each along its best course given the others. Other moves turn whole bundles.
 *
 * Each connected piece of what a move has changed is counted, and undone if it costs too much or breaks a rule. A move
 * takes O(k) for each of its lines and each link of the region, with k lines on a stretch.
 */
import { BundleTurn } from "./bundles.js";
import { type Dice, type int, ints } from "./numbers.js";
import { Rerouting } from "./rerouting.js";
import { copyOrder, type Row, workOnRow } from "./rows.js";

/** So that a move stays short however many lines a track has. */
const MAX_WORK_PER_MOVE = 80_000;
const MAX_LINES_PER_MOVE = 5;
/** A move reaches from 2 stretches along each line up to twice as many, doubled so many times. */
const DOUBLINGS = 3;
const SHARE_OF_TURNS = 0.15;
/** Lines that lie side by side tend to be better off together, wherever they go. */
const SHARE_OF_NEIGHBOUR_MOVES = 0.85;

export class Search {
  /** What the present arrangement and the best one cost, less what the first did. */
  private cost: number = 0;
  leastCost: number = 0;
  private work: int = 0;
  private temperature: number = 0;
  private readonly rerouting: Rerouting;
  private readonly bundles: BundleTurn;
  /** Each row, once for each of its items. */
  readonly spots: Row[] = [];
  /** What the move at hand has lifted out, the rows that it has changed, and one connected piece of those. */
  private readonly liftedRows: Row[] = [];
  private readonly liftedItems: Array<int> = [];
  private readonly changed: Row[];
  private readonly piece: Row[] = [];
  private readonly chosen: int[];
  private readonly awayFromBest: Row[] = [];

  constructor(
    capacity: int,
    penalty: number,
    private readonly dice: Dice,
  ) {
    const changed: Row[] = [];
    this.changed = changed;
    this.rerouting = new Rerouting(capacity, penalty, dice);
    this.bundles = new BundleTurn(changed, dice);
    this.chosen = ints(capacity);
  }

  /** Reroutes the row's next line that this round has not. Returns the work, which is 0 if there is none. */
  reroute(row: Row, round: int): int {
    let item = 0;
    while (item < row.width && row.rounds[item] === round) item++;
    if (item === row.width) return 0;
    this.work = 0;
    this.liftLine(row, item, MAX_WORK_PER_MOVE, MAX_WORK_PER_MOVE);
    for (let at = 0; at < this.liftedRows.length; at++)
      this.liftedRows[at].rounds[this.liftedItems[at]] = round;
    this.layBack(1);
    return this.work;
  }

  /** Makes random moves for at least this much work, and returns how much it was. */
  anneal(work: number, temperature: number): int {
    const dice = this.dice;
    this.work = 0;
    this.temperature = temperature;
    while ((this.work as number) < work) {
      const row = this.spots[dice.below(this.spots.length)];
      if (row.width > 1 && dice.fraction() < SHARE_OF_TURNS) this.turnBundles(row);
      else this.ruinAndRecreate(row);
    }
    return this.work;
  }

  private turnBundles(root: Row): void {
    const change = this.bundles.turn(root);
    this.work += this.bundles.work;
    const isTaken = change <= this.temperature * this.dice.exponential();
    this.settle(this.changed, isTaken, isTaken ? this.countChange(this.changed) : 0);
  }

  private ruinAndRecreate(row: Row): void {
    const dice = this.dice;
    const chosen = this.chosen;
    const leastReach = 2 << dice.below(DOUBLINGS + 1);
    const reach = leastReach + dice.below(leastReach);
    const share = dice.fraction();
    let count = 1 + (Math.trunc(share * share * MAX_LINES_PER_MOVE) as int);
    if (count > row.width) count = row.width;
    const areNeighbours = dice.fraction() < SHARE_OF_NEIGHBOUR_MOVES;
    const first = areNeighbours ? dice.below(row.width - count + 1) : 0;
    const end = areNeighbours ? first + count : row.width;
    copyOrder(row.order, chosen);
    for (let at = first; at < first + count; at++) {
      const drawn = at + dice.below(end - at);
      this.liftLine(row, chosen[drawn], reach, (MAX_WORK_PER_MOVE as number) / count);
      chosen[drawn] = chosen[at];
    }
    this.layBack(1 + dice.fraction() * dice.fraction() * (count - 1));
  }

  /** Lifts a line out of its nearest stretches. */
  private liftLine(start: Row, startItem: int, maxStretches: int, maxWork: number): void {
    const rows = this.liftedRows;
    const first = rows.length;
    const workBefore = this.work;
    this.lift(start, startItem);
    for (let at = first; at < rows.length; at++) {
      const exits = rows[at].exits;
      for (let next = 0; next < exits.length; next++) {
        const item = exits[next].across[this.liftedItems[at]];
        if (item < 0 || exits[next].to.places[item] < 0) continue;
        if (rows.length - first >= maxStretches || ((this.work - workBefore) as number) > maxWork) return;
        this.lift(exits[next].to, item);
      }
    }
  }

  private lift(row: Row, item: int): void {
    if (row.places[item] < 0) return;
    row.lift(item);
    this.liftedRows.push(row);
    this.liftedItems.push(item);
    this.work += workOnRow(row.width);
  }

  private layBack(weight: number): void {
    const rows = this.liftedRows;
    const items = this.liftedItems;
    for (let at = 0; at < rows.length; at++)
      if (rows[at].places[items[at]] < 0) this.rerouting.lay(rows[at], items[at], weight);
    for (let at = 0; at < rows.length; at++)
      if (rows[at].kept[rows[at].places[items[at]]] !== items[at]) rows[at].isChanged = true;
    for (let at = 0; at < rows.length; at++) if (rows[at].isChanged) this.judgePieceAt(rows[at]);
    rows.length = items.length = 0;
  }

  private judgePieceAt(start: Row): void {
    const piece = this.piece;
    piece.push(start);
    start.isChanged = false;
    for (let at = 0; at < piece.length; at++) {
      const exits = piece[at].exits;
      for (let next = 0; next < exits.length; next++) {
        if (exits[next].to.isChanged) piece.push(exits[next].to);
        exits[next].to.isChanged = false;
      }
    }
    const change = this.countChange(piece);
    this.settle(piece, change <= this.temperature * this.dice.exponential(), change);
  }

  private countChange(rows: Row[]): number {
    let change: number = 0;
    // Here the mark tells which rows have counted their links.
    for (let at = 0; at < rows.length; at++) rows[at].isChanged = false;
    for (let at = 0; at < rows.length; at++) {
      const row = rows[at];
      this.work += workOnRow(row.width);
      change += row.ownChange();
      for (let next = 0; next < row.exits.length; next++) {
        const exit = row.exits[next];
        const reverse = exit.reverse;
        if (reverse && exit.to.isChanged) exit.cost = reverse.cost;
        else change += exit.recount() - exit.keptCost;
      }
      row.isChanged = true;
    }
    return change;
  }

  /** Keeps or undoes the change to these rows, and empties the list. */
  private settle(rows: Row[], isTaken: boolean, change: number): void {
    const away = this.awayFromBest;
    for (let at = 0; at < rows.length; at++) {
      const row = rows[at];
      row.isChanged = false;
      if (!isTaken) {
        row.undo();
        continue;
      }
      copyOrder(row.order, row.kept);
      for (let next = 0; next < row.exits.length; next++) row.exits[next].keep();
      if (!row.hasLeftBest) away.push(row);
      row.hasLeftBest = true;
    }
    rows.length = 0;
    if (isTaken) this.cost += change;
    if (this.cost >= this.leastCost) return;
    this.leastCost = this.cost;
    for (let at = 0; at < away.length; at++) {
      copyOrder(away[at].kept, away[at].best);
      away[at].hasLeftBest = false;
    }
    away.length = 0;
  }
}
