/** The columns that add to a table's lines and stations: colours, labels and coordinates. */
import { DefaultMap, getOrInsert } from "../../core/model/collections.js";
import { quote } from "../../core/model/errors.js";
import type { Line, Position } from "../../core/model/instance.js";
import { colorOf } from "../../words/colorWords.js";
import { isEnglishHeader, readMark } from "../../words/lookUp.js";
import { meanOf, parseDecimal } from "../cells.js";
import { cellOf, type Column, type Row, type Table } from "./table.js";

const MAX_METRES = 1e8;
/** Without a header to say so, numbers are coordinates only if they lie this close together. */
const MAX_UNNAMED_SPREAD_DEGREES = 15;

/** What people and programs write for a value that they lack. */
const UNKNOWN = /^([\p{Pd}?]*|#?n[/.]?a\.?|nan|null|none|unknown|tb[acd])$/iu;

/** Without a header to say so, numbers such as 123456 are no colours. */
export function holdsColors(column: Column): boolean {
  if (column.says("color") === 1) return true;
  if (column.meaning && !column.says("color")) return false;
  const isColor = (cell: string) => (!!column.meaning || /^#|^\D+$/.test(cell)) && !!colorOf(cell);
  return meanOf(column.filled, isColor) > 0.8;
}

export function takeColorColumn(table: Table): Column | undefined {
  const { colorField } = table.options;
  if (colorField === undefined) return table.take("color", holdsColors);
  const stated = table.columnsCalled(colorField).at(0);
  return stated && table.use(stated, table.roles.get(stated) ?? "color");
}

export const takeLabelColumn = (table: Table): Column | undefined =>
  table.take("label", (column) => column.says("label") === 1 || /^(line|route).?name$/i.test(column.header));

/** As `#rrggbb`, or undefined for an empty cell or a fault. `header` is the word that calls it a colour. */
export function readColor(table: Table, row: Row, column?: Column, header = column?.header ?? "") {
  const cell = cellOf(row, column);
  if (cell === "") return undefined;
  // A spreadsheet takes 008000 for a number and drops its zeros. Three digits could be either that or short hex.
  const isAmbiguous = /^[1-9]\d\d$/.test(cell);
  const color = isAmbiguous ? undefined : colorOf(/^(0|\d{4,5})$/.test(cell) ? cell.padStart(6, "0") : cell);
  if (color) return color;
  const message = isAmbiguous
    ? `${quote(cell)} could be #${cell} or #000${cell}: write it with its #`
    : `expected a colour such as "#d62728", found ${quote(cell)}`;
  // We know all of CSS's English names, but only the commonest of other languages.
  if (isEnglishHeader("color", header)) table.fault(row, column, message);
  else table.warn(`${table.placeOf(row, column)}: ${message}. The line gets a colour from the palette.`);
  return undefined;
}

/** Gives a line's name as it was first spelt. In a short name, as in "5a" and "5A", case may matter. */
export function lineSpeller(table: Table): (name: string) => string {
  const byKey = new Map<string, string>();
  const bySpelling = new DefaultMap((given: string) => {
    // Programs that hold line 1 as a number write it as 1.0.
    const name = given.replace(/^(\d+)\.0$/, "$1");
    const key = name.length > 2 ? name.normalize("NFKC").toLowerCase().replace(/\.$/, "") : name;
    const first = getOrInsert(byKey, key, () => name);
    if (first !== name) table.warn(`Line ${quote(name)} was taken for line ${quote(first)}.`);
    return first;
  });
  return (given) => bySpelling.of(given);
}

/** Gives the line of a row. Several rows may describe one line, if they agree. */
export function lineReader(table: Table, lineColumn: Column): (name: string, row: Row) => Line {
  const [colorColumn, labelColumn] = [takeColorColumn(table), takeLabelColumn(table)];
  const spelt = lineSpeller(table);
  const lines = new DefaultMap((id: string): Line => ({ id }));
  const lastColorCell = new Map<Line, string>();
  return (name, row) => {
    if (name === "") table.fault(row, lineColumn, "the line has no name");
    const line = lines.of(spelt(name));
    if (cellOf(row, colorColumn) !== lastColorCell.get(line)) {
      const color = readColor(table, row, colorColumn);
      if (color && line.color && color !== line.color)
        table.fault(row, colorColumn, `an earlier row gives line ${quote(line.id)} the colour ${line.color}`);
      if (color) line.color ??= color;
      lastColorCell.set(line, cellOf(row, colorColumn));
    }
    if (cellOf(row, labelColumn)) line.label ??= cellOf(row, labelColumn);
    return line;
  };
}

const isPlanar = ({ header }: Column): boolean => /^([xy]\b|easting|northing)/i.test(header);

/** As "-7.1", "-7.1°", "7.1° W" or "7°6'0"W"; else NaN. */
function parseCoordinate(cell: string, [positive, negative]: string): number {
  const letter = cell.slice(-1).toUpperCase();
  const hasLetter = /^\d/.test(cell) && (letter === positive || letter === negative);
  const number = (hasLetter ? cell.slice(0, -1) : cell).replace(/ ?°? ?$/, "");
  const parts = /^(-?)(\d+)° ?([\d.,]+)['′’](?: ?([\d.,]+)(?:["″”]|''))?$/.exec(number);
  const sixtieths = (part = "0") => parseDecimal(part) / 60;
  const value = parts
    ? (parts[1] ? -1 : 1) * (Number(parts[2]) + sixtieths(parts[3]) + sixtieths(parts[4]) / 60)
    : parseDecimal(number);
  return hasLetter && letter === negative ? -value : value;
}

/** Latitude and longitude in one cell, or a point as a GIS writes it. */
function pairIn(cell: string): [longitude: string, latitude: string] | undefined {
  const point = /^POINT ?\( ?(\S+) ([^\s)]+) ?\)$/i.exec(cell);
  if (point) return [point[1], point[2]];
  const pair = /^\(?(-?\d+\.\d+°? ?[NS]?)[,; ] ?(-?\d+\.\d+°? ?[EW]?)\)?$/.exec(cell);
  return pair ? [pair[2], pair[1]] : undefined;
}

function holdsDegrees({ filled, meaning }: Column): boolean {
  if (meaning && meaning.role !== "latitude" && meaning.role !== "longitude") return false;
  const sizes = filled.filter((cell) => !UNKNOWN.test(cell)).map((cell) => Math.abs(parseDecimal(cell)));
  const isNearFirst = (size: number) =>
    size <= 180 && Math.abs(size - sizes[0]) <= MAX_UNNAMED_SPREAD_DEGREES;
  return meanOf(filled, (cell) => /[.,]\d\d/.test(cell)) >= 0.5 && sizes.every(isNearFirst);
}

/** Longitude and latitude, or one column with both. `isGuess` if no header says which is which. */
export function findCoordinates(columns: Column[]): { found: Column[]; isGuess?: boolean } | undefined {
  const named = (role: "latitude" | "longitude") =>
    columns
      .filter((column) => column.says(role) === 1 || (column.says(role) > 0 && column.numbers > 0.5))
      .sort((a, b) => (a.meaning?.rank ?? 0) - (b.meaning?.rank ?? 0))
      .slice(0, 1);
  const found = [...named("longitude"), ...named("latitude")];
  // Among marks, X and Y are lines.
  const areMarks = found.every(({ filled }) => filled.every((cell) => readMark(cell) !== undefined));
  if (found.length === 2 && (!areMarks || columns.length > 2)) return { found };
  const both = columns.find(({ filled }) => meanOf(filled, (cell) => !!pairIn(cell)) > 0.6);
  if (both) return { found: [both] };
  const first = columns.findIndex(
    (column, at) => at + 1 < columns.length && holdsDegrees(column) && holdsDegrees(columns[at + 1]),
  );
  if (first < 0) return undefined;
  const [left, right] = columns.slice(first);
  const startsWithLongitude =
    left.says("longitude") > 0 || left.filled.some((cell) => Math.abs(parseDecimal(cell)) > 90);
  return { found: startsWithLongitude ? [left, right] : [right, left], isGuess: true };
}

export function takeCoordinates(table: Table): Table["coordinates"] {
  const { found = [], isGuess } = findCoordinates(table.unused) ?? {};
  if (found.length === 0) return undefined;
  const [longitude, latitude = longitude] = found;
  if (found.length === 1) table.use(longitude, "position");
  else table.roles.set(longitude, "longitude").set(latitude, "latitude");
  if (isGuess) {
    table.warnings.push(
      `Column ${quote(latitude.name)} was taken for the latitude, and ${quote(longitude.name)} for the longitude. Head them "lat" and "lon" if that is wrong.`,
    );
  }
  const read = (row: Row, column: Column, cell: string, maxDegrees: number, hemispheres: string) => {
    const value = parseCoordinate(cell, hemispheres);
    // Columns "x" and "y" may hold Web Mercator metres.
    const max = isPlanar(column) ? MAX_METRES : maxDegrees;
    const asOther = parseCoordinate(cell, hemispheres === "NS" ? "EW" : "NS");
    const advice = Math.abs(asOther) <= 180 ? ". Latitude and longitude may be swapped" : "";
    if (!(Math.abs(value) <= max))
      table.fault(row, column, `expected a number from -${max} to ${max}, found ${quote(cell)}${advice}`);
    return value;
  };
  const of = (row: Row): Position | undefined => {
    const cells = [cellOf(row, longitude), cellOf(row, latitude)];
    if (cells.some((cell) => UNKNOWN.test(cell))) return undefined;
    const [east, north] = (found.length === 1 && pairIn(cells[0])) || cells;
    return [read(row, longitude, east, 180, "EW"), read(row, latitude, north, 90, "NS")];
  };
  const coordinates = { of, column: latitude, isPlanar: isPlanar(longitude) && isPlanar(latitude) };
  table.coordinates ??= coordinates;
  return coordinates;
}
