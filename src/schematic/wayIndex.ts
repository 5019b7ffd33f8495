import type { Way } from "./board.js";
import type { Route } from "./route.js";

/** In steps. */
const CELL = 16;
const SIDE = 64;

const firstCell = (least: number) => Math.floor(least / CELL) | 0;
const lastCell = (least: number, most: number) => Math.min(firstCell(least) + SIDE - 1, firstCell(most));

export const overlap = (a: Route, b: Route): boolean =>
  a.minX < b.maxX && b.minX < a.maxX && a.minY < b.maxY && b.minY < a.maxY;

/** Finds the ways near a route. A grid that wraps round, as ways move too often for a tree. */
export class WayIndex {
  /** The last search's result, in its first places. */
  readonly found: Way[] = [];
  private readonly cells = Array.from({ length: SIDE * SIDE }, (): Way[] => []);
  private searches = 0;

  add(way: Way): void {
    for (const cell of this.cellsOf(way.route)) cell.push(way);
  }

  /** Must come before the way takes its trial route for good. */
  move(way: Way): void {
    const { route, trial } = way;
    const staysAcross =
      firstCell(route.minX) === firstCell(trial.minX) && firstCell(route.maxX) === firstCell(trial.maxX);
    if (
      staysAcross &&
      firstCell(route.minY) === firstCell(trial.minY) &&
      firstCell(route.maxY) === firstCell(trial.maxY)
    )
      return;
    for (const cell of this.cellsOf(route)) cell.splice(cell.indexOf(way), 1);
    for (const cell of this.cellsOf(trial)) cell.push(way);
  }

  /** Gives the number of ways found. */
  search(route: Route): number {
    const search = ++this.searches;
    const right = lastCell(route.minX, route.maxX);
    const bottom = lastCell(route.minY, route.maxY);
    let count = 0;
    for (let row = firstCell(route.minY); row <= bottom; row++) {
      for (let column = firstCell(route.minX); column <= right; column++) {
        for (const way of this.cellAt(row, column)) {
          if (way.seenBy !== search && overlap(way.route, route)) this.found[count++] = way;
          way.seenBy = search;
        }
      }
    }
    return count;
  }

  private cellAt(row: number, column: number): Way[] {
    return this.cells[(row & (SIDE - 1)) * SIDE + (column & (SIDE - 1))];
  }

  private cellsOf({ minX, minY, maxX, maxY }: Route): Way[][] {
    const cells = [];
    for (let row = firstCell(minY); row <= lastCell(minY, maxY); row++) {
      for (let column = firstCell(minX); column <= lastCell(minX, maxX); column++)
        cells.push(this.cellAt(row, column));
    }
    return cells;
  }
}
