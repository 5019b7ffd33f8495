/** Cells that list several names. */
import { lineLikeness } from "../words/lookUp.js";
import { cellOf, type Column, meanOf, type Row } from "./table.js";

/** The earlier ones are less often part of a name. */
const SEPARATORS = [
  /\s*(?:<?[-=]+>|[→⇒↔⇔>»])\s*/,
  /\s*[;；|]\s*/,
  /\s*[,，、]\s*/,
  / [-–—−] /,
  /\s*[–—－―〜～]\s*/,
  /\s*[/／・·•]\s*/,
];
const [LINE_SEPARATORS, LAST_RESORTS] = [[/\s*[+&]\s*/], [/\s*-\s*/]];

export interface Lists {
  /** The share of the filled cells that list more than one name. */
  share: number;
  of(row: Row): string[];
}

/** Splits a column's cells at the separator that most of them have. */
export function listsIn(column: Column, rows: Row[], items: "lines" | "stations"): Lists {
  const filled = rows.filter((row) => cellOf(row, column) !== "");
  const splitters = [
    (row: Row) => row.breaks?.get(column.index) ?? [cellOf(row, column)],
    ...[...SEPARATORS, ...(items === "lines" ? LINE_SEPARATORS : LAST_RESORTS)].map(
      (separator) => (row: Row) => cellOf(row, column).split(separator),
    ),
  ];
  // "U1 U2" lists two lines, and "Line 1" one.
  const atSpaces = (row: Row) => cellOf(row, column).split(" ");
  const isListed = (word: string) =>
    lineLikeness(word) > 0.5 && (word.length < 4 || column.values.has(word) || /\d/.test(word));
  if (items === "lines" && filled.every((row) => atSpaces(row).length === 1 || atSpaces(row).every(isListed)))
    splitters.push(atSpaces);
  const [best] = splitters
    .map((split) => ({
      split,
      share:
        meanOf(filled, (row) => split(row).length > 1) ||
        Number(filled.some((row) => split(row).length > 1)) / filled.length,
    }))
    .sort((a, b) => b.share - a.share);
  return { share: best.share || 0, of: (row) => best.split(row).filter(Boolean) };
}
