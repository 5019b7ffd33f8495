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
import { type Point, times } from "../geometry/point.js";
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
/** A drawing whose proportions differ from the sheet's by more than this is also tilted towards them. */
const MOST_MISFIT = 1.25;
/** Its termini then pay up to this for each step that they stay short of the far edges. Hops grow by half with it. */
const MOST_PULL = 0.2;

export type Paper = NonNullable<ReturnType<typeof paperOf>>;

/** Where the paper is scarce, the steps of the grid get shorter against the type. */
export function paperOf({ paper, minFontSize = MIN_FONT_SIZE }: SheetOptions, stations: number) {
  const sheet = paper && sheetOf(paper);
  if (!sheet) return undefined;
  // In font sizes, for each way that it may be turned.
  const rooms = waysOf(sheet).map((way) => {
    const { x, y } = roomOn(way, minFontSize);
    return { x: Math.max(x / 2, x - 2 * BORDER.x), y: Math.max(y / 2, y - 2 * BORDER.y) };
  });
  const affordable = Math.sqrt((rooms[0].x * rooms[0].y) / (AREA_OF_STATION * stations));
  const step = clamp(affordable, STEP.shortest, STEP.longest);
  const inEasyType = step * Math.min(1, minFontSize / EASY_FONT_SIZE);
  const fontSizesPerStep = Math.min(inEasyType >= STEP.easy ? inEasyType : step, FONT_SIZES_PER_STEP);
  return { rooms, step, fontSizesPerStep };
}

/** Gives the sheet's size in steps. The drawing is centred, and squeezed halfway there, which makes no links cross. */
export function pressOnto(skeleton: Skeleton, { rooms, step }: Paper) {
  const links = linksOf(skeleton);
  if (links.length === 0) return undefined;
  const extent = boxOfPoints(links.flatMap(courseOf), 1);
  const [width, height] = [extent.maxX - extent.minX, extent.maxY - extent.minY];
  // Level runs are the longer ones, so a map that is about square lies on its side.
  const room = maxBy(rooms, ({ x, y }) => Math.min((0.9 * x) / width, (0.8 * y) / height));
  const free = Math.sqrt((width * height) / (room.x * room.y));
  const sheet = times(room, clamp(1 / step, PRESSING.most * free, PRESSING.least * free));
  const misfit = (room.x * height) / (room.y * width);
  const tilt = Math.sqrt(misfit / clamp(misfit, 1 / MOST_MISFIT, MOST_MISFIT));
  const vertices = new Set(links.flatMap(({ from, to }) => [from, to]));
  // Level tracks leave little room for names, so headings are only ever turned upright.
  for (const home of new Set([...skeleton.homes, ...[...vertices].map(({ home }) => home)]))
    home.x *= Math.min(1, tilt ** 2);
  const middle = middleOf(extent);
  const [alongX, alongY] = [Math.sqrt((tilt * sheet.x) / width), Math.sqrt(sheet.y / height / tilt)];
  const pressed = ({ x, y }: Point) => ({ x: alongX * (x - middle.x), y: alongY * (y - middle.y) });
  for (const vertex of vertices) vertex.at = pressed(vertex.at);
  for (const link of links) link.beads = link.beads.map(pressed);
  return { ...sheet, pull: clamp(Math.log(tilt), -MOST_PULL, MOST_PULL) };
}
