/** Cells that list several names. A column's cells are all split at the one separator that most of them have. */
import { colorInName } from "../../words/colorWords.js";
import { isHeaderOf, lineLikeness } from "../../words/lookUp.js";
import { refuseMoreMatches } from "../textLimits.js";
import { isFilled } from "./names.js";
import { cellOf, type Column, MAX_CELLS, meanOf, type Row, tidy } from "./table.js";

/** The earlier ones are less often part of a name. */
const SEPARATORS = [
  /\n/,
  /<?[-=]{1,3}>|[→⇒↔⇔>»]/,
  /[;；|]/,
  /[,，、]/,
  / [-–—−] /,
  /[–—－―〜～]/,
  /[/／・·•]/,
];
/** As in "U1 U2" and "A, B and C", but not in "Line 1". */
const BETWEEN_WORDS = /,? \p{Ll}{1,3} |[ ,;/&+]+/u;

const textIn = (row: Row, column: Column, separator?: RegExp) =>
  (separator === SEPARATORS[0] && row.wrapped?.at(column.index)?.trim()) || cellOf(row, column);

function split(row: Row, column: Column, separator?: RegExp): string[] {
  const text = textIn(row, column, separator);
  return (separator && isFilled(text) ? text.split(separator).map(tidy) : [text]).filter(Boolean);
}

function commonest(column: Column, separators: RegExp[]): RegExp | undefined {
  const counts = separators.map(
    (separator) => column.rows.filter((row) => separator.test(textIn(row, column, separator))).length,
  );
  const found = separators.find((_, at) => counts[at] === Math.max(1, ...counts));
  if (found) refuseMoreMatches(MAX_CELLS, column.filled.join(), new RegExp(found, "gu"), "names in lists");
  return found;
}

/** Each reading of a table asks about the same columns again. */
function perColumn(separatorOf: (column: Column) => RegExp | undefined): (column: Column) => string[][] {
  const known = new WeakMap<Column, string[][]>();
  return (column) => {
    let lists = known.get(column);
    if (lists) return lists;
    // Only a header can say that "1,2" is no decimal.
    const separator =
      column.numbers === 1 && !column.says("line", "station") ? undefined : separatorOf(column);
    lists = column.rows.map((row) => split(row, column, separator));
    known.set(column, lists);
    return lists;
  };
}

/** The stations in each row of a column. */
export const stationsIn = perColumn((column) => {
  // One hyphen is most often part of a name.
  const hasHyphens = column.filled.some((cell) => /-.+-/.test(cell));
  return commonest(column, hasHyphens ? [...SEPARATORS, /-/] : SEPARATORS);
});

/** The lines in each row of a column. */
export const linesIn = perColumn((column) => {
  const values = [...column.values];
  const isLine = (word: string) =>
    lineLikeness(word) > 0.5 &&
    !isHeaderOf("line", word) &&
    (word.length < 4 || column.values.has(word) || /\d/.test(word) || !!colorInName(word));
  const lists = values.map((cell) => cell.split(BETWEEN_WORDS)).filter((words) => words.length > 1);
  if (lists.length > 0 && lists.flat().every(isLine)) return BETWEEN_WORDS;
  // "Line 1 (North - South)" lists nothing: its parts are met nowhere else, and are not named like lines.
  const separator = commonest(column, [...SEPARATORS, /[+&]/, / \p{Ll}{1,3} /u]);
  const rowOfValue = new Map(column.rows.map((row) => [cellOf(row, column), row]));
  const parts = [...rowOfValue.values()].flatMap((row) => split(row, column, separator));
  const isList = new Set(parts).size < parts.length || parts.every((part) => lineLikeness(part) > 0.5);
  return isList ? separator : undefined;
});

export const listsLines = (column: Column): boolean => linesIn(column).some(({ length }) => length > 1);

/** How many stations its cells list on average. A name such as "Gare - Nord" has two parts as well. */
export function stationsPerCell(column: Column): number {
  const counts = stationsIn(column).map(({ length }) => length);
  return meanOf(counts.filter(Boolean), Number);
}

/** "Route" heads a line's name, or else its way: "Harbour - Market - Castle". */
export const isWay = (column: Column): boolean =>
  /^route$/i.test(column.header) && stationsPerCell(column) >= 3;
