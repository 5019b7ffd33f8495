/** The columns that say where the stations are. */
import { quote } from "../../core/model/errors.js";
import { parseDecimal } from "../cells.js";
import { readMark } from "./marks.js";
import { cellOf, type Column, type Coordinates, meanOf, type Row, type Table } from "./table.js";

const MAX_METRES = 1e8;
/** Without a header to say so, numbers are coordinates only if they lie this close together. */
const MAX_UNNAMED_SPREAD_DEGREES = 15;

/** What people and programs write for a value that they lack. */
const UNKNOWN = /^([\p{Pd}?]*|#?n[/.]?a\.?|nan|null|none|unknown|tb[acd])$/iu;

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

export function takeCoordinates(table: Table): Coordinates | undefined {
  const { found = [], isGuess } = findCoordinates(table.unused) ?? {};
  if (found.length === 0) return undefined;
  const [longitude, latitude] =
    found.length === 1
      ? [table.use(found[0], "position"), found[0]]
      : [table.use(found[0], "longitude"), table.use(found[1], "latitude")];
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
  return {
    column: latitude,
    isPlanar: isPlanar(longitude) && isPlanar(latitude),
    of(row) {
      const cells = [cellOf(row, longitude), cellOf(row, latitude)];
      if (cells.some((cell) => UNKNOWN.test(cell))) return undefined;
      const [east, north] = (found.length === 1 && pairIn(cells[0])) || cells;
      return [read(row, longitude, east, 180, "EW"), read(row, latitude, north, 90, "NS")];
    },
  };
}
