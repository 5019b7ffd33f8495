/** Where the map, the legend and the credit go on the page. */
import type { Instance } from "../../core/model/instance.js";
import { type Box, boxAround, touchesBox } from "../../geometry/capsule.js";
import { clamp } from "../../core/model/numbers.js";
import { moved } from "../../geometry/point.js";
import { fitted } from "../../geometry/paper.js";
import type { Page, Placed, Scene } from "../scene.js";
import type { Subject } from "../subject.js";
import { creditOf, legendOf } from "./legend.js";

/** In font sizes: under a narrow map, the legend may still be this wide. */
const LEAST_ROOM = 24;
/** In font sizes: a map with sides of about this length gets a legend in the size of its names. */
const PLAIN_MAP = 110;
const LARGEST_ZOOM = { onScreen: 2.5, onPaper: 1.3, outside: 1.6 };
/** Shares of the map's width that a legend in a corner may take, tried in turn. */
const CORNER_WIDTHS = [0, 0.25, 0.4, 0.6];

type Outline = Pick<Scene, "frame" | "ground" | "onSheet">;

export function pageLayout(subject: Subject, scene: Outline, instance: Instance): Page {
  if (scene.onSheet) return scene.onSheet.page;
  const { style } = subject;
  const { frame } = scene;
  const { margin, sheet } = style;
  // A large map is first seen from afar, and its legend should be legible then. On paper, every name is.
  const largeness = Math.sqrt(widthOf(frame) * heightOf(frame)) / (PLAIN_MAP * style.fontSize);
  const zoom = clamp(largeness, 1, sheet ? LARGEST_ZOOM.onPaper : LARGEST_ZOOM.onScreen);
  const leastRoom = LEAST_ROOM * style.fontSize;
  const name = style.title ?? instance.name ?? "";
  const sizeOf = (box: Box) => [widthOf(box), heightOf(box)].map((side) => Math.ceil(side + 2 * margin));
  const around = (box: Box, placed?: Placed) => (placed ? boxAround([box, boxOfPlaced(placed)]) : box);

  /** Under the map, or on paper to its right if the map then comes out larger. */
  function outerLegend(): Placed {
    const size = Math.min(zoom, LARGEST_ZOOM.outside);
    const legendAt = (x: number, y: number, room: number) => ({
      block: legendOf(subject, name, room),
      at: { x, y },
      zoom: size,
    });
    const below = legendAt(frame.minX, frame.maxY + margin, Math.max(widthOf(frame) / size, leastRoom));
    if (!sheet) return below;
    const beside = legendAt(frame.maxX + margin, frame.minY, 0);
    const [under, right] = [below, beside].map((placed) => {
      const [width, height] = sizeOf(around(frame, placed));
      return fitted(sheet, width, height).millimetresPerPixel;
    });
    return right > under ? beside : below;
  }
  const legend = style.legend ? (innerLegend(subject, scene, name, zoom) ?? outerLegend()) : undefined;
  const body = around(frame, legend);
  const creditText = instance.kind === "network" ? instance.credit?.trim() : undefined;
  const credit = creditText
    ? {
        block: creditOf(subject, creditText, Math.max(widthOf(body) / zoom, leastRoom)),
        at: { x: body.minX, y: body.maxY + margin / 2 },
        zoom,
      }
    : undefined;

  const content = around(body, credit);
  let [width, height] = sizeOf(content);
  const fit = sheet && fitted(sheet, width, height);
  if (fit) [width, height] = [fit.width, fit.height].map((side) => side / fit.millimetresPerPixel);
  const shift = {
    x: Math.round((width - widthOf(content)) / 2 - content.minX),
    y: Math.round((height - heightOf(content)) / 2 - content.minY),
  };
  const onPage = (placed?: Placed) => placed && { ...placed, at: moved(placed.at, shift) };
  const millimetresPerPixel = fit?.millimetresPerPixel;
  return { width, height, shift, legend: onPage(legend), credit: onPage(credit), millimetresPerPixel };
}

export const widthOf = ({ minX, maxX }: Box) => maxX - minX;
export const heightOf = ({ minY, maxY }: Box) => maxY - minY;

export function boxOfPlaced({ block, at, zoom }: Placed, gap = 0): Box {
  const [width, height] = [zoom * block.width, zoom * block.height];
  return { minX: at.x - gap, minY: at.y - gap, maxX: at.x + width + gap, maxY: at.y + height + gap };
}

/** Most networks leave a corner empty, and a legend there costs no paper. */
function innerLegend(subject: Subject, scene: Outline, name: string, bestZoom: number): Placed | undefined {
  const { frame, ground } = scene;
  if (!ground) return undefined;
  const isFree = (box: Box) => ground.every((shape) => !touchesBox(shape, box));
  for (const zoom of new Set([bestZoom, Math.max(1, bestZoom / 1.5)])) {
    for (const share of CORNER_WIDTHS) {
      const block = legendOf(subject, name, (share * widthOf(frame)) / zoom);
      const [right, bottom] = [frame.maxX - zoom * block.width, frame.maxY - zoom * block.height];
      if (right < frame.minX || bottom < frame.minY) continue;
      const free = [frame.minX, right]
        .flatMap((x) => [bottom, frame.minY].map((y) => ({ block, at: { x, y }, zoom })))
        .find((placed) => isFree(boxOfPlaced(placed, 2 * zoom * subject.style.fontSize)));
      if (free) return free;
    }
  }
  return undefined;
}
