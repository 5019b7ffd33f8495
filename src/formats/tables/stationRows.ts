/** A station per row and a line per column. A line runs from its first mark to its last. */
import { type Fault, listOf, quote, throwIfAny } from "../../model/errors.js";
import type { Corridor, Side } from "../../model/instance.js";
import { refuseOver } from "../../model/limits.js";
import { headerKey } from "../cells.js";
import { corridorFromJson } from "../corridorJson.js";
import { doubtfulEnd, readMark, readMarks } from "./marks.js";
import { inStatedOrder } from "./stationOrder.js";
import { hasColumns, isHeaderOf, MAX_CELLS, readColor, type Row } from "./table.js";

/** Headers of columns about the stations, even where their cells look like marks. */
const REMARK =
  /^(order|position|seq|sequence|distance|(fare)?zones?|notes?|comments?|remarks?|interchange|transfer|accessible|stepfree|wheelchair)$/;
/** These could also be the names of lines. */
const MAYBE_REMARK = /^(km|miles?|code|no|nr|number|lat|latitude|lon|lng|longitude|id)$/;

/** The widest row with "Station", or else the last one with several cells above the first row of marks. */
export function findMarksHeader(rows: Row[]): number {
  const named = rows.filter((row) => row.cells.length > 1 && hasColumns(row, "station"));
  // A title may say "Stations" too.
  if (named.length > 0)
    return rows.indexOf(named.reduce((a, b) => (b.cells.length > a.cells.length ? b : a)));
  const hasMarks = ({ cells: [name, ...rest] }: Row) =>
    name !== "" && rest.some(readMark) && rest.every((cell) => readMark(cell) !== undefined);
  const mayBeHeader = ({ cells: [name, ...rest] }: Row) =>
    !isHeaderOf("color", name) && rest.some((cell) => readMark(cell) !== false);
  if (rows.filter(hasMarks).length < 2) return -1;
  return rows.slice(0, rows.findIndex(hasMarks)).findLastIndex(mayBeHeader);
}

function stationColumnOf({ cells }: Row): number {
  return Math.max(
    0,
    cells.findIndex((cell) => isHeaderOf("station", cell)),
  );
}

export function readStationRows(header: Row, below: Row[], warnings: string[]): Corridor {
  refuseOver(MAX_CELLS, header.cells.length * below.length, "cells");
  const faults: Fault[] = [];
  const fault = ({ number }: Row, column: number, message: string) =>
    faults.push({
      place: `row ${number}, column ${header.cells[column] ? quote(header.cells[column]) : column + 1}`,
      message,
    });
  const stationColumn = stationColumnOf(header);
  if (/^(line|route)s?$/.test(headerKey(header.cells[stationColumn]))) {
    fault(
      header,
      stationColumn,
      'stations go down the rows and lines across. Head this column "Station" if it holds stations',
    );
  }
  const nameOf = ({ cells }: Row) => cells.at(stationColumn) ?? "";
  const colorRow = below.find((row) => isHeaderOf("color", nameOf(row)));
  const headerText = header.cells.join("\n");
  const listed = below.filter((row) => row !== colorRow && row.cells.join("\n") !== headerText);
  const rows = inStatedOrder(header, listed, warnings);
  for (const row of rows) {
    if (nameOf(row) === "") fault(row, stationColumn, "the station has no name");
    const stray = row.cells.findIndex(
      (cell, column) => column > stationColumn && cell !== "" && !header.cells[column],
    );
    if (stray >= 0) fault(row, stray, `${quote(row.cells[stray])} is under no header`);
  }

  const unused: string[] = [];
  const ids = new Set<string>();
  const lines = header.cells.flatMap((id, column) => {
    if (id === "" || column === stationColumn) return [];
    const cells = rows.map((row) => row.cells.at(column) ?? "");
    const marks = readMarks(cells, id);
    const [unclear, first, last] = [marks.indexOf(undefined), marks.indexOf(true), marks.lastIndexOf(true)];
    const key = headerKey(id);
    const isRemark = REMARK.test(key) || (unclear >= 0 && (column < stationColumn || MAYBE_REMARK.test(key)));
    if (isRemark || (first < 0 && unclear < 0)) {
      unused.push(quote(id));
      return [];
    }
    if (unclear >= 0)
      fault(rows[unclear], column, `expected a mark such as "x", or nothing, found ${quote(cells[unclear])}`);
    else if (first === last) fault(rows[first], column, "this is the line's only mark, and it needs two");
    if (ids.has(id)) fault(header, column, "two columns have this header");
    ids.add(id);
    const doubtful = doubtfulEnd(cells);
    if (doubtful) {
      warnings.push(
        `In column ${quote(id)}, ${quote(doubtful)} was taken for a mark. Leave a cell empty where the line does not run.`,
      );
    }
    const color =
      colorRow && readColor(colorRow.cells.at(column) ?? "", (message) => fault(colorRow, column, message));
    return [
      {
        id,
        from: first + 1,
        to: last + 1,
        color,
        fromSide: sideOf(cells[first]),
        toSide: sideOf(cells[last]),
      },
    ];
  });
  if (lines.length === 0) fault(header, stationColumn, "no column beside this one has marks");
  throwIfAny(faults);
  if (unused.length > 0) warnings.push(`These columns hold no line: ${listOf(unused)}.`);
  const beyond = rows.slice(lines.reduce((last, { to }) => Math.max(last, to), 0));
  if (beyond.length > 0) {
    const names = listOf(beyond.map((row) => quote(nameOf(row))));
    warnings.push(
      `No line reaches the last rows, which were taken for stations and not for notes: ${names}.`,
    );
  }
  return corridorFromJson({ stations: rows.map(nameOf), lines });
}

function sideOf(mark = ""): Side | undefined {
  return (["TOP", "BOTTOM"] as const).find((side) => side === mark.toUpperCase());
}
