import type { Badge, Scene, Subject } from "../scene.js";
import { BASELINE } from "../text.js";
import { element, escaped, groupNamer, layer, title } from "./xml.js";

const FADED = 0.18;

/** Each line lies on a casing in the paper's colour, so that at a crossing one passes over the other. */
export function lineGroups({ topology, style }: Subject, { strokes }: Scene): string {
  const { lineWidth, lineSpacing, palette } = style;
  const named = groupNamer("line");
  const groups = style.lines.map(({ name, color, outline, faded }, line) => {
    const [id, d] = [topology.lineIds[line], strokes[line]];
    const casing = (stroke: string, width: number) =>
      element("path", { "data-line-part": id, stroke, "stroke-width": width, d });
    const parts = [
      title(name),
      outline ? casing(outline, 1.04 * lineWidth) : casing(palette.paper, lineWidth + lineSpacing),
      element("path", {
        "data-line": id,
        stroke: color,
        "stroke-width": (outline ? 0.76 : 1) * lineWidth,
        d,
      }),
    ];
    const attributes = { ...named(name), "data-line-group": id, opacity: faded ? FADED : undefined };
    return { faded, markup: element("g", attributes, parts.join("")) };
  });
  return layer(
    "lines",
    { fill: "none", "stroke-linecap": "round", "stroke-linejoin": "round" },
    groups.sort((a, b) => Number(b.faded) - Number(a.faded)).map(({ markup }) => markup),
  );
}

export function badgeElement({ topology, style }: Subject, { line, centre }: Badge): string {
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
  return element(
    "g",
    { "data-line-part": topology.lineIds[line], opacity: faded ? FADED : undefined },
    plate + element("text", text, escaped(badge.text)),
  );
}
