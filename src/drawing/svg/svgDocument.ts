import { clamp } from "../../geometry/point.js";
import type { Instance } from "../../model/instance.js";
import type { Scene, Subject } from "../scene.js";
import { FONT_FAMILY } from "../text.js";
import { legendOf } from "./legend.js";
import { badgeElement, lineGroups } from "./lineElements.js";
import { crossingRings, endHandles } from "./overlays.js";
import { stationGroups } from "./stationGroups.js";
import { coordinates, element, layer, rounded } from "./xml.js";

const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? "" : "s"}`;

export interface Picture {
  svg: string;
  /** In pixels, of which 96 make an inch. */
  width: number;
  height: number;
  warnings: string[];
}

export function svgDocument(subject: Subject, scene: Scene, { name = "" }: Instance): Picture {
  const { style } = subject;
  const { frame } = scene;
  const margin = 1.5 * style.fontSize + style.lineWidth;
  const [mapWidth, mapHeight] = [frame.maxX - frame.minX, frame.maxY - frame.minY];
  // A large map is first seen from afar, and its legend should be legible then.
  const zoom = clamp(Math.sqrt(mapWidth * mapHeight) / (110 * style.fontSize), 1, 3);
  const legend = style.legend ? legendOf(subject, name, mapWidth / zoom) : undefined;
  const width = Math.ceil(Math.max(mapWidth, zoom * (legend?.width ?? 0)) + 2 * margin);
  const height = Math.ceil(mapHeight + 2 * margin + (legend ? zoom * legend.height + margin : 0));
  const legendPlace = `translate(${coordinates({ x: margin, y: mapHeight + 2 * margin })}) scale(${rounded(zoom)})`;

  const transform = `translate(${Math.round(margin - frame.minX)} ${Math.round(margin - frame.minY)})`;
  const badges = scene.badges.map((badge) => badgeElement(subject, badge));
  const map = [
    lineGroups(subject, scene),
    stationGroups(subject, scene),
    layer("badges", {}, badges),
    style.markCrossings ? crossingRings(subject, scene) : "",
    style.endHandles ? endHandles(subject, scene) : "",
  ];
  const content = [
    element("rect", { id: "background", width, height, fill: style.palette.paper }),
    layer("map", { transform }, map.filter(Boolean)),
    layer("legend", { transform: legendPlace, fill: style.palette.ink }, legend?.elements ?? []),
  ];
  const contents = `${counted(style.lines.length, "line")} and ${counted(scene.stations.length, "station")}`;
  const root = {
    xmlns: "http://www.w3.org/2000/svg",
    "xmlns:inkscape": "http://www.inkscape.org/namespaces/inkscape",
    viewBox: `0 0 ${width} ${height}`,
    width,
    height,
    role: "img",
    "aria-label": `${name || "Transit map"}: ${contents}`,
    "font-family": FONT_FAMILY,
    "font-size": style.fontSize,
  };
  return { svg: `${element("svg", root, `\n${content.join("\n")}\n`)}\n`, width, height, warnings: [] };
}
