import { countOf, listOf } from "../../core/model/errors.js";
import type { Instance } from "../../core/model/instance.js";
import { fromMercator } from "../../core/model/projection.js";
import { FONT_FAMILY, stationText } from "../../text/measure.js";
import { MILLIMETRES_PER_POINT, PIXELS_PER_MILLIMETRE } from "../../geometry/paper.js";
import type { Page, Placed, Scene } from "../scene.js";
import type { Subject } from "../subject.js";
import { mapLayers } from "./mapElements.js";
import { changeHalos, overlays } from "./overlays.js";
import { pageLayout } from "./pageLayout.js";
import { coordinates, element, layer, markupOf, rounded, type SvgElement } from "./xml.js";

export interface Picture {
  root: SvgElement;
  /** The markup of `root`, with the typeface if there is one. */
  svg: string;
  /** In pixels, of which 96 make an inch. */
  width: number;
  height: number;
  warnings: string[];
}

export function svgDocument(subject: Subject, scene: Scene, instance: Instance): Picture {
  const { style } = subject;
  const { lettering } = style;
  const page = pageLayout(subject, scene, instance);
  const { width, height, millimetresPerPixel } = page;
  const fixedCrossings =
    style.markCrossings || style.trackHandles ? (scene.fixedCrossings?.() ?? []) : undefined;
  const map = [
    changeHalos(subject, scene),
    ...mapLayers(subject, scene, instance.kind === "corridor"),
    ...overlays(subject, scene, fixedCrossings),
  ];
  const blockLayer = (id: string, placed?: Placed) => {
    const transform = placed && `translate(${coordinates(placed.at)}) scale(${rounded(placed.zoom)})`;
    return layer(id, { transform, fill: style.palette.ink }, placed?.block.elements() ?? []);
  };
  const content = [
    // A map at true positions is meant to lie over a base map.
    element("rect", {
      id: "background",
      width,
      height,
      fill: scene.positionAt ? "none" : style.palette.paper,
    }),
    layer("map", { transform: `translate(${coordinates(page.shift)})` }, map),
    blockLayer("legend", page.legend),
    blockLayer("credit", page.credit),
  ];
  const contents = `${countOf((scene.stacking ?? style.lines).length, "line")} and ${countOf(scene.stations.length, "station")}`;
  const sizeOf = (side: number) => (millimetresPerPixel ? `${rounded(side * millimetresPerPixel)}mm` : side);
  const attributes = {
    xmlns: "http://www.w3.org/2000/svg",
    "xmlns:inkscape": "http://www.inkscape.org/namespaces/inkscape",
    viewBox: `0 0 ${rounded(width)} ${rounded(height)}`,
    width: sizeOf(width),
    height: sizeOf(height),
    role: "img",
    "aria-label": `${(style.title ?? instance.name) || "Transit map"}: ${contents}`,
    "font-family": lettering ? `'${lettering.family}', ${FONT_FAMILY}` : FONT_FAMILY,
    "font-size": style.fontSize,
    "data-bounds": boundsOf(scene, page),
    "data-fixed-crossings": fixedCrossings?.length,
  };
  const zoom = millimetresPerPixel ? millimetresPerPixel * PIXELS_PER_MILLIMETRE : 1;
  const root = { ...element("svg", attributes, content), isLayer: true };
  return {
    root,
    get svg() {
      const markup = `${markupOf(root)}\n`;
      // The font has the letters of the tooltips too, which a page may show as names.
      const font = lettering && element("style", {}, lettering.fontFaces(markup));
      return font ? `${markupOf({ ...root, children: [font, ...root.children] })}\n` : markup;
    },
    width: width * zoom,
    height: height * zoom,
    warnings: [
      ...subject.warnings,
      ...(scene.onSheet ? [] : unnamedWarning(subject, scene)),
      ...smallTypeWarning(subject, scene, page),
    ],
  };
}

/** West, south, east and north of the whole page, in degrees. Across the 180th meridian, east goes on from 180. */
function boundsOf({ positionAt }: Scene, { width, height, shift }: Page): string | undefined {
  if (!positionAt) return undefined;
  const [west, south] = fromMercator(positionAt({ x: -shift.x, y: height - shift.y }));
  const [east, north] = fromMercator(positionAt({ x: width - shift.x, y: -shift.y }));
  return [west, south, east < west ? east + 360 : east, north]
    .map((degrees) => +degrees.toFixed(8))
    .join(" ");
}

function unnamedWarning({ names, interchangeAt, style }: Subject, { stations }: Scene): string[] {
  const named = new Set(
    stations.flatMap(({ node, label }) => (label ? (interchangeAt.get(node) ?? node) : [])),
  );
  const lost = stations.flatMap(({ node }) => (named.has(node) ? [] : stationText(names[node]) || []));
  if (lost.length === 0 || !style.labels) return [];
  const advice = "a larger --scale or a smaller --font-size makes room";
  return [`no room for ${countOf(lost.length, "name")}: ${listOf(lost)}; ${advice}`];
}

function smallTypeWarning({ style }: Subject, { stations }: Scene, { millimetresPerPixel }: Page): string[] {
  if (!millimetresPerPixel || !stations.some(({ label }) => label)) return [];
  const points = (style.fontSize * millimetresPerPixel) / MILLIMETRES_PER_POINT;
  if (points >= style.minFontSize) return [];
  return [`on ${style.paper} the names are ${points.toFixed(1)} pt, too small to read; take larger paper`];
}
