/**
 * Keeps room for names while the map is laid out. Tracks and names claim cells of a raster, each about one row
 * of text high, and a name pays for every cell that it shares. The names along a link claim a band on one side.
 */
import type { Board, Claim, Spot, Way } from "./board.js";
import { type int, isLevel, nearestHeading, STEP_X, STEP_Y, stepLength, whole } from "./grid.js";
import type { Route } from "./route.js";

const ON_TRACK_COST = 0.4;
const ON_NAME_COST = 0.15;
/** The raster wraps round. Far parts of a huge map may then share cells, which only wastes a little room. */
const MOST_CELLS = 1 << 21;
/** The rows that names take beside a level link. */
const LEVEL_ROWS = 2;
/** In steps: how far the first and last names reach beyond their stops. */
const LEVEL_OVERHANG = 1.5;
const OVERHANG = 0.8;
/** The headings of the places around a station, from the best: beside it, at its corners, above and below. */
const PLACES: int[] = [0, 4, 7, 1, 5, 3, 6, 2];

function cellOf(place: number): int {
  return whole(Math.floor(place + 0.5));
}

function cellsOfHalfWidth(way: Way, heading: number): int {
  return cellOf(way.halfWidth * stepLength(nearestHeading(heading)) - 0.1);
}

export class NameRoom {
  private readonly row: int;
  private readonly mask: int;
  private readonly levelRows: int;
  /** Where paper is scarce, the map cannot grow to make up for a name that lacks room. */
  private readonly weight: number;
  private readonly tracks: Int16Array;
  private readonly names: Int16Array;

  /** The raster is twice as wide and as high as the sheet. */
  constructor(sheet: Board) {
    let cells = 1;
    while (cells < MOST_CELLS && 4 * sheet.width * sheet.height > cells) cells *= 2;
    this.row = whole(2 * sheet.width) | 1;
    this.levelRows = cellOf(LEVEL_ROWS * sheet.typeSize);
    this.weight = sheet.typeSize * sheet.typeSize;
    this.mask = cells - 1;
    this.tracks = new Int16Array(cells);
    this.names = new Int16Array(cells);
  }

  /** Enters a claim, and gives what that adds to the cost. */
  add(claim: Claim): number {
    const cost = ON_TRACK_COST * this.mark(this.tracks, claim.track, 1) + this.costOf(claim.names);
    this.mark(this.names, claim.names, 1);
    return this.weight * cost;
  }

  /** Takes a claim back, and gives what that saves. */
  remove(claim: Claim): number {
    this.mark(this.names, claim.names, -1);
    return this.weight * (this.costOf(claim.names) + ON_TRACK_COST * this.mark(this.tracks, claim.track, -1));
  }

  /** Fills in a way's claim, with its names on the side where they cost less. */
  claimWay(claim: Claim, way: Way, route: Route): Claim {
    claim.track.length = 0;
    for (let index = 0; index < route.count; index++) {
      const half = cellsOfHalfWidth(way, route.headings[index]);
      this.addBand(claim.track, route, index, 0, 1, -half, 2 * half + 1);
    }
    if (way.nameWidth === 0) return claim;
    const onLeft = this.namesBeside(claim.names, way, route, true);
    if (onLeft > 0 && onLeft < this.namesBeside(claim.names, way, route, false))
      this.namesBeside(claim.names, way, route, true);
    return claim;
  }

  /** Fills in the best place for the name of a station at a spot. */
  claimSpot(claim: Claim, spot: Spot): Claim {
    let best = 0;
    let least: number = Infinity;
    for (let rank = 0; rank < PLACES.length && least > 0; rank++) {
      const cost = this.nameAt(claim.names, spot, PLACES[rank]);
      if (cost < least) best = rank;
      least = Math.min(least, cost);
    }
    if (least > 0) this.nameAt(claim.names, spot, PLACES[best]);
    return claim;
  }

  /** Fills in the cells, and gives their cost. */
  private namesBeside(cells: int[], way: Way, route: Route, isLeft: boolean): number {
    const lengths = route.lengths;
    let total: number = 0;
    for (let index = 0; index < route.count; index++) total += lengths[index];
    cells.length = 0;
    for (let index = 0, passed: number = 0; index < route.count; passed += lengths[index++]) {
      const heading = route.headings[index];
      const overhang = isLevel(heading) ? LEVEL_OVERHANG : OVERHANG;
      const start = Math.max(0, (way.firstName * total - overhang - passed) / lengths[index]);
      const end = Math.min(1, (way.lastName * total + overhang - passed) / lengths[index]);
      if (end <= start) continue;
      const half = cellsOfHalfWidth(way, heading);
      const depth = isLevel(heading) ? this.levelRows : way.nameWidth;
      const isAfter = ((nearestHeading(heading) + 7) & 7) < 4 === isLeft;
      this.addBand(cells, route, index, start, end, isAfter ? half + 1 : -half - depth, depth);
    }
    return this.costOf(cells);
  }

  /** Fills in the cells, and gives their cost. */
  private nameAt(cells: int[], spot: Spot, heading: int): number {
    const top = cellOf(spot.y) + offsetOf(spot.nameRows, spot.markRadius, STEP_Y[heading]);
    const left = cellOf(spot.x) + offsetOf(spot.nameWidth, spot.markRadius, STEP_X[heading]);
    cells.length = 0;
    for (let row = top; row < top + spot.nameRows; row++) this.addRun(cells, row, left, spot.nameWidth);
    return this.costOf(cells);
  }

  /** Beside a part of a segment: `count` cells from `first` on, below it if it is level, else to its east. */
  private addBand(
    cells: int[],
    route: Route,
    index: int,
    start: number,
    end: number,
    first: int,
    count: int,
  ): void {
    const x = route.xs[index];
    const y = route.ys[index];
    const dx = route.xs[index + 1] - x;
    const dy = route.ys[index + 1] - y;
    if (isLevel(route.headings[index])) {
      const left = cellOf(x + dx * (dx > 0 ? start : end));
      const right = cellOf(x + dx * (dx > 0 ? end : start));
      const top = cellOf(y + dy / 2) + first;
      for (let row = top; row < top + count; row++) this.addRun(cells, row, left, right - left + 1);
      return;
    }
    const bottom = y + dy * (dy > 0 ? end : start);
    for (let row = whole(Math.ceil(y + dy * (dy > 0 ? start : end))); bottom >= row; row++)
      this.addRun(cells, row, cellOf(x + (dx * (row - y)) / dy) + first, count);
  }

  private addRun(cells: int[], row: int, left: int, count: int): void {
    cells.push(row * this.row + left);
    cells.push(count);
  }

  private costOf(cells: int[]): number {
    let onTracks = 0;
    let onNames = 0;
    for (let run = 0; run < cells.length; run += 2) {
      for (let cell = cells[run], end = cell + cells[run + 1]; cell < end; cell++) {
        onTracks += this.tracks[cell & this.mask];
        onNames += this.names[cell & this.mask];
      }
    }
    return ON_TRACK_COST * onTracks + ON_NAME_COST * onNames;
  }

  /** Gives the number of names in those cells. */
  private mark(raster: Int16Array, cells: int[], change: int): int {
    let onNames = 0;
    for (let run = 0; run < cells.length; run += 2) {
      for (let cell = cells[run], end = cell + cells[run + 1]; cell < end; cell++) {
        onNames += this.names[cell & this.mask];
        raster[cell & this.mask] = change + raster[cell & this.mask];
      }
    }
    return onNames;
  }
}

/** Along one axis: where a name of this size begins, if it lies on the given side of a mark. */
function offsetOf(size: int, radius: int, side: number): int {
  return side === 0 ? -(size >> 1) : side > 0 ? radius + 1 : -radius - size;
}
