/** The shapes that list each line's stations, or each station's lines. */
import { DefaultMap, groupBy, mapOfLists } from "../../../core/model/collections.js";
import { colorOf } from "../../../words/colorWords.js";
import { isHeaderOf, lineLikeness } from "../../../words/lookUp.js";
import { holdsColors, lineReader, lineSpeller, takeCoordinates } from "../details.js";
import {
  holdsNames,
  isFilled,
  isNoName,
  linesIn,
  listsLines,
  nameKey,
  stationsIn,
  stationsPerCell,
} from "../names.js";
import { inStatedOrder } from "../stationOrder.js";
import { type Call, cellOf, type Column, filledCells, type Row, type Shape, type Table } from "../table.js";
import { LAYOUTS } from "../tuning.js";
import { meanOf, usesIn } from "../../cells.js";
import { invalidInput, listOf, quote } from "../../../core/model/errors.js";
import { type Content } from "../../reading.js";

/**
 *     line,stations                      line,stop 1,stop 2,stop 3
 *     A,"Harbour, Market, Castle"        A,Harbour,Market,Castle
 */
export const lineRows: Shape = {
  keys: ["line", "station"],

  fits(table, [line, station]) {
    // A line has one row, or a few for its branches.
    const rowsPerLine = table.rows.length / line.values.size;
    if (isList(station)) return rowsPerLine < 2 || stationsPerCell(station) >= 3;
    const before = table.unused.findLast(({ index }) => index > line.index && index < station.index);
    const isFirst =
      station.index > line.index && !(before && holdsNames(before) && before.stem === station.stem);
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
    (column) => column.stem === first.stem || (isOneHeader && column.header === ""),
  );
  if (series.length > 0 || first.says("station")) return [first, ...series];
  return [first, ...right.filter((column) => holdsNames(column) && !column.meaning)];
}

/**
 *     A,B
 *     Harbour,Market
 *     Market,Castle
 */
export const lineColumns: Shape = {
  keys: [],
  hasNamesInHeader: true,
  fits: (table) => columnsOfLines(table).length >= 2,

  read(table) {
    const isColor = (cell: string) => isHeaderOf("color", cell) || (cell.startsWith("#") && !!colorOf(cell));
    const colors = table.rows.find((row) => filledCells(row).every(isColor));
    const rows = table.rows.filter((row) => row !== colors);
    // Columns under one header are the branches of a line.
    const runs = [...groupBy(columnsOfLines(table), ({ header }) => header)].flatMap(([id, branches]) => {
      const color = colors && colorOf(cellOf(colors, branches[0]));
      const line = { id, ...(color && { color }) };
      return branches.map((column) => {
        table.use(column, "stations");
        const calls = rows.map((row) => ({ name: cellOf(row, column), row }));
        return { line, calls: calls.filter(({ name }) => isFilled(name)) };
      });
    });
    return { runs, order: "stated" };
  },
};

/** A column of names is a line if it is headed like one, or shares a station with another and repeats few. */
function columnsOfLines({ columns }: Table): Column[] {
  const named = columns.filter((column) => column.header && holdsNames(column) && column.says("remark") < 1);
  const uses = usesIn(named.map(({ values }) => values));
  const lines = named.filter(({ header, filled }) => {
    const names = filled.filter(isFilled);
    const meets = names.some((name) => uses.get(name) !== 1);
    return lineLikeness(header) > 0.5 || (meets && 2 * new Set(names).size > names.length);
  });
  return lines.length >= 2 ? lines : named;
}

/**
 *     station,lines          station,line 1,line 2
 *     Harbour,A              Harbour,A
 *     Market,"A, B"          Market,A,B
 */
export const stationLines: Shape = {
  keys: ["line", "station"],
  fits: (table, [line]) => listsLines(line) || lineColumnsFrom(table, line).length > 1,

  read(table, [line, station]) {
    const lists = lineColumnsFrom(table, line).map((column) => linesIn(table.use(column, "lines")));
    takeCoordinates(table);
    const spelt = lineSpeller(table);
    const idsOf = new Map(table.rows.map((row, at) => [row, lists.flatMap((list) => list[at])]));
    const callsOf = mapOfLists<string, Call>();
    for (const row of inStatedOrder(table, table.rows)) {
      const call = table.callIn(row, station);
      for (const id of new Set(idsOf.get(row)?.filter(isFilled).map(spelt))) callsOf.of(id).push(call);
    }
    const runs = [...callsOf].map(([id, calls]) => ({ line: { id }, calls }));
    return { runs, order: "shared" };
  },
};

/** With the later columns that are less full, are headed alike or not at all, and have lines in common with it. */
function lineColumnsFrom(table: Table, first: Column): Column[] {
  const later = table.unused.filter(
    (column) =>
      column.index > first.index &&
      column.filled.length < first.filled.length &&
      (column.header === "" || column.stem === first.stem || column.says("line") > 0) &&
      meanOf(column.filled, isNoName) < 0.5,
  );
  const hasSameLines = later.some(({ filled }) => filled.some((cell) => first.values.has(cell)));
  return hasSameLines || later.at(0)?.says("line") ? [first, ...later] : [first];
}

/** The shape `literal`, in which the page sends typed lines. Each cell is a name, and each hop a track. */
export function readLiteral(rows: Row[]): Content {
  if (rows.length < 2 || filledCells(rows[0]).join().toLowerCase() !== "line,stations")
    throw invalidInput('a literal table needs the header "line,stations", and a row for each line', "shape");
  const lines = new DefaultMap((id: string) => ({ id }));
  const numbers: DefaultMap<string, number> = new DefaultMap(() => numbers.size);
  const paths = rows.slice(1).map((row) => {
    const [id, ...names] = filledCells(row);
    const stations = names.filter((name, at) => name !== names[at - 1]).map((name) => numbers.of(name));
    if (stations.length < 2)
      throw invalidInput(`line ${quote(id)} needs at least two stations`, `row ${row.number}`);
    return { line: lines.of(id), stations };
  });
  const stations = [...numbers.keys()];
  const warnings: string[] = [];
  const alike = [...groupBy(stations, nameKey).values()].filter(({ length }) => length > 1).flat();
  if (alike.length > 0)
    warnings.push(`These are spelt differently, and so are different stations: ${listOf(alike.map(quote))}.`);
  return { source: { stations, paths, isLiteral: true }, warnings };
}
