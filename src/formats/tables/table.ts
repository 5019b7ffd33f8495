import { parseColor } from "../../model/color.js";
import { type Fault, listOf, quote } from "../../model/errors.js";
import { headerKey } from "../cells.js";

export interface Row {
  /** As in a spreadsheet, from 1. */
  number: number;
  /** Trimmed, and without the empty ones at the end. */
  cells: string[];
}

export const MAX_CELLS = 5_000_000;

/** Undefined for an empty row. */
export function rowOf(given: string[], number: number): Row | undefined {
  const cells = given.map((cell) =>
    cell
      .replace(/[\u200B\uFEFF]/g, "")
      .replace(/\s+/g, " ")
      .trim()
      .normalize(),
  );
  cells.length = cells.findLastIndex((cell) => cell !== "") + 1;
  return cells.length > 0 ? { number, cells } : undefined;
}

/** For each column that we know, its headers as `headerKey` gives them. An earlier one is preferred. */
const HEADERS = {
  line: [
    "line",
    "lineid",
    "lineno",
    "linenumber",
    "id",
    "route",
    "routeid",
    "routeno",
    "routenumber",
    "routeshortname",
    "linename",
    "routename",
    "service",
    "lines",
    "name",
  ],
  label: ["label", "linelabel", "linename", "routename"],
  from: [
    "from",
    "fromstation",
    "fromstop",
    "start",
    "startstation",
    "origin",
    "first",
    "firststation",
    "firststop",
    "startstop",
    "originstation",
  ],
  to: [
    "to",
    "tostation",
    "tostop",
    "end",
    "endstation",
    "destination",
    "last",
    "laststation",
    "laststop",
    "endstop",
    "destinationstation",
  ],
  color: ["color", "colour", "linecolor", "linecolour", "routecolor", "hex"],
  fromSide: ["fromside", "startside", "sidefrom", "sideatfrom", "sideatstart", "originside"],
  toSide: ["toside", "endside", "sideto", "sideatto", "sideatend", "destinationside"],
  station: [
    "stationname",
    "stopname",
    "station",
    "stations",
    "stop",
    "stops",
    "stationorder",
    "stationid",
    "stopid",
  ],
  latitude: ["lat", "latitude", "stoplat", "y"],
  longitude: ["lon", "lng", "long", "longitude", "stoplon", "x"],
  sequence: ["sequence", "seq", "stopsequence", "order", "position"],
  branch: ["branch", "variant", "direction", "trip"],
};

export type Column = keyof typeof HEADERS;

/** Without a remark, as in "Colour (optional)". */
const keyOf = (header: string): string => headerKey(header.replace(/\([^()]*\)$/, ""));

export const isHeaderOf = (column: Column, cell: string): boolean => HEADERS[column].includes(keyOf(cell));

export const hasColumns = ({ cells }: Row, ...columns: Column[]): boolean =>
  columns.every((column) => cells.some((cell) => isHeaderOf(column, cell)));

/** Whether "Name" stands beside coordinates and another column of lines, and so may be the station's. */
export function hasStopName(row: Row): boolean {
  const cells = row.cells.filter((cell) => keyOf(cell) !== "name");
  return cells.length < row.cells.length && hasColumns({ ...row, cells }, "line", "latitude", "longitude");
}

/** The header with "Name" as the stations' column, if there is no other or that holds only numbers. */
export function withStopName(header: Row, below: Row[]): Row {
  const holdsNames = (cell: string, index: number) =>
    isHeaderOf("station", cell) && below.some(({ cells }) => /\D/.test(cells.at(index) ?? ""));
  if (!hasStopName(header) || header.cells.some(holdsNames)) return header;
  return { ...header, cells: header.cells.map((cell) => (keyOf(cell) === "name" ? "station name" : cell)) };
}

/** The rows under a header, by the columns that we know. */
export class Table {
  readonly faults: Fault[] = [];
  readonly rows: Row[];
  private readonly indices = new Map<Column, number>();

  constructor(
    private readonly header: Row,
    rows: Row[],
    columns: Column[],
    warnings: string[],
  ) {
    const keys = header.cells.map(keyOf);
    const used = new Set<number>();
    for (const column of columns) {
      const key = HEADERS[column].find((known) => keys.includes(known) && !used.has(keys.indexOf(known)));
      if (key === undefined) continue;
      this.indices.set(column, keys.indexOf(key));
      used.add(keys.indexOf(key));
      if (keys.indexOf(key) !== keys.lastIndexOf(key))
        this.fault(header, column, "two columns have this header");
    }
    const unused = header.cells.filter((cell, index) => cell !== "" && !used.has(index));
    if (unused.length > 0) warnings.push(`These columns are not used: ${listOf(unused.map(quote))}.`);
    // Long printouts repeat their header.
    const headerText = header.cells.join("\n");
    this.rows = rows.filter(({ cells }) => cells.join("\n") !== headerText);
    for (const { number, cells } of this.rows) {
      if (cells.length <= header.cells.length) continue;
      const message = `${quote(cells.at(-1))} is under no header. Put a value that has a comma in quotes`;
      this.faults.push({ place: `row ${number}`, message });
    }
  }

  has(column: Column): boolean {
    return this.indices.has(column);
  }

  cell({ cells }: Row, column: Column): string {
    return cells[this.indices.get(column) ?? -1] ?? "";
  }

  headerOf(column: Column): string {
    return this.cell(this.header, column);
  }

  placeOf({ number }: Row, column: Column): string {
    return this.has(column) ? `row ${number}, column ${quote(this.headerOf(column))}` : `row ${number}`;
  }

  fault(row: Row, column: Column, message: string): void {
    this.faults.push({ place: this.placeOf(row, column), message });
  }

  /** As `#rrggbb`, or undefined for an empty cell or a fault. */
  color(row: Row): string | undefined {
    return readColor(this.cell(row, "color"), (message) => this.fault(row, "color", message));
  }
}

export function readColor(cell: string, onFault: (message: string) => void): string | undefined {
  if (cell === "") return undefined;
  // A spreadsheet takes 008000 for a number and drops its zeros. Three digits could be either that or short hex.
  if (/^\d{3}$/.test(cell) && !cell.startsWith("0")) {
    onFault(`${quote(cell)} could be #${cell} or #000${cell}: write it with its #`);
    return undefined;
  }
  const color = parseColor(/^(0|\d{4,5})$/.test(cell) ? cell.padStart(6, "0") : cell);
  if (!color) onFault(`expected a colour such as "#d62728", found ${quote(cell)}`);
  return color;
}
