import { maxBy } from "../core/model/numbers.js";
import { numberFrom, type OptionRules } from "../core/model/optionRules.js";
import type { Box } from "./capsule.js";
import type { Point } from "./point.js";

/** In millimetres. */
export interface Sheet {
  width: number;
  height: number;
  /** It may be turned to suit the picture. */
  mayTurn: boolean;
}

const INCH = 25.4;
export const PIXELS_PER_MILLIMETRE = 96 / INCH;
export const MILLIMETRES_PER_POINT = INCH / 72;
/** In points: the default for the smallest names, and the size that they get where the paper has room for it. */
export const MIN_FONT_SIZE = 6;
export const EASY_FONT_SIZE = 7;

const SIZES: Record<string, [number, number] | undefined> = {
  a0: [841, 1189],
  a1: [594, 841],
  a2: [420, 594],
  a3: [297, 420],
  a4: [210, 297],
  a5: [148, 210],
  letter: [8.5 * INCH, 11 * INCH],
  legal: [8.5 * INCH, 14 * INCH],
  tabloid: [11 * INCH, 17 * INCH],
};
const UNITS: Record<string, number> = { mm: 1, cm: 10, in: INCH };
/** In millimetres. A PDF's page ends at 5,080. */
const [SHORTEST_SIDE, LONGEST_SIDE] = [50, 5000];
/** In millimetres. The picture brings a margin of its own too. */
const MARGIN = 7;

const PAPER_CHOICES =
  "A0 to A5, letter, legal or tabloid, perhaps with -portrait or -landscape, " +
  `or a size such as 600x400mm or 24x36in with sides of ${SHORTEST_SIDE} to ${LONGEST_SIDE} mm`;

/** Undefined if the text names no paper. */
export function sheetOf(paper: string): Sheet | undefined {
  const text = paper.trim().toLowerCase();
  const [, name = "", turn] = /^(a\d|letter|legal|tabloid)(?:[ -](portrait|landscape))?$/.exec(text) ?? [];
  const size = SIZES[name];
  if (size) {
    const [width, height] = turn === "landscape" ? size.toReversed() : size;
    return { width, height, mayTurn: !turn };
  }
  const match = /^([\d.]+) ?[x×] ?([\d.]+) ?(mm|cm|in)$/.exec(text);
  if (!match) return undefined;
  const [width, height] = [match[1], match[2]].map((side) => Number(side) * UNITS[match[3]]);
  const isSound = [width, height].every((side) => side >= SHORTEST_SIDE && side <= LONGEST_SIDE);
  return isSound ? { width, height, mayTurn: false } : undefined;
}

/** As it is, and turned if it may be. */
export const waysOf = (sheet: Sheet): Sheet[] =>
  sheet.mayTurn ? [sheet, { ...sheet, width: sheet.height, height: sheet.width }] : [sheet];

/** The width and height inside its margin, in font sizes. */
export function roomOn({ width, height }: Sheet, points: number): Point {
  const [x, y] = [width, height].map((side) => (side - 2 * MARGIN) / (points * MILLIMETRES_PER_POINT));
  return { x, y };
}

/** The sheet, turned if that helps, and how many millimetres a pixel of a picture gets on it. */
export function fitted(sheet: Sheet, width: number, height: number): Sheet & { millimetresPerPixel: number } {
  const ways = waysOf(sheet).map((way) => ({
    ...way,
    millimetresPerPixel: Math.min((way.width - 2 * MARGIN) / width, (way.height - 2 * MARGIN) / height),
  }));
  return maxBy(ways, ({ millimetresPerPixel }) => millimetresPerPixel);
}

/** What a pixel measures on the sheet, if the box fills it. */
export const pointsPerPixel = (sheet: Sheet, { minX, minY, maxX, maxY }: Box): number =>
  fitted(sheet, maxX - minX, maxY - minY).millimetresPerPixel / MILLIMETRES_PER_POINT;

/** The options of a picture that its schematic is laid out for. */
export interface SheetOptions {
  /** As in a picture. The map takes its proportions, and its long branches are folded in. */
  paper?: string;
  /** In points: room is left for names of this size on that paper. Default 6. */
  minFontSize?: number;
}

export const SHEET_RULES: OptionRules<SheetOptions> = {
  paper: [(paper) => typeof paper === "string" && !!sheetOf(paper), PAPER_CHOICES],
  minFontSize: numberFrom(1, 72),
};

/** The same for options that give the same schematic. Undefined without paper. */
export const sheetKeyOf = ({ paper, minFontSize }: SheetOptions): string | undefined =>
  paper ? JSON.stringify([sheetOf(paper), minFontSize ?? MIN_FONT_SIZE]) : undefined;
