/** Where a table starts and ends among titles, totals and notes, and whether it has a header. */
import { listOf, quote } from "../../core/model/errors.js";
import { isHeaderOf, isTotal, lineLikeness, meaningOf } from "../../words/lookUp.js";
import { filledCells, type Frame, frameOf, type Row, widthOf } from "./table.js";
import { SAMPLE, SEARCH } from "./tuning.js";
import { isNumber, meanOf } from "../cells.js";

/** How many roles a row names in words that we know. */
export function knownHeadersIn({ cells }: Row): number {
  const meanings = cells.slice(0, SEARCH.columns).map(meaningOf);
  return new Set(meanings.flatMap((meaning) => (meaning?.strength === 1 ? meaning.role : []))).size;
}

/** The rows at which the table may start: the one with most headers, the first ones of several cells, the widest. */
export function startsOf(rows: Row[]): number[] {
  const top = rows.slice(0, SEARCH.rowsAboveHeader);
  const [known, widths] = [top.map(knownHeadersIn), top.map(({ cells }) => cells.length)];
  const wide = [...top.keys()].filter((at) => widths[at] > 1).slice(0, SEARCH.firstRowsTried);
  const starts = [known.indexOf(Math.max(1, ...known)), ...wide, widths.indexOf(Math.max(...widths))];
  return [...new Set(starts)].filter((start) => start >= 0);
}

/** The rows above the start, and enough of the others to judge a reading by. */
export function sampleOf(rows: Row[], start: number): Row[] {
  const fitting = Math.floor(SAMPLE.cells / widthOf(rows.slice(start, start + SAMPLE.rows)));
  return rows.slice(0, start + Math.max(SAMPLE.leastRows, Math.min(SAMPLE.rows, fitting)));
}

/** A row is no header if a cell of it comes again below, or is a number, a list or a line above more of them. */
export function startsWithData([first, ...rows]: Row[]): boolean {
  const below = new Set(rows.flatMap(filledCells));
  const isList = (cell: string) => /[,;>→]| [-–] /.test(cell);
  const kinds = [isNumber, (cell: string) => lineLikeness(cell) === 1, isList];
  const isLikeColumn = (cell: string, at: number) =>
    kinds.some((isKind) => isKind(cell) && meanOf(rows, ({ cells }) => isKind(cells[at] ?? "")) > 0.2);
  const cells = first.cells.slice(0, SEARCH.columns);
  // "Route code" is a header, and "Route A" may not be.
  const mayBeName = (cell: string) =>
    !meaningOf(cell) || (knownHeadersIn(first) === 0 && / \w{1,2}$/.test(cell));
  const isData = (cell: string, at: number) => below.has(cell) || (mayBeName(cell) && isLikeColumn(cell, at));
  return knownHeadersIn(first) < 2 && !cells.every(meaningOf) && (rows.length === 0 || cells.some(isData));
}

export function frameAt(all: Row[], start: number, hasHeader: boolean, warnings: string[] = []): Frame {
  const header = hasHeader ? all[start] : undefined;
  // Long printouts repeat their header.
  const isHeader = ({ cells }: Row) => cells[0] === header?.cells[0] && cells.join() === header.cells.join();
  const rows = all.slice(start).filter((row) => !isHeader(row));

  // Notes are single cells, set off by more empty rows than the table's own rows are.
  const single = rows.findLastIndex((row) => filledCells(row).length > 1) + 1;
  const gapAbove = (at: number) => rows[at].number - rows[at - 1].number;
  const notes = rows.findIndex((_, at) => at >= Math.max(2, single) && gapAbove(at) > gapAbove(at - 1));
  if (notes > 0 && !rows.slice(single).some(({ cells }) => isHeaderOf("station", cells[0]))) {
    const texts = rows.splice(notes).map((row) => quote(filledCells(row)[0]));
    warnings.push(`What stands under the table was taken for notes, and left out: ${listOf(texts)}.`);
  }
  if (rows.length > 1 && isTotal(filledCells(rows[rows.length - 1])[0]))
    warnings.push(`Row ${rows.pop()?.number} was taken for a row of totals, and left out.`);
  return frameOf(header, rows, all.slice(0, start));
}
