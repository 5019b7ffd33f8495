/** Paints a picture into a PDF, with its text as text. */
import { buffer } from "node:stream/consumers";
import PDFDocument from "pdfkit";
import { drawPicture } from "../../drawing/drawSvg.js";
import type { Writer } from "../writer.js";
import { figuresOf } from "./figures.js";
import { textPainter } from "./pdfText.js";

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
