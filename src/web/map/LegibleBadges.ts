/** From afar the lines' badges are too small to read. This enlarges those that find room, a row at a time. */
import { minBy } from "../../core/model/numbers.js";
import { minus, type Point, times } from "../../geometry/point.js";
import type { Bitmap } from "./Bitmap.js";

/** From further away they would bury the map. */
const MOST_GROWTH = 4;
/** A row may cover this share of its ground with lines. */
const MOST_COVER = 0.25;
/** The point of a row that stays put, as shares of its width and height. */
const PIVOTS = [0.5, 0, 1].flatMap((y) => [0.5, 0, 1].map((x) => ({ x, y })));

export interface Row {
  elements: SVGGElement[];
  box: DOMRect;
}

/** `boxOf` measures in the picture's pixels. */
export function rowsOfBadges(badges: SVGGElement[], boxOf: (part: Element) => DOMRect): Row[] {
  const rows: Row[] = [];
  for (const element of badges) {
    const [row, box] = [rows.at(-1), boxOf(element)];
    if (row && adjoin(row.box, box)) {
      row.elements.push(element);
      row.box = around(row.box, box);
    } else rows.push({ elements: [element], box });
  }
  return rows;
}

/** `shift` is where the badges' own origin lies in the picture. */
export function growRow({ elements, box }: Row, bitmap: Bitmap, growth: number, shift: Point): void {
  const [width, height] = [box.width * growth, box.height * growth];
  const spots = PIVOTS.map(({ x, y }) => {
    const pivot = { x: box.x + x * box.width, y: box.y + y * box.height };
    const grown = new DOMRect(pivot.x - x * width, pivot.y - y * height, width, height);
    return { pivot, grown, cover: growth > MOST_GROWTH ? Infinity : bitmap.cover(grown) };
  });
  const { pivot, grown, cover } = minBy(spots, (spot) => spot.cover);
  if (cover <= MOST_COVER) bitmap.take(grown);
  const { x, y } = times(minus(pivot, shift), 1 - growth);
  for (const { style } of elements) {
    if (cover > MOST_COVER) style.display = "none";
    else style.transform = `translate(${x}px, ${y}px) scale(${growth})`;
  }
}

function adjoin(a: DOMRect, b: DOMRect): boolean {
  const both = around(a, b);
  const gap = Math.max(both.width - a.width - b.width, both.height - a.height - b.height);
  return gap < b.height / 2;
}

function around(a: DOMRect, b: DOMRect): DOMRect {
  const [x, y] = [Math.min(a.x, b.x), Math.min(a.y, b.y)];
  return new DOMRect(x, y, Math.max(a.right, b.right) - x, Math.max(a.bottom, b.bottom) - y);
}
