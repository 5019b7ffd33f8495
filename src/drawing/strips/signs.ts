/** What stands at a stop of a strip: its slanted name above, and beneath it the badges of the lines to change to. */
import { maxOf } from "../../core/model/numbers.js";
import { boldTextWidth, inTwoRows, SECOND_SIZE, stationText, textWidth } from "../../text/measure.js";
import { withoutLine } from "../../words/tidyNames.js";
import { sortedByName } from "../style.js";
import { linesToChangeAt, type Subject } from "../subject.js";

/** In font sizes. */
const SIZES = { hop: 3, unbrokenName: 11 };
const SLANT = Math.SQRT1_2;

export type Sign = ReturnType<typeof signOf>;

/** The lines that call at a station or its interchange, but for `line`. Two that look alike are one. */
function changesAt(subject: Subject, node: number, line: number): number[] {
  const { style } = subject;
  const lookOf = (one: number) => `${style.lines[one].color}${style.lines[one].badge.text}`;
  const others = linesToChangeAt(subject, node).filter(
    (one) => style.lines[one].badge.text && lookOf(one) !== lookOf(line),
  );
  return sortedByName([...new Map(others.map((one) => [lookOf(one), one])).values()], style);
}

/** Its places and the room that it takes are measured from the stop. */
export function signOf(subject: Subject, node: number, line: number, isEnd: boolean) {
  const { style, interchangeAt } = subject;
  const { fontSize, rowHeight, badgeHeight, badgeGap, markRadius } = style;
  const rowsOf = (name: string) => {
    const text = stationText(style.names !== "raw" && interchangeAt.has(node) ? withoutLine(name) : name);
    return !text || !style.labels ? [] : textWidth(text, 1) > SIZES.unbrokenName ? inTwoRows(text) : [text];
  };
  const rows = (style.labels ? subject.placingOf(node).rows : undefined) ?? rowsOf(subject.names[node]);
  const secondRows = rowsOf(subject.secondNames[node]);
  const length = Math.max(
    maxOf(rows, (row) => (isEnd ? boldTextWidth : textWidth)(row, fontSize)),
    maxOf(secondRows, (row) => textWidth(row, SECOND_SIZE * fontSize)),
  );
  const thickness = (rows.length + SECOND_SIZE * secondRows.length) * rowHeight;
  const gap = 1.3 * markRadius + fontSize / 3;
  const up = (SLANT * SECOND_SIZE * secondRows.length * rowHeight) / 2;

  const changes = style.labels ? changesAt(subject, node, line) : [];
  const cell = maxOf(changes, (other) => style.lines[other].badge.width + badgeGap, 1);
  const columns = Math.max(1, Math.round(Math.sqrt((0.7 * changes.length * badgeHeight) / cell)));
  const badges = changes.map((other, at) => {
    const row = Math.floor(at / columns);
    const x = ((at % columns) - (Math.min(columns, changes.length - row * columns) - 1) / 2) * cell;
    return { line: other, centre: { x, y: gap + badgeHeight / 2 + row * (badgeHeight + badgeGap) } };
  });
  const widest = Math.max(columns * cell, 2 * SLANT * thickness, 2 * markRadius) + fontSize / 2;
  return {
    label: { rows, secondRows, at: { x: -up, y: -gap - up - (SLANT * thickness) / 2 }, bold: isEnd },
    badges,
    half: Math.max(widest, style.scale * SIZES.hop * fontSize) / 2,
    reach: SLANT * (length + thickness / 2) + fontSize,
    above: gap + SLANT * (length + thickness),
    below: gap + Math.ceil(changes.length / columns) * (badgeHeight + badgeGap),
  };
}
