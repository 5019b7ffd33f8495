import { eastAsianWidth } from "get-east-asian-width";

/** These fonts share their letter widths, so text takes the same room on every system. */
export const FONT_FAMILY = "Helvetica, Arial, 'Liberation Sans', sans-serif";

/** In font sizes: from one row to the next, and from the middle of a row down to its baseline. */
export const ROW_HEIGHT = 1.12;
export const BASELINE = 0.35;

/** The fonts' widths from space to tilde, in hundredths of the font size. */
const ASCII_WIDTHS = [
  28, 28, 35, 56, 56, 89, 67, 19, 33, 33, 39, 58, 28, 33, 28, 28, 56, 56, 56, 56, 56, 56, 56, 56, 56, 56, 28,
  28, 58, 58, 58, 56, 102, 67, 67, 72, 72, 67, 61, 78, 72, 28, 50, 67, 56, 83, 72, 78, 67, 78, 72, 67, 61, 72,
  67, 94, 67, 67, 61, 28, 28, 28, 47, 56, 33, 56, 56, 50, 56, 56, 28, 56, 56, 22, 22, 50, 22, 83, 56, 56, 56,
  56, 33, 50, 28, 56, 50, 72, 50, 50, 50, 33, 26, 33, 58,
];

/** Other scripts fall back on fonts that we cannot know, so their widths err on the wide side. */
function widthOf(character: string): number {
  const code = character.codePointAt(0) ?? 0;
  if (code >= 32 && code < 127) return ASCII_WIDTHS[code - 32];
  if (/[\p{Mn}\p{Cf}\u1160-\u11FF]/u.test(character)) return 0;
  if (/\p{Extended_Pictographic}/u.test(character)) return 125;
  if (eastAsianWidth(code) === 2 || /[\u0B80-\u109F—…ÆŒЖШЩЮ]/u.test(character)) return 104;
  return /\p{Ll}/u.test(character) ? 64 : 78;
}

export function textWidth(text: string, fontSize: number): number {
  let width = 0;
  for (const character of text.normalize("NFD")) width += widthOf(character);
  return (width * fontSize) / 100;
}

export const boldTextWidth = (text: string, fontSize: number): number => 1.1 * textWidth(text, fontSize);

const graphemes = new Intl.Segmenter("en");

/** One row of at most `most` characters, for display. */
export function shortened(text: string, most: number): string {
  const row = text.replace(/\s+/g, " ").trim();
  if (row.length <= most) return row;
  const characters = Array.from(graphemes.segment(row.slice(0, 8 * most)), ({ segment }) => segment);
  return characters.length <= most ? characters.join("") : `${characters.slice(0, most - 1).join("")}…`;
}

const MAX_STATION_NAME = 100;

export const stationText = (name: string): string => shortened(name, MAX_STATION_NAME);

/** The most even break into two rows, after a space, hyphen or slash; one row if there is none. */
export function inTwoRows(text: string): string[] {
  const widest = (rows: string[]) => Math.max(...rows.map((row) => textWidth(row, 1)));
  let best = [text];
  for (const { index } of text.matchAll(/[ /–-](?![ /–-])/g)) {
    const rows = [text.slice(0, index + 1).trim(), text.slice(index + 1)];
    if (rows.every((row) => row.length > 2) && widest(rows) < widest(best)) best = rows;
  }
  return best;
}
