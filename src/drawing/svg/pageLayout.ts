/** The legend and the credit, and where they and the map go on the page. */
import type { Instance } from "../../core/model/instance.js";
import { type Box, boxAround, touchesBox } from "../../geometry/capsule.js";
import { clamp, maxOf } from "../../core/model/numbers.js";
import { moved, type Point } from "../../geometry/point.js";
import { BASELINE, boldTextWidth, shortened, textWidth } from "../../text/measure.js";
import { fitted } from "../paper.js";
import type { Scene } from "../scene.js";
import { sortedByName } from "../style.js";
import type { Subject } from "../subject.js";
import { casedStroke } from "./mapElements.js";
import { type Child, element, polylineData, type SvgElement } from "./xml.js";

/** In font sizes: under a narrow map, the legend may still be this wide. */
const LEAST_ROOM = 24;
/** In font sizes: a map with sides of about this length gets a legend in the size of its names. */
const PLAIN_MAP = 110;
const LARGEST_ZOOM = { onScreen: 2.5, onPaper: 1.3, outside: 1.6 };
/** Shares of the map's width that a legend in a corner may take, tried in turn. */
const CORNER_WIDTHS = [0, 0.25, 0.4, 0.6];

export interface Placed {
  block: Block;
  at: Point;
  zoom: number;
}

export interface Page {
  width: number;
  height: number;
  /** From the scene's coordinates to the page's. */
  shift: Point;
  legend?: Placed;
  credit?: Placed;
  /** Set on paper. */
  millimetresPerPixel?: number;
}

export function pageLayout(subject: Subject, scene: Scene, instance: Instance): Page {
  const { style } = subject;
  const { frame } = scene;
  const { margin, sheet } = style;
  // A large map is first seen from afar, and its legend should be legible then. On paper, every name is.
  const largeness = Math.sqrt(widthOf(frame) * heightOf(frame)) / (PLAIN_MAP * style.fontSize);
  const zoom = clamp(largeness, 1, sheet ? LARGEST_ZOOM.onPaper : LARGEST_ZOOM.onScreen);
  const leastRoom = LEAST_ROOM * style.fontSize;
  const name = instance.name ?? "";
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

const widthOf = ({ minX, maxX }: Box) => maxX - minX;
const heightOf = ({ minY, maxY }: Box) => maxY - minY;

function boxOfPlaced({ block, at, zoom }: Placed, gap = 0): Box {
  const [width, height] = [zoom * block.width, zoom * block.height];
  return { minX: at.x - gap, minY: at.y - gap, maxX: at.x + width + gap, maxY: at.y + height + gap };
}

/** Most networks leave a corner empty, and a legend there costs no paper. */
function innerLegend(subject: Subject, scene: Scene, name: string, bestZoom: number): Placed | undefined {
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

const MAX_TEXT = 160;
const MAX_ROUTE = 70;
/** A viewer that has none of our fonts takes a wider one, and the columns must not run into each other. */
const SLACK = 1.12;

/** Some elements, drawn from the origin to the right and down. */
interface Block {
  elements: () => Child[];
  width: number;
  height: number;
}

/** The map's name, and under it a swatch, a name and the termini of each line, in columns that fill `room`. */
function legendOf({ topology, style }: Subject, name: string, room: number): Block {
  const { fontSize, lineWidth, palette } = style;
  const heading = shortened(name, MAX_TEXT);
  const headingSize = 1.5 * fontSize;
  const top = heading ? 1.5 * headingSize : 0;
  const texts = style.lines.map((line) => shortened(line.name, MAX_TEXT));
  const routes = style.lines.map((line) => shortened(line.route, MAX_ROUTE));
  const widest = (all: string[], widthOf: typeof textWidth) =>
    maxOf(all, (text) => SLACK * widthOf(text, fontSize));
  const [swatchWidth, textIndent] = [2 * fontSize, 2.5 * fontSize];
  const namesWithRoutes = texts.filter((_, line) => routes[line]);
  const routeIndent = textIndent + widest(namesWithRoutes, boldTextWidth) + 0.6 * fontSize;
  const entryWidth = Math.max(
    textIndent + widest(texts, boldTextWidth),
    routeIndent + widest(routes, textWidth),
  );
  const columnWidth = entryWidth + 1.5 * fontSize;
  const rows = Math.ceil(texts.length / Math.max(1, Math.floor(room / columnWidth)));
  const rowHeight = maxOf(style.lines, ({ width }) => 1.5 * width, 1.6 * fontSize);

  function entry(line: number, place: number): SvgElement {
    const { width, dashes } = style.lines[line];
    const x = Math.floor(place / rows) * columnWidth;
    const y = top + ((place % rows) + 0.5) * rowHeight;
    const inset = dashes ? 0 : Math.min(width, lineWidth) / 2;
    const d = polylineData([x + inset, x + swatchWidth - inset].map((end) => ({ x: end, y })));
    const text = (indent: number, content: string, look: object) =>
      content !== "" && element("text", { x: x + indent, y: y + BASELINE * fontSize, ...look }, content);
    const parts = [
      ...casedStroke(style, style.lines[line], d),
      text(textIndent, texts[line], { "font-weight": "bold" }),
      text(routeIndent, routes[line], { fill: palette.quiet }),
    ];
    return element("g", { "data-line-part": topology.lineIds[line], "stroke-linecap": "round" }, parts);
  }
  const headingLook = { y: headingSize, "font-size": headingSize, "font-weight": "bold" };
  return {
    elements: () => [
      heading !== "" && element("text", headingLook, heading),
      ...sortedByName([...texts.keys()], style).map(entry),
    ],
    width: Math.max(
      SLACK * boldTextWidth(heading, headingSize),
      (Math.ceil(texts.length / rows) - 1 || 0) * columnWidth + entryWidth,
    ),
    height: top + rows * rowHeight,
  };
}

const CREDIT_SIZE = 0.8;
const MAX_CREDIT = 1000;

/** The credit in small type, broken into rows that fit `room`. */
function creditOf({ style }: Subject, credit: string, room: number): Block {
  const size = CREDIT_SIZE * style.fontSize;
  const rows: string[] = [];
  for (const word of shortened(credit, MAX_CREDIT).split(/(?<= )/)) {
    if (rows.length > 0 && textWidth(rows[rows.length - 1] + word, size) <= room)
      rows[rows.length - 1] += word;
    else rows.push(word);
  }
  const look = { "font-size": size, fill: style.palette.quiet };
  return {
    elements: () => rows.map((row, index) => element("text", { y: (1.3 * index + 1) * size, ...look }, row)),
    width: Math.max(...rows.map((row) => textWidth(row, size))),
    height: 1.3 * size * rows.length,
  };
}
