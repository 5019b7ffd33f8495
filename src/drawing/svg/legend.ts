/** The legend and the credit, each as a block that the page can place. */
import { groupBy } from "../../core/model/collections.js";
import { maxOf } from "../../core/model/numbers.js";
import { disc } from "../../geometry/capsule.js";
import type { Point } from "../../geometry/point.js";
import { withNamesIsolated } from "../../text/direction.js";
import { BASELINE, boldTextWidth, shortened, textWidth } from "../../text/measure.js";
import type { Block } from "../scene.js";
import { sortedByName, type Stroke, strokeOf } from "../style.js";
import type { Subject } from "../subject.js";
import {
  arrowShape,
  badgeElement,
  casedStroke,
  markElement,
  tieElements,
  trunkElement,
} from "./mapElements.js";
import { type Child, element, polylineData } from "./xml.js";

/** Only text that is no name at all is this long, and is cut. */
const MAX_TEXT = 1000;
/** In font sizes. Longer text goes on in another row. */
const WIDEST_ROW = 26;
const SWATCH = 2.4;
const ROW_STEP = 1.2;
/** A viewer that has none of our fonts takes a wider one, and the columns must not run into each other. */
const SLACK = 1.12;

/** Rows that fit `room`, but for a word that is longer. */
function wrapped(text: string, size: number, room: number): string[] {
  const rows: string[] = [];
  for (const word of shortened(text, MAX_TEXT).split(/(?<=[ \p{Script=Han}])/u)) {
    if (rows.length > 0 && textWidth(rows[rows.length - 1] + word, size) <= room)
      rows[rows.length - 1] += word;
    else if (word !== "") rows.push(word);
  }
  return rows;
}

interface Entry {
  /** From the left end of the swatch to the right end. */
  swatch: (from: Point, to: Point) => Child[];
  text: string;
  /** Not set on a symbol. */
  line?: number;
}

function strokeSwatch({ style }: Subject, look: Stroke): Entry["swatch"] {
  return (from, to) => casedStroke(style, look, polylineData([from, to]));
}

/** The modes and the symbols that this map has and a reader may not know. They are the same in every layout. */
function symbolsOf(subject: Subject): Entry[] {
  const { topology, style, skipped, interchanges } = subject;
  const { palette, markRadius } = style;
  const grey = (pattern = {}) => strokeSwatch(subject, strokeOf(pattern, palette.faint, style.lineWidth));
  const at = ({ x, y }: Point, by: number) => ({ x: x + by * style.fontSize, y });
  const dot = (centre: Point, isSlim = false) =>
    markElement({}, { node: -1, shapes: [disc(centre, (isSlim ? 0.7 : 1) * markRadius)], isSlim }, style);
  const symbols: (Entry | false)[] = [
    !!subject.trunks?.size && {
      text: "Many lines",
      swatch: (from, to) => [trunkElement(style, polylineData([from, to]))],
    },
    interchanges.length > 0 && {
      text: "Interchange",
      swatch: (from, to) => {
        const ends = [at(from, 0.3), at(to, -0.3)];
        const [edge, core] = tieElements(style, ends);
        return [edge, ...ends.map((end) => dot(end)), core];
      },
    },
    skipped.size > 0 && {
      text: "Only the marked lines stop",
      swatch: (from, to) => {
        const [upper, lower] = [-0.5, 0.5].map((side) =>
          [from, to].map(({ x, y }) => ({ x, y: y + side * style.pitch })),
        );
        const strokes = [upper, lower].flatMap(([start, end]) => grey()(start, end));
        return [...strokes, dot(at(upper[0], SWATCH / 2), true)];
      },
    },
    style.arrows &&
      topology.tracks.some(({ towards }) => towards) && {
        text: "One way",
        swatch: (from, to) => [
          ...grey()(from, to),
          arrowShape(style, at(from, SWATCH / 2), { x: 1, y: 0 }, 0),
        ],
      },
  ];
  const modes = style.modeLooks.map(({ modes, pattern }) => {
    const text = modes.join(", ").replaceAll("-", " ");
    return { text: text[0].toUpperCase() + text.slice(1), swatch: grey(pattern) };
  });
  const explained = groupBy(
    style.lines.flatMap(({ sections }) => sections),
    ({ legend }) => legend,
  );
  const sections = [...explained].flatMap(([text, [look, ...others]]) => {
    const shared = others.some(({ color }) => color !== look.color) && {
      color: palette.faint,
      outline: undefined,
    };
    return text ? { text, swatch: strokeSwatch(subject, { ...look, ...shared }) } : [];
  });
  return [...modes, ...sections, ...symbols.filter((symbol) => symbol !== false)];
}

/** The map's name; each line's swatch, badge and names; and the symbols, in columns that fill `room`. */
export function legendOf(subject: Subject, name: string, room: number): Block {
  const { topology, style } = subject;
  const { fontSize, palette } = style;
  const lines = sortedByName([...style.lines.keys()], style).map((line): Entry => {
    return { line, text: style.lines[line].caption, swatch: strokeSwatch(subject, style.lines[line]) };
  });
  const badgeIndent = (SWATCH + 0.7) * fontSize;
  const badgeWidth = maxOf(style.lines, ({ badge }) => (badge.text ? badge.width + fontSize / 2 : 0));
  const rowHeight = maxOf(style.lines, ({ width }) => 1.5 * width, 1.6 * fontSize);
  const [ofLines, ofSymbols] = [lines, symbolsOf(subject)].map((entries) =>
    entries.map((entry) => {
      const rows = wrapped(withNamesIsolated(entry.text), fontSize, WIDEST_ROW * fontSize);
      const indent = badgeIndent + (entry.line === undefined ? 0 : badgeWidth);
      const width = indent + maxOf(rows, (row) => SLACK * textWidth(row, fontSize));
      const height = rowHeight + Math.max(0, rows.length - 1) * ROW_STEP * fontSize;
      return { ...entry, rows, indent, width, height };
    }),
  );

  const headingSize = 1.5 * fontSize;
  const heading = wrapped(name, headingSize, Math.max(room, 1.5 * WIDEST_ROW * fontSize));
  let width = maxOf(heading, (row) => SLACK * boldTextWidth(row, headingSize));
  let height = heading.length > 0 ? (ROW_STEP * heading.length + 0.3) * headingSize : 0;
  const placed = [ofLines, ofSymbols].flatMap((entries) => {
    const columnWidth = maxOf(entries, (entry) => entry.width) + 1.5 * fontSize;
    const perColumn = Math.ceil(entries.length / Math.max(1, Math.floor(room / columnWidth)));
    const top = height + (entries === ofSymbols ? rowHeight / 2 : 0);
    let bottom = top;
    return entries.map((entry, place) => {
      const [x, y] = [Math.floor(place / perColumn) * columnWidth, place % perColumn === 0 ? top : bottom];
      bottom = y + entry.height;
      [width, height] = [Math.max(width, x + entry.width), Math.max(height, bottom)];
      return { ...entry, x, y: y + rowHeight / 2 };
    });
  });

  function entryElement({ swatch, line, rows, indent, x, y }: (typeof placed)[number]): Child {
    const hasBadge = line !== undefined && style.lines[line].badge.text !== "";
    const texts = rows.map((row, index) =>
      element("text", { x: x + indent, y: y + (BASELINE + ROW_STEP * index) * fontSize }, row),
    );
    const centre = { x: x + badgeIndent + (hasBadge ? style.lines[line].badge.width / 2 : 0), y };
    const look = line === undefined ? { fill: palette.quiet } : { "data-line-part": topology.lineIds[line] };
    const parts = swatch({ x, y }, { x: x + SWATCH * fontSize, y });
    return element("g", look, [
      ...parts,
      ...(hasBadge ? badgeElement(subject, { line, centre }).children : []),
      ...texts,
    ]);
  }
  const headingLook = { "font-size": headingSize, "font-weight": "bold" };
  return {
    elements: () => [
      ...heading.map((row, index) =>
        element("text", { y: (1 + ROW_STEP * index) * headingSize, ...headingLook }, row),
      ),
      ...placed.map(entryElement),
    ],
    width,
    height,
  };
}

const CREDIT_SIZE = 0.8;

/** The credit in small type, broken into rows that fit `room`. */
export function creditOf({ style }: Subject, credit: string, room: number): Block {
  const size = CREDIT_SIZE * style.fontSize;
  const rows = wrapped(credit, size, room);
  const look = { "font-size": size, fill: style.palette.quiet };
  return {
    elements: () => rows.map((row, index) => element("text", { y: (1.3 * index + 1) * size, ...look }, row)),
    width: maxOf(rows, (row) => textWidth(row, size)),
    height: 1.3 * size * rows.length,
  };
}
