/** Paints a picture into a PDF, with its text as text. */
import { buffer } from "node:stream/consumers";
import type { Font } from "fontkit";
import PDFDocument from "pdfkit";
import { groupBy } from "../../core/model/collections.js";
import { drawPicture } from "../../drawing/drawSvg.js";
import { rounded } from "../../drawing/svg/xml.js";
import { EM, type Glyph, type Run } from "../../text/shaping.js";
import type { Writer } from "../writer.js";
import { figuresOf } from "./figures.js";

const POINTS_PER_PIXEL = 72 / 96;
/** In points. Readers open no larger page. */
const LONGEST_SIDE = 14_400;

const ifTranslucent = (opacity: number) => (opacity < 1 ? opacity : undefined);

export const pdf: Writer = async (instance, { tracks }, options) => {
  const { root, width, height, warnings } = drawPicture(instance, tracks, options);
  const toPoints = Math.min(POINTS_PER_PIXEL, LONGEST_SIDE / Math.max(width, height));
  const figures = await figuresOf(root, width * toPoints, options);
  const document = new PDFDocument({
    size: [width * toPoints, height * toPoints],
    margin: 0,
    font: "",
    // With a fixed date, the same map gives the same bytes.
    info: {
      Title: options.title ?? instance.name ?? "Transit map",
      Creator: "Uncross",
      CreationDate: new Date(0),
    },
  });
  const file = buffer(document);
  const paintRow = textPainter(document);
  document.lineJoin("round");
  for (const { origin, axis, paint, content } of figures) {
    const [isFilled, isStroked] = [paint.fill !== "none", paint.stroke !== "none"];
    if (!isFilled && !isStroked) continue;
    document.save().transform(axis.x, axis.y, -axis.y, axis.x, origin.x, origin.y);
    if (isFilled) document.fillColor(paint.fill, ifTranslucent(paint.opacity * paint["fill-opacity"]));
    if (isStroked) {
      document.strokeColor(paint.stroke, ifTranslucent(paint.opacity));
      document.lineWidth(paint["stroke-width"]).lineCap(paint["stroke-linecap"]);
      // pdfkit's own `dash` refuses a length of 0, which is how a dot is written.
      if (paint["stroke-dasharray"]) document.addContent(`[${paint["stroke-dasharray"]}] 0 d`);
    }
    if (typeof content !== "string") paintRow(content, paint["font-size"]);
    else if (isFilled && isStroked) document.path(content).fillAndStroke();
    else if (isFilled) document.path(content).fill();
    else document.path(content).stroke();
    document.restore();
  }
  document.end();
  return { content: await file, warnings };
};

/** pdfkit's record of a font. Its lists go by a glyph's code in the subset. */
interface EmbeddedFont {
  id: string;
  ref: () => unknown;
  subset: { includeGlyph: (glyph: number) => number };
  widths: number[];
  unicode: (number[] | undefined)[];
}

/** Writes shaped glyphs as a PDF's text. pdfkit embeds the fonts, but has no call for glyphs that others shaped. */
function textPainter(document: PDFKit.PDFDocument): (runs: Run[], size: number) => void {
  const embedded = new Map<Run["font"], EmbeddedFont>();

  function embed({ face, font, weight }: Run): EmbeddedFont {
    const known = embedded.get(font);
    if (known) return known;
    document.font(atWeight(face.font, weight) as unknown as Buffer);
    const record = (document as unknown as { _font: EmbeddedFont })._font;
    (document.page.fonts as Record<string, unknown>)[record.id] = record.ref();
    embedded.set(font, record);
    return record;
  }

  return (runs, size) => {
    const operators = runs.map((run) => {
      const record = embed(run);
      const byStart = groupBy(run.glyphs, ({ cluster }) => cluster);
      const starts = [...byStart.keys()].sort((a, b) => a - b);
      const clusters = Array.from(byStart, ([start, glyphs]) => {
        const text = run.text.slice(start, starts.at(starts.indexOf(start) + 1));
        return clusterOperators(text, glyphs, run, record, size);
      });
      return `/${record.id} ${rounded(size)} Tf ${clusters.join(" ").replaceAll("]TJ [", "")}`;
    });
    document.addContent(`BT 1 0 0 -1 0 0 Tm ${operators.join(" ")} ET`);
  };
}

/** pdfkit tells fonts apart by their names, so each weight of a variable font needs its own. */
function atWeight(font: Font, wght: number): Font {
  if (!("wght" in font.variationAxes)) return font;
  const value = `${font.postscriptName}-${wght}`;
  return Object.defineProperty(font.getVariation({ wght }), "postscriptName", { value });
}

/** A glyph stands for the same letters throughout a file. Where those are not the cluster's, it states its own. */
function clusterOperators(text: string, glyphs: Glyph[], { font }: Run, record: EmbeddedFont, size: number) {
  const letters = Array.from(text, (letter) => letter.codePointAt(0) ?? 0);
  let read = "";
  const shown = glyphs.map(({ id, xAdvance, xOffset, yOffset }) => {
    const code = record.subset.includeGlyph(id);
    const own = letters.find((letter) => font.nominalGlyph(letter) === id);
    read += String.fromCodePoint(...(record.unicode[code] ??= own ? [own] : letters));
    const width = (record.widths[code] ??= font.glyphHAdvance(id));
    const [glyph, rest] = [`<${code.toString(16).padStart(4, "0")}>`, xAdvance - xOffset - width];
    if (xOffset === 0 && yOffset === 0) return `[${glyph}${rest === 0 ? "" : ` ${-rest} `}]TJ`;
    // A reader would take a move after a mark for a blank, but not the mark's own spacing.
    const [rise, spacing] = [yOffset, rest].map((length) => rounded((length * size) / EM));
    return `${rise} Ts ${spacing} Tc [${-xOffset}${glyph}]TJ 0 Ts 0 Tc`;
  });
  if (read === text && glyphs.length === 1) return shown[0];
  const actual = Buffer.from(`\uFEFF${text}`, "utf16le").swap16().toString("hex");
  return `/Span<</ActualText<${actual}>>>BDC ${shown.join(" ")} EMC`;
}
