/** The part of the grid that a map should stay in, so that it fills its paper and the names can be read there. */
import { clamp, maxBy } from "../core/model/numbers.js";
import {
  EASY_FONT_SIZE,
  MIN_FONT_SIZE,
  roomOn,
  sheetOf,
  type SheetOptions,
  waysOf,
} from "../geometry/paper.js";
import { boxOfPoints, middleOf } from "../geometry/capsule.js";
import type { Point } from "../geometry/point.js";
import { FONT_SIZES_PER_STEP } from "./measures.js";
import { courseOf, linksOf, type Skeleton } from "./skeleton.js";

/** In square steps: what a station takes with its name, and its share of the empty land. */
const AREA_OF_STATION = 44;
/**
 * A step on the paper, in the least font size. Any shorter, and the names of neighbouring stops could not stand one
 * above the other. Room is left for easier type where a step is still `easy` in that.
 * Beyond the longest, larger type is not worth more bends.
 */
const STEP = { shortest: 1, easy: 1.25, longest: 1.9 };
/** In font sizes, on each side: for the outermost names. */
const BORDER = { x: 4, y: 2.5 };
/** Of the side that a map takes when free. It is pressed at least so far that it fills the sheet, and at most so far. */
const PRESSING = { least: 0.9, most: 0.62 };
/** Of each step by which a vertex lies off the sheet. */
const OFF_SHEET_COST = 2;

export interface Paper {
  /** In font sizes, for each way that it may be turned. */
  rooms: Point[];
  step: number;
  fontSizesPerStep: number;
}

/** Where the paper is scarce, the steps of the grid get shorter against the type. */
export function paperOf(
  { paper, minFontSize = MIN_FONT_SIZE }: SheetOptions,
  stations: number,
): Paper | undefined {
  const sheet = paper && sheetOf(paper);
  if (!sheet) return undefined;
  const rooms = waysOf(sheet).map((way) => {
    const { x, y } = roomOn(way, minFontSize);
    return { x: Math.max(x / 2, x - 2 * BORDER.x), y: Math.max(y / 2, y - 2 * BORDER.y) };
  });
  const affordable = Math.sqrt((rooms[0].x * rooms[0].y) / (AREA_OF_STATION * stations));
  const step = clamp(affordable, STEP.shortest, STEP.longest);
  const inEasyType = step * Math.min(1, minFontSize / EASY_FONT_SIZE);
  return {
    rooms,
    step,
    fontSizesPerStep: Math.min(inEasyType >= STEP.easy ? inEasyType : step, FONT_SIZES_PER_STEP),
  };
}

const extentOf = (skeleton: Skeleton) => boxOfPoints(linksOf(skeleton).flatMap(courseOf), 1);

/** Gives the width and height of the sheet in steps, and squeezes the drawing halfway there, which makes no links cross. */
export function pressOnto(skeleton: Skeleton, { rooms, step }: Paper): Point | undefined {
  const links = linksOf(skeleton);
  if (links.length === 0) return undefined;
  const { minX, minY, maxX, maxY } = extentOf(skeleton);
  const [width, height] = [maxX - minX, maxY - minY];
  // Level runs are the longer ones, so a map that is about square lies on its side.
  const room = maxBy(rooms, ({ x, y }) => Math.min((0.9 * x) / width, (0.8 * y) / height));
  const free = Math.sqrt((width * height) / (room.x * room.y));
  const steps = clamp(1 / step, PRESSING.most * free, PRESSING.least * free);
  const sheet = { x: steps * room.x, y: steps * room.y };
  const [alongX, alongY] = [sheet.x / width, sheet.y / height].map((share) => Math.sqrt(share));
  const pressed = ({ x, y }: Point) => ({ x: alongX * x, y: alongY * y });
  for (const vertex of new Set(links.flatMap(({ from, to }) => [from, to]))) vertex.at = pressed(vertex.at);
  for (const link of links) link.beads = link.beads.map(pressed);
  return sheet;
}

/** A sheet of this size around the drawing's middle. Without one, the drawing may go where it likes. */
export function boundsOf(skeleton: Skeleton, size?: Point) {
  const extent = extentOf(skeleton);
  if (!size) return { sheet: extent, offSheetCost: 0 };
  const { x, y } = middleOf(extent);
  const sheet = { minX: x - size.x / 2, minY: y - size.y / 2, maxX: x + size.x / 2, maxY: y + size.y / 2 };
  return { sheet, offSheetCost: OFF_SHEET_COST };
}
