/** The places and forms that a label could take around its mark, with what each costs in looks. */
import { COMPASS_POINTS, type CompassPoint } from "../../core/model/instance.js";
import type { Capsule } from "../../geometry/capsule.js";
import { clamp, maxOf, sumOf } from "../../core/model/numbers.js";
import { between, dot, moved, ORIGIN, type Point, times } from "../../geometry/point.js";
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

/** One row of a label: text, or the badges of `lines`. */
interface Row {
  width: number;
  height: number;
  lines?: number[];
}

/** How a label is set. */
interface Form {
  rows: string[];
  secondRows: string[];
  fontSize: number;
  ofText: Row[];
  ofBadges: Row[];
  /** 0 if it is level. Else it runs along a diagonal that rises (-1) or falls (1). */
  slant: number;
  cost: number;
}

/** Where labels stand: around a shape, at a gap in font sizes. */
interface Ring {
  beside: Capsule;
  gap: number;
  cost: number;
}

export interface Candidate {
  ring: Ring;
  /** From the mark to the name. */
  direction: Point;
  form: Form;
  /** Lower is better. */
  cost: number;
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
const HUB_RINGS = RINGS.with(1, { gap: 0.75, cost: 0.7 });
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
const MOST_BADGES_IN_ROW = 5;
/** In font sizes. */
const WIDEST_BADGE_ROW = 16;
/** In font sizes. Further out than this, a leader points to the mark. */
const LONGEST_BARE_GAP = 1;
const ANCHORS = ["end", "middle", "start"] as const;
const NO_ROWS: Row[] = [];

/**
 * Gives the next candidate, if it costs less than `mostCost`. The best are level, at full size, close to the mark, and
 * point away from the tracks. Most stations take one of their first few, so each is made only when the one before it
 * has had its turn. `surchargeAt` is asked once for all the forms at one place, and Infinity rules them out.
 */
export function candidatesOf(
  site: LabelSite,
  style: Style,
  surchargeAt: (candidate: Candidate) => number = () => 0,
): (mostCost: number) => Candidate | undefined {
  const forms = formsOf(site, style);
  const stepCosts = COMPASS.map((_, step) => costOfStep(site, step));
  const steps = [...COMPASS.keys()].sort((a, b) => stepCosts[a] - stepCosts[b]);
  const waiting: (Candidate & { stepRank: number; formRank: number; surcharge?: number })[] = [];
  function offer(ring: Ring, stepRank: number, formRank: number, surcharge?: number): void {
    const direction = COMPASS[steps[stepRank]];
    const diagonal = steps[stepRank] % 4 === 2 ? Math.sign(direction.x * direction.y) : 0;
    while (formRank < forms.length && forms[formRank].slant !== 0 && forms[formRank].slant !== diagonal)
      formRank++;
    if (formRank === forms.length || surcharge === Infinity) return;
    const form = forms[formRank];
    const cost = ring.cost + stepCosts[steps[stepRank]] + form.cost + (surcharge ?? 0);
    enqueue(waiting, { ring, direction, form, cost, surcharge, stepRank, formRank });
  }
  for (const ring of ringsOf(site)) offer(ring, 0, 0);
  return (mostCost) => {
    while (waiting.length > 0 && waiting[0].cost < mostCost) {
      const [next] = waiting;
      const { ring, stepRank, formRank, surcharge } = next;
      waiting.shift();
      if (surcharge !== undefined) {
        offer(ring, stepRank, formRank + 1, surcharge);
        return next;
      }
      if (stepRank + 1 < steps.length) offer(ring, stepRank + 1, 0);
      offer(ring, stepRank, 0, surchargeAt(next));
    }
    return undefined;
  };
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

function ringsOf({ outline, hub, side }: LabelSite): Ring[] {
  const rings = (hub ? HUB_RINGS : RINGS).map(({ gap, cost }) => ({
    beside: outline,
    gap,
    cost: cost + (side && gap > WIDEST_SIDE_GAP ? SIDE_COSTS.elsewhere : 0),
  }));
  return hub ? [...rings, { beside: hub, ...AROUND_HUB }] : rings;
}

function costOfStep({ headings, side, lean = ORIGIN }: LabelSite, step: number): number {
  const direction = COMPASS[step];
  if (side && isOnSide(direction, side)) return direction === directionOf(side) ? 0 : SIDE_COSTS.oneStep;
  const alongTracks = maxOf(headings, (heading) => dot(heading, direction), -1);
  const habit = DIRECTION_COSTS[step % 4] + 0.1 * (direction.y - direction.x);
  const wrongSide = COSTS.wrongSide * Math.max(0, -dot(lean, direction));
  return 2 * alongTracks + habit + (side ? SIDE_COSTS.elsewhere : wrongSide);
}

/** The ways to break a name into rows. */
function breaksOf({ text, rows: given }: LabelSite): { rows: string[]; cost: number }[] {
  if (text === "") return [{ rows: [], cost: 0 }];
  if (given) return [{ rows: given, cost: 0 }];
  const broken = inRows(text);
  const bestRowCount = textWidth(text, 1) > LONG_NAME ? broken.length : 1;
  const narrow = widestOf(broken) > LONG_ROW ? inThreeRows(text) : broken;
  const breaks = [[text]];
  if (broken.length > 1) breaks.push(broken);
  if (widestOf(narrow) < 0.85 * widestOf(broken)) breaks.push(narrow);
  return breaks.map((rows) => ({
    rows,
    cost:
      COSTS.otherRowCount * (rows.length - bestRowCount) ** 2 +
      (rows.length > broken.length ? COSTS.thirdRow : 0),
  }));
}

/** The cheapest first. */
function formsOf(site: LabelSite, style: Style): Form[] {
  const { text, secondText = "", ends, headings, isMajor } = site;
  const isOnLevelRun = !isMajor && headings.length > 0 && headings.every(({ y }) => Math.abs(y) < 0.3);
  const badges = badgeRows(ends, style);
  const forms: Form[] = [];
  for (const { rows, cost: breakCost } of breaksOf(site)) {
    const fits = textWidth(secondText, SECOND_SIZE) <= Math.max(LONG_ROW, widestOf(rows));
    const secondRows = text === "" || secondText === "" ? [] : fits ? [secondText] : inRows(secondText);
    const widths = rows.map((row) => (isMajor ? boldTextWidth : textWidth)(row, 1));
    const slantCost = isOnLevelRun
      ? SLANT_COSTS.onLevelRun
      : SLANT_COSTS.elsewhere + SLANT_COSTS.perLength * Math.max(...widths);
    for (const scale of style.hasSmallType && text !== "" ? [1, SMALL_TYPE] : [1]) {
      const fontSize = scale * style.fontSize;
      const rowOf = (width: number, size: number): Row => ({
        width: width * size,
        height: ROW_HEIGHT * size,
      });
      const ofText = [
        ...widths.map((width) => rowOf(width, fontSize)),
        ...secondRows.map((row) => rowOf(textWidth(row, 1), SECOND_SIZE * fontSize)),
      ];
      const add = (ofBadges: Row[], slant: number, more: number) => {
        const cost = breakCost + (scale < 1 ? COSTS.smallType : 0) + more;
        enqueue(forms, { rows, secondRows, fontSize, ofText, ofBadges, slant, cost });
      };
      add(badges, 0, 0);
      if (text === "") continue;
      const bare = ends.length > 0 ? COSTS.noBadges : 0;
      if (ends.length > 0) add(NO_ROWS, 0, bare);
      add(NO_ROWS, -1, bare + slantCost);
      add(NO_ROWS, 1, bare + slantCost + SLANT_COSTS.falling);
    }
  }
  return forms;
}

/** About equally full. */
function badgeRows(ends: number[], style: Style): Row[] {
  const widthOf = (line: number) => style.lines[line].badge.width;
  const most = clamp(
    Math.floor((WIDEST_BADGE_ROW * style.fontSize) / maxOf(ends, widthOf)),
    1,
    MOST_BADGES_IN_ROW,
  );
  const count = Math.ceil(ends.length / most);
  const inRow = Math.ceil(ends.length / count);
  return Array.from({ length: count }, (_, row) => {
    const lines = ends.slice(row * inRow, (row + 1) * inRow);
    const width = sumOf(lines, widthOf) + (lines.length - 1) * style.badgeGap;
    return { width, height: style.badgeHeight + style.badgeGap, lines };
  });
}

/** On the way out from the mark, so many font sizes from its edge. */
export function pointAt({ ring, direction }: Candidate, style: Style, gap: number): Point {
  const { from, to, radius } = ring.beside;
  const lean = dot(to, direction) - dot(from, direction);
  const share = Math.abs(lean) < 0.1 * style.fontSize ? 0.5 : Number(lean > 0);
  return moved(between(from, to, share), direction, radius + gap * style.fontSize);
}

/** A hairline from the mark, if the label stands apart. */
export function leaderOf(candidate: Candidate, style: Style): [Point, Point] | undefined {
  const { ring, form } = candidate;
  if (ring.gap <= LONGEST_BARE_GAP || form.rows.length === 0) return undefined;
  return [pointAt(candidate, style, 0), pointAt(candidate, style, ring.gap - 0.15)];
}

/** A label's rows from the top, and the ground that each covers. */
export function stackOf(candidate: Candidate, style: Style) {
  const { ring, form, direction } = candidate;
  const { fontSize, ofText, ofBadges, slant } = form;
  const side = Math.abs(direction.x) < 0.1 ? 0 : Math.sign(direction.x);
  const reading = slant === 0 ? COMPASS[0] : times(direction, side);
  // Beside the mark the block is centred on it; above or below, it stands on it or hangs from it.
  const rise = slant === 0 ? clamp(1.1 * direction.y, -1, 1) : 0;
  const rows =
    ofBadges.length === 0 ? ofText : rise < -0.5 ? [...ofBadges, ...ofText] : [...ofText, ...ofBadges];
  const half = sumOf(rows, ({ height }) => height) / 2;
  const origin = pointAt(candidate, style, ring.gap);
  const at = (x: number, y: number) => ({
    x: origin.x + reading.x * x - reading.y * y,
    y: origin.y + reading.y * x + reading.x * y,
  });
  let bottom = rise * (half - (side === 0 ? 0.1 : 0.2) * fontSize) - half;
  const shapes = rows.map(({ width, height }): Capsule => {
    const middle = (bottom += height) - height / 2;
    const reach = Math.max(0, width / 2 - 0.34 * height);
    const x = (side * width) / 2;
    return { from: at(x - reach, middle), to: at(x + reach, middle), radius: height / 2 };
  });
  return { rows, shapes, side, reading };
}

/** A station's name and badges at their places. */
export interface Placement {
  label?: Label;
  badges: Badge[];
  /** The ground that they cover. */
  shapes: Capsule[];
  /** From the mark to the name. */
  direction: Point;
  isSlanted: boolean;
}

export function setLabel({ isMajor }: LabelSite, candidate: Candidate, style: Style): Placement {
  const { form, direction } = candidate;
  const { rows, shapes, side, reading } = stackOf(candidate, style);
  const middles = shapes.map(({ from, to }) => between(from, to));
  const badges = rows.flatMap(({ width, lines = [] }, row) => {
    let x = -width / 2 - style.badgeGap;
    return lines.map((line): Badge => {
      const { width } = style.lines[line].badge;
      x += style.badgeGap + width;
      return { line, centre: moved(middles[row], reading, x - width / 2) };
    });
  });
  const placement = { badges, shapes, direction, isSlanted: form.slant !== 0 };
  if (form.rows.length === 0) return placement;
  const first = rows.indexOf(form.ofText[0]);
  const anchorOf = (row: number) => moved(middles[row], reading, (-side * rows[row].width) / 2);
  const label: Label = {
    rows: form.rows,
    secondRows: form.secondRows,
    at: between(anchorOf(first), anchorOf(first + form.rows.length - 1)),
    anchor: ANCHORS[side + 1],
    angle: 45 * form.slant,
    bold: isMajor,
    fontSize: form.fontSize,
    leader: leaderOf(candidate, style),
  };
  return { ...placement, label };
}
