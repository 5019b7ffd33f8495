/** A line per row: line, from, to, and optionally colour and sides. */
import { listOf, quote, throwIfAny, UncrossError } from "../../model/errors.js";
import type { Corridor } from "../../model/instance.js";
import { parseDecimal } from "../cells.js";
import { corridorFromJson } from "../corridorJson.js";
import { deriveOrder, inStatedOrder, nameKey, stationListOf } from "./stationOrder.js";
import { hasColumns, Table, type Column, type Row } from "./table.js";

const COLUMNS: Column[] = ["line", "from", "to", "color", "fromSide", "toSide", "label", "station"];
const ENDS = ["from", "to"] as const;

export interface LineRows {
  above: Row[];
  header: Row;
  below: Row[];
  stationList?: string[];
}

export function readLineRows({ above, header, below, stationList }: LineRows, warnings: string[]): Corridor {
  // A list of stations may also follow the lines.
  const listStart = below.findIndex(({ cells }) => /^stations:?$/i.test(cells[0]));
  const isList = listStart > 0 && !hasColumns(header, "station");
  const table = new Table(
    header,
    isList ? below.slice(0, listStart) : below,
    hasColumns(header, "station") ? [...COLUMNS, "sequence"] : COLUMNS,
    warnings,
  );
  const rows = table.rows.filter((row) =>
    COLUMNS.some((column) => column !== "station" && table.cell(row, column)),
  );
  const listed = table.rows.filter((row) => table.cell(row, "station"));
  const inColumn = inStatedOrder(header, listed, warnings).map((row) => table.cell(row, "station"));
  // A column of numbers under "Stops" counts each line's stops.
  const hasNames = inColumn.some((cell) => Number.isNaN(parseDecimal(cell)));
  const given = hasNames
    ? inColumn
    : (stationListOf(isList ? below.slice(listStart) : above, warnings) ?? stationList);

  for (const row of rows) {
    for (const end of ENDS) if (table.cell(row, end) === "") table.fault(row, end, "a station is missing");
  }
  const colors = rows.map((row) => table.color(row));
  throwIfAny(table.faults);

  const stations = given ?? stationsOf(table, rows, warnings);
  const stationOf = stationReader(typeof stations === "number" ? [] : stations);
  const lines = rows.map((row, index) => ({
    id: table.cell(row, "line"),
    from: stationOf(table.cell(row, "from")),
    to: stationOf(table.cell(row, "to")),
    label: table.cell(row, "label") || undefined,
    color: colors[index],
    fromSide: table.cell(row, "fromSide"),
    toSide: table.cell(row, "toSide"),
  }));
  try {
    return corridorFromJson({ stations, lines });
  } catch (error) {
    throw error instanceof UncrossError ? inRows(error, table, rows) : error;
  }
}

/** Their count if they are numbered, else their names in the order that follows from the rows. */
function stationsOf(table: Table, rows: Row[], warnings: string[]): number | string[] {
  const ends = rows.flatMap((row) => ENDS.map((end) => ({ row, end, cell: table.cell(row, end) })));
  const named = ends.filter(({ cell }) => Number.isNaN(parseDecimal(cell)));
  if (2 * named.length <= ends.length) {
    for (const { row, end, cell } of named)
      table.fault(row, end, `expected a station's number as in other cells, found ${quote(cell)}`);
    for (const { row, end, cell } of ends) {
      const message = `${quote(cell)} is no whole number. Write thousands without a separator`;
      if (/^[1-9]\d{0,2}[.,]\d{3}$/.test(cell)) table.fault(row, end, message);
    }
    throwIfAny(table.faults);
    return ends.reduce((most, { cell }) => Math.max(most, Math.ceil(parseDecimal(cell))), 2);
  }
  const order = deriveOrder(rows.map((row) => [table.cell(row, "from"), table.cell(row, "to")]));
  warnings.push(
    `No order of stations is given. With each line running from left to right, it is ${listOf(order.map(quote))}.`,
  );
  return order;
}

/** A cell as corridor JSON has it: a listed name in the list's spelling, or a number. */
function stationReader(names: string[]): (cell: string) => string | number {
  const exact = new Set(names);
  const spellings = new Map<string, string | undefined>();
  for (const name of exact) spellings.set(nameKey(name), spellings.has(nameKey(name)) ? undefined : name);
  return (cell) => {
    if (exact.has(cell)) return cell;
    return spellings.get(nameKey(cell)) ?? (Number.isFinite(parseDecimal(cell)) ? parseDecimal(cell) : cell);
  };
}

/** The same faults, with `lines[3].to` turned into a row and a column. */
function inRows({ code, faults }: UncrossError, table: Table, rows: Row[]): UncrossError {
  const translate = (text: string) =>
    text.replace(/lines\[(\d+)\](?:\.(\w+))?$/, (_, index: string, key?: string) => {
      const row = rows[Number(index)];
      return key ? table.placeOf(row, key === "id" ? "line" : (key as Column)) : `row ${row.number}`;
    });
  return new UncrossError(
    code,
    faults.map(({ place, message }) => ({ place: translate(place), message: translate(message) })),
  );
}
