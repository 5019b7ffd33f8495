// Lists the built-in font's letter widths. Opening the font would take longer than drawing most maps.
import { mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { openSync } from "fontkit";

/** The font's letters and punctuation lie below this code point. */
const END = 0x2100;

/** @param {string} weight */
function widthsOf(weight) {
  const font = openSync(
    createRequire(import.meta.url).resolve(`@expo-google-fonts/arimo/${weight}/Arimo_${weight}.ttf`),
  );
  if ("fonts" in font) throw new Error("expected a single font");
  return Array.from({ length: END }, (_, code) =>
    font.hasGlyphForCodePoint(code)
      ? Math.round((100 * font.glyphForCodePoint(code).advanceWidth) / font.unitsPerEm)
      : 0,
  );
}

const widths = { regular: widthsOf("400Regular"), bold: widthsOf("700Bold") };
// As JSON, so many numbers load several times as fast as they would as source.
mkdirSync("src/text/generated", { recursive: true });
writeFileSync(
  "src/text/generated/letterWidths.ts",
  `/** By code point, in hundredths of the font size; 0 where the font has no letter. */
export const LETTER_WIDTHS = JSON.parse('${JSON.stringify(widths)}') as Record<"regular" | "bold", number[]>;\n`,
);
