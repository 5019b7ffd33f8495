/** The places and forms that a label could take around its mark, with what each costs in looks. */
import { COMPASS_POINTS, type CompassPoint } from "../../core/model/instance.js";
import type { Capsule } from "../../geometry/capsule.js";
import { clamp, maxOf, minBy } from "../../core/model/numbers.js";
import { between, dot, moved, ORIGIN, type Point } from "../../geometry/point.js";
import {
  boldTextWidth,
  inRows,
  inThreeRows,
  ROW_HEIGHT,
  SECOND_SIZE,
  textWidth,
  widestOf,
} from "../../text/measure.js";
import type { Badge, Label } from "../scene.js";
import type { Style } from "../style.js";
import type { LabelSite } from "./sites.js";

/** How a station's name is set. Widths are in font sizes. */
interface Form {
  rows: string[];
  widths: number[];
  secondRows: string[];
  fontSize: number;
  /** The lines whose badges go with it. */
  ends: number[];
  cost: number;
}

/** Where a label stands: beside a shape, in a direction, and at a gap in font sizes. */
export interface Spot {
  beside: Capsule;
  direction: Point;
  gap: number;
  /** Lower is better. */
  cost: number;
}

export interface Candidate extends Spot {
  form: Form;
  /** The text runs along `direction`. */
  isSlanted: boolean;
}

const COMPASS = Array.from({ length: 16 }, (_, step): Point => {
  const angle = (step * Math.PI) / 8;
  return { x: Math.cos(angle), y: Math.sin(angle) };
});
/** By the step around the compass: the main points look tidiest. */
const DIRECTION_COSTS = [0, 1.3, 0.2, 1.3];
/** No label that stands apart from its mark costs less. */
export const LEADER_COST = 9;
const RINGS = [
  { gap: 0.3, cost: 0 },
  { gap: 0.75, cost: 2.5 },
  { gap: 1.8, cost: LEADER_COST },
  { gap: 3.2, cost: 11 },
  { gap: 5, cost: 14 },
  { gap: 7.5, cost: 18 },
  { gap: 11, cost: 26 },
];
/** Where tracks meet, the corners between them lie further out. */
const AROUND_HUB = { gap: 0.4, cost: 1.2 };
const HUB_RINGS = [...RINGS.with(1, { gap: 0.75, cost: 0.7 }), AROUND_HUB];
const COSTS = { otherRowCount: 0.4, thirdRow: 0.6, wrongSide: 4, smallType: 6.5, noBadges: 11 };
/** Slanted names look tidy only if they all rise. */
const SLANT_COSTS = { onLevelRun: 3, elsewhere: 6, perLength: 0.25, falling: 1.5 };
/** Against a side that an edit asks for: a step round the compass, and any more. */
const SIDE_COSTS = { oneStep: 6, elsewhere: 60 };
/** In font sizes. A name is better on another side than so far out on that one. */
const WIDEST_SIDE_GAP = 2;
const SMALL_TYPE = 0.8;
/** In font sizes. A longer name looks better in two rows, and one with a longer row may be set in three. */
const LONG_NAME = 9.5;
const LONG_ROW = 6;

/**
 * Best first: level, at full size, close to the mark, and pointing away from the tracks. Most stations take
 * one of their first few, so a spot is looked at only when its turn comes.
 */
export function* candidatesOf(
  site: LabelSite,
  style: Style,
  isOpen: (spot: Spot) => boolean = () => true,
): Generator<Candidate, undefined> {
  const { text, headings, isMajor } = site;
  const forms = formsOf(site, style);
  const isOnLevelRun = !isMajor && headings.length > 0 && headings.every(({ y }) => Math.abs(y) < 0.3);
  const slantCostOf = ({ widths }: Form, { x, y }: Point) =>
    (isOnLevelRun
      ? SLANT_COSTS.onLevelRun
      : SLANT_COSTS.elsewhere + SLANT_COSTS.perLength * Math.max(...widths)) +
    (x * y > 0 ? SLANT_COSTS.falling : 0);

  const waiting: Candidate[] = [];
  for (const spot of spotsOf(site)) {
    while (waiting.length > 0 && waiting[0].cost <= spot.cost) yield waiting.splice(0, 1)[0];
    if (!isOpen(spot)) continue;
    const { beside, direction, gap } = spot;
    const maySlant = text !== "" && Math.abs(direction.x * direction.y) > 0.49;
    const farCost = site.side && gap > WIDEST_SIDE_GAP ? SIDE_COSTS.elsewhere : 0;
    const add = (form: Form, cost: number, isSlanted: boolean) =>
      enqueue(waiting, { beside, direction, gap, cost: cost + farCost, form, isSlanted });
    for (const form of forms) {
      add(form, spot.cost + form.cost, false);
      if (maySlant && form.ends.length === 0)
        add(form, spot.cost + form.cost + slantCostOf(form, direction), true);
    }
  }
  yield* waiting;
}

/** Keeps the queue in the order of rising costs. */
export function enqueue<Item extends { cost: number }>(queue: Item[], item: Item): void {
  let at = queue.length;
  for (; at > 0 && queue[at - 1].cost > item.cost; at--) queue[at] = queue[at - 1];
  queue[at] = item;
}

const directionOf = (side: CompassPoint): Point => COMPASS[(12 + 2 * COMPASS_POINTS.indexOf(side)) % 16];

/** Within a step round the compass. */
export const isOnSide = (direction: Point, side: CompassPoint): boolean =>
  dot(direction, directionOf(side)) > 0.9;

function* spotsOf({ outline, hub, headings, side, lean = ORIGIN }: LabelSite): Generator<Spot> {
  const ways = COMPASS.map((direction, step) => {
    if (side && isOnSide(direction, side))
      return { direction, cost: direction === directionOf(side) ? 0 : SIDE_COSTS.oneStep };
    const alongTracks = maxOf(headings, (heading) => dot(heading, direction), -1);
    const habit = DIRECTION_COSTS[step % 4] + 0.1 * (direction.y - direction.x);
    const wrongSide = COSTS.wrongSide * Math.max(0, -dot(lean, direction));
    return { direction, cost: 2 * alongTracks + habit + (side ? SIDE_COSTS.elsewhere : wrongSide) };
  }).sort((a, b) => a.cost - b.cost);
  const rings = (hub ? HUB_RINGS : RINGS).map((ring) => ({ ring, tried: 0 }));
  const costOf = ({ ring, tried }: (typeof rings)[number]) => ring.cost + (ways.at(tried)?.cost ?? Infinity);
  for (;;) {
    const next = minBy(rings, costOf);
    const cost = costOf(next);
    if (cost === Infinity) return;
    const beside = hub && next.ring === AROUND_HUB ? hub : outline;
    yield { beside, direction: ways[next.tried++].direction, gap: next.ring.gap, cost };
  }
}

function formsOf(
  { text, rows: given, secondText = "", ends, isMajor }: LabelSite,
  { fontSize, hasSmallType }: Style,
): Form[] {
  if (text === "") return [{ rows: [], widths: [], secondRows: [], fontSize, ends, cost: 0 }];
  const broken = inRows(text);
  const bestRowCount = textWidth(text, 1) > LONG_NAME ? broken.length : 1;
  const narrow = widestOf(broken) > LONG_ROW ? inThreeRows(text) : broken;
  const settings = [[text]];
  if (broken.length > 1) settings.push(broken);
  if (widestOf(narrow) < 0.85 * widestOf(broken)) settings.push(narrow);
  const secondRowsUnder = (rows: string[]) => {
    if (secondText === "") return [];
    const fits = textWidth(secondText, SECOND_SIZE) <= Math.max(LONG_ROW, widestOf(rows));
    return fits ? [secondText] : inRows(secondText);
  };
  const forms = (given ? [given] : settings).map((rows): Form => ({
    rows,
    widths: rows.map((row) => (isMajor ? boldTextWidth : textWidth)(row, 1)),
    secondRows: secondRowsUnder(rows),
    fontSize,
    ends,
    cost: given
      ? 0
      : COSTS.otherRowCount * (rows.length - bestRowCount) ** 2 +
        (rows.length > broken.length ? COSTS.thirdRow : 0),
  }));
  const addVariants = (change: Partial<Form>, cost: number) =>
    forms.push(...forms.map((form) => ({ ...form, ...change, cost: form.cost + cost })));
  if (hasSmallType) addVariants({ fontSize: SMALL_TYPE * fontSize }, COSTS.smallType);
  if (ends.length > 0) addVariants({ ends: [] }, COSTS.noBadges);
  return forms;
}

/** A station's name and badges at their places. */
export interface Placement {
  label?: Label;
  badges: Badge[];
  /** The ground that they cover. */
  shapes: Capsule[];
}

const MOST_BADGES_IN_ROW = 5;
/** In font sizes. */
const WIDEST_BADGE_ROW = 16;
const ANCHORS = ["end", "middle", "start"] as const;
/** In font sizes. Further out than this, a leader points to the mark. */
const LONGEST_BARE_GAP = 1;

/** The point of a mark that lies furthest in one direction. */
export function edgeOf({ from, to, radius }: Capsule, direction: Point, { fontSize }: Style): Point {
  const lean = dot(to, direction) - dot(from, direction);
  const share = Math.abs(lean) < 0.1 * fontSize ? 0.5 : Number(lean > 0);
  return moved(between(from, to, share), direction, radius);
}

/** So many that the rows are about equally full. */
function badgesInRow(lines: number[], style: Style): number {
  if (lines.length < 2) return 1;
  const widest = Math.max(...lines.map((line) => style.lines[line].badge.width));
  const most = clamp(Math.floor((WIDEST_BADGE_ROW * style.fontSize) / widest), 1, MOST_BADGES_IN_ROW);
  return Math.ceil(lines.length / Math.ceil(lines.length / most));
}

export function setLabel({ isMajor }: LabelSite, candidate: Candidate, style: Style): Placement {
  const { beside, form, direction, gap, isSlanted } = candidate;
  const { rows, widths, secondRows, fontSize, ends } = form;
  const edge = edgeOf(beside, direction, style);
  const origin = moved(edge, direction, gap * fontSize);
  const side = Math.abs(direction.x) < 0.1 ? 0 : Math.sign(direction.x);
  const reading = isSlanted ? { x: side * direction.x, y: side * direction.y } : { x: 1, y: 0 };
  const at = (x: number, y: number) => ({
    x: origin.x + reading.x * x - reading.y * y,
    y: origin.y + reading.y * x + reading.x * y,
  });
  const startOf = (width: number) => ((side - 1) / 2) * width;

  const rowHeight = ROW_HEIGHT * fontSize;
  const badgePitch = style.badgeHeight + style.badgeGap;
  const [firstHeight, secondRowHeight] = [rows.length * rowHeight, SECOND_SIZE * rowHeight];
  const textHeight = firstHeight + secondRows.length * secondRowHeight;
  const inRow = badgesInRow(ends, style);
  const badgesHeight = Math.ceil(ends.length / inRow) * badgePitch;
  const height = textHeight + badgesHeight;
  // Beside the mark the block is centred on it; above or below, it stands on it or hangs from it.
  const rise = isSlanted ? 0 : clamp(1.1 * direction.y, -1, 1);
  const top = -height / 2 + rise * (height / 2 - (side === 0 ? 0.1 : 0.2) * fontSize);
  const textTop = rise < -0.5 ? top + badgesHeight : top;
  const badgesTop = rise < -0.5 ? top : top + textHeight;

  function cover(width: number, y: number, radius: number): Capsule {
    const inset = Math.min(width / 2, 0.68 * radius);
    return { from: at(startOf(width) + inset, y), to: at(startOf(width) + width - inset, y), radius };
  }
  const shapes = widths.map((width, row) =>
    cover(width * fontSize, textTop + (row + 0.5) * rowHeight, rowHeight / 2),
  );
  secondRows.forEach((text, row) => {
    const y = textTop + firstHeight + (row + 0.5) * secondRowHeight;
    shapes.push(cover(textWidth(text, SECOND_SIZE * fontSize), y, secondRowHeight / 2));
  });
  const widthOf = (line: number) => style.lines[line].badge.width;
  const badges: Badge[] = [];
  for (let row = 0; row * inRow < ends.length; row++) {
    const lines = ends.slice(row * inRow, (row + 1) * inRow);
    const width = lines.reduce((sum, line) => sum + widthOf(line) + style.badgeGap, -style.badgeGap);
    const y = badgesTop + (row + 0.5) * badgePitch;
    shapes.push(cover(width, y, badgePitch / 2));
    let x = startOf(width);
    for (const line of lines) {
      badges.push({ line, centre: at(x + widthOf(line) / 2, y) });
      x += widthOf(line) + style.badgeGap;
    }
  }
  if (rows.length === 0) return { badges, shapes };
  const label: Label = {
    rows,
    secondRows,
    at: at(0, textTop + firstHeight / 2),
    anchor: ANCHORS[side + 1],
    angle: (Math.atan2(reading.y, reading.x) * 180) / Math.PI,
    bold: isMajor,
    fontSize,
    leader: gap > LONGEST_BARE_GAP ? [edge, moved(origin, direction, -0.15 * fontSize)] : undefined,
  };
  return { label, badges, shapes };
}
