/** Where a strip's items stand from left to right. Nothing is searched for: each has room of its own. */
import { DefaultMap, mapOfLists } from "../../core/model/collections.js";
import { maxOf } from "../../core/model/numbers.js";
import { type Item, type Path, rowsOf } from "./arrange.js";

/** What an item takes: to either side, and to the right for its slanted name. */
export interface Extent {
  half: number;
  reach: number;
}

/** Sets `x`, from 0 on. */
export function space(order: Item[], extentOf: (item: Item) => Extent): void {
  const rows = mapOfLists<number, Item>();
  const fronts = new DefaultMap<number, Extent>(() => ({ half: -Infinity, reach: -Infinity }));
  /** A riser that comes from above passes the row's names. */
  const clearance = ({ half, reach }: Extent, item: Item, row: number) =>
    Math.max(half + extentOf(item).half, rowsOf(item)[0] < row ? reach : -Infinity);

  for (const item of order) {
    const [top, foot] = rowsOf(item);
    const passed = Array.from({ length: foot - top + 1 }, (_, step) => top + step);
    const { half, reach } = extentOf(item);
    item.x = maxOf(passed, (row) => clearance(fronts.of(row), item, row));
    for (const row of passed) {
      fronts.set(row, { half: item.x + half, reach: Math.max(fronts.of(row).reach, item.x + reach) });
      rows.of(row).push(item);
    }
  }

  // All now stands as far left as it can. The stops before a riser move up to it, or spread out between two.
  for (const [row, items] of rows) {
    const risers = items.filter(({ parent }) => parent);
    const begun = new Set<Path | undefined>();
    risers.forEach((riser, at) => {
      const tied = [riser.path, riser.parent?.path];
      const run = items.slice(at > 0 ? items.indexOf(risers[at - 1]) + 1 : 0, items.indexOf(riser));
      const moving = run.filter(
        ({ path }) => tied.includes(path) || path.items[path.items.length - 1].rank > riser.rank,
      );
      // A name may reach past a riser that goes down, to one that comes from above.
      const walls = [riser, risers.slice(at).find((next) => rowsOf(next)[0] < row) ?? riser];
      const slack = Math.min(
        ...walls.map(
          (wall) => wall.x - maxOf(moving, (stop) => stop.x + clearance(extentOf(stop), wall, row)),
        ),
      );
      moving.forEach(
        (stop, step) =>
          (stop.x += Math.max(0, slack) * (begun.has(stop.path) ? (step + 1) / (moving.length + 1) : 1)),
      );
      for (const path of tied) begun.add(path);
    });
  }
}
