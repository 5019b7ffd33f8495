/** Turns a row of text into glyphs as a browser does: by Unicode's bidirectional algorithm, and with HarfBuzz. */
import bidiModule from "bidi-js";
import type { Blob, Font } from "harfbuzzjs";
import { DefaultMap } from "../core/model/collections.js";
import { sumOf } from "../core/model/numbers.js";
import { type Face, needsGlyph, scriptOf, shows } from "./fonts.js";

/** Lengths are in thousandths of the font size, upwards from the baseline, as in a PDF. */
export const EM = 1000;
export const WEIGHTS = { regular: 400, bold: 700 };

export interface Glyph {
  id: number;
  /** Where its letters begin in the run's text. Glyphs that show letters together have the same. */
  cluster: number;
  xAdvance: number;
  xOffset: number;
  yOffset: number;
}

/** Glyphs of one face, from left to right. */
export interface Run {
  face: Face;
  font: Font;
  weight: number;
  text: string;
  glyphs: Glyph[];
}

// The package's types describe its ES module, and Node loads its CommonJS one.
const bidi = (bidiModule as unknown as typeof bidiModule.default)();
const graphemes = new Intl.Segmenter("en");
/** Each is a copy of the file in HarfBuzz's memory. */
const blobs = new WeakMap<Face, Blob>();

/** Each letter takes the first of `faces` that has it. A variable font is set to `weight`. */
export async function shaperOf(faces: Face[], weight: number) {
  // Not a static import: see scripts/build/bundles.js.
  const hb = await import("harfbuzzjs");
  const buffer = new hb.Buffer();
  const fonts = new DefaultMap((face: Face) => {
    const blob = blobs.get(face) ?? new hb.Blob(face.bytes);
    blobs.set(face, blob);
    const font = new hb.Font(new hb.Face(blob));
    font.setScale(EM, EM);
    font.setVariations([new hb.Variation("wght", weight)]);
    return font;
  });

  function shape({ face, level, text }: Item): Run {
    const font = fonts.of(face);
    buffer.reset();
    buffer.addText(text);
    buffer.setDirection(level % 2 === 1 ? hb.Direction.RTL : hb.Direction.LTR);
    buffer.guessSegmentProperties();
    hb.shape(font, buffer);
    const positions = buffer.getGlyphPositions();
    const glyphs = buffer.getGlyphInfos().map(({ codepoint: id, cluster }, at) => {
      const { xAdvance, xOffset, yOffset } = positions[at];
      return { id, cluster, xAdvance, xOffset, yOffset };
    });
    return { face, font, weight, text, glyphs };
  }

  return (text: string, direction: "ltr" | "rtl"): Run[] =>
    itemsOf(text.replace(/[ \t\n\r]+/g, " ").replace(/\p{Cc}/gu, ""), direction, faces).map(shape);
}

export const widthOf = (runs: Run[]): number =>
  sumOf(runs, ({ glyphs }) => sumOf(glyphs, ({ xAdvance }) => xAdvance));

/** Letters of one face, script and direction. */
interface Item {
  face: Face;
  script: string | undefined;
  level: number;
  text: string;
}

/** From left to right. */
function itemsOf(row: string, direction: "ltr" | "rtl", faces: Face[]): Item[] {
  if (
    direction === "ltr" &&
    /^[ -\u02FF]+$/.test(row) &&
    Array.from(row).every((letter) => shows(faces[0], letter))
  )
    return [{ face: faces[0], script: undefined, level: 0, text: row }];
  const { levels } = bidi.getEmbeddingLevels(row, direction);
  const faceOf = (text: string) =>
    faces.find((face) => Array.from(text).every((letter) => !needsGlyph(letter) || shows(face, letter)));
  const items: Item[] = [];
  for (const { segment, index } of graphemes.segment(row)) {
    // A mark stays with its letter, unless no face has both.
    for (const text of faceOf(segment) ? [segment] : segment) {
      const [face, script, level] = [faceOf(text) ?? faces[0], scriptOf(text), levels[index]];
      const last = items.at(-1);
      const isSameScript = last?.script === script || !/\p{L}/u.test(text);
      if (last?.face === face && last.level === level && isSameScript) last.text += text;
      else items.push({ face, script, level, text });
    }
  }

  // Unicode's rule L2: from the highest level down, reverse each stretch at that level or above.
  for (let level = Math.max(0, ...items.map((item) => item.level)); level > 0; level--) {
    for (let start = 0; start < items.length; start++) {
      let end = start;
      while (end < items.length && items[end].level >= level) end++;
      items.splice(start, end - start, ...items.slice(start, end).reverse());
      start = end;
    }
  }
  return items;
}
