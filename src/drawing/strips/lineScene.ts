/** One line as a strip: slanted names above its stops, and beneath them the badges of the lines to change to. */
import { DefaultMap, pairwise } from "../../core/model/collections.js";
import { clamp, maxOf, minBy } from "../../core/model/numbers.js";
import { disc } from "../../geometry/capsule.js";
import { between, headingOf, moved, ORIGIN, type Point } from "../../geometry/point.js";
import { boldTextWidth, inTwoRows, SECOND_SIZE, stationText, textWidth } from "../../text/measure.js";
import { withoutLine } from "../../words/tidyNames.js";
import { fitted } from "../paper.js";
import type { Arrow, Scene, StationShape } from "../scene.js";
import { sortedByName } from "../style.js";
import { linesToChangeAt, type Subject } from "../subject.js";
import { coordinates } from "../svg/xml.js";
import { arrange, type Bearings, type Item, type Path } from "./arrange.js";
import { headingOfStrip } from "./heading.js";
import { space } from "./spacing.js";
import { type Hop, isStop, type StopGraph } from "./stopGraph.js";

/** In font sizes. */
const SIZES = { hop: 3, corner: 1.2, overhang: 2.5, unbrokenName: 11, longestRow: 500 };
/** On paper, a fold must make the type this much larger, unless it is too small without. */
const GAIN_OF_FOLD = 1.6;
const MOST_FOLDS = 12;
const HOPS_PER_ARROW = 4;
/** Of the radius: a cubic with such handles is a quarter of a circle. */
const CIRCLE_HANDLE = 0.55;
const SLANT = Math.SQRT1_2;

/** The lines that call at a station or its interchange, but for `line`. Two that look alike are one. */
function changesAt(subject: Subject, node: number, line: number): number[] {
  const { style } = subject;
  const lookOf = (one: number) => `${style.lines[one].color}${style.lines[one].badge.text}`;
  const others = linesToChangeAt(subject, node).filter(
    (one) => style.lines[one].badge.text && lookOf(one) !== lookOf(line),
  );
  return sortedByName([...new Map(others.map((one) => [lookOf(one), one])).values()], style);
}

/** A stop's name and badges, and the room that they take. */
function signOf(subject: Subject, node: number, line: number, isEnd: boolean) {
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

/** A place in the strip before it is folded. */
interface Spot {
  x: number;
  row: number;
}

const spotOf = ({ x, path }: Item): Spot => ({ x, row: path.row });
/** From the stop or fork that an item stands for, to the item's own row. */
const approachOf = (item: Item): Spot[] =>
  item.parent
    ? [spotOf(item.parent), { x: item.x, row: item.parent.path.row }, spotOf(item)]
    : [spotOf(item)];

function coursesOf({ items, hops }: Path): { hop: Hop; spots: Spot[]; step: number }[] {
  return pairwise(items).map(([from, to], step) => ({
    hop: hops[step],
    spots: [...approachOf(from), ...approachOf(to).reverse()],
    step,
  }));
}

export function lineScene(
  subject: Subject,
  line: number,
  graph: StopGraph,
  bearings: Bearings,
  title: string,
): Scene {
  const { style } = subject;
  const { fontSize, markRadius, sheet, margin } = style;
  const corner = Math.max(SIZES.corner * fontSize, 1.5 * style.lines[line].width);
  const overhang = SIZES.overhang * corner;
  const { order, paths } = arrange(graph, bearings);
  const stops = order.filter(({ node, parent }) => !parent && isStop(subject, node, line));
  const signs = new Map(
    stops.map((stop) => [stop, signOf(subject, stop.node, line, graph.of(stop.node).length < 2)]),
  );
  space(order, (item) => signs.get(item) ?? { half: item.parent ? corner : 0, reach: 0 });
  const start = -maxOf(order, ({ x }) => -x, -Infinity);
  for (const item of order) item.x -= start;
  const length = maxOf(order, ({ x }) => x) + 1;
  const courses = paths.flatMap(coursesOf);
  const heading = headingOfStrip(subject, line, title);

  /** The strip in so many bands, one under the other. */
  function folded(bands: number, stretch = 1) {
    const span = length / bands;
    const bandOf = ({ x }: Spot) => Math.floor(x / span);
    const lanes = Array.from(
      { length: bands },
      () =>
        new DefaultMap(() => ({ above: corner, below: corner, y: 0 })) as DefaultMap<
          number,
          { above: number; below: number; y: number }
        >,
    );
    for (const [from, to] of courses.flatMap(({ spots }) => pairwise(spots))) {
      const [first, last] = [from, to].map(bandOf).sort((a, b) => a - b);
      for (let band = first; band <= last; band++) lanes[band].of(to.row);
    }
    let [minX, maxX] =
      bands > 1 ? [-overhang, stretch * span + overhang] : [-corner, stretch * span + corner];
    const pointOf = (spot: Spot, band = bandOf(spot)) => ({
      x:
        clamp(stretch * (spot.x - band * span), band > bandOf(spot) ? -overhang : 0, stretch * span) +
        (band < bandOf(spot) ? overhang : 0),
      y: lanes[band].of(spot.row).y,
    });
    for (const [stop, { above, below, half, reach }] of signs) {
      const lane = lanes[bandOf(spotOf(stop))].of(stop.path.row);
      Object.assign(lane, { above: Math.max(lane.above, above), below: Math.max(lane.below, below) });
      const { x } = pointOf(spotOf(stop));
      [minX, maxX] = [Math.min(minX, x - half), Math.max(maxX, x + half, x + reach)];
    }
    let maxY = heading.height;
    lanes.forEach((band, at) => {
      if (at > 0) maxY += 2 * fontSize;
      for (const [, lane] of [...band].sort(([a], [b]) => a - b)) {
        lane.y = maxY + fontSize / 2 + lane.above;
        maxY = lane.y + lane.below;
      }
    });
    const frame = { minX, minY: 0, maxX: Math.max(maxX, minX + heading.width), maxY };
    // The last row is for the credit.
    const [width, height] = [frame.maxX - minX + 2 * margin, maxY + 3 * margin];
    return { bands, frame, width, fit: sheet && fitted(sheet, width, height), bandOf, pointOf };
  }

  function bestFolding() {
    const spare = folded(1).width - length + 2 * overhang;
    const room = Math.max((style.foldWidth ?? SIZES.longestRow * fontSize) - spare, 4 * overhang);
    const least = folded(Math.ceil(length / room));
    if (!sheet || style.foldWidth !== undefined) return least;
    const choices = Array.from({ length: MOST_FOLDS }, (_, folds) => folded(least.bands + folds));
    const { bands, width, fit } = minBy(choices, ({ bands, fit }) => {
      const points = (fontSize * (fit?.millimetresPerPixel ?? 0) * 72) / 25.4;
      return points < LEAST_POINTS ? 1 / points : -points / GAIN_OF_FOLD ** (bands - least.bands);
    });
    // It is stretched to the sheet's width.
    const free = fit ? (fit.width - 14) / fit.millimetresPerPixel - width : 0;
    return folded(bands, 1 + (stops.length > 1 ? Math.max(0, free * bands) / length : 0));
  }
  const { frame, bandOf, pointOf } = bestFolding();

  const strokes = style.lines.map(({ sections }) => ["", ...sections.map(() => "")]);
  const arrows: Arrow[] = [];
  for (const { hop, spots, step } of courses) {
    const parts = [[pointOf(spots[0])]];
    for (const [from, to] of pairwise(spots)) {
      for (let band = bandOf(from); band !== bandOf(to);) {
        parts[parts.length - 1].push(pointOf(to, band));
        parts.push([pointOf(from, (band += Math.sign(bandOf(to) - band)))]);
      }
      parts[parts.length - 1].push(pointOf(to));
    }
    strokes[line][hop.section + 1] += parts.map((points) => withCorners(points, corner)).join("");
    const before = spots.length === 2 && step % HOPS_PER_ARROW > 0 && graph.of(hop.from).length === 2;
    if (!style.arrows || hop.flow === 0 || (before && graph.of(hop.from).every(({ flow }) => flow))) continue;
    const [from, to] = minBy(parts.flatMap(pairwise), ([a, b]) => -Math.abs(a.x - b.x) - Math.abs(a.y - b.y));
    arrows.push({
      lines: [line],
      at: between(from, to),
      heading: moved(ORIGIN, headingOf(from, to), hop.flow),
    });
  }

  const stations = [...signs].map(([stop, { label, badges }]): StationShape => {
    const { node } = stop;
    const at = pointOf(spotOf(stop));
    const name = { ...label, at: moved(at, label.at), anchor: "start", angle: -45, fontSize } as const;
    const radius =
      (badges.length > 0 || label.bold ? 1.15 : 0.75) * Math.max(markRadius, style.lines[line].width / 1.4);
    return { node, shapes: [disc(at, radius)], label: label.rows.length > 0 ? name : undefined };
  });
  const badges = [...signs].flatMap(([stop, sign]) =>
    sign.badges.map((badge) => ({ ...badge, centre: moved(pointOf(spotOf(stop)), badge.centre) })),
  );
  // With one line, nothing crosses and no order is shown.
  const unordered = {
    ends: [],
    trackMiddle: () => [],
    trackCrossing: () => ORIGIN,
    nodeCrossing: () => ORIGIN,
  };
  return {
    frame,
    strokes,
    stacking: [line],
    stations,
    badges,
    arrows,
    heading: heading.at(frame.minX),
    ...unordered,
  };
}
const LEAST_POINTS = 6;

function withCorners(points: Point[], radius: number): string {
  const corners = points.slice(1, -1).map((point, at) => {
    const [from, to] = [points[at], points[at + 2]].map((next) =>
      moved(point, headingOf(point, next), radius),
    );
    const handles = [from, to].map((end) => between(end, point, CIRCLE_HANDLE));
    return `L${coordinates(from)}C${[...handles, to].map(coordinates).join(" ")}`;
  });
  return `M${coordinates(points[0])}${corners.join("")}L${coordinates(points[points.length - 1])}`;
}
