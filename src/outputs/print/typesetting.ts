/** What PNG and PDF share: how an element inherits its paint and its place, and where its text's glyphs go. */
import { shownText, type SvgElement } from "../../drawing/svg/xml.js";
import { fontsFor } from "../../text/fonts.js";
import { EM, type ShapedRow, shaperOf, WEIGHTS } from "../../text/shaping.js";
import type { OutputOptions } from "../writer.js";

/** The attributes that an element inherits, with their values at the root. */
export const DEFAULT_PAINT = {
  fill: "#000000",
  "fill-opacity": 1,
  stroke: "none",
  "stroke-width": 1,
  "stroke-linecap": "butt",
  "stroke-linejoin": "miter",
  "stroke-dasharray": "",
  "font-size": 12,
  "font-weight": "normal",
  "text-anchor": "start",
  direction: "ltr" as "ltr" | "rtl",
  opacity: 1,
};
export type Paint = typeof DEFAULT_PAINT;

export function paintOf({ attributes }: SvgElement, outer: Paint): Paint {
  const given = Object.entries(attributes).filter(([key, value]) => value !== undefined && key in outer);
  return { ...outer, ...Object.fromEntries(given), opacity: outer.opacity * Number(attributes.opacity ?? 1) };
}

export const numbersIn = (text: string): number[] => text.split(/[ ,]+/).filter(Boolean).map(Number);

/** From the outermost to the innermost. */
export const transformsOf = ({ attributes }: SvgElement) =>
  Array.from(String(attributes.transform ?? "").matchAll(/(\w+)\(([^)]*)\)/g), ([, kind, list]) => ({
    kind,
    values: numbersIn(list),
  }));

export interface SetRow extends ShapedRow {
  /** The left end of the baseline. */
  x: number;
  y: number;
  isBold: boolean;
}

export type Typesetter = (element: SvgElement, paint: Paint) => SetRow;

/** Throws if the picture has a letter that no font has. */
export async function typesetterFor(root: SvgElement, options: OutputOptions): Promise<Typesetter> {
  const fonts = await fontsFor(shownText(root), options);
  const [regular, bold] = [
    await shaperOf(fonts.regular, WEIGHTS.regular),
    await shaperOf(fonts.bold, WEIGHTS.bold),
  ];
  return ({ text, attributes }, paint) => {
    const isBold = paint["font-weight"] === "bold";
    const row = (isBold ? bold : regular)(text.trim(), paint.direction);
    const fromStart = { middle: 0.5, end: 1 }[paint["text-anchor"]] ?? 0;
    const fromLeft = paint.direction === "rtl" ? 1 - fromStart : fromStart;
    const x = Number(attributes.x ?? 0) - (fromLeft * row.width * paint["font-size"]) / EM;
    return { ...row, x, y: Number(attributes.y ?? 0), isBold };
  };
}
