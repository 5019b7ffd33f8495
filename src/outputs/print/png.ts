import { buffer } from "node:stream/consumers";
import { crc32, createDeflate } from "node:zlib";
import { UncrossError } from "../../core/model/errors.js";
import { drawPicture } from "../../drawing/drawSvg.js";
import type { OutputOptions, Writer } from "../writer.js";
import { figuresOf } from "./figures.js";
import { scanlinesOf } from "./scanlines.js";

const RATIO_ON_SCREEN = 2;
/** 200 dots an inch. A pixel of the picture is a 96th of an inch. */
const RATIO_ON_PAPER = 200 / 96;
/** A0 at 200 dots an inch just fits. */
const MOST_PIXELS = 64_000_000;
/** Longer pictures do not open in browsers. */
const LONGEST_SIDE = 32_000;

/** Throws if `pixelRatio` asks for more than a PNG holds. */
export function pixelRatioOf({ width, height }: Record<"width" | "height", number>, options: OutputOptions) {
  const wanted = options.pixelRatio ?? (options.paper ? RATIO_ON_PAPER : RATIO_ON_SCREEN);
  const most = Math.min(Math.sqrt(MOST_PIXELS / (width * height)), LONGEST_SIDE / Math.max(width, height));
  const limit = `a PNG holds ${MOST_PIXELS / 1e6} million pixels, and ${LONGEST_SIDE.toLocaleString("en")} in a row`;
  if (wanted > most && options.pixelRatio != null) {
    const message = `${limit}, so this picture allows at most ${Math.floor(100 * most) / 100}`;
    throw new UncrossError("LIMIT_EXCEEDED", [{ place: "pixelRatio", message }]);
  }
  const warnings =
    most < 1 ? [`${limit}, so the picture was made smaller; PDF and SVG keep every detail`] : [];
  return { ratio: Math.min(wanted, most), warnings };
}

export const png: Writer = async (instance, { tracks }, options) => {
  const { root, width, height, warnings } = drawPicture(instance, tracks, options);
  const { ratio, warnings: ofSize } = pixelRatioOf({ width, height }, options);
  const [columns, rows] = [width, height].map((side) => Math.max(1, Math.round(side * ratio)));
  const scanlines = scanlinesOf(await figuresOf(root, columns, options), columns, rows);
  const dotsPerMetre = Math.round((96 * columns) / width / 0.0254);
  const content = Buffer.concat([
    Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    chunk("IHDR", words(columns, rows), RGBA),
    // With it, the file prints at the picture's size.
    chunk("pHYs", words(dotsPerMetre, dotsPerMetre), IN_METRES),
    chunk("IDAT", await compressed(scanlines)),
    chunk("IEND"),
  ]);
  return { content, warnings: [...warnings, ...ofSize] };
};

/** Each band is compressed on another thread while the next is painted, which a pipeline would not do. */
async function compressed(bands: Iterable<Buffer>): Promise<Buffer> {
  const deflate = createDeflate({ level: 2, chunkSize: 2 ** 20 });
  const data = buffer(deflate);
  let written;
  for (const band of bands) {
    await written;
    written = new Promise((done) => deflate.write(band, done));
  }
  deflate.end();
  return data;
}

const [RGBA, IN_METRES] = [Buffer.of(8, 6, 0, 0, 0), Buffer.of(1)];

const words = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer).swap32();

function chunk(type: string, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat([Buffer.from(type), ...parts]);
  return Buffer.concat([words(body.length - type.length), body, words(crc32(body))]);
}
