/** What is written on a corridor or a line's strip: names, badges and the heading. Each has room of its own. */
import { maxOf } from "../../core/model/numbers.js";
import { roomOn } from "../../geometry/paper.js";
import { moved, type Point } from "../../geometry/point.js";
import { withNamesIsolated } from "../../text/direction.js";
import {
  BASELINE,
  boldTextWidth,
  inTwoRows,
  SECOND_SIZE,
  stationText,
  textWidth,
} from "../../text/measure.js";
import { withoutLine } from "../../words/tidyNames.js";
import type { Label } from "../scene.js";
import type { Style } from "../style.js";
import type { Subject } from "../subject.js";
import { badgeElement } from "../svg/mapElements.js";
import { element, layer, rounded } from "../svg/xml.js";

/** In font sizes. */
const LONGEST_UNBROKEN_NAME = 12;
/** In font sizes, but for the badge, which is enlarged by so much. */
const HEADING = { badge: 2.4, name: 1.5, gap: 0.8 };
const SLANT = Math.SQRT1_2;

/** A name that rises to the right from a point, or lies level above it, with the room that it takes from there. */
export function nameOf(subject: Subject, node: number, { isShown = true, isLevel = false, bold = false }) {
  const { style, interchangeAt } = subject;
  const { fontSize, rowHeight } = style;
  const rowsOf = (name: string) => {
    const text = stationText(style.names !== "raw" && interchangeAt.has(node) ? withoutLine(name) : name);
    return !text || !isShown ? [] : textWidth(text, 1) > LONGEST_UNBROKEN_NAME ? inTwoRows(text) : [text];
  };
  const rows = (isShown ? subject.placingOf(node).rows : undefined) ?? rowsOf(subject.names[node]);
  const secondRows = rowsOf(subject.secondNames[node]);
  const length = Math.max(
    maxOf(rows, (row) => (bold ? boldTextWidth : textWidth)(row, fontSize)),
    maxOf(secondRows, (row) => textWidth(row, SECOND_SIZE * fontSize)),
  );
  const hanging = SECOND_SIZE * secondRows.length * rowHeight;
  const thickness = rows.length * rowHeight + hanging;
  const rise = (thickness + hanging) / 2;
  const { offset, anchor, angle, ...room } = isLevel
    ? ({
        offset: { x: 0, y: -rise },
        anchor: "middle",
        angle: 0,
        half: length / 2,
        above: thickness,
      } as const)
    : ({
        offset: { x: (-SLANT * hanging) / 2, y: -SLANT * rise },
        anchor: "start",
        angle: -45,
        half: SLANT * thickness,
        above: SLANT * (length + thickness),
      } as const);
  return {
    ...room,
    reach: isLevel ? room.half : SLANT * (length + thickness / 2),
    labelAt: (at: Point, leader?: Label["leader"]): Label | undefined =>
      rows.length > 0
        ? { rows, secondRows, at: moved(at, offset), anchor, angle, bold, fontSize, leader }
        : undefined,
  };
}

export type BadgeGrid = ReturnType<typeof badgeGrid>;

/** Cells for the badges of some lines, in a block that is a little taller than wide. */
export function badgeGrid(lines: number[], { badgeHeight, badgeGap, lines: looks }: Style) {
  const cell = { x: maxOf(lines, (line) => looks[line].badge.width) + badgeGap, y: badgeHeight + badgeGap };
  const columns = Math.max(1, Math.round(Math.sqrt((0.7 * lines.length * badgeHeight) / cell.x)));
  const heightOf = (count: number) => Math.ceil(Math.min(count, lines.length) / columns) * cell.y;
  return {
    cell,
    columns,
    heightOf,
    width: lines.length > 0 ? columns * cell.x : 0,
    height: heightOf(lines.length),
  };
}

/** The line's large badge, and beside it its names and the map's title. On paper it is no wider than the sheet. */
export function headingOfStrip(subject: Subject, line: number, title: string) {
  const { fontSize, badgeHeight, palette, lines, sheet, minFontSize } = subject.style;
  const { badge, caption } = lines[line];
  const text = withNamesIsolated(caption);
  const [size, height] = [HEADING.name * fontSize, HEADING.badge * badgeHeight];
  const x = badge.text ? HEADING.badge * badge.width + HEADING.gap * fontSize : 0;
  const centre = { x: badge.width / 2, y: badgeHeight / 2 };
  // Each stands level with the badge's middle unless both are there.
  const [upper, lower] = text && title ? [0.3 * height, 0.8 * height] : [height / 2, height / 2];
  const parts = [
    !!badge.text &&
      element("g", { transform: `scale(${HEADING.badge})` }, [badgeElement(subject, { line, centre })]),
    !!text &&
      element("text", { x, y: upper + BASELINE * size, "font-size": size, "font-weight": "bold" }, text),
    !!title && element("text", { x, y: lower + BASELINE * fontSize, fill: palette.quiet }, title),
  ];
  const width = x + Math.max(boldTextWidth(text, size), textWidth(title, fontSize));
  const zoom = sheet ? Math.min(1, (0.6 * fontSize * roomOn(sheet, minFontSize).x) / width) : 1;
  return {
    width: zoom * width,
    height: zoom * height + fontSize / 2,
    at: (left: number) =>
      layer(
        "heading",
        { transform: `translate(${rounded(left)} 0) scale(${zoom})`, fill: palette.ink },
        parts,
      ),
  };
}
