/**
 * Ruin and recreate under simulated annealing (G. Schrimpf, J. Schneider, H. Stamm-Wilbrandt and G. Dueck, "Record
 * breaking optimization results using the ruin and recreate principle", 2000). A move lifts a few lines out of a
 * region and lays them back one by one, each along its best course given the others.
 *
 * It proves nothing. Each move is priced by the part's own cost function, and is undone if it costs too much or
 * breaks a rule. A move takes O(k) for each of its lines and each link of the region, with k lines on a stretch.
 */
import { pick, type Random, shuffled, seededRandom } from "../../random.js";
import type { NetworkPart } from "../../network/networkPart.js";
import { type Steps, WORK_PER_STEP } from "../../steps.js";
import { Rerouting, type Row, rowsOf } from "./rerouting.js";
import {
  type Arrangement,
  cheapPrice,
  costsOf,
  linkCost,
  stretchCost,
  type StretchGraph,
} from "../../network/stretches.js";

/** So that a move stays short however many lines a track has. */
const MAX_WORK_PER_MOVE = 80_000;
const MAX_LINES_PER_MOVE = 8;
/** In stretches along each line. */
const MAX_REACH = 64;
/** Lines that lie side by side tend to be better off together, wherever they go. */
const SHARE_OF_NEIGHBOUR_MOVES = 0.7;
/** A first temperature, relative to the price of a cheap link. */
export const GENTLE_HEAT = 0.4;
/** The least number of them in one cooling. */
const TEMPERATURES = 50;

/** Of `annealOnce`. */
const SWEEPS = 100;

/** Of lifting a line out of a stretch with this many lines, and laying it back. */
const workOnRow = (lines: number) => 40 + 4 * lines;

/** The work of rerouting each line once on each stretch. */
export const workOfSweep = ({ stretches }: StretchGraph): number =>
  stretches.reduce((sum, { lines }) => sum + lines.length * workOnRow(lines.length), 0);

/** A fixed amount of local search, as a start for an exact engine. */
export function* annealOnce(part: NetworkPart, maxWork: number): Steps {
  yield* (yield* LocalSearch.of(part, 1)).anneal(Math.min(maxWork, SWEEPS * workOfSweep(part.graph)));
}

export class LocalSearch {
  private cost: number;
  private readonly rerouting: Rerouting;
  /** As of the last move that was kept. */
  private readonly orders: Arrangement;
  /** The first `lifted` of these are what the move at hand has lifted out. */
  private readonly liftedRows: Row[] = [];
  private readonly liftedItems: number[] = [];
  private lifted = 0;

  private constructor(
    private readonly part: NetworkPart,
    private readonly random: Random,
    private readonly rows: Row[],
    private readonly stretchCosts: number[],
    private readonly linkCosts: number[],
  ) {
    this.cost = part.cost;
    this.orders = part.best.slice();
    this.rerouting = new Rerouting(rows, random);
  }

  /**
   * Starts from the part's best arrangement, and offers it every better one. Nothing else may change the part
   * meanwhile.
   */
  static *of(part: NetworkPart, seed: number): Steps<LocalSearch> {
    const { graph, best } = part;
    const { stretches, links } = yield* costsOf(graph, best);
    const rows = yield* rowsOf(graph, best, 2 * part.cost + 1);
    return new LocalSearch(part, seededRandom(seed), rows, stretches, links);
  }

  /** Reroutes each line in turn, until a whole round gains nothing. */
  *descend(): Steps {
    const { rows, liftedRows, liftedItems } = this;
    for (let before = Infinity; this.cost < before;) {
      before = this.cost;
      const done = rows.map(({ order }) => order.map(() => false));
      for (const row of rows) {
        for (let item = 0; item < row.order.length; item++) {
          if (this.part.gap === 0) return;
          if (done[row.index][item]) continue;
          const work = this.liftLine(row, item, Infinity, MAX_WORK_PER_MOVE);
          for (let at = 0; at < this.lifted; at++) done[liftedRows[at].index][liftedItems[at]] = true;
          yield work + this.layBack(0, 1);
        }
      }
    }
  }

  /** One cooling, over this much work. Returns its end. */
  *anneal(work: number, heat = GENTLE_HEAT): Steps<Arrangement> {
    const hottest = heat * cheapPrice(this.part.graph);
    const rowOfSpot = this.rows.flatMap((row) => row.order.map(() => row));
    for (let left = work; left > 0 && this.part.gap > 0;) {
      const temperature = (hottest * left) / work;
      let spent = 0;
      while (spent < Math.min(work / TEMPERATURES, WORK_PER_STEP))
        spent += this.move(pick(this.random, rowOfSpot), temperature);
      left -= spent;
      yield spent;
    }
    return this.orders;
  }

  private move(row: Row, temperature: number): number {
    const { random } = this;
    const order = this.orders[row.index];
    const count = 1 + Math.floor(random() ** 2 * MAX_LINES_PER_MOVE);
    const first = Math.floor(random() * order.length);
    const items =
      random() < SHARE_OF_NEIGHBOUR_MOVES
        ? order.slice(first, first + count)
        : shuffled(random, order).slice(0, count);
    const reach = 2 * (MAX_REACH / 2) ** random();
    let work = 0;
    for (const item of shuffled(random, items))
      work += this.liftLine(row, item, reach, MAX_WORK_PER_MOVE / items.length);
    return work + this.layBack(-temperature * Math.log(1 - random()), items.length ** random());
  }

  /** Lifts a line out of its nearest stretches. Returns the work of that, and of laying it back. */
  private liftLine(start: Row, startItem: number, maxStretches: number, maxWork: number): number {
    const { liftedRows, liftedItems, lifted: first } = this;
    let work = this.lift(start, startItem);
    for (let at = first; at < this.lifted; at++) {
      for (const { to, across } of liftedRows[at].exits) {
        const item = across[liftedItems[at]];
        if (item < 0 || to.places[item] < 0) continue;
        if (this.lifted - first >= maxStretches || work > maxWork) return work;
        work += this.lift(to, item);
      }
    }
    return work;
  }

  private lift(row: Row, item: number): number {
    row.lift(item);
    this.liftedRows[this.lifted] = row;
    this.liftedItems[this.lifted++] = item;
    return workOnRow(row.order.length);
  }

  /** Lays back all that is lifted, or undoes the move if that adds more than `tolerance`. Returns the work of counting. */
  private layBack(tolerance: number, weight: number): number {
    const { liftedRows, liftedItems, lifted, orders } = this;
    this.lifted = 0;
    for (let at = 0; at < lifted; at++)
      if (liftedRows[at].places[liftedItems[at]] < 0)
        this.rerouting.lay(liftedRows[at], liftedItems[at], weight);
    const changed = new Set<Row>();
    for (let at = 0; at < lifted; at++) {
      const row = liftedRows[at];
      if (orders[row.index][row.places[liftedItems[at]]] !== liftedItems[at]) changed.add(row);
    }
    return changed.size > 0 ? this.keepOrUndo(changed, tolerance) : 0;
  }

  private keepOrUndo(changed: Set<Row>, tolerance: number): number {
    const { rows, orders, part } = this;
    const stretchCosts = new Map<number, number>();
    const linkCosts = new Map<number, number>();
    let [change, work] = [0, 0];
    for (const row of changed) {
      work += workOnRow(row.count);
      const own = stretchCost(part.graph.stretches[row.index], row.order);
      stretchCosts.set(row.index, own);
      change += own - this.stretchCosts[row.index];
      for (const { link, index } of row.exits) {
        if (linkCosts.has(index)) continue;
        const [near, far] = link.sides;
        const cost = linkCost(part.graph, link, rows[near.stretch].places, rows[far.stretch].places);
        linkCosts.set(index, cost);
        change += cost - this.linkCosts[index];
      }
    }
    if (change > tolerance) {
      for (const row of changed) row.setOrder(orders[row.index]);
      return work;
    }
    for (const row of changed) orders[row.index] = row.order.slice();
    stretchCosts.forEach((cost, stretch) => (this.stretchCosts[stretch] = cost));
    linkCosts.forEach((cost, link) => (this.linkCosts[link] = cost));
    this.cost += change;
    part.offer(orders, this.cost);
    return work;
  }
}
