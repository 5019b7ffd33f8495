import type { Scene, Subject } from "../scene.js";
import { FONT_FAMILY } from "../text.js";
import { legendOf } from "./legend.js";
import { badgeElement, lineGroups } from "./lineElements.js";
import { crossingRings, endHandles } from "./overlays.js";
import { stationGroups } from "./stationGroups.js";
import { element, layer } from "./xml.js";

const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? "" : "s"}`;

export function svgDocument(subject: Subject, scene: Scene, name = ""): string {
  const { style } = subject;
  const { frame } = scene;
  const margin = 1.5 * style.fontSize + style.lineWidth;
  const legend = style.legend
    ? legendOf(subject, name, { x: margin, y: frame.maxY - frame.minY + 2 * margin }, frame.maxX - frame.minX)
    : undefined;
  const width = Math.ceil(Math.max(frame.maxX - frame.minX, legend?.width ?? 0) + 2 * margin);
  const height = Math.ceil(frame.maxY - frame.minY + 2 * margin + (legend ? legend.height + margin : 0));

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
    legend?.markup ?? "",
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
  return `${element("svg", root, `\n${content.join("\n")}\n`)}\n`;
}
