/** Ways to find things that lie near each other. */
import { forEachIndex, type Steps } from "../core/model/steps.js";
import type { Box } from "./capsule.js";
import type { Point } from "./point.js";

const NONE: never[] = [];

/** A spatial index for many small things that are added one by one, and always sought within the same reach. */
export class Grid<Item> {
  private readonly cells = new Map<number, Item[]>();

  constructor(private readonly reach: number) {}

  /** An item is entered in the four cells around it, so that a search reads only one. */
  add({ x, y }: Point, item: Item): void {
    const [column, row] = [this.cellOf(x - this.reach), this.cellOf(y - this.reach)];
    for (let corner = 0; corner < 4; corner++) {
      const key = keyOf(column + (corner & 1), row + (corner >> 1));
      const cell = this.cells.get(key);
      if (cell) cell.push(item);
      else this.cells.set(key, [item]);
    }
  }

  /** All items within the reach of a point, and some that are farther. */
  around({ x, y }: Point): readonly Item[] {
    return this.cells.get(keyOf(this.cellOf(x), this.cellOf(y))) ?? NONE;
  }

  private cellOf(coordinate: number): number {
    return Math.floor(coordinate / (2 * this.reach));
  }
}

// Cells that are 32,768 apart share a key, which keeps it a small integer and costs only some farther items.
export const keyOf = (column: number, row: number): number => ((column & 0x7fff) << 15) | (row & 0x7fff);

/** Visits each pair of boxes that overlap, lower index first. A sweep, as it needs no tuning to their sizes. */
export function nearPairs(boxes: Box[], visit: (first: number, second: number) => void): Steps {
  const order = boxes.map((_, index) => index).sort((a, b) => boxes[a].minX - boxes[b].minX);
  const sorted = order.map((index) => boxes[index]);
  return forEachIndex(sorted.length, (rank) => {
    const { minY, maxX, maxY } = sorted[rank];
    let next = rank + 1;
    for (; next < sorted.length && sorted[next].minX <= maxX; next++) {
      if (sorted[next].minY > maxY || sorted[next].maxY < minY) continue;
      visit(Math.min(order[rank], order[next]), Math.max(order[rank], order[next]));
    }
    return next - rank;
  });
}
