/** The lines, arrows, badges and stations of a scene as SVG elements. */
import type { Capsule } from "../../geometry/capsule.js";
import { sumOf } from "../../core/model/numbers.js";
import { between, distance, leftOf, moved, type Point } from "../../geometry/point.js";
import { BASELINE, ROW_HEIGHT } from "../../text/measure.js";
import { rankOf } from "../marks/stationMarks.js";
import type { Arrow, Badge, Label, Scene, StationShape } from "../scene.js";
import type { LineStyle, Style } from "../style.js";
import type { Subject } from "../subject.js";
import {
  type Attributes,
  type Child,
  coordinates,
  element,
  groupNamer,
  layer,
  polylineData,
  rounded,
  type SvgElement,
  title,
} from "./xml.js";

const FADED = 0.18;

/** A line's stroke on its casing: an outline if it has one, else the paper's colour, so that it passes over others. */
export function casedStroke(
  { palette, lineSpacing }: Style,
  look: LineStyle,
  d: string,
  id?: string,
): SvgElement[] {
  const { color, outline, width, dashes } = look;
  const casing = {
    stroke: outline ?? palette.paper,
    "stroke-width": outline ? 1.04 * width : width + lineSpacing,
  };
  const stroke = {
    stroke: color,
    "stroke-width": (outline ? 0.76 : 1) * width,
    "stroke-dasharray": dashes?.map(rounded).join(" "),
    // Round caps would lengthen each dash, but they make a dot of a dash without length.
    "stroke-linecap": dashes && dashes[0] !== 0 ? "butt" : undefined,
  };
  return [
    element("path", { "data-line-part": id, ...casing, d }),
    element("path", { "data-line": id, ...stroke, d }),
  ];
}

export function lineGroups({ topology, style }: Subject, { strokes, stacking }: Scene): Child {
  const named = groupNamer("line");
  const groups = style.lines.map((look, line) => {
    const [{ name, faded }, id] = [look, topology.lineIds[line]];
    const attributes = { ...named(name), "data-line-group": id, opacity: faded ? FADED : undefined };
    return element("g", attributes, [title(name), ...casedStroke(style, look, strokes[line], id)]);
  });
  const height = (line: number) => (style.lines[line].faded ? 0 : 1);
  const stack = (stacking ?? [...groups.keys()]).toSorted((a, b) => height(a) - height(b));
  return layer(
    "lines",
    { fill: "none", "stroke-linecap": "round", "stroke-linejoin": "round" },
    stack.map((line) => groups[line]),
  );
}

/** Its corners, ahead and to the left, in line widths. */
const ARROWHEAD = [
  [1.5, 0],
  [-0.9, 1.15],
  [-0.6, 0],
  [-0.9, -1.15],
];
/** In font sizes. A thinner line gets the arrow of one this wide, or it could not be seen. */
const THINNEST_ARROW = 0.36;

/** In a bundle, a chevron is cut across the lanes, and so takes no room. */
export function arrowElement(
  { topology, style }: Subject,
  { lines, at, heading, isAlone }: Arrow,
): SvgElement {
  const looks = lines.map((line) => style.lines[line]);
  const size = Math.max(isAlone ? looks[0].width : style.lineWidth, THINNEST_ARROW * style.fontSize);
  const half = (sumOf(looks, ({ pitch }) => pitch) - style.lineSpacing / 2) / 2;
  const [depth, thickness] = [Math.min(1.5 * half, 0.5 * half + 0.7 * size), 0.6 * size];
  const chevron = [
    [depth + thickness, 0],
    [thickness, half],
    [0, half],
    [depth, 0],
    [0, -half],
    [thickness, -half],
  ].map(([ahead, left]) => [ahead - (depth + thickness) / 2, left]);
  const corners = (isAlone ? ARROWHEAD.map(([ahead, left]) => [ahead * size, left * size]) : chevron).map(
    ([ahead, left]) => moved(moved(at, heading, ahead), leftOf(heading), left),
  );
  const cut = looks.every(({ outline }) => outline) ? style.palette.ink : style.palette.paper;
  return element("path", {
    "data-arrow": JSON.stringify(lines.map((line) => topology.lineIds[line])),
    "data-line-part": isAlone ? topology.lineIds[lines[0]] : undefined,
    fill: isAlone ? (looks[0].outline ?? looks[0].color) : cut,
    opacity: isAlone && looks[0].faded ? FADED : undefined,
    d: `${polylineData(corners)}Z`,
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

export function stationGroups(subject: Subject, { stations }: Scene, isCorridor: boolean): Child {
  const { topology, names, interchangeAt, style } = subject;
  const named = groupNamer("station");
  const groups = stations.map((station) => {
    const { node } = station;
    const { id } = topology.nodes[node];
    const name = names[node] || id;
    const main = interchangeAt.get(node)?.[0];
    const bonus = main === node ? INTERCHANGE_RANK : 0;
    const hooks = {
      "data-station": id,
      "data-name": names[node],
      "data-rank": main === undefined || main === node ? rankOf(subject, node) + bonus : 0,
      "data-interchange": main === undefined ? undefined : topology.nodes[main].id,
      "data-position": isCorridor ? node + 1 : undefined,
    };
    const label = station.label ? labelElements(id, station.label, style) : [];
    return element("g", named(name), [title(name), ...label, markElement(hooks, station, style)]);
  });
  return layer("stations", { fill: style.palette.ink }, groups);
}

const INTERCHANGE_RANK = 5;

/** Each tie is a stroke of ink with a core of paper, like a mark, and ends under the marks that it joins. */
export function tieLayer({ style }: Subject, { ties = [] }: Scene, isBeneath: boolean): Child {
  const { palette, tieWidth, slimOutline } = style;
  const paths = ties
    .filter((tie) => !!tie.isBeneath === isBeneath)
    .flatMap(({ from, to }) => {
      const d = polylineData([from, to]);
      const core = element("path", { d, stroke: palette.paper, "stroke-width": tieWidth - 2 * slimOutline });
      return [element("path", { "data-tie": "", d }), core];
    });
  return layer(isBeneath ? "ties-beneath" : "ties", { stroke: palette.ink, "stroke-width": tieWidth }, paths);
}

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

function markElement(hooks: Attributes, station: StationShape, style: Style): SvgElement {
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
    const { color, outline: edge, faded } = style.lines[tick.line];
    const look = {
      stroke: edge ?? color,
      "stroke-width": TICK_WIDTH * style.lineWidth,
      opacity: faded ? FADED : undefined,
    };
    return element("g", attributes, [element("path", { ...look, d: polylineData([tick.from, tick.to]) })]);
  }
  // Filling the shapes a second time wipes out the outlines where they overlap. Slim ones never do.
  const insides = (isSlim ? [] : shapes).map((shape) =>
    capsuleElement({ ...shape, radius: shape.radius - outline / 2 }, { stroke: "none" }),
  );
  return element("g", attributes, [...shapes.map((shape) => capsuleElement(shape, {})), ...insides]);
}

function labelElements(id: string, label: Label, style: Style): SvgElement[] {
  const { rows, at, anchor, angle, bold, fontSize, leader } = label;
  const baseline = (row: number) => at.y + ((row - (rows.length - 1) / 2) * ROW_HEIGHT + BASELINE) * fontSize;
  // The blank between rows keeps the words apart for one who searches or copies the name. It goes on the ragged side.
  const hasBlank = (row: number) => row >= 0 && row + 1 < rows.length && !/\S[/–-]$/.test(rows[row]);
  const spans = () =>
    rows.map((row, index) => {
      const text =
        anchor === "end" ? (hasBlank(index - 1) ? ` ${row}` : row) : hasBlank(index) ? `${row} ` : row;
      return element("tspan", { x: at.x, y: baseline(index) }, text);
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
  const text = element("text", attributes, rows.length === 1 ? rows[0] : spans());
  if (!leader) return [text];
  const hairline = {
    d: polylineData(leader),
    stroke: style.palette.faint,
    "stroke-width": style.fontSize / 16,
  };
  return [element("path", hairline), text];
}
