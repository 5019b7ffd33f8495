/** The lines, arrows, badges and stations of a scene as SVG elements. */
import type { Capsule } from "../../geometry/capsule.js";
import { sumOf } from "../../core/model/numbers.js";
import { between, distance, leftOf, moved, type Point } from "../../geometry/point.js";
import { isRightToLeft } from "../../text/direction.js";
import { BASELINE, ROW_HEIGHT, SECOND_SIZE } from "../../text/measure.js";
import { TRUNK_WIDTH } from "../linework/bundles.js";
import { rankOf } from "../marks/stationMarks.js";
import type { Arrow, Badge, Label, Scene, StationShape } from "../scene.js";
import type { Stroke, Style } from "../style.js";
import type { Subject } from "../subject.js";
import {
  type Attributes,
  type Child,
  coordinates,
  element,
  fromTheRight,
  groupNamer,
  layer,
  polylineData,
  rounded,
  type SvgElement,
  title,
} from "./xml.js";

const FADED = 0.18;
/** Of the line's width. */
const STRIPE_WIDTH = 0.28;

export const ROUND_STROKE = { fill: "none", "stroke-linecap": "round", "stroke-linejoin": "round" };

/** From the lowest to the topmost. */
export function mapLayers(subject: Subject, scene: Scene, isCorridor: boolean): Child[] {
  const { topology, interchangeAt, style } = subject;
  const { stations } = scene;
  const arrows = scene.arrows?.map((arrow) => arrowElement(subject, arrow)) ?? [];
  const badges = scene.badges.map((badge) => badgeElement(subject, badge));
  const names = stations.flatMap(({ node, label }) =>
    label ? labelElements(topology.nodes[node].id, label, style) : [],
  );
  // Ties end under their marks. Their cores are painted over the marks, which makes one shape of them all.
  const ties =
    scene.ties?.map(({ points, width }) => tieElements(style, points, width, { "data-tie": "" })) ?? [];
  const [edges, cores] = [0, 1].map((part) => ties.map((parts) => parts[part]));
  const insides = stations
    .filter(({ node, isSlim }) => interchangeAt.has(node) && !isSlim)
    .flatMap(({ shapes }) => shapes.map((shape) => insideOf(shape, style.markOutline)));
  return [
    layer("lines", ROUND_STROKE, lineGroups(subject, scene)),
    layer("trunks", {}, scene.trunks ? [trunkElement(style, scene.trunks)] : []),
    layer("arrows", {}, arrows),
    layer("ties", {}, edges),
    layer("stations", { fill: style.palette.ink }, stationGroups(subject, scene, isCorridor)),
    layer("tie-cores", { fill: style.palette.paper, "pointer-events": "none" }, [...cores, ...insides]),
    layer("names", { fill: style.palette.ink }, names),
    layer("badges", {}, badges),
    ...(scene.layers ?? []),
  ];
}

/** A line's stroke on its casing: an outline if it has one, else the paper's colour, so that it passes over others. */
export function casedStroke(
  { palette, lineSpacing }: Style,
  look: Stroke,
  d: string,
  id?: string,
): SvgElement[] {
  const { color, outline, paintedWidth: width, dashes, stripe } = look;
  const casing = {
    stroke: outline ?? palette.paper,
    "stroke-width": outline ? 1.04 * width : width + lineSpacing,
    ...(outline && dashed(dashes)),
  };
  const stroke = { stroke: color, "stroke-width": (outline ? 0.76 : 1) * width, ...dashed(dashes) };
  const paths = [
    element("path", { "data-line-part": id, ...casing, d }),
    element("path", { "data-line": id, ...stroke, d }),
  ];
  if (!stripe) return paths;
  const paint = { stroke: palette[stripe.paint], "stroke-width": STRIPE_WIDTH * width };
  return [...paths, element("path", { ...paint, ...dashed(stripe.dashes), d })];
}

const dashed = (dashes?: number[]): Attributes => ({
  "stroke-dasharray": dashes?.map(rounded).join(" "),
  // Round caps would lengthen each dash, but they make a dot of a dash without length.
  "stroke-linecap": dashes && (dashes[0] === 0 ? "round" : "butt"),
});

function lineGroups({ topology, style }: Subject, { strokes, stacking }: Scene): SvgElement[] {
  const named = groupNamer("line");
  const groupOf = (line: number) => {
    const look = style.lines[line];
    const [{ name, faded }, id] = [look, topology.lineIds[line]];
    const attributes = { ...named(name), "data-line-group": id, opacity: faded ? FADED : undefined };
    const parts = [look, ...look.sections].flatMap((stroke, part) =>
      strokes[line][part] ? casedStroke(style, stroke, strokes[line][part], id) : [],
    );
    return element("g", attributes, [title(name), ...parts]);
  };
  const height = (line: number) => (style.lines[line].faded ? 0 : 1);
  return (stacking ?? [...style.lines.keys()]).toSorted((a, b) => height(a) - height(b)).map(groupOf);
}

/** It has no casing, which would cut off the lines that join it. */
export function trunkElement({ palette, pitch, lineSpacing }: Style, d: string): SvgElement {
  const stroke = { stroke: palette.quiet, "stroke-width": TRUNK_WIDTH * pitch - lineSpacing };
  return element("path", { ...ROUND_STROKE, ...stroke, d });
}

/** In font sizes. A thinner line gets the arrow of one this wide, or it could not be seen. */
const THINNEST_ARROW = 0.36;

/** An arrow of ink with a rim of paper, whose head is at least `across` wide. */
export function arrowShape(
  style: Style,
  at: Point,
  heading: Point,
  across: number,
  hooks: Attributes = {},
): SvgElement {
  const size = Math.max(style.lineWidth, THINNEST_ARROW * style.fontSize);
  const barb = Math.max(size, across / 2);
  const [head, shaft, stem] = [0.7 * barb + 0.9 * size, 1.5 * size, 0.26 * size];
  const side = [
    [0, barb],
    [0, stem],
    [-shaft, stem],
  ];
  const corners = [[head, 0], ...side, ...side.map(([ahead, left]) => [ahead, -left]).reverse()].map(
    ([ahead, left]) => moved(moved(at, heading, ahead + (shaft - head) / 2), leftOf(heading), left),
  );
  const { ink, paper } = style.palette;
  const paint = { fill: ink, stroke: paper, "stroke-width": 0.16 * size, "stroke-linejoin": "round" };
  return element("path", { ...hooks, ...paint, d: `${polylineData(corners)}Z` });
}

function arrowElement({ topology, style }: Subject, { lines, at, heading }: Arrow): SvgElement {
  const looks = lines.map((line) => style.lines[line]);
  return arrowShape(style, at, heading, sumOf(looks, ({ pitch }) => pitch) - style.lineSpacing, {
    "data-arrow": JSON.stringify(lines.map((line) => topology.lineIds[line])),
    opacity: looks.every(({ faded }) => faded) ? FADED : undefined,
  });
}

export function badgeElement({ topology, style }: Subject, { line, centre }: Badge): SvgElement {
  const { badge, color, outline, faded } = style.lines[line];
  const { badgeHeight: height, badgeFontSize } = style;
  const plate = element("rect", {
    x: centre.x - badge.width / 2,
    y: centre.y - height / 2,
    width: badge.width,
    height,
    rx: 0.3 * height,
    fill: color,
    stroke: outline,
    "stroke-width": outline && height / 24,
  });
  const text = {
    x: centre.x,
    y: centre.y + BASELINE * badgeFontSize,
    fill: badge.ink,
    "font-size": badgeFontSize,
    "font-weight": "bold",
    "text-anchor": "middle",
  };
  return element("g", { "data-line-part": topology.lineIds[line], opacity: faded ? FADED : undefined }, [
    plate,
    element("text", text, badge.text),
  ]);
}

/** In line widths. */
const TICK_WIDTH = 0.75;

const INTERCHANGE_RANK = 5;

function stationGroups(subject: Subject, { stations }: Scene, isCorridor: boolean): SvgElement[] {
  const { topology, names, dataNames, interchangeAt, style } = subject;
  const named = groupNamer("station");
  return stations.map((station) => {
    const { node } = station;
    const { id } = topology.nodes[node];
    const name = dataNames[node] || id;
    const main = interchangeAt.get(node)?.[0];
    const bonus = main === node ? INTERCHANGE_RANK : 0;
    const hooks = {
      "data-station": id,
      "data-name": dataNames[node],
      "data-shown": names[node] === dataNames[node] ? undefined : names[node],
      "data-rank": main === undefined || main === node ? rankOf(subject, node) + bonus : 0,
      "data-interchange": main === undefined ? undefined : topology.nodes[main].id,
      "data-position": isCorridor ? node + 1 : undefined,
    };
    return element("g", named(name), [title(name), markElement(hooks, station, style)]);
  });
}

/** A tie is a stroke of ink and a core of paper, like a mark. */
export function tieElements(
  style: Style,
  points: Point[],
  width = style.tieWidth,
  hooks: Attributes = {},
): SvgElement[] {
  const { palette, slimOutline, markOutline } = style;
  const outline = width > style.tieWidth ? markOutline : slimOutline;
  const path = { d: polylineData(points), fill: "none", "stroke-linejoin": "round" };
  return [
    element("path", { ...hooks, ...path, stroke: palette.ink, "stroke-width": width }),
    element("path", { ...path, stroke: palette.paper, "stroke-width": width - 2 * outline }),
  ];
}

const insideOf = (shape: Capsule, outline: number) =>
  capsuleElement({ ...shape, radius: shape.radius - outline / 2 }, { stroke: "none" });

function rotation(degrees: number, centre: Point): string | undefined {
  return rounded(degrees) === 0 ? undefined : `rotate(${rounded(degrees)} ${coordinates(centre)})`;
}

function capsuleElement({ from, to, radius }: Capsule, attributes: Attributes): SvgElement {
  const centre = between(from, to);
  const height = distance(from, to) + 2 * radius;
  return element("rect", {
    ...attributes,
    x: centre.x - radius,
    y: centre.y - height / 2,
    width: 2 * radius,
    height,
    rx: radius,
    transform: rotation((Math.atan2(from.x - to.x, to.y - from.y) * 180) / Math.PI, centre),
  });
}

export function markElement(hooks: Attributes, station: StationShape, style: Style): SvgElement {
  const { shapes, tick, seeThrough, isSlim } = station;
  const { palette } = style;
  const outline = isSlim ? style.slimOutline : style.markOutline;
  const attributes = {
    ...hooks,
    fill: palette.paper,
    "fill-opacity": seeThrough ? 0.3 : undefined,
    stroke: palette.ink,
    "stroke-width": outline,
  };
  if (shapes.length === 1) return capsuleElement(shapes[0], attributes);
  if (tick) {
    const { sections, faded, ...plain } = style.lines[tick.line];
    const { color, outline: edge } = tick.section < 0 ? plain : sections[tick.section];
    const look = {
      stroke: edge ?? color,
      "stroke-width": TICK_WIDTH * style.lineWidth,
      opacity: faded ? FADED : undefined,
    };
    return element("g", attributes, [element("path", { ...look, d: polylineData([tick.from, tick.to]) })]);
  }
  // Filling the shapes a second time wipes out the outlines where they overlap. Slim ones never do.
  const insides = (isSlim ? [] : shapes).map((shape) => insideOf(shape, outline));
  return element("g", attributes, [...shapes.map((shape) => capsuleElement(shape, {})), ...insides]);
}

function labelElements(id: string, label: Label, style: Style): SvgElement[] {
  const { rows, secondRows = [], at, anchor, angle, bold, fontSize, leader } = label;
  const baseline = (row: number) => at.y + ((row - (rows.length - 1) / 2) * ROW_HEIGHT + BASELINE) * fontSize;
  // The blank between rows keeps the words apart for one who searches or copies the name. It goes on the ragged side.
  const rowCount = rows.length + secondRows.length;
  const hasBlank = (row: number) => row >= 0 && row + 1 < rowCount && !/\S[/–-]$/.test(rows[row]);
  const spansOf = (texts: string[], firstRow: number, lookOf: (row: number) => Attributes) => {
    const isTurned = isRightToLeft(texts.join(""));
    return texts.map((text, index) => {
      const row = firstRow + index;
      const [leading, trailing] = [hasBlank(row - 1) ? ` ${text}` : text, hasBlank(row) ? `${text} ` : text];
      const spaced = (anchor === "end") !== isTurned ? leading : trailing;
      return element("tspan", { x: at.x, ...lookOf(index), ...(isTurned && fromTheRight(anchor)) }, spaced);
    });
  };
  const spans = spansOf(rows, 0, (row) => ({ y: baseline(row) }));
  const secondSpans = spansOf(secondRows, rows.length, (row) => {
    const below = (rows.length / 2) * ROW_HEIGHT + SECOND_SIZE * ((row + 0.5) * ROW_HEIGHT + BASELINE);
    return {
      y: at.y + below * fontSize,
      "font-size": SECOND_SIZE * fontSize,
      "font-weight": bold ? "normal" : undefined,
    };
  });
  const attributes = {
    "data-label-for": id,
    x: at.x,
    y: baseline(0),
    "text-anchor": anchor === "start" ? undefined : anchor,
    "font-size": fontSize === style.fontSize ? undefined : fontSize,
    "font-weight": bold ? "bold" : undefined,
    transform: rotation(angle, at),
  };
  const text = element("text", attributes, rowCount === 1 ? rows[0] : [...spans, ...secondSpans]);
  if (!leader) return [text];
  const hairline = { stroke: style.palette.faint, "stroke-width": style.fontSize / 16 };
  return [element("path", { d: polylineData(leader), ...hairline }), text];
}
