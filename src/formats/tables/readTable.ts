import { listOf, quote, UncrossError } from "../../model/errors.js";
import type { Instance } from "../../model/instance.js";
import { readLineRows } from "./lineRows.js";
import { findMarksHeader, readStationRows } from "./stationRows.js";
import { readStopRows } from "./stopRows.js";
import { hasColumns, hasStopName, type Column, type Row } from "./table.js";

/** The header is looked for this far down, under titles and notes. */
const MAX_ROWS_ABOVE_HEADER = 50;

export interface Header {
  kind: "lines" | "stops" | "marks";
  index: number;
}

const NEEDED: [Header["kind"], Column[]][] = [
  ["lines", ["line", "from", "to"]],
  ["stops", ["line", "station", "latitude", "longitude"]],
];

export function findHeader(rows: Row[]): Header | undefined {
  const top = rows.slice(0, MAX_ROWS_ABOVE_HEADER);
  for (const [kind, columns] of NEEDED) {
    const index = top.findIndex((row) => hasColumns(row, ...columns));
    if (index >= 0) return { kind, index };
  }
  const named = top.findIndex(hasStopName);
  if (named >= 0) return { kind: "stops", index: named };
  const index = nearlyHeader(top) ? -1 : findMarksHeader(top);
  return index >= 0 ? { kind: "marks", index } : undefined;
}

/** `stationList` is the order of the stations, if it was given outside these rows. */
export function readTable(rows: Row[], warnings: string[], stationList?: string[]): Instance {
  const header = findHeader(rows);
  if (!header) throw noHeader(rows.slice(0, MAX_ROWS_ABOVE_HEADER));
  const [above, row, below] = [rows.slice(0, header.index), rows[header.index], rows.slice(header.index + 1)];
  const last = below.at(-1);
  if (last && /^(totals?|sum):?$/i.test(last.cells.find(Boolean) ?? "")) {
    warnings.push(`Row ${last.number} was taken for a row of totals, and left out.`);
    below.pop();
  }
  if (below.length === 0) {
    throw new UncrossError("INVALID_INPUT", [
      { place: `row ${row.number}`, message: "there are no rows under this header" },
    ]);
  }
  if (header.kind === "lines") return readLineRows({ above, header: row, below, stationList }, warnings);
  return header.kind === "stops" ? readStopRows(row, below, warnings) : readStationRows(row, below, warnings);
}

/** A row with all but one or two of the columns that a kind of table needs. */
function nearlyHeader(rows: Row[]): { row: Row; missing: Column[] } | undefined {
  for (const row of rows) {
    for (const [, columns] of NEEDED) {
      const missing = columns.filter((column) => !hasColumns(row, column));
      // In a table of marks, X and Y are lines, and the other headers could be names too.
      const isTelling = hasColumns(row, "line")
        ? hasColumns(row, "station") || missing.length === 1
        : hasColumns(row, "from", "to");
      if (isTelling && columns.length - missing.length >= 2) return { row, missing };
    }
  }
  return undefined;
}

function noHeader(rows: Row[]): UncrossError {
  const nearly = nearlyHeader(rows);
  if (nearly) {
    const message = `this header has no column for ${listOf(nearly.missing.map(quote))}`;
    return new UncrossError("INVALID_INPUT", [{ place: `row ${nearly.row.number}`, message }]);
  }
  const start = rows.length > 0 ? ` It starts with ${quote(rows[0].cells.join(", "))}.` : "";
  return new UncrossError(
    "INVALID_INPUT",
    `The input is not JSON, a GTFS feed or a table that can be read.${start} A table needs a header with ` +
      '"line", "from" and "to"; or with "line", "station", "lat" and "lon"; or with "station" and a column of marks for each line.',
  );
}
