import type { Box } from "./capsule.js";
import { keyOf } from "./grid.js";

/** An item goes into the finest grid in which it is at most so many cells long. Each grid is so much coarser. */
const LONGEST_IN_CELLS = 4;
const COARSER = 8;
const NONE: number[] = [];

/**
 * A hierarchical grid, for many small searches among things of any size. It is built and searched several times as
 * fast as an R-tree, and a search can end at its first hit.
 */
export class BoxIndex<Item> {
  /** Cells and items looked at so far. */
  work = 0;
  private readonly items: Item[] = [];
  /** By the number of an item, the four sides of its box. Cells list such numbers. */
  private readonly sides: number[] = [];
  private readonly grids: { size: number; cells: Map<number, number[]> }[] = [];

  /** `cell` should be about as long as what is sought. */
  constructor(
    private readonly cell: number,
    private readonly boxOf: (item: Item) => Box,
    items: Item[] = [],
  ) {
    for (const item of items) this.add(item);
  }

  add(item: Item): void {
    const box = this.boxOf(item);
    const number = this.items.push(item) - 1;
    this.sides.push(box.minX, box.minY, box.maxX, box.maxY);
    for (const cell of this.cellsOf(box)) cell.push(number);
  }

  /** It must have been added, and still have the same box. */
  remove(item: Item): void {
    for (const cell of this.cellsOf(this.boxOf(item))) {
      const at = cell.findIndex((number) => this.items[number] === item);
      cell.splice(at, 1);
    }
  }

  /** Tests each item whose box meets `box`, until one passes. It also says yes once `work` would pass `mostWork`. */
  some({ minX, minY, maxX, maxY }: Box, test: (item: Item) => boolean, mostWork = Infinity): boolean {
    const { items, sides } = this;
    for (const { size, cells } of this.grids) {
      const left = Math.floor(minX / size);
      const top = Math.floor(minY / size);
      for (let column = left; column <= maxX / size; column++) {
        for (let row = top; row <= maxY / size; row++) {
          const cell = cells.get(keyOf(column, row)) ?? NONE;
          if ((this.work += 1 + cell.length) > mostWork) return true;
          for (const number of cell) {
            const x = sides[4 * number];
            const y = sides[4 * number + 1];
            if (x > maxX || y > maxY || sides[4 * number + 2] < minX || sides[4 * number + 3] < minY)
              continue;
            // An item that lies in several cells is tested in the first of them.
            if ((column > left && x / size < column) || (row > top && y / size < row)) continue;
            if (test(items[number])) return true;
          }
        }
      }
    }
    return false;
  }

  /** The items whose boxes meet `box`, but no more than `most`. */
  search(box: Box, most = Infinity): Item[] {
    const found: Item[] = [];
    this.some(box, (item) => found.push(item) >= most);
    return found;
  }

  private cellsOf({ minX, minY, maxX, maxY }: Box): number[][] {
    let size = this.cell;
    while (Math.max(maxX - minX, maxY - minY) > LONGEST_IN_CELLS * size) size *= COARSER;
    let grid = this.grids.find((other) => other.size === size);
    if (!grid) this.grids.push((grid = { size, cells: new Map() }));
    const found: number[][] = [];
    for (let column = Math.floor(minX / size); column <= maxX / size; column++) {
      for (let row = Math.floor(minY / size); row <= maxY / size; row++) {
        let cell = grid.cells.get(keyOf(column, row));
        if (!cell) grid.cells.set(keyOf(column, row), (cell = []));
        found.push(cell);
      }
    }
    return found;
  }
}
