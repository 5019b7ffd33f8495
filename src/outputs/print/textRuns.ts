import bidiModule from "bidi-js";
import { type Face, needsGlyph, shows } from "./fonts.js";

/** Letters of one font and one direction, as they are handed to the font. */
export interface TextRun {
  face: Face;
  text: string;
}

// The package's types describe its ES module, and Node loads its CommonJS one.
const bidi = (bidiModule as unknown as typeof bidiModule.default)();
const graphemes = new Intl.Segmenter("en");
const RIGHT_TO_LEFT = /[\p{Script=Hebrew}\p{Script=Arabic}\p{Script=Syriac}\p{Script=Thaana}\p{Script=Nko}]/u;

/**
 * A row of text as runs from left to right. A PDF knows neither fallback fonts nor directions, so both are
 * settled here. Each letter takes the first face that has it.
 */
export function textRuns(text: string, faces: Face[]): TextRun[] {
  const embedding = bidi.getEmbeddingLevels(text);
  const runs: { face: Face; level: number; letters: string[] }[] = [];
  for (const { segment, index } of graphemes.segment(text)) {
    const level = embedding.levels[index];
    const letter = (level % 2 === 1 && bidi.getMirroredCharacter(segment)) || segment;
    const needed = Array.from(letter).filter(needsGlyph);
    const last = runs.at(-1);
    const face =
      needed.length === 0 && last && shows(last.face, letter)
        ? last.face
        : (faces.find((candidate) => needed.every((part) => shows(candidate, part))) ?? faces[0]);
    if (last?.face === face && last.level === level) last.letters.push(letter);
    else runs.push({ face, level, letters: [letter] });
  }

  // Unicode's rule L2: from the highest level down, reverse each stretch at that level or above.
  for (let level = Math.max(0, ...runs.map((run) => run.level)); level > 0; level--) {
    for (let start = 0; start < runs.length; start++) {
      let end = start;
      while (end < runs.length && runs[end].level >= level) end++;
      runs.splice(start, end - start, ...runs.slice(start, end).reverse());
      start = end;
    }
  }
  // The font turns a run round by itself if its script is written from the right.
  return runs.map(({ face, level, letters }) => {
    const isTurnedByFont = RIGHT_TO_LEFT.test(letters.join(""));
    return { face, text: (isTurnedByFont === (level % 2 === 1) ? letters : letters.reverse()).join("") };
  });
}
