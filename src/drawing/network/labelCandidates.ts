import { dot, type Point } from "../../geometry/point.js";
import type { Style } from "../style.js";
import { boldTextWidth, inRows, inThreeRows, textWidth } from "../text.js";
import type { LabelSite } from "./labelSites.js";

/** How a station's name is set. Widths are in font sizes. */
export interface Form {
  rows: string[];
  widths: number[];
  fontSize: number;
  /** The lines whose badges go with it. */
  ends: number[];
}

/** One place and form for a label. */
export interface Candidate {
  /** Lower is better. */
  cost: number;
  form: Form;
  /** From the mark to the label. */
  direction: Point;
  /** From the mark's edge, in font sizes. */
  gap: number;
  /** The text runs along `direction`. */
  isSlanted: boolean;
}

const COMPASS = Array.from({ length: 16 }, (_, step): Point => {
  const angle = (step * Math.PI) / 8;
  return { x: Math.cos(angle), y: Math.sin(angle) };
});
/** By the step around the compass: the main points look tidiest. */
const DIRECTION_COSTS = [0, 0.9, 0.3, 0.9];
const RINGS = [
  { gap: 0.3, cost: 0 },
  { gap: 0.75, cost: 2.5 },
  { gap: 1.8, cost: 9 },
  { gap: 3.2, cost: 11 },
  { gap: 5, cost: 14 },
  { gap: 7.5, cost: 18 },
  { gap: 11, cost: 26 },
];
const SMALL_TYPE = { size: 0.8, cost: 6.5 };
/** No candidate costs less than its ring by more than this. */
const GREATEST_BONUS = 2.3;
/** Slanted names look tidy only if they all rise. */
const SLANT = { inLevelRun: 0, elsewhere: 3, perLength: 0.25, falling: 1.5 };
const WRONG_SIDE_COST = 4;
const NO_BADGES_COST = 12;
/** In font sizes. A longer name looks better in two rows. */
const LONG_NAME = 9;

/**
 * Best first: level, at full size, close to the mark, and pointing away from the tracks. Most stations take
 * one of their first few, so each ring is worked out only when its turn comes.
 */
export function* candidatesOf(
  site: LabelSite,
  style: Style,
  isOpen: (direction: Point, gap: number) => boolean = () => true,
): Generator<Candidate, undefined> {
  const { text, headings, isInRow, lean = { x: 0, y: 0 } } = site;
  const forms = formsOf(site, style);
  // Along a level run of close stations, level names would have to alternate, and slanted ones read better.
  const isLevelRun = isInRow && headings.every(({ y }) => Math.abs(y) < 0.3);
  const slantCostOf = ({ widths }: Form, { x, y }: Point) =>
    (isLevelRun ? SLANT.inLevelRun : SLANT.elsewhere + SLANT.perLength * Math.max(...widths)) +
    (x * y > 0 ? SLANT.falling : 0);

  const waiting: Candidate[] = [];
  for (const [rank, { gap, cost: ringCost }] of RINGS.entries()) {
    COMPASS.forEach((direction, step) => {
      if (!isOpen(direction, gap)) return;
      const alongTracks = Math.max(-1, ...headings.map((heading) => dot(heading, direction)));
      const placeCost =
        ringCost +
        2 * alongTracks -
        0.2 * direction.x +
        0.1 * direction.y +
        DIRECTION_COSTS[step % 4] +
        WRONG_SIDE_COST * Math.max(0, -dot(lean, direction));
      for (const { form, cost } of forms) {
        waiting.push({ cost: placeCost + cost, form, direction, gap, isSlanted: false });
        if (text === "" || form.ends.length > 0 || step % 4 !== 2) continue;
        waiting.push({
          cost: placeCost + cost + slantCostOf(form, direction),
          form,
          direction,
          gap,
          isSlanted: true,
        });
      }
    });
    waiting.sort((a, b) => a.cost - b.cost);
    const nextRingCost = (RINGS.at(rank + 1)?.cost ?? Infinity) - GREATEST_BONUS;
    const due = waiting.findIndex(({ cost }) => cost > nextRingCost);
    yield* waiting.splice(0, due < 0 ? waiting.length : due);
  }
}

function formsOf({ text, ends, isMajor }: LabelSite, { fontSize }: Style): { form: Form; cost: number }[] {
  if (text === "") return [{ form: { rows: [], widths: [], fontSize, ends }, cost: 0 }];
  const broken = inRows(text);
  const bestRowCount = textWidth(text, 1) > LONG_NAME ? broken.length : 1;
  const ways = [[text], broken, textWidth(text, 1) > 1.5 * LONG_NAME ? inThreeRows(text) : []];
  return ways
    .filter((rows, rank) => rows.length > (ways[rank - 1]?.length ?? 0))
    .flatMap((rows) => {
      const widths = rows.map((row) => (isMajor ? boldTextWidth : textWidth)(row, 1));
      const cost = rows.length === bestRowCount ? 0 : rows.length < 3 ? 1 : 2.5;
      const sizes = [
        { form: { rows, widths, fontSize, ends }, cost },
        { form: { rows, widths, fontSize: SMALL_TYPE.size * fontSize, ends }, cost: cost + SMALL_TYPE.cost },
      ];
      if (ends.length === 0) return sizes;
      return [
        ...sizes,
        ...sizes.map(({ form, cost }) => ({ form: { ...form, ends: [] }, cost: cost + NO_BADGES_COST })),
      ];
    });
}
