/**
 * The rasteriser. A map is a great many thin strokes and small letters, and general libraries spend most of their time on
 * turning each stroke into an outline. Here a pixel is covered by its distance from a stroke's middle, and a filled
 * shape by the signed area that its edges sweep, as in FreeType.
 */
import { clamp, sum } from "../../core/model/numbers.js";
import type { Box } from "../../geometry/capsule.js";

/** A polyline in pixels: x, y, x, y and so on. */
export type Contour = number[];

export interface Pen {
  width: number;
  isRound: boolean;
  /** Lengths of dashes and gaps in turn. */
  dashes: number[];
}

/** Red, green and blue up to 255, and an opacity up to 1. */
export type Ink = number[];

/** A filled shape is sampled at so many heights in each row of pixels. */
const SAMPLES = 4;
/** Steps from an empty pixel to a full one. More cannot be seen at an edge, and make the file half as large again. */
const SHADES = 16;

/** Some rows of a picture as a PNG holds them: each has a byte that names no filter, and then four for each pixel. */
export class Band {
  /** One is painted while the other is compressed. */
  private bytes: Buffer;
  private spare: Buffer;
  private top = 0;
  /** By pixel, how much of it the shape in hand covers. Between shapes, all are 0. */
  private readonly cover: Float32Array;
  private readonly covered: Int32Array;

  constructor(
    private readonly columns: number,
    private readonly rows: number,
  ) {
    [this.bytes, this.spare] = [0, 1].map(() => Buffer.alloc(rows * (1 + 4 * columns)));
    this.cover = new Float32Array(rows * columns);
    this.covered = new Int32Array(rows * columns);
  }

  /** Moves on to the rows from `top`, and gives their bytes, which hold until the next move but one. */
  reset(top: number, [red, green, blue, opacity]: Ink): Buffer {
    this.top = top;
    const pixels = Buffer.alloc(4 * this.columns, Buffer.of(red, green, blue, 255 * opacity));
    [this.bytes, this.spare] = [this.spare, this.bytes];
    return this.bytes.fill(Buffer.concat([Buffer.of(0), pixels]));
  }

  fill(contours: Contour[], ink: Ink): void {
    const box = boxOfContours(contours);
    const { cover, columns, top } = this;
    const [first, last] = [
      Math.max(0, Math.floor(box.minY) - top),
      Math.min(this.rows, Math.ceil(box.maxY) - top),
    ];
    const [left, right] = [Math.max(0, Math.floor(box.minX)), Math.min(columns - 1, Math.ceil(box.maxX))];
    for (const points of contours) {
      for (let at = 0, before = points.length - 2; at < points.length; before = at, at += 2) {
        // Heights are in samples, and each sample that an edge passes changes the cover from there on to the right.
        const from = (points[before + 1] - top) * SAMPLES - 0.5;
        const to = (points[at + 1] - top) * SAMPLES - 0.5;
        const slope = (points[at] - points[before]) / (to - from);
        const change = (to > from ? 1 : -1) / SAMPLES;
        const end = Math.min(Math.max(from, to), last * SAMPLES);
        for (let sample = Math.max(Math.ceil(Math.min(from, to)), first * SAMPLES); sample < end; sample++) {
          const x = Math.max(left, points[before] + slope * (sample - from));
          const column = Math.floor(x);
          const pixel = Math.floor(sample / SAMPLES) * columns + column;
          if (column <= right) cover[pixel] += change * (column + 1 - x);
          if (column < right) cover[pixel + 1] += change * (x - column);
        }
      }
    }
    for (let row = first; row < last; row++) {
      for (let pixel = row * columns + left, sum = 0; pixel <= row * columns + right; pixel++) {
        sum += cover[pixel];
        this.blend(pixel, Math.min(1, Math.abs(sum)), ink);
      }
    }
  }

  /** With round joins. */
  stroke(contours: Contour[], pen: Pen, ink: Ink): void {
    const { cover, covered, columns, rows, top } = this;
    const reach = pen.width / 2 + 0.5;
    let count = 0;
    for (const points of contours) {
      const isOpen = points[0] !== points.at(-2) || points[1] !== points.at(-1);
      const isCut = pen.dashes.length > 0 || (!pen.isRound && isOpen);
      const total = isCut ? lengthOf(points) : 0;
      for (let at = 2, passed = 0; at < points.length; at += 2) {
        // Shifted, so that the middles of pixels are whole numbers.
        const x = points[at - 2] - 0.5;
        const y = points[at - 1] - 0.5 - top;
        const dx = points[at] - points[at - 2];
        const dy = points[at + 1] - points[at - 1];
        const first = Math.max(0, Math.ceil(Math.min(y, y + dy) - reach));
        const last = Math.min(rows - 1, Math.max(y, y + dy) + reach);
        if (first > last && !isCut) continue;
        const length = Math.sqrt(dx * dx + dy * dy);
        for (let row = first; row <= last && length > 0; row++) {
          // The part of the piece that is within reach of this row.
          const start = x + dx * (dy === 0 ? 0 : clamp((row - reach - y) / dy, 0, 1));
          const end = x + dx * (dy === 0 ? 1 : clamp((row + reach - y) / dy, 0, 1));
          const right = Math.min(columns - 1, Math.max(start, end) + reach);
          for (let column = Math.max(0, Math.ceil(Math.min(start, end) - reach)); column <= right; column++) {
            const along = ((column - x) * dx + (row - y) * dy) / length;
            const aside = ((column - x) * dy - (row - y) * dx) / length;
            const beyond = along < 0 ? along : along > length ? along - length : 0;
            let share = Math.min(reach - Math.sqrt(aside * aside + beyond * beyond), pen.width, 1);
            if (isCut && share > 0) {
              // A dot belongs to one piece, but a square end also cuts the joins of the pieces near it.
              share = pen.isRound
                ? reach -
                  Math.hypot(aside, Math.max(0, gapToDash(pen, passed + along, passed, passed + length)))
                : share * Math.min(1, 0.5 - gapToDash(pen, passed + along, 0, total));
            }
            const pixel = row * columns + column;
            if (share * SHADES < 0.5 || share <= cover[pixel]) continue;
            if (cover[pixel] === 0) covered[count++] = pixel;
            cover[pixel] = Math.min(share, pen.width, 1);
          }
        }
        passed += length;
      }
    }
    for (let rank = 0; rank < count; rank++) this.blend(covered[rank], cover[covered[rank]], ink);
  }

  /** Lays ink over a pixel, and clears its cover. */
  private blend(pixel: number, share: number, ink: Ink): void {
    const { bytes } = this;
    this.cover[pixel] = 0;
    const own = (Math.floor(share * SHADES + 0.5) / SHADES) * ink[3];
    if (own === 0) return;
    const at = 4 * pixel + Math.floor(pixel / this.columns) + 1;
    const opacity = own + (bytes[at + 3] / 255) * (1 - own);
    const weight = own / opacity;
    for (let channel = 0; channel < 3; channel++)
      bytes[at + channel] += (ink[channel] - bytes[at + channel]) * weight + 0.5;
    bytes[at + 3] = 255 * opacity + 0.5;
  }
}

export function boxOfContours(contours: Contour[]): Box {
  let [minX, minY, maxX, maxY] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const points of contours) {
    for (let at = 0; at < points.length; at += 2) {
      minX = Math.min(minX, points[at]);
      maxX = Math.max(maxX, points[at]);
      minY = Math.min(minY, points[at + 1]);
      maxY = Math.max(maxY, points[at + 1]);
    }
  }
  return { minX, minY, maxX, maxY };
}

function lengthOf(points: Contour): number {
  let length = 0;
  for (let at = 2; at < points.length; at += 2)
    length += Math.hypot(points[at] - points[at - 2], points[at + 1] - points[at - 1]);
  return length;
}

/** How far a place along a contour is from a stretch of it, or from the nearest dash within that. Negative inside. */
function gapToDash({ dashes, isRound }: Pen, along: number, from: number, to: number): number {
  if (dashes.length === 0) return Math.max(from - along, along - to);
  const period = sum(dashes);
  let gap = Infinity;
  for (let rank = 0, first = 0; rank < dashes.length; first += dashes[rank] + dashes[rank + 1], rank += 2) {
    const start = first + period * Math.round((along - first - dashes[rank] / 2) / period);
    const [head, tail] = [Math.max(from, start), Math.min(to, start + dashes[rank])];
    if (isRound ? head <= tail : head < tail) gap = Math.min(gap, Math.max(head - along, along - tail));
  }
  return gap;
}
