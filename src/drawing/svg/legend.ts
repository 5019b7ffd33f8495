import type { Subject } from "../scene.js";
import { sortedByName } from "../style.js";
import { BASELINE, boldTextWidth, shortened, textWidth } from "../text.js";

import { element, escaped } from "./xml.js";

const MAX_TEXT = 160;
/** In font sizes: under a narrow map, the legend may still be this wide. */
const LEAST_WIDTH = 24;

export interface Legend {
  elements: string[];
  width: number;
  height: number;
}

/** The map's name, and under it a swatch and a name for each line, in columns that fill `room`. */
export function legendOf({ topology, style }: Subject, name: string, room: number): Legend {
  const { fontSize, lineWidth } = style;
  const heading = shortened(name, MAX_TEXT);
  const headingSize = 1.5 * fontSize;
  const top = heading ? 1.5 * headingSize : 0;
  const texts = style.lines.map((line) => shortened(line.name, MAX_TEXT));
  const [swatchWidth, textIndent] = [2 * fontSize, 2.5 * fontSize];
  const widest = texts.reduce((most, text) => Math.max(most, textWidth(text, fontSize)), 0);
  const columnWidth = textIndent + widest + 1.5 * fontSize;
  const columns = Math.max(1, Math.floor(Math.max(room, LEAST_WIDTH * fontSize) / columnWidth));
  const rowHeight = Math.max(1.6 * fontSize, 1.5 * lineWidth);

  const entries = sortedByName([...texts.keys()], style).map((line, place) => {
    const { color, outline } = style.lines[line];
    const x = (place % columns) * columnWidth;
    const y = top + (Math.floor(place / columns) + 0.5) * rowHeight;
    const swatch = element("rect", {
      x,
      y: y - lineWidth / 2,
      width: swatchWidth,
      height: lineWidth,
      rx: lineWidth / 2,
      fill: color,
      stroke: outline,
      "stroke-width": outline && 0.14 * lineWidth,
    });
    const text = element("text", { x: x + textIndent, y: y + BASELINE * fontSize }, escaped(texts[line]));
    return element("g", { "data-line-part": topology.lineIds[line] }, swatch + text);
  });
  if (heading) {
    const attributes = { y: headingSize, "font-size": headingSize };
    entries.unshift(element("text", { ...attributes, "font-weight": "bold" }, escaped(heading)));
  }
  return {
    elements: entries,
    width: Math.max(boldTextWidth(heading, headingSize), Math.min(columns, texts.length) * columnWidth),
    height: top + Math.ceil(texts.length / columns) * rowHeight,
  };
}
