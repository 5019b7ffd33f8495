/** Shares a sheet out among a map's lines, the legend and the credit, before any name is placed. */
import type { Network } from "../../core/model/instance.js";
import { maxBy, minBy } from "../../core/model/numbers.js";
import { type Box, boxAround, boxOf, type Capsule, touchesBox } from "../../geometry/capsule.js";
import { moved, type Point } from "../../geometry/point.js";
import { indexOf } from "../labels/options.js";
import { MILLIMETRES_PER_POINT, roomOn, type Sheet, waysOf } from "../../geometry/paper.js";
import type { Block, Page } from "../scene.js";
import { withFontSize } from "../style.js";
import type { Subject } from "../subject.js";
import { creditOf, legendOf } from "../svg/legend.js";
import { boxOfPlaced, heightOf, widthOf } from "../svg/pageLayout.js";

/** Shares of the sheet's width that the legend may take. */
const LEGEND_WIDTHS = [0, 0.45, 0.7, 1];
/** A legend that would cover more of the sheet is set smaller, and so is a credit that would take more of its height. */
const LARGEST = { legend: 0.25, credit: 0.1 };
/** In font sizes, from the lines to the legend: the least, and then as much as is of use to names. */
const LEGEND_GAPS = [2.5, 4, 6, 9];
/** The map shrinks by such steps until the legend finds a place. Beyond `alone`, the legend shrinks with it, down to a share. */
const SHRINKING = { step: 1.03, mostSteps: 40, alone: 1.15, smallestLegend: 0.7 };
/** Places along a side, from the best. */
const SHARES = { ofMap: [0.5, 0, 1], ofLegend: [0, 1, 0.5] };

const pairsOf = (shares: number[]) => shares.flatMap((x) => shares.map((y) => ({ x, y })));

/**
 * The map keeps its pixels, and the type is scaled so that it has `points` on the sheet. `border` is in font sizes:
 * what is left around the lines for the outermost names. They must keep inside `frame`, and off `taken`.
 */
export function arrange(
  given: Subject,
  { name, credit = "" }: Network,
  lines: Capsule[],
  { sheet, points, border }: { sheet: Sheet; points: number; border: Point },
) {
  const title = given.style.title ?? name ?? "";
  const body = boxAround(lines.map((shape) => boxOf(shape)));
  const ground = indexOf(lines, given.style);
  const typed = (fontSize: number) => ({ ...given, style: withFontSize(given.style, fontSize) });
  const creditIn = (subject: Subject, room: Point) => {
    const { fontSize } = subject.style;
    const block = creditOf(subject, credit.trim(), room.x * fontSize);
    const zoom = Math.min(1, (LARGEST.credit * room.y * fontSize) / block.height);
    return { block, zoom, rows: (zoom * block.height) / fontSize };
  };
  const ways = waysOf(sheet).map((way) => {
    const whole = roomOn(way, points);
    const room = { x: whole.x, y: whole.y - creditIn(given, whole).rows };
    const inner = (side: "x" | "y") => Math.max(room[side] - 2 * border[side], room[side] / 2);
    return { way, whole, room, least: Math.max(widthOf(body) / inner("x"), heightOf(body) / inner("y")) };
  });
  const { way, whole, room, least } = minBy(ways, ({ least }) => least);

  /** Around the lines, which lie at these shares of the room that is to spare. */
  function frameOf(fontSize: number, shares: Point): Box {
    const before = (side: "x" | "y", length: number) => {
      const spare = room[side] * fontSize - length;
      const kept = Math.min(border[side] * fontSize, spare / 2);
      return kept + shares[side] * (spare - 2 * kept);
    };
    const [minX, minY] = [body.minX - before("x", widthOf(body)), body.minY - before("y", heightOf(body))];
    return { minX, minY, maxX: minX + room.x * fontSize, maxY: minY + room.y * fontSize };
  }

  function placeLegend() {
    const [width, height] = [room.x * least, room.y * least];
    const zoomOf = (block: Block) =>
      Math.min(
        1,
        width / block.width,
        height / block.height,
        Math.sqrt((LARGEST.legend * width * height) / (block.width * block.height)),
      );
    const all = LEGEND_WIDTHS.map((share) => {
      const block = legendOf(typed(least), title, share * width);
      return { share, block, zoom: zoomOf(block) };
    });
    const forms = all.filter(({ zoom }) => zoom >= 0.9 * maxBy(all, (form) => form.zoom).zoom);
    for (let step = 0; step <= SHRINKING.mostSteps; step++) {
      const growth = SHRINKING.step ** step;
      const fontSize = growth * least;
      const free = pairsOf(SHARES.ofMap).flatMap((ofMap) => {
        const frame = frameOf(fontSize, ofMap);
        return forms.flatMap(({ share, block, zoom: largest }) =>
          pairsOf(SHARES.ofLegend).flatMap(({ x, y }) => {
            const zoom = Math.min(largest, Math.max(SHRINKING.smallestLegend, SHRINKING.alone / growth));
            const at = {
              x: frame.minX + x * (widthOf(frame) - growth * zoom * block.width),
              y: frame.minY + y * (heightOf(frame) - growth * zoom * block.height),
            };
            const clear = LEGEND_GAPS.findIndex((gap) => {
              const box = boxOfPlaced({ block, at, zoom: growth * zoom }, gap * fontSize);
              return ground.some(box, (shape) => touchesBox(shape, box));
            });
            const airiness = clear < 0 ? LEGEND_GAPS.length : clear;
            return airiness > 0 ? { fontSize, frame, share, at, zoom, airiness } : [];
          }),
        );
      });
      if (free.length > 0) return maxBy(free, ({ airiness }) => airiness);
    }
    return undefined;
  }

  const found = given.style.legend ? placeLegend() : undefined;
  const { fontSize, frame } = found ?? { fontSize: least, frame: frameOf(least, { x: 0.5, y: 0.5 }) };
  const subject = typed(fontSize);
  const millimetresPerPixel = (points * MILLIMETRES_PER_POINT) / fontSize;
  const [width, height] = [way.width / millimetresPerPixel, way.height / millimetresPerPixel];
  const shift = {
    x: Math.round((width - whole.x * fontSize) / 2 - frame.minX),
    y: Math.round((height - whole.y * fontSize) / 2 - frame.minY),
  };
  const legend = found && { ...found, block: legendOf(subject, title, found.share * widthOf(frame)) };
  const page: Page = {
    width,
    height,
    shift,
    millimetresPerPixel,
    legend: legend && { ...legend, at: moved(legend.at, shift) },
    credit: { ...creditIn(subject, whole), at: moved({ x: frame.minX, y: frame.maxY }, shift) },
  };
  return { subject, frame, page, taken: legend ? rowsOver(boxOfPlaced(legend), fontSize) : [] };
}

/** Capsules that cover a box, and reach `radius` beyond it. */
function rowsOver(box: Box, radius: number): Capsule[] {
  return Array.from({ length: Math.ceil(heightOf(box) / radius) + 1 }, (_, row) => {
    const y = Math.min(box.maxY, box.minY + row * radius);
    return { from: { x: box.minX, y }, to: { x: box.maxX, y }, radius };
  });
}
