import { withNamesIsolated } from "../../text/direction.js";
import { BASELINE, boldTextWidth, textWidth } from "../../text/measure.js";
import type { Subject } from "../subject.js";
import { badgeElement } from "../svg/mapElements.js";
import { element, layer, rounded } from "../svg/xml.js";

/** In font sizes, but for the badge, which is enlarged by so much. */
const SIZES = { badge: 2.4, name: 1.5, gap: 0.8 };

/** A line's large badge, and beside it its names and the map's title. */
export function headingOfStrip(subject: Subject, line: number, title: string) {
  const { fontSize, badgeHeight, palette, lines, legend: isShown } = subject.style;
  if (!isShown) return { width: 0, height: 0, at: () => undefined };
  const { badge, caption } = lines[line];
  const text = withNamesIsolated(caption);
  const [size, height] = [SIZES.name * fontSize, SIZES.badge * badgeHeight];
  const x = badge.text ? SIZES.badge * badge.width + SIZES.gap * fontSize : 0;
  const centre = { x: badge.width / 2, y: badgeHeight / 2 };
  const plate = element("g", { transform: `scale(${SIZES.badge})` }, [
    badgeElement(subject, { line, centre }),
  ]);
  // Each stands level with the badge's middle unless both are there.
  const [upper, lower] = text && title ? [0.3 * height, 0.8 * height] : [height / 2, height / 2];
  const parts = [
    !!badge.text && plate,
    !!text &&
      element("text", { x, y: upper + BASELINE * size, "font-size": size, "font-weight": "bold" }, text),
    !!title && element("text", { x, y: lower + BASELINE * fontSize, fill: palette.quiet }, title),
  ];
  return {
    width: x + Math.max(boldTextWidth(text, size), textWidth(title, fontSize)),
    height: height + fontSize / 2,
    at: (left: number) =>
      layer("heading", { transform: `translate(${rounded(left)} 0)`, fill: palette.ink }, parts),
  };
}
