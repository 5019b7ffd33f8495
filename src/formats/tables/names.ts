/** What can be the name of a line or a station, and when two names are one. */
import { groupBy } from "../../core/model/collections.js";
import { listOf, quote } from "../../core/model/errors.js";
import { meaningOf, remembering, sideOf } from "../../words/lookUp.js";
import { accentsOf, plain } from "../../words/spelling.js";
import { readMark } from "./marks.js";
import { type Column, meanOf } from "./table.js";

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
