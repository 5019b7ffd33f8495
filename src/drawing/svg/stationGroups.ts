import type { Capsule } from "../../geometry/capsule.js";
import { between, distance, type Point } from "../../geometry/point.js";
import type { Label, Scene, StationShape, Subject } from "../scene.js";
import type { Style } from "../style.js";
import { BASELINE, ROW_HEIGHT } from "../text.js";
import { type Attributes, coordinates, element, escaped, groupNamer, layer, rounded, title } from "./xml.js";

export function stationGroups({ topology, names, style }: Subject, { stations }: Scene): string {
  const named = groupNamer("station");
  const groups = stations.map((station) => {
    const { id } = topology.nodes[station.node];
    const name = names[station.node] || id;
    const label = station.label ? labelElements(id, station.label, style) : "";
    return element("g", named(name), title(name) + label + markElement(id, station, style));
  });
  return layer("stations", { fill: style.palette.ink }, groups);
}

function rotation(degrees: number, centre: Point): string | undefined {
  return rounded(degrees) === 0 ? undefined : `rotate(${rounded(degrees)} ${coordinates(centre)})`;
}

function capsuleElement({ from, to, radius }: Capsule, attributes: Attributes): string {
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

function markElement(id: string, { shapes, seeThrough }: StationShape, style: Style): string {
  const { palette, markOutline } = style;
  const attributes = {
    "data-station": id,
    fill: palette.paper,
    "fill-opacity": seeThrough ? 0.3 : undefined,
    stroke: palette.ink,
    "stroke-width": markOutline,
  };
  if (shapes.length === 1) return capsuleElement(shapes[0], attributes);
  // Filling the shapes a second time wipes out the outlines where they overlap.
  const insides = shapes.map((shape) =>
    capsuleElement({ ...shape, radius: shape.radius - markOutline / 2 }, { stroke: "none" }),
  );
  return element("g", attributes, [...shapes.map((shape) => capsuleElement(shape, {})), ...insides].join(""));
}

function labelElements(id: string, label: Label, style: Style): string {
  const { rows, at, anchor, angle, bold, fontSize, leader } = label;
  const baseline = (row: number) => at.y + ((row - (rows.length - 1) / 2) * ROW_HEIGHT + BASELINE) * fontSize;
  // The blank between rows keeps the words apart for one who searches or copies the name.
  const spans = () =>
    rows.map((row, index) => {
      const text = rows[index + 1] && !/\S[/–-]$/.test(row) ? `${row} ` : row;
      return element("tspan", { x: at.x, y: baseline(index) }, escaped(text));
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
  const text = element("text", attributes, rows.length === 1 ? escaped(rows[0]) : spans().join(""));
  if (!leader) return text;
  const d = `M${coordinates(leader[0])}L${coordinates(leader[1])}`;
  return element("path", { d, stroke: style.palette.faint, "stroke-width": style.fontSize / 16 }) + text;
}
