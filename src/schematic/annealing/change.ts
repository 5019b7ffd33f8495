/**
 * Tries one change to a board, and keeps it if it costs less than an allowance.
 *
 * A change is refused if any two ways would touch, or if the order of the ways around a spot would change. The
 * board begins as a plane drawing with the skeleton's orders, so it is one at every moment, and the search can be
 * stopped anywhere. Costs are worked out from the cheapest to the dearest, and most changes fail at the first.
 */
import type { Board, Spot, Way } from "./board.js";
import { crowdingCost, routeCost, spotCost } from "./costs.js";
import { CLEARANCE, type int, whole } from "./grid.js";
import type { Route } from "./route.js";

/** What a way that touches another counts for, where rounding has left such a pair in the first drawing. */
const TOUCHING = 100;
/** A change that could pay only by ending more than this share of the trouble around it is not worked out. */
export const HOPE = 0.6;

export class Change {
  number: int = 0;
  /** The ways that it changes. */
  readonly ways: Way[] = [];
  private readonly spots: Spot[] = [];
  private readonly index: WayIndex = new WayIndex();

  constructor(readonly board: Board) {
    for (let rank = 0; rank < board.ways.length; rank++) {
      const way = board.ways[rank];
      way.turnEnds(way.route);
      way.route.enclose(way.halfWidth + way.nameRoom + CLEARANCE / 2);
      way.route.cost = routeCost(way, way.route);
      this.index.enter(way, true);
    }
    for (let rank = 0; rank < board.spots.length; rank++)
      board.spots[rank].cost = spotCost(board.spots[rank], board);
  }

  /** Notes what trouble each way is in. */
  review(): void {
    for (let rank = 0; rank < this.board.ways.length; rank++) {
      const way = this.board.ways[rank];
      way.trouble = 0;
      const near = this.index.search(way.route);
      for (let place = 0; place < near.length; place++) {
        const other = near[place];
        if (other !== way)
          way.trouble += Math.min(TOUCHING, crowdingCost(way, way.route, other, other.route));
      }
    }
  }

  begin(): void {
    this.number++;
    this.ways.length = 0;
    this.spots.length = 0;
  }

  /** Must come before any change to the way. */
  touchWay(way: Way): void {
    if (way.touchedBy === this.number) return;
    way.touchedBy = this.number;
    way.isCarried = false;
    this.ways.push(way);
    this.touchSpot(way.from);
    this.touchSpot(way.to);
  }

  /** Must come before any change to the spot. */
  touchSpot(spot: Spot): void {
    if (spot.touchedBy === this.number) return;
    spot.touchedBy = this.number;
    spot.oldX = spot.x;
    spot.oldY = spot.y;
    this.spots.push(spot);
  }

  undo(): void {
    for (let rank = 0; rank < this.ways.length; rank++) this.ways[rank].turnEnds(this.ways[rank].route);
    for (let rank = 0; rank < this.spots.length; rank++) {
      const spot = this.spots[rank];
      spot.x = spot.oldX;
      spot.y = spot.oldY;
    }
  }

  keep(): void {
    for (let rank = 0; rank < this.ways.length; rank++) {
      const way = this.ways[rank];
      const route = way.route;
      this.index.enter(way, false);
      way.route = way.trial;
      way.trial = route;
      this.index.enter(way, true);
    }
    for (let rank = 0; rank < this.spots.length; rank++)
      this.spots[rank].cost = spotCost(this.spots[rank], this.board);
  }

  /** What its spots cost before it. */
  costOfSpots(): number {
    let cost: number = 0;
    for (let rank = 0; rank < this.spots.length; rank++) cost += this.spots[rank].cost;
    return cost;
  }

  /** If so, the change must be kept, and else undone. Each way that is not carried must have its trial route. */
  isWorth(allowance: number): boolean {
    const ways = this.ways;
    let left = allowance;
    let trouble: number = 0;
    let isNew = false;
    for (let rank = 0; rank < ways.length; rank++) {
      const way = ways[rank];
      isNew = isNew || way.isCarried || !way.trial.equals(way.route);
      if (way.isCarried) continue;
      left -= way.trial.cost - way.route.cost;
      trouble += way.trouble;
    }
    if (!isNew) return false;
    for (let rank = 0; rank < this.spots.length; rank++)
      left -= spotCost(this.spots[rank], this.board) - this.spots[rank].cost;
    if (!(left + HOPE * trouble > 0)) return false;

    for (let rank = 0; rank < ways.length; rank++) {
      const way = ways[rank];
      if (way.isCarried) way.trial.copy(way.route, way.from.x - way.from.oldX, way.from.y - way.from.oldY);
      way.trial.enclose(way.halfWidth + way.nameRoom + CLEARANCE / 2);
    }
    left -= this.crowding(true, left + trouble);
    return left + trouble > 0 && left + this.crowding(false, Infinity) > 0;
  }

  /** Of the changed ways, among themselves and with all others, after the change or before. Gives up beyond `most`. */
  private crowding(isAfter: boolean, most: number): number {
    const touching: number = isAfter ? Infinity : TOUCHING;
    let cost: number = 0;
    for (let rank = 0; rank < this.ways.length && cost < most; rank++) {
      const way = this.ways[rank];
      const route = isAfter ? way.trial : way.route;
      const near = this.index.search(route);
      for (let place = 0; place < near.length; place++) {
        const other = near[place];
        if (other.touchedBy !== this.number)
          cost += Math.min(touching, crowdingCost(way, route, other, other.route));
      }
      for (let place = 0; place < rank; place++) {
        const other = this.ways[place];
        const theirs = isAfter ? other.trial : other.route;
        if ((way.isCarried && other.isCarried) || !route.overlaps(theirs)) continue;
        cost += Math.min(touching, crowdingCost(way, route, other, theirs));
      }
    }
    return cost;
  }
}

/** In steps: a band's height and width. Most maps fit into the one column around the origin. */
const BAND = 8;
const BAND_WIDTH = 256;
/** How many there are before they wrap round. */
const ROWS = 256;
const COLUMNS = 16;

function rowOf(y: number): int {
  return whole(Math.floor(y / BAND));
}

function columnOf(x: number): int {
  return whole(Math.floor(x / BAND_WIDTH + 0.5));
}

/** Finds the ways near a route. They are listed by level bands, as they move too often for a tree. */
class WayIndex {
  private readonly found: Way[] = [];
  private readonly bands: Way[][] = [];
  private searches: int = 0;

  constructor() {
    while (this.bands.length < ROWS * COLUMNS) this.bands.push([]);
  }

  /** Adds the way along its route, or takes it out. */
  enter(way: Way, isAdded: boolean): void {
    const route = way.route;
    for (let column = columnOf(route.minX); column <= columnOf(route.maxX); column++) {
      for (let row = rowOf(route.minY); row <= rowOf(route.maxY); row++) {
        const band = this.bands[ROWS * (column & (COLUMNS - 1)) + (row & (ROWS - 1))];
        if (isAdded) band.push(way);
        else {
          band[band.indexOf(way)] = band[band.length - 1];
          band.pop();
        }
      }
    }
  }

  /** The list holds until the next search. */
  search(route: Route): Way[] {
    const search = ++this.searches;
    this.found.length = 0;
    for (let column = columnOf(route.minX); column <= columnOf(route.maxX); column++) {
      for (let row = rowOf(route.minY); row <= rowOf(route.maxY); row++) {
        const band = this.bands[ROWS * (column & (COLUMNS - 1)) + (row & (ROWS - 1))];
        for (let rank = 0; rank < band.length; rank++) {
          const way = band[rank];
          if (way.seenBy !== search && way.route.overlaps(route)) this.found.push(way);
          way.seenBy = search;
        }
      }
    }
    return this.found;
  }
}
