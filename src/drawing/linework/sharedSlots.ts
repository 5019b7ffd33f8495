/**
 * Slots across a station with a track on either side. The lines that pass keep theirs, and those that end there, from
 * either side, share the gaps between them, so that one bar can mark them all. Strip maps and networks both use it.
 */
import { splitAt } from "../../core/model/collections.js";
import { sum } from "../../core/model/numbers.js";

/** The lines of one track at the station. */
interface SlotRow {
  /** By line: from the edge of the first slot to the middle of its own. */
  places: Map<number, number>;
  /** The lines that end, before the first line that passes, between it and the next, and so on. */
  gaps: number[][];
  passing: number[];
}

/** Both orders are from the same side. Each gap is as wide as its lines need, on whichever track it has more. */
export function sharedSlots(
  orders: [arriving: number[], leaving: number[]],
  passes: Set<number>,
  widthOf: (line: number) => number,
): { rows: SlotRow[]; width: number } {
  const rows = orders.map((order): SlotRow => {
    const gaps = splitAt(order, (line) => passes.has(line));
    return { places: new Map(), gaps, passing: order.filter((line) => passes.has(line)) };
  });
  const total = (lines: number[]) => sum(lines.map(widthOf));
  const gapWidths = rows[0].gaps.map((gap, rank) => Math.max(total(gap), total(rows[1].gaps[rank])));
  for (const { places, gaps, passing } of rows) {
    let edge = 0;
    const place = (line: number) => {
      places.set(line, edge + widthOf(line) / 2);
      edge += widthOf(line);
    };
    gaps.forEach((gap, rank) => {
      // Lines that end keep close to those that pass.
      const spare = gapWidths[rank] - total(gap);
      const lead = passing.length === 0 ? spare / 2 : rank === 0 ? spare : 0;
      edge += lead;
      gap.forEach(place);
      edge += spare - lead;
      if (rank < passing.length) place(passing[rank]);
    });
  }
  return { rows, width: sum(gapWidths) + total(rows[0].passing) };
}

export const haveSwaps = ([arriving, leaving]: SlotRow[]): boolean =>
  arriving.passing.some((line, rank) => line !== leaving.passing[rank]);
