import { buffer } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { crc32, createDeflate } from "node:zlib";
import { renderAsync } from "@resvg/resvg-js";
import { UncrossError } from "../../core/model/errors.js";
import { drawPicture } from "../../drawing/drawSvg.js";
import type { Writer } from "../writer.js";
import { outlined } from "./outlines.js";
import { numbersIn, typesetterFor } from "./typesetting.js";

const RATIO_ON_SCREEN = 2;
/** 200 dots an inch. A pixel of the picture is a 96th of an inch. */
const RATIO_ON_PAPER = 200 / 96;
/** A0 at 200 dots an inch just fits. */
const MOST_PIXELS = 64_000_000;
export const BAND_PIXELS = 4_000_000;
const BANDS_AT_ONCE = 4;
/** Longer pictures do not open in browsers. */
const LONGEST_SIDE = 32_000;

export const png: Writer = async (instance, { tracks }, options) => {
  const { root, width, height, warnings } = drawPicture(instance, tracks, options);
  const wanted = options.pixelRatio ?? (options.paper ? RATIO_ON_PAPER : RATIO_ON_SCREEN);
  const most = Math.min(Math.sqrt(MOST_PIXELS / (width * height)), LONGEST_SIDE / Math.max(width, height));
  const limit = `a PNG holds ${MOST_PIXELS / 1e6} million pixels, and ${LONGEST_SIDE.toLocaleString("en")} in a row`;
  if (wanted > most && options.pixelRatio != null) {
    const message = `${limit}, so this picture allows at most ${Math.floor(100 * most) / 100}`;
    throw new UncrossError("LIMIT_EXCEEDED", [{ place: "pixelRatio", message }]);
  }
  if (most < 1) warnings.push(`${limit}, so the picture was made smaller; PDF and SVG keep every detail`);

  const ratio = Math.min(wanted, most);
  const [columns, rows] = [width, height].map((side) => Math.max(1, Math.round(side * ratio)));
  const zoom = columns / numbersIn(String(root.attributes.viewBox))[2];
  const markupFor = outlined(root, await typesetterFor(root, options));

  /** The rasteriser holds two copies of what it paints, so a large picture is painted in bands. */
  async function* scanlines() {
    const step = Math.ceil(BAND_PIXELS / columns);
    for (let top = 0; top < rows; top += step) {
      if (rows > BANDS_AT_ONCE * step && top % (BANDS_AT_ONCE * step) === 0) collectGarbage();
      const count = Math.min(step, rows - top);
      const frame = `width="${columns}" height="${count}" viewBox="0 ${top / zoom} ${columns / zoom} ${count / zoom}"`;
      const svg = `<svg xmlns="http://www.w3.org/2000/svg" ${frame}>${markupFor([top / zoom, (top + count) / zoom])}</svg>`;
      const { pixels } = await renderAsync(svg, { font: { loadSystemFonts: false }, logLevel: "off" });
      if (options.truePositions) demultiply(pixels);
      for (let row = 0; row < count; row++)
        yield Buffer.concat([NO_FILTER, pixels.subarray(4 * columns * row, 4 * columns * (row + 1))]);
    }
  }
  const data = await pipeline(scanlines, createDeflate({ level: 2 }), buffer);
  const dotsPerMetre = Math.round((96 * columns) / width / 0.0254);
  const content = Buffer.concat([
    Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    chunk("IHDR", words(columns, rows), RGBA),
    // With it, the file prints at the picture's size.
    chunk("pHYs", words(dotsPerMetre, dotsPerMetre), IN_METRES),
    chunk("IDAT", data),
    chunk("IEND"),
  ]);
  return { content, warnings };
};

/** The rasteriser has no call that frees a band, and V8, which does not see their size, would let them pile up. */
function collectGarbage(): void {
  setFlagsFromString("--expose-gc");
  runInNewContext("gc()");
  setFlagsFromString("--no-expose-gc");
}

const [NO_FILTER, RGBA, IN_METRES] = [[0], [8, 6, 0, 0, 0], [1]].map((bytes) => Buffer.from(bytes));

const words = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer).swap32();

function chunk(type: string, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat([Buffer.from(type), ...parts]);
  return Buffer.concat([words(body.length - type.length), body, words(crc32(body))]);
}

/** The rasteriser gives colours times their opacity. Only a map at true positions has no paper behind it. */
function demultiply(pixels: Buffer): void {
  for (let at = 0; at < pixels.length; at += 4) {
    const opacity = pixels[at + 3];
    if (opacity === 0 || opacity === 255) continue;
    for (let channel = at; channel < at + 3; channel++)
      pixels[channel] = Math.round((255 * pixels[channel]) / opacity);
  }
}
