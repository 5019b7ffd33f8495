/** Reads a sample of a table in every shape that fits, with each likely choice of columns, and ranks the results. */
import { lineLikeness, readMark } from "../../words/lookUp.js";
import type { ReadOptions, TableShape } from "../reading.js";
import { headerFit, judge, type Keys, type Outline, outlineOf } from "./checks.js";
import { findCoordinates } from "./details.js";
import { frameAt, sampleOf, startsOf, startsWithData } from "./frames.js";
import { isNoName } from "./names.js";
import { hops, lineEnds } from "./shapes/fromTo.js";
import { lineColumns, lineRows, stationLines } from "./shapes/lists.js";
import { linesDown, stationsDown } from "./shapes/grids.js";
import { stops } from "./shapes/stops.js";
import { type Column, type Draft, type KeyRole, type Row, type Shape, Table } from "./table.js";
import { POINTS, SEARCH } from "./tuning.js";
import { meanOf } from "../cells.js";

/** Nothing in a table says that it is `literal`. */
type FoundShape = Exclude<TableShape, "literal">;

/** Their descriptions are in `TABLE_SHAPES`, which the command needs without loading these. Of equals, the earlier wins. */
export const SHAPES: Record<FoundShape, Shape> = {
  stops,
  "line-ends": lineEnds,
  hops,
  "stations-down": stationsDown,
  "lines-down": linesDown,
  "line-columns": lineColumns,
  "line-rows": lineRows,
  "station-lines": stationLines,
};

export interface Candidate {
  shape: FoundShape;
  /** The index of the header, or of the first row if there is none. */
  start: number;
  hasHeader: boolean;
  keys: Keys;
  outline: Outline;
  points: number;
  /** Those of the points that the headers give. */
  headerPoints: number;
}

/** The readings that the options allow, the best first. All start at the row that gives the best one. */
export function candidatesOf(rows: Row[], options: ReadOptions): Candidate[] {
  let best: Candidate[] = [];
  for (const start of startsOf(rows)) {
    const found = candidatesAt(sampleOf(rows, start), start, options).sort((a, b) => b.points - a.points);
    if (pointsOf(found) > pointsOf(best)) best = found;
    if (pointsOf(best) >= POINTS.sure) break;
  }
  return best;
}

export const pointsOf = (candidates: Candidate[]): number => candidates.at(0)?.points ?? -Infinity;

function candidatesAt(sample: Row[], start: number, options: ReadOptions): Candidate[] {
  const headed = new Table(frameAt(sample, start, true), options);
  const mayLackHeader = startsWithData(sample.slice(start));
  const plain = mayLackHeader ? new Table(frameAt(sample, start, false), options) : headed;
  return shapesAllowed(options).flatMap((name) => {
    const shape = SHAPES[name];
    const unread = shape.hasNamesInHeader ? headed : plain;
    if (unread.rows.length === 0) return [];
    const hasHeader = !!unread.frame.header;
    return choicesOfKeys(unread, shape).flatMap((keys) => {
      const table = new Table(unread.frame, options);
      for (const [role, column] of keys) table.use(column, role);
      if (name !== options.shape && !shape.fits(table, [...keys.values()])) return [];
      const draft = shape.read(table, [...keys.values()]);
      const outline = outlineOf(draft);
      if (outline.lines.length === 0) return [];
      const checks = judge(table, keys, draft, outline);
      const points = Object.values(checks).reduce((sum, part) => sum + part);
      return { shape: name, start, hasHeader, keys, outline, points, headerPoints: checks.headers };
    });
  });
}

function shapesAllowed({ shape, lineField, stationField }: ReadOptions): FoundShape[] {
  if (shape === "literal") return [];
  // Marks may be read as each station's list of lines too, and then their gaps are branches.
  const stated: FoundShape[] | undefined =
    shape === "station-lines" ? [shape, "stations-down"] : shape && [shape];
  const names = stated ?? (Object.keys(SHAPES) as FoundShape[]);
  const has = (name: FoundShape, role: KeyRole) => SHAPES[name].keys.includes(role);
  return names.filter((name) => (!lineField || has(name, "line")) && (!stationField || has(name, "station")));
}

/** Each way to give the shape's roles to different columns. */
function choicesOfKeys(table: Table, shape: Shape): Keys[] {
  let choices = [new Map<KeyRole, Column>()];
  for (const role of shape.keys) {
    const columns = likelyColumns(table, role);
    choices = choices.flatMap((keys) =>
      columns
        .filter((column) => ![...keys.values()].includes(column))
        .map((column) => new Map(keys).set(role, column)),
    );
  }
  return choices;
}

/** The column that the user states, or else the few whose header and cells best suit the role. */
function likelyColumns(table: Table, role: KeyRole): Column[] {
  const stated = role === "line" || role === "station" ? table.options[`${role}Field`] : undefined;
  if (stated !== undefined) return table.columnsCalled(stated).slice(0, 1);
  const first = table.columns.slice(0, SEARCH.columns);
  const coordinates = findCoordinates(first)?.found ?? [];
  const promiseOf = (column: Column) => {
    const fit = headerFit(column, role, table);
    // Among headers that we know, numbers under one that we do not are fares or minutes, and no lines.
    const isCount = role === "line" && fit < 0 && !column.meaning && column.numbers === 1;
    if (fit === -1 || isCount || column.filled.length === 0 || coordinates.includes(column)) return NaN;
    const areMarks = column.filled.every((cell) => readMark(cell) !== undefined);
    const likeness = role === "line" ? meanOf(column.filled, lineLikeness) - Number(areMarks) : 0;
    return 2 * (fit - meanOf(column.filled, isNoName)) + likeness / 2;
  };
  return first
    .map((column) => ({ column, promise: promiseOf(column) }))
    .filter(({ promise }) => !Number.isNaN(promise))
    .sort((a, b) => b.promise - a.promise)
    .slice(0, SEARCH.columnsPerRole)
    .map(({ column }) => column);
}

/** Reads all rows as the candidate read its sample. */
export function readWhole(table: Table, { shape, keys }: Candidate): Draft {
  const columnAt = (index: number) => table.frame.columns.filter((column) => column.index === index)[0];
  const columns = [...keys].map(([role, { index }]) => table.use(columnAt(index), role));
  return SHAPES[shape].read(table, columns);
}
