/** From afar the lines' badges are too small to read. This enlarges those that find room, a row at a time. */
import type { Bitmap, Box } from "./Bitmap.js";

/** From further away they would bury the map. */
const MOST_GROWTH = 4;
/** A row may cover this share of its ground with lines. */
const MOST_COVER = 0.25;
/** The point of a row that stays put, as shares of its width and height. */
const PIVOTS = [0.5, 0, 1].flatMap((y) => [0.5, 0, 1].map((x) => ({ x, y })));

interface Row {
  elements: SVGGElement[];
  box: Box;
}

export class LegibleBadges {
  readonly #rows: Row[] = [];

  /** `boxOf` measures in the picture's pixels. */
  constructor(badges: SVGGElement[], boxOf: (part: Element) => Box) {
    for (const element of badges) {
      const box = boxOf(element);
      const row = this.#rows.at(-1);
      if (row && adjoin(row.box, box)) {
        row.elements.push(element);
        row.box = around(row.box, box);
      } else this.#rows.push({ elements: [element], box });
    }
  }

  reset(): void {
    for (const { elements } of this.#rows) for (const element of elements) element.removeAttribute("style");
  }

  /** `shift` is where the badges' own origin lies in the picture. */
  grow(bitmap: Bitmap, growth: number, shift: { x: number; y: number }): void {
    for (const { elements, box } of this.#rows) {
      const [width, height] = [box.width * growth, box.height * growth];
      const spots = PIVOTS.map(({ x, y }) => {
        const pivot = { x: box.x + x * box.width, y: box.y + y * box.height };
        const grown = { x: pivot.x - x * width, y: pivot.y - y * height, width, height };
        return { pivot, grown, cover: growth > MOST_GROWTH ? Infinity : bitmap.cover(grown) };
      });
      const { pivot, grown, cover } = spots.reduce((best, spot) => (spot.cover < best.cover ? spot : best));
      if (cover <= MOST_COVER) bitmap.take(grown);
      const [x, y] = [pivot.x - shift.x, pivot.y - shift.y].map((at) => at * (1 - growth));
      for (const { style } of elements) {
        if (cover > MOST_COVER) style.display = "none";
        else style.transform = `translate(${x}px, ${y}px) scale(${growth})`;
      }
    }
  }
}

function adjoin(a: Box, b: Box): boolean {
  const both = around(a, b);
  const gap = Math.max(both.width - a.width - b.width, both.height - a.height - b.height);
  return gap < b.height / 2;
}

function around(a: Box, b: Box): Box {
  const [x, y] = [Math.min(a.x, b.x), Math.min(a.y, b.y)];
  const [right, bottom] = [Math.max(a.x + a.width, b.x + b.width), Math.max(a.y + a.height, b.y + b.height)];
  return { x, y, width: right - x, height: bottom - y };
}
