/** Folds a strip that is too long into bands, one under the other like rows of text, and gives each row its height. */
import { DefaultMap, pairwise } from "../../core/model/collections.js";
import { maxOf, minBy } from "../../core/model/numbers.js";
import type { Point } from "../../geometry/point.js";
import { fitted, MILLIMETRES_PER_POINT, roomOn } from "../../geometry/paper.js";
import type { Style } from "../style.js";
import type { Sign } from "./signs.js";

/** A place in the strip before it is folded. */
export interface Spot {
  x: number;
  row: number;
}

interface Unfolded {
  courses: Spot[][];
  stops: (Spot & Sign)[];
  heading: { width: number; height: number };
  /** The radius of the line's corners. */
  corner: number;
}

/** In font sizes. */
const LONGEST_ROW = 500;
/** In radii of corners: how far the line runs on past a fold. */
const OVERHANG = 2.5;
/** On paper, a fold must make the type this much larger, unless it is too small without. */
const GAIN_OF_FOLD = 1.6;
const MOST_FOLDS = 12;

export function fold(strip: Unfolded, style: Style) {
  const { fontSize, minFontSize, foldWidth, sheet, margin } = style;
  const whole = inBands(strip, style, 1);
  const overhang = OVERHANG * strip.corner;
  const room = (foldWidth ?? LONGEST_ROW * fontSize) - (whole.width - whole.length);
  const fewest =
    whole.length <= room ? 1 : Math.ceil(whole.length / Math.max(room - 2 * overhang, 4 * overhang));
  if (!sheet || foldWidth !== undefined) return inBands(strip, style, fewest);

  const choices = Array.from({ length: MOST_FOLDS }, (_, folds) => {
    const { width, frame } = inBands(strip, style, 1 + folds);
    // A third margin is for the credit.
    const fit = fitted(sheet, width, frame.maxY + 3 * margin);
    const points = (fontSize * fit.millimetresPerPixel) / MILLIMETRES_PER_POINT;
    return { folds, points, spare: fontSize * roomOn(fit, points).x - width };
  });
  const { folds, spare } = minBy(choices, ({ folds, points }) =>
    points < minFontSize ? 1 / points : -points / GAIN_OF_FOLD ** folds,
  );
  const stretch = strip.stops.length > 1 ? 1 + (Math.max(0, spare) * (1 + folds)) / whole.length : 1;
  return inBands(strip, style, 1 + folds, stretch);
}

function inBands({ courses, stops, heading, corner }: Unfolded, style: Style, count: number, stretch = 1) {
  const length = 1 + maxOf([...stops, ...courses.flat()], ({ x }) => x);
  const span = length / count;
  const overhang = (count > 1 ? OVERHANG : 1) * corner;
  const bandOf = ({ x }: Spot) => Math.floor(x / span);
  const newRow = (_: number) => ({ above: corner, below: corner, y: 0 });
  const bands = Array.from({ length: count }, () => new DefaultMap(newRow));
  const xOf = (spot: Spot) => stretch * (spot.x - bandOf(spot) * span);
  const pointOf = (spot: Spot): Point => ({ x: xOf(spot), y: bands[bandOf(spot)].of(spot.row).y });
  const edges = [-overhang, stretch * span + overhang];

  /** A course in one part for each band that it runs in. */
  function partsOf(spots: Spot[]): Point[][] {
    const parts = [[pointOf(spots[0])]];
    for (const [from, to] of pairwise(spots)) {
      const step = Math.sign(bandOf(to) - bandOf(from));
      const [entry, exit] = step > 0 ? edges : edges.toReversed();
      for (let band = bandOf(from); band !== bandOf(to); band += step) {
        parts[parts.length - 1].push({ x: exit, y: bands[band].of(to.row).y });
        parts.push([{ x: entry, y: bands[band + step].of(to.row).y }]);
      }
      parts[parts.length - 1].push(pointOf(to));
    }
    return parts;
  }
  // This enters the rows that have no stop.
  courses.forEach(partsOf);

  let [minX, maxX] = edges;
  for (const stop of stops) {
    const row = bands[bandOf(stop)].of(stop.row);
    [row.above, row.below] = [Math.max(row.above, stop.above), Math.max(row.below, stop.below)];
    minX = Math.min(minX, xOf(stop) - stop.half);
    maxX = Math.max(maxX, xOf(stop) + Math.max(stop.half, stop.reach));
  }
  let maxY = heading.height;
  for (const band of bands) {
    if (band !== bands[0]) maxY += 2 * style.fontSize;
    for (const [, row] of [...band].sort(([a], [b]) => a - b)) {
      row.y = maxY + style.fontSize / 2 + row.above;
      maxY = row.y + row.below;
    }
  }
  const frame = { minX, minY: 0, maxX: Math.max(maxX, minX + heading.width), maxY };
  return { frame, length, width: frame.maxX - minX + 2 * style.margin, pointOf, partsOf };
}
