/**
 *     line,stations                      line,stop 1,stop 2,stop 3
 *     A,"Harbour, Market, Castle"        A,Harbour,Market,Castle
 */
import { holdsColors, lineReader } from "../lineDetails.js";
import { stationsIn, stationsPerCell } from "../lists.js";
import { holdsNames, isFilled } from "../names.js";
import { cellOf, type Column, stemOf, type Table } from "../table.js";
import { LAYOUTS } from "../tuning.js";
import type { Shape } from "./shape.js";

export const lineRows: Shape = {
  keys: ["line", "station"],

  fits(table, [line, station]) {
    // A line has one row, or a few for its branches.
    const rowsPerLine = table.rows.length / line.values.size;
    if (isList(station)) return rowsPerLine < 2 || stationsPerCell(station) >= 3;
    const before = table.unused.findLast(({ index }) => index > line.index && index < station.index);
    const isFirst =
      station.index > line.index && !(before && holdsNames(before) && stemOf(before) === stemOf(station));
    const fewest = station.says("station") ? 2 : 3;
    return rowsPerLine <= 2 && isFirst && seriesFrom(table, station).length >= fewest;
  },

  read(table, [line, station]) {
    const isOneCell = isList(station);
    const columns = isOneCell ? [station] : seriesFrom(table, station);
    for (const column of columns) table.use(column, "stations");
    const lists = isOneCell
      ? stationsIn(station)
      : table.rows.map((row) => columns.map((column) => cellOf(row, column)).filter(isFilled));

    // The ends may have columns of their own, and the list hold only the way between.
    const [from, to] = (["from", "to"] as const).map((role) =>
      table.take(role, (column) => column.says(role) > 0.5 && column.numbers < 0.5),
    );
    const lineOf = lineReader(table, line);
    let id = "";
    const runs = table.rows.map((row, at) => {
      const endIn = (column?: Column) =>
        [cellOf(row, column)].filter((name) => name && !lists[at].includes(name));
      const names = [...endIn(from), ...lists[at], ...endIn(to)];
      id = line.cells[at] || id;
      return { line: lineOf(id, row), calls: names.map((name) => ({ name, row })) };
    });
    const layout = isOneCell ? (LAYOUTS.listsInCells * station.values.size) / runs.length : 0;
    return { runs, layout, order: "stated" };
  },
};

const isList = (column: Column) =>
  (stationsPerCell(column) >= 2 && !/\d$/.test(column.header)) || column.says("via") > 0;

/** The columns from `first` on: all of "Stop 1", "Stop 2" and so on, or of those under one header, or else of names. */
function seriesFrom(table: Table, first: Column): Column[] {
  // A station may be called "Orange". Without a header, colours stand last and in every row.
  const mayBeColors = (column: Column) =>
    column.header !== "" || (column === table.columns.at(-1) && column.filled.length === table.rows.length);
  const right = table.unused.filter(
    (column) => column.index > first.index && !(mayBeColors(column) && holdsColors(column)),
  );
  const isOneHeader = right.at(0)?.header === "";
  const series = right.filter(
    (column) => stemOf(column) === stemOf(first) || (isOneHeader && column.header === ""),
  );
  if (series.length > 0 || first.says("station")) return [first, ...series];
  return [first, ...right.filter((column) => holdsNames(column) && !column.meaning)];
}
