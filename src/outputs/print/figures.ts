/**
 * What PNG and PDF paint: a picture's tree of SVG elements as a flat list of paths and shaped rows of text. It knows just
 * the elements and attributes that src/drawing writes, so the formats cannot drift apart, and it throws on any other element.
 */
import { type Attributes, rounded, shownText, type SvgElement } from "../../drawing/svg/xml.js";
import { ORIGIN, type Point, times } from "../../geometry/point.js";
import { fontsFor } from "../../text/fonts.js";
import { EM, type Run, shaperOf, WEIGHTS, widthOf } from "../../text/shaping.js";
import type { OutputOptions } from "../writer.js";

/** The attributes that an element inherits, with their values at the root. Joins are always round. */
const DEFAULT_PAINT = {
  fill: "#000000",
  "fill-opacity": 1,
  stroke: "none",
  "stroke-width": 1,
  "stroke-linecap": "butt",
  "stroke-dasharray": "",
  "font-size": 12,
  "font-weight": "normal",
  "text-anchor": "start",
  direction: "ltr" as "ltr" | "rtl",
  opacity: 1,
};
type Paint = typeof DEFAULT_PAINT;

/** Where a figure's own origin lies on the page, and where its x axis goes in one unit. */
export interface Transform {
  origin: Point;
  axis: Point;
}

/** Path data, or a row of text whose baseline begins at the origin. */
export type Figure = Transform & { paint: Paint; content: string | Run[] };

export const numbersIn = (text: string): number[] => text.split(/[ ,]+/).filter(Boolean).map(Number);

export const onPage = ({ origin, axis }: Transform, x: number, y: number): Point => ({
  x: origin.x + axis.x * x - axis.y * y,
  y: origin.y + axis.y * x + axis.x * y,
});

/** The first is the background. The page is `width` wide. Throws if the picture has a letter that no font has. */
export async function figuresOf(root: SvgElement, width: number, options: OutputOptions): Promise<Figure[]> {
  const fonts = await fontsFor(shownText(root), options);
  const regular = await shaperOf(fonts.regular, WEIGHTS.regular);
  const bold = await shaperOf(fonts.bold, WEIGHTS.bold);
  const figures: Figure[] = [];

  function add({ name, attributes, children, text }: SvgElement, outer: Paint, outside: Transform): void {
    if (name === "title") return;
    const paint = { ...outer };
    for (const key in attributes)
      if (key in paint) (paint as Attributes)[key] = attributes[key] ?? outer[key as keyof Paint];
    if (attributes.opacity !== undefined) paint.opacity *= outer.opacity;
    const transform = transformed(outside, String(attributes.transform ?? ""));
    const { origin, axis } = transform;
    if (text !== "") {
      const runs = (paint["font-weight"] === "bold" ? bold : regular)(text.trim(), paint.direction);
      const fromStart = { middle: 0.5, end: 1 }[paint["text-anchor"]] ?? 0;
      const fromLeft = paint.direction === "rtl" ? 1 - fromStart : fromStart;
      const x = Number(attributes.x ?? 0) - (fromLeft * widthOf(runs) * paint["font-size"]) / EM;
      figures.push({ origin: onPage(transform, x, Number(attributes.y ?? 0)), axis, paint, content: runs });
    } else if (["path", "rect", "circle"].includes(name))
      figures.push({ origin, axis, paint, content: String(attributes.d ?? roundedBox(attributes)) });
    else if (!["svg", "g", "text", "tspan"].includes(name)) throw new Error(`a print cannot show <${name}>`);
    for (const child of children) add(child, paint, transform);
  }
  const zoom = width / numbersIn(String(root.attributes.viewBox))[2];
  add(root, DEFAULT_PAINT, { origin: ORIGIN, axis: { x: zoom, y: 0 } });
  return figures;
}

function transformed(outside: Transform, list: string): Transform {
  let { origin, axis } = outside;
  for (const [, kind, values] of list.matchAll(/(\w+)\(([^)]*)\)/g)) {
    const [first, second, third] = numbersIn(values);
    if (kind === "translate") origin = onPage({ origin, axis }, first, second);
    else if (kind === "scale") axis = times(axis, first);
    else {
      const [centre, angle] = [onPage({ origin, axis }, second, third), (first * Math.PI) / 180];
      axis = onPage({ origin: ORIGIN, axis }, Math.cos(angle), Math.sin(angle));
      origin = onPage({ origin: centre, axis }, -second, -third);
    }
  }
  return { origin, axis };
}

/** In radii: from a corner to the handles of the cubic that rounds it. */
const HANDLE = 0.448;

/** Path data for a rectangle or a circle. */
function roundedBox({ r = 0, rx = r, cx = 0, cy = 0, x, y, width, height }: Attributes): string {
  const [left, top] = [Number(x ?? +cx - +r), Number(y ?? +cy - +r)];
  const [right, bottom] = [left + Number(width ?? 2 * +r), top + Number(height ?? 2 * +r)];
  const [end, handle] = [+rx, HANDLE * +rx];
  const corners = [
    [left, top + end, left, top + handle, left + handle, top, left + end, top],
    [right - end, top, right - handle, top, right, top + handle, right, top + end],
    [right, bottom - end, right, bottom - handle, right - handle, bottom, right - end, bottom],
    [left + end, bottom, left + handle, bottom, left, bottom - handle, left, bottom - end],
  ].map((values) => values.map(rounded));
  return `M${corners.map(([x, y, ...curve]) => `${x} ${y}C${curve.join(" ")}`).join("L")}Z`;
}
