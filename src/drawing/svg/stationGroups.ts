import { between, distance, type Point } from "../geometry/point.js";
import type { Label, Scene, StationShape, Subject } from "../scene.js";
import type { Style } from "../style.js";
import { BASELINE } from "./lineElements.js";
import { coordinates, element, escaped, groupNamer, layer, rounded, title } from "./xml.js";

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

function markElement(id: string, { mark, seeThrough }: StationShape, style: Style): string {
  const { from, to, radius } = mark;
  const centre = between(from, to);
  const height = distance(from, to) + 2 * radius;
  return element("rect", {
    "data-station": id,
    x: centre.x - radius,
    y: centre.y - height / 2,
    width: 2 * radius,
    height,
    rx: radius,
    transform: rotation((Math.atan2(from.x - to.x, to.y - from.y) * 180) / Math.PI, centre),
    fill: style.palette.paper,
    "fill-opacity": seeThrough ? 0.3 : undefined,
    stroke: style.palette.ink,
    "stroke-width": style.markOutline,
  });
}

function labelElements(id: string, { rows, at, anchor, angle, bold, leader }: Label, style: Style): string {
  const baseline = (row: number) =>
    at.y + (row - (rows.length - 1) / 2) * style.rowHeight + BASELINE * style.fontSize;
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
    "font-weight": bold ? "bold" : undefined,
    transform: rotation(angle, at),
  };
  const text = element("text", attributes, rows.length === 1 ? escaped(rows[0]) : spans().join(""));
  if (!leader) return text;
  const d = `M${coordinates(leader[0])}L${coordinates(leader[1])}`;
  return element("path", { d, stroke: style.palette.faint, "stroke-width": style.fontSize / 16 }) + text;
}
