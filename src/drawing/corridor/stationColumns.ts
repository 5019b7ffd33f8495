import type { Subject } from "../scene.js";
import type { Stop, StripFrame } from "./stripFrame.js";

/** The lines at one port of a station. */
export interface ColumnSide {
  /** Counted from the top, by line. */
  slots: Map<number, number>;
  /** The lines that end here, by the side on which their badges go, from the outermost inwards. */
  above: number[];
  below: number[];
}

/** A station as a column of slots, in which the passing lines keep level. */
export interface Column {
  sides: [arriving: ColumnSide, leaving: ColumnSide];
  slotCount: number;
  /** From the top of the band to slot 0. */
  offset: number;
  /** Passing lines change their order inside the station. */
  hasSwaps: boolean;
}

export function stationColumns({ orders, style }: Subject, { stops, bandHeight }: StripFrame): Column[] {
  const columns = stops.map((_, station) =>
    columnOf(orders[2 * station - 1] ?? [], orders[2 * station] ?? []),
  );
  const { pitch, markRadius, badgeHeight, badgeGap } = style;

  function badgeRoom({ sides }: Column, { grids }: Stop, edge: "above" | "below"): number {
    const rows = sides.map((side, index) =>
      Math.ceil(side[edge].length / (grids[index].columns || Infinity)),
    );
    return 2 * markRadius + Math.max(...rows) * (badgeHeight + badgeGap);
  }
  const ranges = columns.map((column, station) => [
    badgeRoom(column, stops[station], "above"),
    bandHeight - badgeRoom(column, stops[station], "below") - (column.slotCount - 1) * pitch,
  ]);

  // Each run of stations whose lines can stay level within the band does so, as near the names as it can.
  let runStart = 0;
  let [least, most, drift] = [-Infinity, Infinity, 0];
  const closeRun = (end: number, shift: number) => {
    for (; runStart < end; runStart++) columns[runStart].offset += shift;
  };
  columns.forEach((column, station) => {
    if (station > 0) drift += levelShift(columns[station - 1].sides[1], column.sides[0]) * pitch;
    const [low, high] = ranges[station].map((bound) => bound - drift);
    if (low > most || high < least) {
      closeRun(station, low > most ? most : least);
      [least, most] = [-Infinity, Infinity];
    }
    [least, most] = [Math.max(least, low), Math.min(most, high)];
    column.offset = drift;
  });
  closeRun(columns.length, least);
  return columns;
}

/** The move of a column, in slots, that bends the lines of the track before it least. */
function levelShift(leaving: ColumnSide, arriving: ColumnSide): number {
  const shifts = [...leaving.slots].map(([line, slot]) => slot - (arriving.slots.get(line) ?? slot));
  return shifts.sort((a, b) => a - b).at(shifts.length >> 1) ?? 0;
}

/** Lines that end and lines that start share the slots between two passing lines. */
function columnOf(arriving: number[], leaving: number[]): Column {
  const leaves = new Set(leaving);
  const passing = arriving.filter((line) => leaves.has(line));
  const passes = new Set(passing);
  const gapsBySide = [arriving, leaving].map((order) => {
    const gaps: number[][] = [[]];
    for (const line of order) {
      if (passes.has(line)) gaps.push([]);
      else gaps[gaps.length - 1].push(line);
    }
    return gaps;
  });
  const gapSizes = gapsBySide[0].map((gap, index) => Math.max(gap.length, gapsBySide[1][index].length));
  const slotCount = gapSizes.reduce((sum, size) => sum + size, passing.length);
  const passingOnward = leaving.filter((line) => passes.has(line));

  const [first, second] = [passing, passingOnward].map((through, index) => {
    const side: ColumnSide = { slots: new Map(), above: [], below: [] };
    let next = 0;
    gapsBySide[index].forEach((gap, rank) => {
      const start = rank === 0 ? gapSizes[0] - gap.length : next;
      gap.forEach((line, place) => {
        side.slots.set(line, start + place);
        const isHigh =
          2 * rank === through.length ? 2 * (start + place) < slotCount : 2 * rank < through.length;
        (isHigh ? side.above : side.below).push(line);
      });
      next += gapSizes[rank];
      if (rank < through.length) side.slots.set(through[rank], next++);
    });
    side.below.reverse();
    return side;
  });
  const hasSwaps = passing.some((line, rank) => line !== passingOnward[rank]);
  return { sides: [first, second], slotCount, offset: 0, hasSwaps };
}
