import { createRequire } from "node:module";
import type { Font } from "fontkit";
import { eastAsianWidth } from "get-east-asian-width";

/** These fonts share their letter widths, so text takes the same room on every system. The first is built in. */
export const FONT_FAMILY = "Arimo, Helvetica, Arial, 'Liberation Sans', sans-serif";

/** In font sizes: from one row to the next, and from the middle of a row down to its baseline. */
export const ROW_HEIGHT = 1.12;
export const BASELINE = 0.35;

/**
 * The built-in font's widths from space to tilde, regular and bold, in thousandths of the font size. Most maps
 * need no others, and are spared the tenth of a second that it takes to open the font.
 */
const ASCII_WIDTHS = [
  [
    278, 278, 355, 556, 556, 889, 667, 191, 333, 333, 389, 584, 278, 333, 278, 278, 556, 556, 556, 556, 556,
    556, 556, 556, 556, 556, 278, 278, 584, 584, 584, 556, 1015, 667, 667, 722, 722, 667, 611, 778, 722, 278,
    500, 667, 556, 833, 722, 778, 667, 778, 722, 667, 611, 722, 667, 944, 667, 667, 611, 278, 278, 278, 469,
    556, 333, 556, 556, 500, 556, 556, 278, 556, 556, 222, 222, 500, 222, 833, 556, 556, 556, 556, 333, 500,
    278, 556, 500, 722, 500, 500, 500, 334, 260, 334, 584,
  ],
  [
    278, 333, 474, 556, 556, 889, 722, 238, 333, 333, 389, 584, 278, 333, 278, 278, 556, 556, 556, 556, 556,
    556, 556, 556, 556, 556, 333, 333, 584, 584, 584, 611, 975, 722, 722, 722, 722, 667, 611, 778, 722, 278,
    556, 722, 611, 833, 722, 778, 667, 778, 722, 667, 611, 722, 667, 944, 667, 667, 611, 333, 278, 333, 584,
    556, 333, 556, 611, 556, 611, 556, 333, 611, 611, 278, 278, 556, 278, 889, 611, 611, 611, 611, 389, 556,
    333, 611, 556, 778, 556, 556, 500, 389, 280, 389, 584,
  ],
];

const require = createRequire(import.meta.url);

export function builtInFontFile(isBold: boolean): string {
  const weight = isBold ? "700Bold" : "400Regular";
  return require.resolve(`@expo-google-fonts/arimo/${weight}/Arimo_${weight}.ttf`);
}

const openedFonts: (Font | undefined)[] = [];

function builtInFont(isBold: boolean): Font {
  const fontkit = require("fontkit") as typeof import("fontkit");
  return (openedFonts[Number(isBold)] ??= fontkit.openSync(builtInFontFile(isBold)) as Font);
}

/** Letters that the built-in font lacks fall back on fonts that we cannot know, so they err on the wide side. */
function widthOf(character: string, isBold: boolean): number {
  const code = character.codePointAt(0) ?? 0;
  if (code >= 32 && code < 127) return ASCII_WIDTHS[Number(isBold)][code - 32];
  if (/[\p{Mn}\p{Cf}\u1160-\u11FF]/u.test(character)) return 0;
  if (eastAsianWidth(code) === 2) return /\p{Extended_Pictographic}/u.test(character) ? 1250 : 1020;
  const font = builtInFont(isBold);
  if (font.hasGlyphForCodePoint(code))
    return (1000 * font.glyphForCodePoint(code).advanceWidth) / font.unitsPerEm;
  if (/\p{Extended_Pictographic}/u.test(character)) return 1250;
  return (/[\u0B80-\u0DFF\u1000-\u109F]/u.test(character) ? 1040 : 780) * (isBold ? 1.1 : 1);
}

function widthIn(text: string, fontSize: number, isBold: boolean): number {
  let width = 0;
  for (const character of text.normalize("NFD")) width += widthOf(character, isBold);
  return (width * fontSize) / 1000;
}

export const textWidth = (text: string, fontSize: number): number => widthIn(text, fontSize, false);
export const boldTextWidth = (text: string, fontSize: number): number => widthIn(text, fontSize, true);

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
