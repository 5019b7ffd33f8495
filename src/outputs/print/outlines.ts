/** A picture for the rasteriser: in bands, and with text as paths, since it does not shape text as a browser does. */
import { maxOf } from "../../core/model/numbers.js";
import { element, markupOf, type SvgElement } from "../../drawing/svg/xml.js";
import { EM, type Run } from "../../text/shaping.js";
import {
  DEFAULT_PAINT,
  numbersIn,
  type Paint,
  paintOf,
  type SetRow,
  transformsOf,
  type Typesetter,
} from "./typesetting.js";

/** From top to bottom. */
type Span = [number, number];

interface Part {
  span: Span;
  /** Without what lies outside the band. */
  markup: (band: Span) => string;
}

const CONTENT = element("content", {});

export function outlined(root: SvgElement, typeset: Typesetter): Part["markup"] {
  const outlines = new Map<Run["font"], string[]>();

  function pathOf({ runs, x, y }: SetRow, size: number): string {
    let [d, pen] = ["", 0];
    for (const { font, clusters } of runs) {
      const known = outlines.get(font) ?? [];
      outlines.set(font, known);
      for (const { id, xAdvance, xOffset, yOffset } of clusters.flatMap(({ glyphs }) => glyphs)) {
        d += `M${pen + xOffset} ${yOffset}${(known[id] ??= relativeOutline(font, id))}`;
        pen += xAdvance;
      }
    }
    return `<path transform="matrix(${size / EM} 0 0 ${-size / EM} ${x} ${y})" d="${d}"/>`;
  }

  /** A height within `node` lies at `shift + zoom * y`. Only shapes and texts are ever turned, about their anchors. */
  function partOf(node: SvgElement, outer: Paint, shift: number, zoom: number): Part {
    const paint = paintOf(node, outer);
    for (const { kind, values } of transformsOf(node)) {
      if (kind === "translate") shift += zoom * values[1];
      if (kind === "scale") zoom *= values[0];
    }
    const placed = ([top, bottom]: Span, reach: number): Span => [
      shift + zoom * (top - reach),
      shift + zoom * (bottom + reach),
    ];
    if (["path", "rect", "circle"].includes(node.name)) {
      const markup = markupOf({ ...node, children: [] });
      return { span: placed(spanOf(node), 2 * paint["stroke-width"]), markup: () => markup };
    }
    const parts = node.children.flatMap((child) =>
      child.name === "title" ? [] : partOf(child, paint, shift, zoom),
    );
    if (node.text !== "") {
      const [row, size] = [typeset(node, paint), paint["font-size"]];
      parts.push({
        span: placed([row.y, row.y], size * (row.width / EM + 6)),
        markup: () => pathOf(row, size),
      });
    }
    const [start, end] = markupOf(element("g", node.attributes, [CONTENT])).split(markupOf(CONTENT));
    return {
      span: [
        -maxOf(parts, ({ span }) => -span[0], -Infinity),
        maxOf(parts, ({ span }) => span[1], -Infinity),
      ],
      markup(band) {
        const near = parts.filter(({ span }) => span[1] > band[0] && span[0] < band[1]);
        return start + near.map((part) => part.markup(band)).join("") + end;
      },
    };
  }
  return partOf(root, DEFAULT_PAINT, 0, 1).markup;
}

/** No less than a shape covers, however it is turned. */
function spanOf({ attributes: { d, y = 0, cy = y, r = 0, width = 0, height = 0 } }: SvgElement): Span {
  const reach = Number(r) + Number(width) + Number(height);
  if (typeof d !== "string") return [Number(cy) - reach, Number(cy) + reach];
  if (/[^MLCZ\d .-]/.test(d)) return [-Infinity, Infinity];
  const heights = numbersIn(d.replace(/[MLCZ]/g, " ")).filter((_, index) => index % 2 === 1);
  return [-maxOf(heights, (height) => -height, -Infinity), maxOf(heights, (height) => height, -Infinity)];
}

/** Path data that holds wherever the pen stands. */
function relativeOutline(font: Run["font"], glyph: number): string {
  let pen = [0, 0];
  // Each contour returns to its start before it is closed, so closing does not move the pen.
  const commands = font.glyphToJson(glyph).map(({ type, values }) => {
    const points = values.map(Math.round);
    const steps = points.map((value, index) => value - pen[index % 2]);
    if (points.length > 0) pen = points.slice(-2);
    return type.toLowerCase() + steps.join(" ");
  });
  return commands.join("");
}
