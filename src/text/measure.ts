import { eastAsianWidth } from "get-east-asian-width";
import { LETTER_WIDTHS } from "./generated/letterWidths.js";

/** These fonts share their letter widths, so text takes the same room on every system. The first is built in. */
export const FONT_FAMILY = "Arimo, Helvetica, Arial, 'Liberation Sans', sans-serif";

/** In font sizes: from one row to the next, and from the middle of a row down to its baseline. */
export const ROW_HEIGHT = 1.12;
export const BASELINE = 0.35;
/** The size of a name in a second language, as a share of the first. */
export const SECOND_SIZE = 0.8;

/** Letters that the built-in font lacks fall back on fonts that we cannot know, so they err on the wide side. */
function widthOf(character: string, isBold: boolean): number {
  const code = character.codePointAt(0) ?? 0;
  const known = LETTER_WIDTHS[isBold ? "bold" : "regular"].at(code);
  if (known) return known;
  if (/[\p{Mn}\p{Cf}\u1160-\u11FF]/u.test(character)) return 0;
  if (/\p{Extended_Pictographic}/u.test(character)) return 125;
  if (eastAsianWidth(code) === 2) return 102;
  const guess = /[\u0B80-\u109F]/u.test(character) ? 104 : /\p{Ll}/u.test(character) ? 64 : 78;
  return isBold ? 1.1 * guess : guess;
}

/** In font sizes. */
export function builtInWidth(text: string, isBold: boolean): number {
  let width = 0;
  for (const character of text.normalize("NFD")) width += widthOf(character, isBold);
  return width / 100;
}

/** A typeface in place of the built-in font. */
export interface Lettering {
  family: string;
  widthOf: typeof builtInWidth;
  /** CSS that holds the font, for these letters. */
  fontFaces: (text: string) => string;
}

let widthIn = builtInWidth;

/** While `draw` runs, which must not wait for anything, all text has the widths of `lettering`. */
export function measuringBy<Drawn>(lettering: Lettering | undefined, draw: () => Drawn): Drawn {
  const before = widthIn;
  widthIn = lettering?.widthOf ?? before;
  try {
    return draw();
  } finally {
    widthIn = before;
  }
}

export const textWidth = (text: string, fontSize: number): number => widthIn(text, false) * fontSize;
export const boldTextWidth = (text: string, fontSize: number): number => widthIn(text, true) * fontSize;

/** One row of at most `most` characters, for display. */
export function shortened(text: string, most: number): string {
  const row = text.replace(/\s+/g, " ").trim();
  if (row.length <= most) return row;
  const characters = Array.from(
    new Intl.Segmenter("en").segment(row.slice(0, 8 * most)),
    ({ segment }) => segment,
  );
  return characters.length <= most ? characters.join("") : `${characters.slice(0, most - 1).join("")}…`;
}

const MAX_STATION_NAME = 100;

export const stationText = (name: string): string => shortened(name, MAX_STATION_NAME);

export const widestOf = (rows: string[]) => Math.max(...rows.map((row) => textWidth(row, 1)));

/** The most even of the breaks that `rest` gives, after a first one at a space, hyphen or slash. */
function evenRows(text: string, rest: (text: string) => string[]): string[] {
  let [best, narrowest] = [[text], textWidth(text, 1)];
  for (const { index } of text.matchAll(/[ /–-](?![ /–-])/g)) {
    const first = text.slice(0, index + 1).trim();
    if (textWidth(first, 1) >= narrowest) break;
    const rows = [first, ...rest(text.slice(index + 1))];
    const width = widestOf(rows);
    if (rows.every((row) => row.length > 2) && width < narrowest) [best, narrowest] = [rows, width];
  }
  return best;
}

/** Fewer rows if the text has no place to break. */
export const inTwoRows = (text: string): string[] => evenRows(text, (rest) => [rest]);
export const inThreeRows = (text: string): string[] => evenRows(text, inTwoRows);

/** Between the names of an interchange's stations. */
export const NAME_JOINT = " / ";

/** A row for each of two or three joined names; any other text, or a very uneven pair, in two rows. */
export function inRows(text: string): string[] {
  const names = text.split(NAME_JOINT);
  const even = inTwoRows(text);
  if (names.length === 1 || names.length > 3) return even;
  const rows = names.map((name, index) => (index + 1 < names.length ? (name + NAME_JOINT).trim() : name));
  return widestOf(rows) < 1.4 * widestOf(even) ? rows : even;
}
