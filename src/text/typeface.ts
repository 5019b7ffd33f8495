/** A user's typeface as a picture needs it: its widths, and the part of it that an SVG file carries. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { type FontFile, shows, typefaceIn } from "./fonts.js";
import { builtInWidth, type Lettering } from "./measure.js";
import { EM, shaperOf, WEIGHTS, widthOf } from "./shaping.js";

export async function letteringOf(files: FontFile[]): Promise<Lettering> {
  const faces = await typefaceIn(files);
  const weights = [WEIGHTS.regular, WEIGHTS.bold];
  const shapers = await Promise.all(faces.map((face, index) => shaperOf([face], weights[index])));
  const known = faces.map(() => new Map<string, number>());
  const family = (faces[0].font.familyName || "Typeface").replace(/[^\p{L}\p{N} .-]/gu, "");
  return {
    family,
    widthOf(text, isBold) {
      const weight = Number(isBold);
      let width = known[weight].get(text);
      if (width !== undefined) return width;
      const letters = (isOwn: boolean) =>
        text.replace(/./gu, (one) => (shows(faces[weight], one) === isOwn ? one : ""));
      width = widthOf(shapers[weight](letters(true), "ltr")) / EM + builtInWidth(letters(false), isBold);
      known[weight].set(text, width);
      return width;
    },
    fontFaces: (text) =>
      faces
        .map(({ bytes }, index) => {
          const source = `url(data:font/ttf;base64,${subset(bytes, text).toString("base64")})`;
          return `@font-face{font-family:'${family}';font-weight:${weights[index]};src:${source}}`;
        })
        .join(""),
  };
}

/** HarfBuzz's subsetter keeps the rules that join and kern the letters. The package has only its C interface. */
function subset(font: Uint8Array, text: string): Buffer {
  const file = createRequire(import.meta.url).resolve("harfbuzzjs/dist/harfbuzz-subset.wasm");
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(readFileSync(file)), {});
  const hb = exports as Record<string, (...pointers: number[]) => number>;
  const memory = () => Buffer.from((exports as { memory: { buffer: ArrayBuffer } }).memory.buffer);
  const WRITABLE = 2;
  const start = hb.malloc(font.length);
  memory().set(font, start);
  const face = hb.hb_face_create(hb.hb_blob_create(start, font.length, WRITABLE, 0, 0), 0);
  const input = hb.hb_subset_input_create_or_fail();
  for (const letter of new Set(text))
    hb.hb_set_add(hb.hb_subset_input_unicode_set(input), letter.codePointAt(0) ?? 0);
  const blob = hb.hb_face_reference_blob(hb.hb_subset_or_fail(face, input));
  const data = hb.hb_blob_get_data(blob, 0);
  return memory().subarray(data, data + hb.hb_blob_get_length(blob));
}
