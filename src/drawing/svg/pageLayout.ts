// Where the map, its legend and its credit go on the page.
import { type Box, boxOf, type Capsule, disc } from "../../geometry/capsule.js";
import { clamp, moved, type Point } from "../../geometry/point.js";
import type { Instance } from "../../model/instance.js";
import { halfWidth } from "../network/plan.js";
import { fitted, sheetOf } from "../paper.js";
import type { Label, Scene, Subject } from "../scene.js";
import { boldTextWidth, ROW_HEIGHT } from "../text.js";
import { type Block, creditOf, legendOf } from "./legend.js";

/** In font sizes: under a narrow map, the legend may still be this wide. */
const LEAST_ROOM = 24;
/** In font sizes: a map with sides of about this length gets a legend in the size of its names. */
const PLAIN_MAP = 110;
const LARGEST_ZOOM = 3;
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
  const { margin } = style;
  const [mapWidth, mapHeight] = [frame.maxX - frame.minX, frame.maxY - frame.minY];
  // A large map is first seen from afar, and its legend should be legible then.
  const zoom = clamp(Math.sqrt(mapWidth * mapHeight) / (PLAIN_MAP * style.fontSize), 1, LARGEST_ZOOM);
  const room = Math.max(mapWidth / zoom, LEAST_ROOM * style.fontSize);

  const content = { ...frame };
  function below(block: Block, gap: number): Placed {
    const at = { x: frame.minX, y: content.maxY + gap };
    content.maxX = Math.max(content.maxX, at.x + zoom * block.width);
    content.maxY = at.y + zoom * block.height;
    return { block, at, zoom };
  }
  const name = instance.name ?? "";
  const inCorner = style.legend && instance.kind === "network" && cornerLegend(subject, scene, name, zoom);
  const legend = style.legend ? inCorner || below(legendOf(subject, name, room), margin) : undefined;
  const creditText = instance.kind === "network" ? instance.credit?.trim() : "";
  const credit = creditText ? below(creditOf(subject, creditText, room), margin / 2) : undefined;

  const [contentWidth, contentHeight] = [content.maxX - content.minX, content.maxY - content.minY];
  let [width, height] = [contentWidth, contentHeight].map((side) => Math.ceil(side + 2 * margin));
  const sheet = style.paper === undefined ? undefined : sheetOf(style.paper);
  const fit = sheet && fitted(sheet, width, height);
  if (fit) [width, height] = [fit.width, fit.height].map((side) => side / fit.millimetresPerPixel);
  const shift = {
    x: Math.round((width - contentWidth) / 2 - content.minX),
    y: Math.round((height - contentHeight) / 2 - content.minY),
  };
  const onPage = (placed?: Placed) => placed && { ...placed, at: moved(placed.at, shift) };
  const millimetresPerPixel = fit?.millimetresPerPixel;
  return { width, height, shift, legend: onPage(legend), credit: onPage(credit), millimetresPerPixel };
}

/** Most networks leave a corner empty, and a legend there costs no paper. */
function cornerLegend(subject: Subject, scene: Scene, name: string, zoom: number): Placed | undefined {
  const { frame } = scene;
  const taken = takenBoxes(subject, scene);
  const gap = 2 * zoom * subject.style.fontSize;
  for (const share of CORNER_WIDTHS) {
    const block = legendOf(subject, name, (share * (frame.maxX - frame.minX)) / zoom);
    const [width, height] = [zoom * block.width, zoom * block.height];
    const [right, bottom] = [frame.maxX - width, frame.maxY - height];
    if (right < frame.minX || bottom < frame.minY) continue;
    const corners = [frame.minX, right].flatMap((x) => [bottom, frame.minY].map((y) => ({ x, y })));
    const at = corners.find(({ x, y }) =>
      taken.every(
        (box) =>
          box.maxX < x - gap ||
          box.minX > x + width + gap ||
          box.maxY < y - gap ||
          box.minY > y + height + gap,
      ),
    );
    if (at) return { block, at, zoom };
  }
  return undefined;
}

function takenBoxes(subject: Subject, scene: Scene): Box[] {
  const { topology, style } = subject;
  const bundles = topology.tracks.flatMap((_, track) => {
    const radius = halfWidth(subject, track);
    return scene
      .trackMiddle(track)
      .flatMap((run) => run.slice(1).map((to, at) => ({ from: run[at], to, radius })));
  });
  return [
    ...bundles,
    ...scene.stations.flatMap(({ shapes, label }) => (label ? [...shapes, groundOf(label)] : shapes)),
    ...scene.badges.map(({ line, centre }) => disc(centre, style.lines[line].badge.width / 2)),
  ].map((shape) => boxOf(shape));
}

function groundOf({ rows, at, anchor, angle, fontSize }: Label): Capsule {
  const width = Math.max(...rows.map((row) => boldTextWidth(row, fontSize)));
  const reading = { x: Math.cos((angle * Math.PI) / 180), y: Math.sin((angle * Math.PI) / 180) };
  const from = moved(at, reading, -width * { start: 0, middle: 0.5, end: 1 }[anchor]);
  return { from, to: moved(from, reading, width), radius: (rows.length * ROW_HEIGHT * fontSize) / 2 };
}
