/**
 * Folds a corridor or a line's strip into bands, one under the other like rows of text. On paper no name is below the
 * least size: where folding does not suffice, the type is enlarged against the lines, and then detail gives way.
 */
import { DefaultMap, pairwise } from "../../core/model/collections.js";
import type { Instance } from "../../core/model/instance.js";
import { maxOf } from "../../core/model/numbers.js";
import { MILLIMETRES_PER_POINT, roomOn } from "../../geometry/paper.js";
import type { Point } from "../../geometry/point.js";
import { leastPointsOf } from "../sheet/sheetScene.js";
import { type Style, withFontSize } from "../style.js";
import type { Subject } from "../subject.js";
import { pageLayout, widthOf } from "../svg/pageLayout.js";
import { type Child, element, layer, polylineData } from "../svg/xml.js";

/** A place in the strip before it is folded. It may lie `drop` pixels beneath its row. */
export interface Spot {
  x: number;
  row: number;
  drop?: number;
}

/** The room that a stop takes: `half` to either side, and `reach` to the right for its slanted name. */
export type Room = Record<"half" | "reach" | "above" | "below", number>;

interface Unfolded {
  stops: (Spot & Room)[];
  /** Those that `partsOf` will be asked for. */
  courses: Spot[][];
  heading?: { width: number; height: number };
}

/** They are tried in turn: how much the type is enlarged against the lines, and what gives way from there on. */
const STEPS = [
  [1.4],
  [2],
  [2, "the legend"],
  [2, "the badges"],
  [3, "the names of minor stops"],
  [4.5],
  [4.5, "the names of interchanges"],
  [7],
  [1, "the names of termini"],
] as const;
export type Shows = (detail: (typeof STEPS)[number][1]) => boolean;

/** In font sizes: the longest strip that is not folded, and the gap between two dotted ways to the next band. */
const [LONGEST_ROW, LANE] = [500, 0.5];
/** Once the names are as large on paper as on a screen, a further fold must make them this much larger. */
const GAIN_OF_FOLD = 1.6;

/** The `subject` that it gives has the type that was chosen. */
export function fold<Strip extends Unfolded>(
  given: Subject,
  instance: Instance,
  unfold: (subject: Subject, shows: Shows) => Strip,
) {
  const { sheet, fontSize, minFontSize, labels, legend, paper } = given.style;
  const lost = new Set<string | undefined>();
  function attempt(growth: number) {
    const style = {
      ...withFontSize(given.style, growth * fontSize),
      legend: legend && !lost.has("the legend"),
    };
    const subject = { ...given, style };
    const strip = unfold(subject, (detail) => labels && !lost.has(detail));
    return { subject, strip, ...bestBands(strip, subject, instance) };
  }
  let best = attempt(1);
  for (const [growth, detail] of STEPS) {
    if (!sheet || !labels || best.points >= leastPointsOf(given)) break;
    if (detail && (legend || detail !== "the legend")) lost.add(detail);
    best = attempt(growth);
  }
  if (lost.size > 0)
    given.warnings.push(
      `to keep names at ${minFontSize} pt on ${paper}, the strip leaves out ${[...lost].join(", ")}; ` +
        "larger paper or a smaller --min-font-size makes room",
    );
  return best;
}

function bestBands(strip: Unfolded, subject: Subject, instance: Instance) {
  const { style } = subject;
  const { fontSize, foldWidth, sheet, margin } = style;
  function onPage(count: number, stretch = 1) {
    const bands = inBands(strip, style, count, stretch);
    const page = sheet && pageLayout(subject, bands, instance);
    const points = (fontSize * (page?.millimetresPerPixel ?? 0)) / MILLIMETRES_PER_POINT;
    return { ...bands, count, points, onSheet: page && { style, page } };
  }
  let best = onPage(1);
  const { length, frame } = best;
  const [width, widest] = [widthOf(frame) + 2 * margin, maxOf(strip.stops, ({ reach }) => reach, fontSize)];
  const mostBands = Math.ceil(length / widest);
  if (!sheet || foldWidth !== undefined) {
    if (width <= (foldWidth ?? LONGEST_ROW * fontSize)) return best;
    const wanted = foldWidth ?? Math.max((LONGEST_ROW * fontSize) / 2, Math.sqrt(1.5 * width * frame.maxY));
    const room = wanted - 2 * (margin + best.lanes) - widest - maxOf(strip.stops, ({ half }) => half);
    return onPage(Math.min(mostBands, Math.ceil(length / Math.max(room, 1))));
  }
  const ample = Math.max(0.75 * fontSize, leastPointsOf(subject));
  while (best.count < mostBands) {
    const next = onPage(Math.min(mostBands, Math.ceil(1.2 * best.count)));
    if (next.points <= best.points * (best.points < ample ? 1 : GAIN_OF_FOLD)) break;
    best = next;
  }
  // A legend may stand in the room that is to spare.
  if (style.legend || !best.onSheet || strip.stops.length < 2) return best;
  const { page } = best.onSheet;
  const room = roomOn({ ...sheet, width: page.width * (page.millimetresPerPixel ?? 0) }, best.points).x;
  const spare = (room - 1) * fontSize - 2 * margin - widthOf(best.frame);
  return spare > 0 ? onPage(best.count, 1 + (spare * best.count) / length) : best;
}

function inBands({ stops, courses, heading }: Unfolded, style: Style, count: number, stretch: number) {
  const { fontSize, markRadius, palette } = style;
  const length = 1 + maxOf(stops, ({ x }) => x);
  const span = length / count;
  const bandOf = ({ x }: Spot) => Math.floor(x / span);
  const xOf = (spot: Spot) => stretch * (spot.x - bandOf(spot) * span);
  const newRow = (_: number) => ({ above: markRadius, below: markRadius, y: 0 });
  const bands = Array.from({ length: count }, () => ({ rows: new DefaultMap(newRow), foot: 0 }));
  const pointOf = (spot: Spot, band = bandOf(spot)): Point => ({
    x: xOf(spot),
    y: bands[band].rows.of(spot.row).y + (spot.drop ?? 0),
  });

  let [left, right] = [0, stretch * span];
  for (const stop of stops) {
    const row = bands[bandOf(stop)].rows.of(stop.row);
    [row.above, row.below] = [Math.max(row.above, stop.above), Math.max(row.below, stop.below)];
    left = Math.min(left, xOf(stop) - stop.half);
    right = Math.max(right, xOf(stop) + Math.max(stop.half, stop.reach));
  }
  for (const [from, to] of courses.flatMap(pairwise)) {
    const [first, last] = [bandOf(from), bandOf(to)].sort((a, b) => a - b);
    for (const { rows } of bands.slice(first, last + 1)) rows.of(to.row);
  }
  const [firstRow, lastRow] = [-maxOf(stops, ({ row }) => -row), maxOf(stops, ({ row }) => row)];
  const lanes = (lastRow - firstRow + 2) * LANE * fontSize;
  let maxY = heading?.height ?? 0;
  for (const band of bands) {
    if (band !== bands[0]) maxY += lanes + fontSize;
    for (const [, row] of [...band.rows].sort(([a], [b]) => a - b)) {
      row.y = maxY + fontSize / 2 + row.above;
      band.foot = maxY = row.y + row.below;
    }
  }
  const [minX, maxX] = count > 1 ? [left - lanes, right + lanes] : [left, right];
  const frame = { minX, minY: 0, maxX: Math.max(maxX, minX + (heading?.width ?? 0)), maxY };

  const ways: Child[] = [];
  /** Adds a dotted way from the end of a row to where it goes on. Those of a band's rows lie one inside the other. */
  function leadOn(band: number, row: number, from: number, to: number): void {
    const [out, back] = [lastRow - row, row - firstRow].map((lane) => (lane + 2) * LANE * fontSize);
    const corners = [right, right + out, left - back, left];
    const heights = [from, bands[band].foot + out, to];
    const way = heights.flatMap((y, at) => [corners[at], corners[at + 1]].map((x) => ({ x, y })));
    ways.push(element("path", { d: polylineData(way) }));
  }
  function foldLayer() {
    const dots = { "stroke-dasharray": `0 ${fontSize / 3}`, "stroke-linecap": "round" };
    const paint = { fill: "none", stroke: palette.quiet, "stroke-width": fontSize / 7, ...dots };
    return layer("folds", paint, ways);
  }

  /** A course in one part for each band that it runs in. */
  function partsOf(spots: Spot[]): Point[][] {
    const parts = [[pointOf(spots[0])]];
    for (const [from, to] of pairwise(spots)) {
      const step = Math.sign(bandOf(to) - bandOf(from));
      const [entry, exit] = step > 0 ? [left, right] : [right, left];
      for (let band = bandOf(from); band !== bandOf(to); band += step) {
        const [here, there] = [band, band + step].map((one) => pointOf(to, one).y);
        parts[parts.length - 1].push({ x: exit, y: here });
        parts.push([{ x: entry, y: there }]);
        if (!to.drop)
          leadOn(Math.min(band, band + step), to.row, Math.min(here, there), Math.max(here, there));
      }
      parts[parts.length - 1].push(pointOf(to));
    }
    return parts;
  }
  return { frame, length, lanes, left, right, bandOf, pointOf, partsOf, leadOn, foldLayer };
}
