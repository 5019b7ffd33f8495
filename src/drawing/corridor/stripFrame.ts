/** Where the stations of a strip map stand: along the strip, the same in every layout, and then across it. */
import type { Corridor } from "../../core/model/instance.js";
import { fromPort, toPort } from "../../core/model/ports.js";
import { type Box, boxAround } from "../../geometry/capsule.js";
import { clamp, maxOf, median, sum } from "../../core/model/numbers.js";
import { inTwoRows, stationText, textWidth } from "../../text/measure.js";
import { haveSwaps, sharedSlots } from "../linework/sharedSlots.js";
import { PIXELS_PER_MILLIMETRE } from "../../geometry/paper.js";
import type { Style } from "../style.js";
import type { Subject } from "../subject.js";

/** Lengths in font sizes. A strip longer than `LONGEST_ROW` is folded into rows, like text. */
const LONGEST_ROW = 500;
const SHORTEST_FOLDED_ROW = 250;
const LONGEST_LEVEL_NAME = 4.5;
const LONGEST_UNBROKEN_NAME = 14;

/** The room for the badges of the lines that end on one side of a station. */
interface BadgeGrid {
  columns: number;
  cellWidth: number;
}

export interface Stop {
  x: number;
  /** The top of the band in which this stop's row of the strip runs. */
  top: number;
  nameRows: string[];
  /** For the lines that arrive from the left, and for those that leave to the right. */
  grids: [BadgeGrid, BadgeGrid];
  /** How far the lines run level to the left and to the right of the mark, beside the badges. */
  level: [number, number];
}

/** All that is the same in every layout of a corridor. */
export interface StripFrame {
  stops: Stop[];
  /** The names are too long to be set level. */
  isSlanted: boolean;
  /** Holds any station with its badges, with some play so that the lines can keep level. */
  bandHeight: number;
  box: Box;
}

export function stripFrame(
  corridor: Corridor,
  { topology, names, placingOf, skipped, style }: Subject,
): StripFrame {
  const multiplicities = topology.tracks.map(({ lines }) => lines.length);
  const { fontSize, pitch, markRadius, badgeHeight, badgeGap } = style;
  const ends = corridor.stations.map((): number[][] => [[], []]);
  corridor.lines.forEach(({ from, to }, line) => {
    ends[to - 1][0].push(line);
    ends[from - 1][1].push(line);
  });

  let [mostSlots, mostBadgeRows] = [0, 0];
  const stops = names.map((name, station): Stop => {
    const [arriving, leaving] = ends[station];
    const grids: Stop["grids"] = [gridOf(arriving, style), gridOf(leaving, style)];
    // Where some lines pass, the marks may stand beside the station's middle.
    const markReach = (skipped.has(station) ? 3.5 : 2) * markRadius;
    const [left, right] = grids.map(({ columns, cellWidth }) => markReach + columns * cellWidth);
    // At worst one side has its badges above and the other below, and no two ends share a slot.
    const rows = grids.map((grid, side) => rowsIn(grid, ends[station][side]));
    mostBadgeRows = Math.max(mostBadgeRows, rows[0] + rows[1] + 1, Math.floor(1.6 * Math.max(...rows)));
    mostSlots = Math.max(mostSlots, (multiplicities[station] ?? 0) + arriving.length);
    const text = style.labels ? stationText(name) : "";
    const isLong = textWidth(text, 1) > LONGEST_UNBROKEN_NAME;
    const nameRows =
      (style.labels ? placingOf(station).rows : undefined) ?? (isLong ? inTwoRows(text) : [text]);
    return { x: 0, top: 0, nameRows, grids, level: [left, right] };
  });

  const bandHeight =
    mostSlots * pitch + (style.labels ? mostBadgeRows * (badgeHeight + badgeGap) : 0) + 4 * markRadius;
  const isSlanted = stops.some(
    ({ nameRows }) => nameRows.length > 1 || textWidth(nameRows[0], 1) > LONGEST_LEVEL_NAME,
  );

  const widthOf = ({ nameRows }: Stop) => Math.max(...nameRows.map((row) => textWidth(row, fontSize)));
  const gaps = multiplicities.map((multiplicity, track) => {
    const [from, to] = [stops[track], stops[track + 1]];
    const bend = Math.min(4 + 0.6 * multiplicity, 30) * pitch;
    const forLines = from.level[1] + to.level[0] + bend;
    const forNames = isSlanted
      ? 0.9 * (from.nameRows.length + to.nameRows.length) * style.rowHeight
      : (widthOf(from) + widthOf(to) + fontSize) / 2;
    const wanted = style.scale * Math.max(forLines, 4.5 * fontSize);
    return Math.max(wanted, forLines - bend + 2 * pitch, forNames);
  });

  // Slanted names rise to the right at 45 degrees.
  const reachOf = (stop: Stop) =>
    isSlanted ? Math.SQRT1_2 * widthOf(stop) + stop.nameRows.length * style.rowHeight : widthOf(stop) / 2;
  const levelHeight = style.labels ? style.rowHeight : 0;
  const nameHeight = isSlanted ? maxOf(stops, reachOf) : levelHeight;
  const overhangs = stops.map((stop) => Math.max(reachOf(stop), stop.level[1] + 2 * pitch));
  const nameToLeft = (stop: Stop) => (isSlanted ? fontSize : reachOf(stop));
  const indent = maxOf(stops, (stop) => Math.max(stop.level[0] + 2 * pitch, nameToLeft(stop)));
  const rowHeight = nameHeight + bandHeight + 3 * fontSize;
  fold(stops, gaps, rowHeight, rowWidthOf(gaps, overhangs, indent, rowHeight, style));

  const boxes = stops.map((stop, station) => ({
    minX: stop.x - Math.max(stop.level[0] + (station > 0 ? 2 * pitch : 0), nameToLeft(stop)),
    maxX: stop.x + Math.max(reachOf(stop), isFolded(stops, station) ? gaps[station] : stop.level[1]),
    minY: stop.top - nameHeight,
    maxY: stop.top + bandHeight,
  }));
  return { stops, isSlanted, bandHeight, box: boxAround(boxes) };
}

/** Whether a track leaves one row at its right end, to come back at the left of the next. */
export function isFolded(stops: Stop[], track: number): boolean {
  return track + 1 < stops.length && stops[track].top !== stops[track + 1].top;
}

const rowsIn = ({ columns }: BadgeGrid, lines: number[]) => Math.ceil(lines.length / (columns || Infinity));

function gridOf(lines: number[], style: Style): BadgeGrid {
  if (!style.labels || lines.length === 0) return { columns: 0, cellWidth: 0 };
  const widest = maxOf(lines, (line) => style.lines[line].badge.width);
  const columns = Math.max(1, Math.round(Math.sqrt((0.6 * lines.length * style.badgeHeight) / widest)));
  return { columns, cellWidth: widest + style.badgeGap };
}

/** How far the stops of one row may lie from its first. */
function rowWidthOf(
  gaps: number[],
  overhangs: number[],
  indent: number,
  rowHeight: number,
  style: Style,
): number {
  const { fontSize, foldWidth, sheet } = style;
  const total = sum(gaps);
  if (foldWidth !== undefined) {
    const room = foldWidth - indent - 2 * style.margin;
    if (total + overhangs[gaps.length] <= room) return Infinity;
    // A row runs on past its last stop, to the fold or to the end of that stop's name.
    const lastReach = gaps[gaps.length - 1] + overhangs[gaps.length];
    return room - [...gaps, ...overhangs].reduce((most, reach) => Math.max(most, reach), lastReach);
  }
  const [shortest, longest] = sheet
    ? [1, 1.2].map((share) => share * PIXELS_PER_MILLIMETRE * (sheet.mayTurn ? sheet.height : sheet.width))
    : [SHORTEST_FOLDED_ROW * fontSize, LONGEST_ROW * fontSize];
  const aspect = sheet && !sheet.mayTurn ? sheet.width / sheet.height : 1.5;
  const wanted = Math.max(shortest, Math.sqrt(aspect * total * rowHeight));
  return total <= longest ? Infinity : total / Math.ceil(total / wanted);
}

function fold(stops: Stop[], gaps: number[], rowHeight: number, rowWidth: number): void {
  gaps.forEach((gap, track) => {
    const { x, top } = stops[track];
    // The last stop may overhang, so that it is not alone in a row.
    const isFull = x + gap > rowWidth && x > 0 && track + 1 < gaps.length;
    Object.assign(stops[track + 1], isFull ? { x: 0, top: top + rowHeight } : { x: x + gap, top });
  });
}

const STEEPEST_SHIFT = 0.35;

/** The lines at one port of a station. */
interface ColumnSide {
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
    columnOf(orders[toPort(station - 1)] ?? [], orders[fromPort(station)] ?? []),
  );
  const { pitch, markRadius, badgeHeight, badgeGap } = style;

  function badgeRoom({ sides }: Column, { grids }: Stop, edge: "above" | "below"): number {
    const rows = sides.map((side, index) => rowsIn(grids[index], side[edge]));
    return 2 * markRadius + Math.max(...rows) * (badgeHeight + badgeGap);
  }
  const ranges = columns.map((column, station) => [
    badgeRoom(column, stops[station], "above"),
    bandHeight - badgeRoom(column, stops[station], "below") - (column.slotCount - 1) * pitch,
  ]);

  // From here on, heights are measured from a course on which all lines would stay level.
  let drift = 0;
  const drifts = columns.map((column, station) =>
    station === 0 ? 0 : (drift += levelShift(columns[station - 1].sides[1], column.sides[0]) * pitch),
  );
  const steps = stops.slice(1).map((stop, track) => {
    const bend = stop.x - stop.level[0] - stops[track].x - stops[track].level[1];
    return isFolded(stops, track) ? Infinity : STEEPEST_SHIFT * bend;
  });
  const heights = levelCourse(
    ranges.map(([low, high], station) => [low - drifts[station], high - drifts[station]]),
    steps,
  );
  return columns.map((column, station) => ({ ...column, offset: heights[station] + drifts[station] }));
}

/** A value in each range, which changes only when it must, and by no more than `steps` where it can. */
function levelCourse(ranges: number[][], steps: number[]): number[] {
  const heldAt: number[] = [];
  let [least, most] = [-Infinity, Infinity];
  for (let index = ranges.length - 1; index >= 0; index--) {
    const [low, high] = ranges[index];
    if (index < steps.length) {
      ranges[index] = ranges[index + 1].map((bound, end) =>
        clamp(bound + (end ? 1 : -1) * steps[index], low, high),
      );
    }
    [least, most] = [least, most].map((bound) => clamp(bound, ranges[index][0], ranges[index][1]));
    heldAt[index] = least;
  }
  // A forced move goes as far as one step allows towards the value that can then be held longest.
  let value = heldAt[0];
  return ranges.map(([low, high], index) => {
    if (value >= low && value <= high) return value;
    const step = steps[index - 1];
    return (value = clamp(clamp(heldAt[index], value - step, value + step), low, high));
  });
}

/** The move of a column, in slots, that bends the lines of the track before it least. */
function levelShift(leaving: ColumnSide, arriving: ColumnSide): number {
  const shifts = [...leaving.slots].map(([line, slot]) => slot - (arriving.slots.get(line) ?? slot));
  return median(shifts) ?? 0;
}

function columnOf(arriving: number[], leaving: number[]): Column {
  const leaves = new Set(leaving);
  const passes = new Set(arriving.filter((line) => leaves.has(line)));
  const { rows, width: slotCount } = sharedSlots([arriving, leaving], passes, () => 1);
  const [first, second] = rows.map(({ places, gaps }): ColumnSide => {
    const slots = new Map([...places].map(([line, place]) => [line, place - 0.5]));
    const isHigh = (line: number, rank: number) =>
      2 * rank === passes.size ? 2 * (slots.get(line) ?? 0) < slotCount : 2 * rank < passes.size;
    return {
      slots,
      above: gaps.flatMap((gap, rank) => gap.filter((line) => isHigh(line, rank))),
      below: gaps.flatMap((gap, rank) => gap.filter((line) => !isHigh(line, rank))).reverse(),
    };
  });
  return { sides: [first, second], slotCount, offset: 0, hasSwaps: haveSwaps(rows) };
}
