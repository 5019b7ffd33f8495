/** A picture's figures as rows of pixels. They are painted in bands, so that a large picture needs little memory. */
import { DefaultMap } from "../../core/model/collections.js";
import { boxOfPoints } from "../../geometry/capsule.js";
import { between, distance, ORIGIN, type Point, times } from "../../geometry/point.js";
import { type Cubic, pointOnCubic } from "../../geometry/polyline.js";
import { EM, type Run, widthOf } from "../../text/shaping.js";
import { Band, boxOfContours, type Contour, type Ink } from "./band.js";
import { type Figure, numbersIn, onPage, type Transform } from "./figures.js";

export const BAND_PIXELS = 1_000_000;
/** In pixels: how far a contour may stray from its curve. */
const TOLERANCE = 0.08;
/** In font sizes: no letter reaches further from its baseline. */
const TALLEST = 2;

export function* scanlinesOf([background, ...figures]: Figure[], columns: number, rows: number) {
  const paper = inkOf(background.paint.fill);
  /** On paper, what is faded takes a paler colour, so that a faded badge still hides its line and shows its text. */
  function faded(color: string, opacity: number, own = 1): Ink {
    const ink = inkOf(color);
    if (paper[3] === 0) return ink.with(3, opacity * own);
    return ink.map((value, channel) => paper[channel] + opacity * (value - paper[channel])).with(3, own);
  }

  const step = Math.min(rows, Math.ceil(BAND_PIXELS / columns));
  const band = new Band(columns, step);
  const jobs: { top: number; bottom: number; paint: () => void }[] = [];
  const letters = letterContours();
  let latest: { figure?: Figure; contours: Contour[] } = { contours: [] };
  for (const figure of figures) {
    const { paint, content, origin, axis } = figure;
    const zoom = distance(ORIGIN, axis);
    const fill = paint.fill !== "none" && faded(paint.fill, paint.opacity, paint["fill-opacity"]);
    const stroke = paint.stroke !== "none" && faded(paint.stroke, paint.opacity);
    if (typeof content !== "string") {
      // The letters' contours are many, so they are made only when their band is painted.
      const size = paint["font-size"];
      const end = onPage(figure, (size * widthOf(content)) / EM, 0);
      const { minY: top, maxY: bottom } = boxOfPoints([origin, end], TALLEST * size * zoom);
      const transform = { origin, axis: times(axis, size / EM) };
      if (fill) jobs.push({ top, bottom, paint: () => band.fill(letters(content, transform), fill) });
      continue;
    }
    // A line has the same path as its casing.
    if (latest.figure?.content !== content || latest.figure.origin !== origin || latest.figure.axis !== axis)
      latest = { figure, contours: contoursOf(content, figure) };
    const { contours } = latest;
    const dashes = numbersIn(paint["stroke-dasharray"]).map((length) => zoom * length);
    const pen = {
      width: zoom * paint["stroke-width"],
      isRound: paint["stroke-linecap"] === "round",
      dashes: dashes.length % 2 === 0 ? dashes : [...dashes, ...dashes],
    };
    const { minY, maxY } = boxOfContours(contours);
    const [top, bottom] = [minY - pen.width - 1, maxY + pen.width + 1];
    // A single straight piece has no inside.
    if (fill && contours.some(({ length }) => length > 4))
      jobs.push({ top, bottom, paint: () => band.fill(contours, fill) });
    if (stroke) jobs.push({ top, bottom, paint: () => band.stroke(contours, pen, stroke) });
  }
  for (let top = 0; top < rows; top += step) {
    const bytes = band.reset(top, paper);
    for (const job of jobs) if (job.bottom > top && job.top < top + step) job.paint();
    yield bytes.subarray(0, (rows - top) * (1 + 4 * columns));
  }
}

function inkOf(color: string): Ink {
  return color === "none" ? [0, 0, 0, 0] : [...Buffer.from(color.slice(1), "hex"), 1];
}

/** Gives the contours of a row of text. Each glyph's curves are cut into pieces once for each size. */
function letterContours(): (runs: Run[], transform: Transform) => Contour[] {
  const known = new DefaultMap((font: Run["font"]) => {
    const inSize = (zoom: number) =>
      new DefaultMap((id: number) =>
        contoursOf(font.glyphToPath(id), { origin: ORIGIN, axis: { x: zoom, y: 0 } }),
      );
    return new DefaultMap(inSize);
  });
  return (runs, { origin, axis }) => {
    const zoom = 2 ** Math.ceil(Math.log2(distance(ORIGIN, axis)));
    const contours: Contour[] = [];
    let pen = 0;
    for (const { font, glyphs } of runs) {
      const outlines = known.of(font).of(zoom);
      for (const { id, xAdvance, xOffset, yOffset } of glyphs) {
        for (const outline of outlines.of(id)) {
          const points = outline.slice();
          for (let at = 0; at < points.length; at += 2) {
            const x = outline[at] / zoom + pen + xOffset;
            const up = outline[at + 1] / zoom + yOffset;
            points[at] = origin.x + axis.x * x + axis.y * up;
            points[at + 1] = origin.y + axis.y * x - axis.x * up;
          }
          contours.push(points);
        }
        pen += xAdvance;
      }
    }
    return contours;
  };
}

/** Of path data with absolute commands. A closed contour ends at its start. */
function contoursOf(path: string, transform: Transform): Contour[] {
  const contours: Contour[] = [];
  let [contour, pen]: [Contour, Point] = [[], ORIGIN];
  for (const [, command, list] of path.matchAll(/([MLQCZ])([^MLQCZ]*)/g)) {
    const values = numbersIn(list);
    const points = [pen];
    for (let at = 0; at < values.length; at += 2) points.push(onPage(transform, values[at], values[at + 1]));
    pen = points[points.length - 1];
    if (command === "M") contours.push((contour = []));
    if (command === "Q")
      points.splice(1, 1, between(points[0], points[1], 2 / 3), between(pen, points[1], 2 / 3));
    if (points.length === 4) {
      // Wang's formula gives the number of pieces.
      const bends = [1, 2].map((at) => distance(points[at], between(points[at - 1], points[at + 1])));
      const steps = Math.ceil(Math.sqrt((1.5 * Math.max(...bends)) / TOLERANCE));
      for (let step = 1; step < steps; step++) {
        const { x, y } = pointOnCubic(points as Cubic, step / steps);
        contour.push(x, y);
      }
    }
    if (command === "Z") contour.push(contour[0], contour[1]);
    else contour.push(pen.x, pen.y);
  }
  return contours;
}
