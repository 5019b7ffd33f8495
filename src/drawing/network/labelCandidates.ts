import type { Capsule } from "../geometry/capsule.js";
import { between, dot, moved, type Point } from "../geometry/point.js";
import type { Badge, Label } from "../scene.js";
import type { Style } from "../style.js";
import { boldTextWidth, inTwoRows, textWidth } from "../text.js";
import type { LabelSite } from "./labelSites.js";

/** One way to set a station's name and badges. */
export interface Placement {
  label?: Label;
  badges: Badge[];
  /** The ground that it covers. */
  shapes: Capsule[];
}

export interface Candidate {
  /** Lower is better. Built only when its turn comes, as most stations take one of their first few. */
  cost: number;
  build: () => Placement;
}

const COMPASS = Array.from({ length: 16 }, (_, step): Point => {
  const angle = (step * Math.PI) / 8;
  return { x: Math.cos(angle), y: Math.sin(angle) };
});
/** Distances from the mark in font sizes, with their costs. Past the second, a leader points to the mark. */
const RINGS = [
  [0.3, 0],
  [0.75, 2.5],
  [1.8, 8],
  [3.2, 11],
  [5, 14],
];
const BADGES_IN_ROW = 5;

/** Best first: level, in one row, close to the mark, and pointing away from the tracks. */
export function candidatesOf(site: LabelSite, style: Style): Candidate[] {
  const { text, ends, headings, spacing } = site;
  const width = textWidth(text, style.fontSize);
  const isLong = width > 9 * style.fontSize;
  const twoRows = inTwoRows(text);
  const forms = [{ rows: text ? [text] : [], cost: isLong ? 1 : 0 }];
  if (twoRows.length > 1) forms.push({ rows: twoRows, cost: isLong ? 0 : 1 });
  // Along a level run of close stations, level names would have to alternate, and slanted ones read better.
  const isLevelRun = headings.length === 2 && headings.every(({ y }) => Math.abs(y) < 0.3);
  const slantCost = isLevelRun && spacing < 4.5 * style.fontSize ? -1.5 : 2.2;

  const candidates: Candidate[] = [];
  for (const [gap, ringCost] of RINGS) {
    COMPASS.forEach((direction, step) => {
      const alongTracks = Math.max(-1, ...headings.map((heading) => dot(heading, direction)));
      const cost =
        ringCost + 2 * alongTracks - 0.2 * direction.x + 0.1 * direction.y + [0, 0.5, 0.3, 0.5][step % 4];
      for (const { rows, cost: formCost } of forms) {
        const add = (extra: number, isSlanted: boolean, badged: number[]) =>
          candidates.push({
            cost: cost + formCost + extra,
            build: () => placementOf(site, style, { rows, ends: badged, direction, gap, isSlanted }),
          });
        add(0, false, ends);
        if (text && ends.length > 0) add(12, false, []);
        if (text && step % 4 === 2) add(slantCost + (ends.length > 0 ? 12 : 0), true, []);
      }
    });
  }
  return candidates.sort((a, b) => a.cost - b.cost);
}

interface Setting {
  rows: string[];
  ends: number[];
  /** From the mark to the label. */
  direction: Point;
  gap: number;
  /** The text runs along `direction`. */
  isSlanted: boolean;
}

function placementOf({ outline, isMajor }: LabelSite, style: Style, setting: Setting): Placement {
  const { rows, ends, direction, gap, isSlanted } = setting;
  const { fontSize, rowHeight, badgeHeight, badgeGap } = style;
  const lean = dot(outline.to, direction) - dot(outline.from, direction);
  const tip = between(outline.from, outline.to, Math.abs(lean) < 0.1 * fontSize ? 0.5 : Number(lean > 0));
  const edge = moved(tip, direction, outline.radius);
  const origin = moved(edge, direction, gap * fontSize);
  const side = Math.abs(direction.x) < 0.1 ? 0 : Math.sign(direction.x);
  const reading = isSlanted ? { x: side * direction.x, y: side * direction.y } : { x: 1, y: 0 };
  const at = (x: number, y: number) => moved(moved(origin, reading, x), { x: -reading.y, y: reading.x }, y);
  const startOf = (width: number) => ((side - 1) / 2) * width;

  const badgeRows = Array.from({ length: Math.ceil(ends.length / BADGES_IN_ROW) }, (_, row) =>
    ends.slice(row * BADGES_IN_ROW, (row + 1) * BADGES_IN_ROW),
  );
  const textHeight = rows.length * rowHeight;
  const badgesHeight = badgeRows.length * (badgeHeight + badgeGap);
  const height = textHeight + badgesHeight;
  // Beside the mark the block is centred on it; above or below, it stands on it or hangs from it.
  const rise = isSlanted ? 0 : Math.max(-1, Math.min(1, 1.1 * direction.y));
  const top = -height / 2 + rise * (height / 2 - (side === 0 ? 0.1 : 0.2) * fontSize);
  const [textTop, badgesTop] = rise < -0.5 ? [top + badgesHeight, top] : [top, top + textHeight + badgeGap];

  const shapes: Capsule[] = [];
  const cover = (width: number, y: number, radius: number) => {
    const inset = Math.min(width / 2, 0.6 * radius);
    shapes.push({ from: at(startOf(width) + inset, y), to: at(startOf(width) + width - inset, y), radius });
  };
  rows.forEach((row, index) => {
    cover(
      (isMajor ? boldTextWidth : textWidth)(row, fontSize),
      textTop + (index + 0.5) * rowHeight,
      rowHeight / 2,
    );
  });
  const badges = badgeRows.flatMap((lines, row) => {
    const widths = lines.map((line) => style.lines[line].badge.width);
    const width = widths.reduce((sum, each) => sum + each + badgeGap, -badgeGap);
    const y = badgesTop + row * (badgeHeight + badgeGap) + badgeHeight / 2;
    cover(width, y, (badgeHeight + badgeGap) / 2);
    let x = startOf(width);
    return lines.map((line, index) => {
      x += widths[index] + badgeGap;
      return { line, centre: at(x - badgeGap - widths[index] / 2, y) };
    });
  });
  const label: Label = {
    rows,
    at: at(0, textTop + textHeight / 2),
    anchor: (["end", "middle", "start"] as const)[side + 1],
    angle: (Math.atan2(reading.y, reading.x) * 180) / Math.PI,
    bold: isMajor,
    leader: gap > 1 ? [edge, moved(origin, direction, -0.15 * fontSize)] : undefined,
  };
  return { label: rows.length > 0 ? label : undefined, badges, shapes };
}
