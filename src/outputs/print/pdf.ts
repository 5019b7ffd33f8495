/**
 * Paints a picture's tree of SVG elements into a PDF, with its text as text. It knows just the elements and attributes that
 * src/drawing writes, so the two formats cannot drift apart, and it throws on an element that it does not know.
 */
import { buffer } from "node:stream/consumers";
import PDFDocument from "pdfkit";
import { drawPicture } from "../../drawing/drawSvg.js";
import type { SvgElement } from "../../drawing/svg/xml.js";
import type { Writer } from "../writer.js";
import { textPainter } from "./pdfText.js";
import { DEFAULT_PAINT, numbersIn, type Paint, paintOf, transformsOf, typesetterFor } from "./typesetting.js";

const POINTS_PER_PIXEL = 72 / 96;
/** In points. Readers open no larger page. */
const LONGEST_SIDE = 14_400;

const ifTranslucent = (opacity: number) => (opacity < 1 ? opacity : undefined);

export const pdf: Writer = async (instance, { tracks }, options) => {
  const { root, width, height, warnings } = drawPicture(instance, tracks, options);
  const typeset = await typesetterFor(root, options);
  const toPoints = Math.min(POINTS_PER_PIXEL, LONGEST_SIDE / Math.max(width, height));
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
  const content = buffer(document);
  const [left, top, viewWidth] = numbersIn(String(root.attributes.viewBox));
  document.scale((width * toPoints) / viewWidth).translate(-left, -top);
  const paintRow = textPainter(document);
  paintElement(document, root, DEFAULT_PAINT, (element, paint) => {
    document.fillColor(paint.fill, ifTranslucent(paint.opacity));
    paintRow(typeset(element, paint), paint["font-size"]);
  });
  document.end();
  return { content: await content, warnings };
};

function paintElement(
  document: PDFKit.PDFDocument,
  element: SvgElement,
  outer: Paint,
  paintText: (element: SvgElement, paint: Paint) => void,
): void {
  const { name, attributes, children, text } = element;
  if (name === "title") return;
  const paint = paintOf(element, outer);
  const number = (attribute: string) => Number(attributes[attribute] ?? 0);
  const [x, y] = [number("x"), number("y")];
  document.save();
  for (const { kind, values } of transformsOf(element)) {
    const [first, second, third] = values;
    if (kind === "translate") document.translate(first, second);
    else if (kind === "scale") document.scale(first);
    else document.rotate(first, { origin: [second, third] });
  }
  if (name === "path") paintShape(document, paint, () => document.path(String(attributes.d)));
  else if (name === "circle")
    paintShape(document, paint, () => document.circle(number("cx"), number("cy"), number("r")));
  else if (name === "rect") {
    const [width, height] = [number("width"), number("height")];
    paintShape(document, paint, () => document.roundedRect(x, y, width, height, number("rx")));
  } else if (text !== "") paintText(element, paint);
  else if (!["svg", "g", "text", "tspan"].includes(name)) throw new Error(`a PDF cannot show <${name}>`);
  for (const child of children) paintElement(document, child, paint, paintText);
  document.restore();
}

function paintShape(document: PDFKit.PDFDocument, paint: Paint, trace: () => void): void {
  const [isFilled, isStroked] = [paint.fill !== "none", paint.stroke !== "none"];
  if (!isFilled && !isStroked) return;
  if (isFilled) document.fillColor(paint.fill, ifTranslucent(paint.opacity * paint["fill-opacity"]));
  if (isStroked) {
    document.strokeColor(paint.stroke, ifTranslucent(paint.opacity)).lineWidth(paint["stroke-width"]);
    document.lineCap(paint["stroke-linecap"]).lineJoin(paint["stroke-linejoin"]);
    // pdfkit's own `dash` refuses a length of 0, which is how a dot is written.
    const dashes = numbersIn(paint["stroke-dasharray"]);
    if (dashes.length > 0) document.addContent(`[${dashes.join(" ")}] 0 d`);
  }
  trace();
  if (isFilled && isStroked) document.fillAndStroke();
  else if (isFilled) document.fill();
  else document.stroke();
}
