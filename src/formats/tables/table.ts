/** Rows, columns, and the record of what one reading makes of them. */
import { type Fault, quote, throwIfAny } from "../../core/model/errors.js";
import type { Corridor, Line, Position } from "../../core/model/instance.js";
import type { Role } from "../../words/languages.js";
import { type Meaning, meaningOf } from "../../words/lookUp.js";
import { headerKey, isNumber, meanOf } from "../cells.js";
import type { ReadOptions } from "../reading.js";
import { maxOf } from "../../core/model/numbers.js";

export const MAX_CELLS = 5_000_000;
const MAX_WARNINGS = 20;

export interface Row {
  /** As in a spreadsheet, from 1. */
  number: number;
  /** Trimmed, and without the empty ones at the end. */
  cells: string[];
  /** The cells as they were given, if one has a line break. */
  wrapped?: string[];
}

export function tidy(cell: string): string {
  if (!/[^ -~]|^ | $| {2}/.test(cell)) return cell;
  const visible = cell.replace(/[\0\u200B\uFEFF]/g, "");
  return visible.replace(/\s+/g, " ").trim().normalize();
}

/** The rows that are not empty. */
export function rowsOf(records: string[][]): Row[] {
  return records.flatMap((given, index) => {
    const cells = given.map(tidy);
    cells.length = cells.findLastIndex(Boolean) + 1;
    const wrapped = given.some((cell) => cell.includes("\n")) ? given : undefined;
    return cells.length > 0 ? { number: index + 1, cells, wrapped } : [];
  });
}

export const filledCells = ({ cells }: Row): string[] => cells.filter(Boolean);
export const widthOf = (rows: Row[]): number => maxOf(rows, ({ cells }) => cells.length);
export const cellOf = ({ cells }: Row, column?: Column): string => (column && cells[column.index]) ?? "";

export class Column {
  /** As options name it. */
  readonly name: string;
  /** What "Stop 1" and "Stop 2" have in common. */
  readonly stem: string;
  readonly meaning?: Meaning;
  readonly cells: string[];
  readonly filled: string[];
  readonly values: Set<string>;
  /** The share of its filled cells that are numbers. */
  readonly numbers: number;

  constructor(
    readonly index: number,
    readonly header: string,
    readonly rows: Row[],
  ) {
    this.name = header || String(index + 1);
    this.stem = headerKey(header).replace(/\d/g, "");
    this.meaning = meaningOf(header);
    this.cells = rows.map(({ cells }) => cells[index] ?? "");
    this.filled = this.cells.filter(Boolean);
    this.values = new Set(this.filled);
    this.numbers = meanOf(this.filled, isNumber);
  }

  /** How strongly its header says that it has one of these roles, from 0 to 1. */
  says(...roles: Role[]): number {
    return this.meaning && roles.includes(this.meaning.role) ? this.meaning.strength : 0;
  }
}

/** The rows of a file, told apart. */
export type Frame = ReturnType<typeof frameOf>;

/** Its columns are those that have a header or a value. Titles and notes stand `above`. */
export function frameOf(header: Row | undefined, rows: Row[], above: Row[] = []) {
  const width = widthOf(header ? [header, ...rows] : rows);
  const all = Array.from({ length: width }, (_, at) => new Column(at, header?.cells[at] ?? "", rows));
  return { above, header, rows, columns: all.filter((column) => column.header || column.filled.length > 0) };
}

/** What other sheets of a workbook say about the stations. */
export interface Annex {
  stationList?: string[];
  /** By `nameKey`. */
  positions?: Map<string, Position>;
}

/** A frame while it is read in one way: what its columns are taken for, and what is wrong then. */
export class Table {
  readonly faults: Fault[] = [];
  readonly warnings: string[] = [];
  readonly roles = new Map<Column, string>();
  readonly rows: Row[];
  /** Without those that the user leaves out. */
  readonly columns: Column[];
  /** The first that were taken. */
  coordinates?: Coordinates;

  constructor(
    readonly frame: Frame,
    readonly options: ReadOptions = {},
    readonly annex: Annex = {},
  ) {
    const ignored = new Set(options.ignoreColumns?.flatMap((name) => this.columnsCalled(name)));
    this.columns = frame.columns.filter((column) => !ignored.has(column));
    this.rows = frame.rows;
  }

  get unused(): Column[] {
    return this.columns.filter((column) => !this.roles.has(column));
  }

  /** By header, or else by number. */
  columnsCalled(name: string): Column[] {
    const keyOf = (text: string) => headerKey(text) || text;
    const named = this.frame.columns.filter((column) => keyOf(column.name) === keyOf(name));
    return named.length > 0 ? named : this.frame.columns.filter(({ index }) => String(index + 1) === name);
  }

  use(column: Column, role: string): Column {
    this.roles.set(column, role);
    return column;
  }

  /** Uses the free column that has the best word for this role, among those that `fit`. */
  take(role: Role, fits = (column: Column) => column.says(role) === 1): Column | undefined {
    const rankOf = (column: Column) => (column.says(role) ? (column.meaning?.rank ?? 0) : Infinity);
    const found = this.unused.filter(fits).sort((a, b) => rankOf(a) - rankOf(b));
    return found.length > 0 ? this.use(found[0], role) : undefined;
  }

  /** The call at the station that a row names, which it must do. */
  callIn(row: Row, station: Column, coordinates = this.coordinates): Call {
    const name = cellOf(row, station);
    if (name === "") this.fault(row, station, "the station has no name");
    return { name, row, position: coordinates?.of(row) };
  }

  placeOf({ number }: Row, column?: Column): string {
    return `row ${number}${column ? `, column ${column.header ? quote(column.header) : column.name}` : ""}`;
  }

  fault(row: Row, column: Column | undefined, message: string): void {
    this.faults.push({ place: this.placeOf(row, column), message });
  }

  throwFaults(): void {
    throwIfAny(this.faults);
  }

  /** For what may be said of every row: only the first few are kept. */
  warn(message: string): void {
    if (this.warnings.length < MAX_WARNINGS) this.warnings.push(message);
  }

  /** A cell beyond the header is most often a decimal comma that has split a number. */
  refuseOverhang(): void {
    const width = this.frame.header?.cells.length ?? Infinity;
    const beyond = this.unused.findLast(({ index }) => index >= width);
    for (const row of this.rows.filter((row) => cellOf(row, beyond))) {
      const cell = quote(cellOf(row, beyond));
      this.fault(row, undefined, `${cell} is under no header. Put a value that has a comma in quotes`);
    }
  }
}

export const tableUnderHeader = ([header, ...rows]: Row[]): Table => new Table(frameOf(header, rows));

/** The roles without which a shape cannot be read. */
export type KeyRole = "line" | "station" | "from" | "to";

/** One way in which people lay out lines and stations. To add one, write it and list it in `candidates.ts`. */
export interface Shape {
  /** The likely columns are tried for each of these, and given to `fits` and `read` in this order. */
  keys: KeyRole[];
  /** Its header holds names of lines or stations, so it always has one. */
  hasNamesInHeader?: boolean;
  /** Whether the table is built like this shape at all. Not asked if the user states the shape. */
  fits(table: Table, keys: Column[]): boolean;
  /** Notes roles, faults and warnings in the table, and does not throw. */
  read(table: Table, keys: Column[]): Draft;
}

interface Coordinates {
  /** Undefined where the row gives none. */
  of(row: Row): Position | undefined;
  /** To name in a fault. */
  column: Column;
  /** Under "x" and "y", which need not be degrees. */
  isPlanar: boolean;
}

export interface Call {
  name: string;
  row: Row;
  position?: Position;
}

export interface TypedRun {
  line: Line;
  calls: Call[];
}

/** The lines that a shape finds. */
export interface Draft {
  runs: TypedRun[];
  /** The order of the calls is `stated`, or that of the line's own `rows`, or that of rows `shared` by all lines. */
  order: "stated" | "rows" | "shared";
  /** For a shape that gives the order of all stations: the corridor, which then stands in place of the runs. */
  corridor?: () => Corridor;
  /** How far the layout alone speaks for the shape, whatever the names: see `LAYOUTS`. */
  layout?: number;
  /** Columns that were taken for lines, though they may as well be about something else. */
  doubtful?: Column[];
}
