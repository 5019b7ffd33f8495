/** The names in a table's cells: what can be one, when two are the same, and how a cell lists several. */
import { groupBy } from "../../core/model/collections.js";
import { listOf, quote } from "../../core/model/errors.js";
import { colorInName } from "../../words/colorWords.js";
import { isHeaderOf, lineLikeness, meaningOf, readMark, remembering, sideOf } from "../../words/lookUp.js";
import { accentsOf, plain } from "../../words/spelling.js";
import { refuseMoreMatches } from "../textLimits.js";
import { cellOf, type Column, MAX_CELLS, type Row, tidy } from "./table.js";
import { meanOf } from "../cells.js";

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

/** A mark that could hardly be a name, as "1", "S" or "Top" could. */
const isSign = (cell: string) =>
  readMark(cell) !== undefined && !/^(\d(\.0)?|[^x×\P{L}])$/iu.test(cell) && !sideOf(cell);

/** People put a dash or "n/a" where a list has no more names. */
export const isFilled = (cell: string): boolean => !(readMark(cell) === false && isSign(cell));

const VALUE = /^([-+]?\d+[.,](?!0$)\d+|-\d+|\d+:\d\d(:\d\d)?|\d{4}-\d\d-\d\d.*|#[\da-f]{6}|https?:.*)$/i;

/** Signs, decimals, times, dates, colours, addresses, and cells that were split at the wrong separator. */
export const isNoName = remembering(
  (cell) => isSign(cell) || VALUE.test(cell) || /[\t;|]|: |,\S+,\S/.test(cell),
);

export const holdsNames = ({ filled, numbers }: Column): boolean =>
  numbers < 0.5 && meanOf(filled.filter(isFilled), (cell) => !isNoName(cell)) > 0.5;

/** A header such as "Zone" names no line. "N" does, though it may stand for "number" too. */
export const isOtherHeader = (name: string): boolean =>
  /^id$/i.test(name) || (meaningOf(name)?.strength === 1 && name !== "N");

/** Names in a table are compared without their case, accents, spaces and punctuation. */
export const nameKey = remembering(
  (name) => plain(name).replace(/(?<!\d)[\p{P}\s]+|[\p{P}\s]+(?!\d)/gu, "") || name,
);

/** As `nameKey`, but names with different accents are different: "Tân Phú" is not "Tân Phù". */
export function nameKeyAmong(names: Iterable<string>): (name: string) => string {
  const isSplit = (spellings: string[]) => new Set(spellings.map(accentsOf).filter(Boolean)).size > 1;
  const groups = [...groupBy(new Set(names), nameKey)];
  const split = new Set(groups.flatMap(([key, alike]) => (alike.length > 1 && isSplit(alike) ? key : [])));
  return (name) => nameKey(name) + (split.has(nameKey(name)) ? accentsOf(name) : "");
}

/** Says which spellings were taken for one station. Those that differ only in case go without saying. */
export function spellingWarnings(renamed: (readonly [from: string, to: string])[]): string[] {
  const differing = renamed.filter(([from, to]) => from.toLowerCase() !== to.toLowerCase());
  const told = [...new Set(differing.map(([from, to]) => `${quote(from)} is ${quote(to)}`))];
  return told.length > 0 ? [`Several spellings were taken for one station: ${listOf(told)}.`] : [];
}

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
