/** Shares a sheet out among a map's lines, the legend and the credit, before any name is placed. */
import type { Network } from "../../core/model/instance.js";
import { clamp, maxBy, minBy } from "../../core/model/numbers.js";
import { type Box, boxAround, boxOf, boxOfPoints, type Capsule, touchesBox } from "../../geometry/capsule.js";
import { movedPlan, type Plan } from "../../geometry/network.js";
import { moved, type Point } from "../../geometry/point.js";
import { indexOf } from "../labels/options.js";
import {
  fitted,
  MILLIMETRES_PER_POINT,
  pointsPerPixel,
  roomOn,
  type Sheet,
  waysOf,
} from "../../geometry/paper.js";
import type { Page } from "../scene.js";
import { withFontSize } from "../style.js";
import type { Subject } from "../subject.js";
import { creditOf, legendOf } from "../svg/legend.js";
import { boxOfPlaced, heightOf, widthOf } from "../svg/pageLayout.js";

/** Shares of the sheet's width that the legend may take. */
const LEGEND_WIDTHS = [0, 0.45, 0.7, 1];
/** A legend that would cover more of the sheet loses its captions, and a credit that would take more of its height shrinks. */
const LARGEST = { legend: 0.25, credit: 0.1 };
/** In font sizes, from the lines to the legend: the least, and then as much as is of use to names. */
const LEGEND_GAPS = [2.5, 4, 6, 9];
/** The map shrinks by such steps until the legend finds a place. */
const SHRINKING = { step: 1.03, mostSteps: 14 };
/** Places along a side, from the best. */
const SHARES = { ofMap: [0.5, 0, 1], ofLegend: [0, 1, 0.5] };

/** Of the spare side of a geographic map. Any more, and a reader would miss the shape of the land. */
const MOST_STRETCH = 1.5;
/** In font sizes: for the names at its left and right. */
const NAME_ROOM = 12;

/** Towards the proportions of a sheet on which its names would be too small. */
export function stretchedToSheet({ style }: Subject, plan: Plan): Plan {
  const box = boxOfPoints(plan.courses.flat());
  if (!style.sheet || style.fontSize * pointsPerPixel(style.sheet, box) >= style.minFontSize) return plan;
  const room = roomOn(fitted(style.sheet, widthOf(box), heightOf(box)), style.minFontSize);
  const wider = (Math.max(room.x / 2, room.x - NAME_ROOM) * heightOf(box)) / (room.y * widthOf(box));
  const [alongX, alongY] = [wider, 1 / wider].map((factor) => clamp(factor || 1, 1, MOST_STRETCH));
  return movedPlan(plan, ({ x, y }) => ({ x: alongX * x, y: alongY * y }));
}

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

  /** Without captions, a line that has a badge goes by that alone. */
  function legendAt(fontSize: number, share: number, hasCaptions: boolean) {
    const style = withFontSize(given.style, fontSize);
    const lines = style.lines.map((line) =>
      hasCaptions || !line.badge.text ? line : { ...line, caption: "" },
    );
    return legendOf({ ...given, style: { ...style, lines } }, title, share * room.x * fontSize);
  }

  function placeLegend(hasCaptions: boolean) {
    const [width, height] = [room.x * least, room.y * least];
    const forms = LEGEND_WIDTHS.map((share) => ({ share, ...legendAt(least, share, hasCaptions) })).filter(
      (form) =>
        form.width <= width &&
        form.height <= height &&
        form.width * form.height <= LARGEST.legend * width * height,
    );
    for (let step = 0; step <= SHRINKING.mostSteps; step++) {
      const growth = SHRINKING.step ** step;
      const fontSize = growth * least;
      const free = pairsOf(SHARES.ofMap).flatMap((ofMap) => {
        const frame = frameOf(fontSize, ofMap);
        return forms.flatMap((block) =>
          pairsOf(SHARES.ofLegend).flatMap(({ x, y }) => {
            const at = {
              x: frame.minX + x * (widthOf(frame) - growth * block.width),
              y: frame.minY + y * (heightOf(frame) - growth * block.height),
            };
            const clear = LEGEND_GAPS.findIndex((gap) => {
              const box = boxOfPlaced({ block, at, zoom: growth }, gap * fontSize);
              return ground.some(box, (shape) => touchesBox(shape, box));
            });
            const airiness = clear < 0 ? LEGEND_GAPS.length : clear;
            return airiness > 0 ? { fontSize, frame, share: block.share, hasCaptions, at, airiness } : [];
          }),
        );
      });
      if (free.length > 0) return maxBy(free, ({ airiness }) => airiness);
    }
    return undefined;
  }

  const found = given.style.legend ? (placeLegend(true) ?? placeLegend(false)) : undefined;
  const { fontSize, frame } = found ?? { fontSize: least, frame: frameOf(least, { x: 0.5, y: 0.5 }) };
  const subject = typed(fontSize);
  const millimetresPerPixel = (points * MILLIMETRES_PER_POINT) / fontSize;
  const [width, height] = [way.width / millimetresPerPixel, way.height / millimetresPerPixel];
  const shift = {
    x: Math.round((width - whole.x * fontSize) / 2 - frame.minX),
    y: Math.round((height - whole.y * fontSize) / 2 - frame.minY),
  };
  const legend = found && { ...found, zoom: 1, block: legendAt(fontSize, found.share, found.hasCaptions) };
  const page: Page = {
    width,
    height,
    shift,
    millimetresPerPixel,
    legend: legend && { ...legend, at: moved(legend.at, shift) },
    credit: { ...creditIn(subject, whole), at: moved({ x: frame.minX, y: frame.maxY }, shift) },
  };
  const taken = legend ? rowsOver(boxOfPlaced(legend), fontSize) : [];
  const loss = found
    ? !found.hasCaptions && "the captions in the legend"
    : given.style.legend && "the legend";
  return { subject, frame, page, taken, loss };
}

/** Capsules that cover a box, and reach `radius` beyond it. */
function rowsOver(box: Box, radius: number): Capsule[] {
  return Array.from({ length: Math.ceil(heightOf(box) / radius) + 1 }, (_, row) => {
    const y = Math.min(box.maxY, box.minY + row * radius);
    return { from: { x: box.minX, y }, to: { x: box.maxX, y }, radius };
  });
}
