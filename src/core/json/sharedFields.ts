/** What corridor JSON and line graphs have in common: the styles of lines, pinned ends and wishes. */
import { quote, type Report } from "../model/errors.js";
import type { Line, Side, Wish } from "../model/instance.js";
import { isBlank, type JsonObject, listOr, objectOr, textOf } from "./jsonValues.js";

const MAX_WIDTH = 10;
const MAX_DASHES = 16;

const isLength = (value: unknown): value is number =>
  typeof value === "number" && value >= 0 && Number.isFinite(value);

/** A line's `width` and `dashes`. Other tools use these keys too, so a value of another kind is only left out. */
export function readLineStyle(
  { width, dashes }: JsonObject,
  warn: (message: string) => void,
): Pick<Line, "width" | "dashes"> {
  const style: Pick<Line, "width" | "dashes"> = {};
  if (isLength(width) && width > 0 && width <= MAX_WIDTH) style.width = width;
  else if (!isBlank(width))
    warn(`the width ${quote(width)} was left out: expected a number above 0 and up to ${MAX_WIDTH}`);
  if (Array.isArray(dashes) && dashes.length <= MAX_DASHES && dashes.every(isLength) && dashes.some(Boolean))
    style.dashes = dashes;
  else if (!isBlank(dashes) && !(Array.isArray(dashes) && dashes.length === 0))
    warn(`the dashes ${quote(dashes)} were left out: expected lengths such as [2, 1]`);
  return style;
}

/** `words` are the format's own for the two sides. Any letter case will do. */
export function readSide(value: unknown, words: Record<Side, string>, report: (message: string) => void) {
  if (isBlank(value)) return undefined;
  const word = textOf(value)?.normalize("NFKC").trim().toLowerCase();
  const side = (["TOP", "BOTTOM"] as const).find((side) => words[side].toLowerCase() === word);
  if (!side) report(`expected ${words.TOP} or ${words.BOTTOM}, found ${quote(value)}`);
  return side;
}

/** The `wishes` of corridor JSON or a line graph. Whether they can be met is for the validator to say. */
export function readWishes<Station>(
  value: unknown,
  stationOf: (value: unknown, place: string) => Station,
  report: Report,
): Wish<Station>[] | undefined {
  if (!isBlank(value) && !Array.isArray(value)) report("wishes", `expected a list, found ${quote(value)}`);
  const wishes = listOr(value).flatMap((given, index): Wish<Station>[] => {
    const entry = objectOr(given);
    const [between, left, right] = [listOr(entry.between), textOf(entry.left), textOf(entry.right)];
    const place = `wishes[${index}]`;
    if (between.length === 2 && left !== undefined && right !== undefined) {
      const [first, second] = between.map((station) => stationOf(station, `${place}.between`));
      return [{ between: [first, second], left, right }];
    }
    report(place, 'a wish needs "between" with two stations, and the lines "left" and "right"');
    return [];
  });
  return wishes.length > 0 ? wishes : undefined;
}
