/** One line as a strip. */
import { pairwise } from "../../core/model/collections.js";
import { maxBy } from "../../core/model/numbers.js";
import { disc } from "../../geometry/capsule.js";
import { between, distance, headingOf, moved, ORIGIN, type Point, times } from "../../geometry/point.js";
import type { Arrow, Scene, StationShape } from "../scene.js";
import type { Subject } from "../subject.js";
import { coordinates } from "../svg/xml.js";
import { arrange, type Bearings, type Item } from "./arrange.js";
import { fold, type Spot } from "./folding.js";
import { headingOfStrip } from "./heading.js";
import { signOf } from "./signs.js";
import { space } from "./spacing.js";
import { isStop, type StopGraph } from "./stopGraph.js";

const HOPS_PER_ARROW = 4;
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

export function lineScene(
  subject: Subject,
  line: number,
  graph: StopGraph,
  bearings: Bearings,
  title: string,
): Scene {
  const { style } = subject;
  const [{ fontSize }, { width }] = [style, style.lines[line]];
  const corner = Math.max(1.2 * fontSize, 1.5 * width);
  const { order, paths } = arrange(graph, bearings);
  const signs = new Map(
    order
      .filter(({ node, parent }) => !parent && isStop(subject, node, line))
      .map((stop) => [stop, signOf(subject, stop.node, line, graph.of(stop.node).length < 2)]),
  );
  space(order, (item) => signs.get(item) ?? { half: item.parent ? corner : 0, reach: 0 });
  const stops = [...signs].map(([item, sign]) => ({ node: item.node, ...spotOf(item), ...sign }));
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
  const heading = headingOfStrip(subject, line, title);
  const { frame, pointOf, partsOf } = fold(
    { courses: legs.map(({ spots }) => spots), stops, heading, corner },
    style,
  );

  const strokes: string[][] = [];
  strokes[line] = ["", ...style.lines[line].sections.map(() => "")];
  const arrows: Arrow[] = [];
  for (const { spots, section, flow, hasArrow } of legs) {
    const parts = partsOf(spots);
    strokes[line][section + 1] += parts.map((points) => withCorners(points, corner)).join("");
    if (!style.arrows || flow === 0 || !hasArrow) continue;
    const [from, to] = maxBy(parts.flatMap(pairwise), (ends) => distance(...ends));
    arrows.push({ lines: [line], at: between(from, to), heading: times(headingOf(from, to), flow) });
  }
  const stations = stops.map(({ node, label, badges, ...spot }): StationShape => {
    const at = pointOf(spot);
    const radius = (badges.length > 0 || label.bold ? 1.15 : 0.75) * Math.max(style.markRadius, 0.7 * width);
    const name = { ...label, at: moved(at, label.at), anchor: "start", angle: -45, fontSize } as const;
    return { node, shapes: [disc(at, radius)], label: label.rows.length > 0 ? name : undefined };
  });
  const badges = stops.flatMap((stop) =>
    stop.badges.map((badge) => ({ ...badge, centre: moved(pointOf(stop), badge.centre) })),
  );
  const parts = { frame, strokes, stations, badges, arrows, heading: heading.at(frame.minX) };
  return { ...parts, stacking: [line], ...UNORDERED };
}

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
