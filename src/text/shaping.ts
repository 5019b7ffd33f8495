/** Turns a row of text into glyphs as a browser does: by Unicode's bidirectional algorithm, and with HarfBuzz. */
import bidiModule from "bidi-js";
import type { Blob, Font } from "harfbuzzjs";
import { type Face, needsGlyph, scriptOf, shows } from "./fonts.js";

/** Lengths are in thousandths of the font size, upwards from the baseline, as in a PDF. */
export const EM = 1000;
export const WEIGHTS = { regular: 400, bold: 700 };

/** Letters and the glyphs that show them together. */
interface Cluster {
  text: string;
  glyphs: { id: number; xAdvance: number; xOffset: number; yOffset: number }[];
}

/** Clusters of one face, from left to right. */
export interface Run {
  face: Face;
  font: Font;
  clusters: Cluster[];
}

export interface ShapedRow {
  runs: Run[];
  width: number;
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
  const fonts = new Map<Face, Font>();

  function fontOf(face: Face): Font {
    let font = fonts.get(face);
    if (font) return font;
    const blob = blobs.get(face) ?? new hb.Blob(face.bytes);
    blobs.set(face, blob);
    font = new hb.Font(new hb.Face(blob));
    font.setScale(EM, EM);
    font.setVariations([new hb.Variation("wght", weight)]);
    fonts.set(face, font);
    return font;
  }

  function shape({ face, level, text }: Item): Run {
    const font = fontOf(face);
    buffer.reset();
    buffer.addText(text);
    buffer.setDirection(level % 2 === 1 ? hb.Direction.RTL : hb.Direction.LTR);
    buffer.guessSegmentProperties();
    hb.shape(font, buffer);
    const [infos, positions] = [buffer.getGlyphInfos(), buffer.getGlyphPositions()];
    const starts = [...new Set(infos.map(({ cluster }) => cluster))];
    const following = level % 2 === 1 ? [undefined, ...starts] : starts.slice(1);
    const clusters = starts.map((start, index) => ({
      text: text.slice(start, following.at(index)),
      glyphs: infos.flatMap(({ cluster, codepoint: id }, at) =>
        cluster === start ? { id, ...positions[at] } : [],
      ),
    }));
    return { face, font, clusters };
  }

  return (text: string, direction: "ltr" | "rtl"): ShapedRow => {
    const runs = itemsOf(text.replace(/[ \t\n\r]+/g, " ").replace(/\p{Cc}/gu, ""), direction, faces).map(
      shape,
    );
    const glyphs = runs.flatMap(({ clusters }) => clusters.flatMap(({ glyphs }) => glyphs));
    return { runs, width: glyphs.reduce((sum, { xAdvance }) => sum + xAdvance, 0) };
  };
}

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
