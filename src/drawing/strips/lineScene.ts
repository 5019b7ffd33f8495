/** One line as a strip. */
import { pairwise } from "../../core/model/collections.js";
import type { Instance } from "../../core/model/instance.js";
import { maxBy } from "../../core/model/numbers.js";
import { disc } from "../../geometry/capsule.js";
import { between, distance, headingOf, moved, ORIGIN, type Point, times } from "../../geometry/point.js";
import type { Arrow, Scene } from "../scene.js";
import { sortedByName } from "../style.js";
import { linesToChangeAt, type Subject } from "../subject.js";
import { coordinates } from "../svg/xml.js";
import { arrange, type Bearings, type Item, space } from "./arrange.js";
import { fold, type Shows, type Spot } from "./folding.js";
import { badgeGrid, headingOfStrip, nameOf } from "./signs.js";
import { isStop, type StopGraph } from "./stopGraph.js";

const HOPS_PER_ARROW = 4;
/** In font sizes. */
const SHORTEST_HOP = 3;
/** Of the radius: a cubic with such handles is a quarter of a circle. */
const CIRCLE_HANDLE = 0.55;
/** With one line, nothing crosses and no order is shown. */
const UNORDERED = {
  ends: [],
  trackMiddle: () => [],
  trackCrossing: () => ORIGIN,
  nodeCrossing: () => ORIGIN,
};

const spotOf = ({ x, path }: Item): Spot => ({ x, row: path.row });
/** From the stop or fork that an item stands for, to the item's own row. */
const approachOf = (item: Item): Spot[] =>
  item.parent
    ? [spotOf(item.parent), { x: item.x, row: item.parent.path.row }, spotOf(item)]
    : [spotOf(item)];

/** `title` is for the heading, and is undefined if there is to be none. */
export function lineScene(
  given: Subject,
  instance: Instance,
  { line, graph, bearings, title }: { line: number; graph: StopGraph; bearings: Bearings; title?: string },
): Scene {
  const { fontSize, scale, lines, markRadius, arrows: hasArrows } = given.style;
  const { width, sections } = lines[line];
  const corner = Math.max(1.2 * fontSize, 1.5 * width);
  const markSize = Math.max(markRadius, 0.7 * width);
  /** A bypass runs this far beneath the stops that it passes. */
  const drop = 1.4 * markSize + width;
  const { order, paths, bypasses } = arrange(graph, bearings);

  /** Its name slants above it, and the badges of the lines to change to stand beneath. */
  function signOf(subject: Subject, shows: Shows, { node, parent, isBypassed }: Item) {
    if (parent) return { half: corner, reach: 0, above: corner, below: corner };
    const clear = isBypassed ? drop : 0;
    if (!isStop(subject, node, line)) return { half: clear, reach: 0, above: 0, below: clear };
    const { style } = subject;
    const [changes, bold] = [changesAt(subject, node, line), graph.of(node).length < 2];
    const tier = bold ? "termini" : changes.length > 0 ? "interchanges" : "minor stops";
    const name = nameOf(subject, node, { isShown: shows(`the names of ${tier}`), bold });
    const badged = shows("the badges") ? changes : [];
    const { cell, columns, width, height } = badgeGrid(badged, style);
    const gap = 1.3 * markSize + style.fontSize / 3;
    const shapesAt = (at: Point) => ({
      node,
      shapes: [disc(at, (tier === "minor stops" ? 0.75 : 1.15) * markSize)],
      label: name.labelAt({ x: at.x, y: at.y - gap }),
      badges: badged.map((line, place) => {
        const row = Math.floor(place / columns);
        const x = (place % columns) - (Math.min(columns, badged.length - row * columns) - 1) / 2;
        return { line, centre: moved(at, { x: x * cell.x, y: gap + clear + (row + 0.45) * cell.y }) };
      }),
    });
    const widest = Math.max(width / 2, name.half, markSize) + style.fontSize / 4;
    const half = Math.max(widest, clear, (scale * SHORTEST_HOP * fontSize) / 2);
    return {
      half,
      reach: name.reach + corner,
      above: gap + name.above,
      below: gap + clear + height,
      shapesAt,
    };
  }

  const { strip, frame, onSheet, pointOf, partsOf, foldLayer } = fold(given, instance, (subject, shows) => {
    const signs = order.map((item) => signOf(subject, shows, item));
    space(order, ({ rank }) => signs[rank]);
    const legs = paths.flatMap(({ items, hops }) =>
      pairwise(items).map(([from, to], step) => ({
        ...hops[step],
        spots: [...approachOf(from), ...approachOf(to).reverse()],
        // Within a one-way stretch, an arrow now and then will do.
        hasArrow:
          step % HOPS_PER_ARROW === 0 ||
          graph.of(from.node).length > 2 ||
          hops[step - 1].flow !== hops[step].flow,
      })),
    );
    for (const { hop, ends } of bypasses) {
      const [from, to] = ends.map(spotOf);
      const slope = Math.sign(to.x - from.x) * drop;
      const spots = [from, { ...from, x: from.x + slope, drop }, { ...to, x: to.x - slope, drop }, to];
      legs.push({ ...hop, spots, hasArrow: true });
    }
    return {
      legs,
      stops: order.map((item) => ({ ...spotOf(item), ...signs[item.rank] })),
      courses: legs.map(({ spots }) => spots),
      heading: title === undefined ? undefined : headingOfStrip(subject, line, title),
    };
  });

  const strokes: string[][] = [];
  strokes[line] = ["", ...sections.map(() => "")];
  const arrows: Arrow[] = [];
  for (const { spots, section, flow, hasArrow } of strip.legs) {
    const parts = partsOf(spots);
    strokes[line][section + 1] += parts.map((points) => withCorners(points, corner)).join("");
    if (!hasArrows || flow === 0 || !hasArrow) continue;
    const [from, to] = maxBy(parts.flatMap(pairwise), (ends) => distance(...ends));
    arrows.push({ lines: [line], at: between(from, to), heading: times(headingOf(from, to), flow) });
  }
  const stations = strip.stops.flatMap((stop) => stop.shapesAt?.(pointOf(stop)) ?? []);
  const badges = stations.flatMap((station) => station.badges);
  const layers = [foldLayer(), strip.heading?.at(frame.minX)];
  return { frame, onSheet, strokes, stations, badges, arrows, layers, stacking: [line], ...UNORDERED };
}

/** The lines that call at a station or its interchange, but for `line`. Two that look alike are one. */
function changesAt(subject: Subject, node: number, line: number): number[] {
  const { style } = subject;
  const lookOf = (one: number) => `${style.lines[one].color}${style.lines[one].badge.text}`;
  const others = linesToChangeAt(subject, node).filter(
    (one) => style.lines[one].badge.text && lookOf(one) !== lookOf(line),
  );
  return sortedByName([...new Map(others.map((one) => [lookOf(one), one])).values()], style);
}

function withCorners(points: Point[], radius: number): string {
  const corners = points.slice(1, -1).map((point, at) => {
    const [from, to] = [points[at], points[at + 2]].map((next) =>
      moved(point, headingOf(point, next), Math.min(radius, distance(point, next) / 2)),
    );
    const handles = [from, to].map((end) => between(end, point, CIRCLE_HANDLE));
    return `L${coordinates(from)}C${[...handles, to].map(coordinates).join(" ")}`;
  });
  return `M${coordinates(points[0])}${corners.join("")}L${coordinates(points[points.length - 1])}`;
}
