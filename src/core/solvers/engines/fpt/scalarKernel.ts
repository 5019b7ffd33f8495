// What a kernel of the sweep does, and the one in plain JavaScript on 32-bit costs: for small tables, as the fallback,
// and as the oracle.
import { type Digit, type Frontier, START, type Step } from "./frontier.js";

/** A table that lies in a `TableStore`, from cell `at` on. */
export interface Table {
  frontier: Frontier;
  at: number;
  /** What to add to a cell to get its cost. */
  offset: number;
  /** The least cost in the table: a lower bound for the whole corridor. */
  minimum: number;
}

/** A stretch of memory, and the kernel that fills tables in it. */
export interface TableStore {
  /** The table before the first step, with its one entry, in cell 0. */
  firstTable(): Table;
  read(table: Table, index: number): number;
  /** Writes the table after the step from cell `at` on, and yields the entries done since the last yield. */
  fill(step: Step, before: Table, at: number): Generator<number, Table>;
  close(): Promise<void>;
}

/** What the planner must know of a kind of store. */
export interface Kernel {
  /** The cells that a table of this many entries takes. */
  cellsFor(entries: number): number;
  bytesFor(cells: number): number;
  maxCells: number;
  msFor(entries: number): number;
  open(cells: number): TableStore;
}

const MAX_TILE = 512;
const ENTRIES_PER_YIELD = 1 << 16;
const MS_PER_ENTRY = 3e-6;

/** For each value of the low digits: its part of the source index, and of the cost of each option. */
const FIELDS = 5;
const tile = new Int32Array(FIELDS * MAX_TILE);

/** Without a branch, which the costs would make unpredictable. */
const least = (a: number, b: number): number => (b + ((a - b) & ((a - b) >> 31))) | 0;

/** Lays out as many low digits as pays in `tile`, and returns how many. */
function layOutTile(digits: Digit[], entries: number): number {
  const limit = Math.min(MAX_TILE, 4 * Math.sqrt(entries));
  let count = 0;
  for (let size = 1; count < digits.length && size * digits[count].radix <= limit; count++) {
    const { radix, stride, slope } = digits[count];
    const back = FIELDS * size;
    for (let at = back; at < back * radix; at += FIELDS) {
      tile[at] = tile[at - back] + stride;
      for (let field = 1; field < FIELDS; field++)
        tile[at + field] = tile[at + field - back] + slope[field - 1];
    }
    size *= radix;
  }
  return count;
}

/** Fills the tiles that begin from entry `first` up to `end`, and returns their least cost. */
export function fillEntries(
  cells: Int32Array,
  { digits, base, endingStride, after }: Step,
  source: number,
  target: number,
  first = 0,
  end = after.size,
): number {
  const lowDigits = layOutTile(digits, after.size);
  let tileSize = 1;
  for (let digit = 0; digit < lowDigits; digit++) tileSize *= digits[digit].radix;
  let minimum = 1 << 30;
  for (let index = Math.ceil(first / tileSize); index * tileSize < end; index++) {
    let top = source;
    let [cost0, cost1, cost2, cost3] = base;
    for (let digit = lowDigits, rest = index; rest > 0; digit++) {
      const { radix, stride, slope } = digits[digit];
      const value = rest % radix;
      rest = ((rest - value) / radix) | 0;
      top += value * stride;
      cost0 += value * slope[0];
      cost1 += value * slope[1];
      cost2 += value * slope[2];
      cost3 += value * slope[3];
    }
    const bottom = top + endingStride;
    for (let at = 0, to = target + index * tileSize; at < FIELDS * tileSize; at += FIELDS, to++) {
      const cost = least(
        cells[top + tile[at]] + least(cost0 + tile[at + 1], cost1 + tile[at + 2]),
        cells[bottom + tile[at]] + least(cost2 + tile[at + 3], cost3 + tile[at + 4]),
      );
      cells[to] = cost;
      if (cost < minimum) minimum = cost;
    }
  }
  return minimum;
}

export const scalarKernel: Kernel = {
  cellsFor: (entries) => entries,
  bytesFor: (cells) => 4 * cells,
  maxCells: 2 ** 31 - 1,
  msFor: (entries) => entries * MS_PER_ENTRY,
  open(cellCount) {
    const cells = new Int32Array(Math.max(1, cellCount));
    return {
      firstTable() {
        cells[0] = 0;
        return { frontier: START, at: 0, offset: 0, minimum: 0 };
      },
      read: (table, index) => cells[table.at + index],
      *fill(step, before, at): Generator<number, Table> {
        let minimum = Infinity;
        for (let first = 0; first < step.after.size; first += ENTRIES_PER_YIELD) {
          const end = Math.min(step.after.size, first + ENTRIES_PER_YIELD);
          minimum = Math.min(minimum, fillEntries(cells, step, before.at, at, first, end));
          yield end - first;
        }
        return { frontier: step.after, at, offset: 0, minimum };
      },
      close: () => Promise.resolve(),
    };
  },
};
