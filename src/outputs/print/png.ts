import { crc32 } from "node:zlib";
import { renderAsync } from "@resvg/resvg-js";
import { UncrossError } from "../../core/model/errors.js";
import { drawPicture } from "../../drawing/drawSvg.js";
import { markupOf } from "../../drawing/svg/xml.js";
import type { Writer } from "../writer.js";
import { outlined } from "./outlines.js";
import { typesetterFor } from "./typesetting.js";

const RATIO_ON_SCREEN = 2;
/** 200 dots an inch. A pixel of the picture is a 96th of an inch. */
const RATIO_ON_PAPER = 200 / 96;
/** Each takes four bytes while the picture is painted. A0 at 200 dots an inch just fits. */
const MOST_PIXELS = 64_000_000;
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

  const svg = markupOf(outlined(root, await typesetterFor(root, options)));
  const image = await renderAsync(svg, {
    fitTo: { mode: "width", value: Math.max(1, Math.round(width * Math.min(wanted, most))) },
    font: { loadSystemFonts: false },
    dpi: 96,
    logLevel: "off",
  });
  const content = withResolution(image.asPng(), (96 * image.width) / width);
  return { content, warnings };
};

/** The signature and the header chunk, after which the resolution must come. */
const HEAD_LENGTH = 33;

/** States the resolution, so that the file prints at the picture's size. */
function withResolution(png: Buffer, dotsPerInch: number): Buffer {
  const chunk = Buffer.alloc(21);
  chunk.writeUInt32BE(9, 0);
  chunk.write("pHYs", 4);
  for (const offset of [8, 12]) chunk.writeUInt32BE(Math.round(dotsPerInch / 0.0254), offset);
  // The unit is the metre.
  chunk[16] = 1;
  chunk.writeUInt32BE(crc32(chunk.subarray(4, 17)), 17);
  return Buffer.concat([png.subarray(0, HEAD_LENGTH), chunk, png.subarray(HEAD_LENGTH)]);
}
