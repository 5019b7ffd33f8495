/** Text as paths, since the rasteriser neither shapes nor orders letters as a browser does. */
import { element, type SvgElement } from "../../drawing/svg/xml.js";
import { EM, type Run } from "../../text/shaping.js";
import { DEFAULT_PAINT, type Paint, paintOf, type Typesetter } from "./typesetting.js";

export function outlined(root: SvgElement, typeset: Typesetter): SvgElement {
  const outlines = new Map<Run["font"], string[]>();

  function rowElement(text: SvgElement, paint: Paint): SvgElement {
    const { runs, x, y } = typeset(text, paint);
    let [d, pen] = ["", 0];
    for (const { font, clusters } of runs) {
      const known = outlines.get(font) ?? [];
      outlines.set(font, known);
      for (const { id, xAdvance, xOffset, yOffset } of clusters.flatMap(({ glyphs }) => glyphs)) {
        d += `M${pen + xOffset} ${yOffset}${(known[id] ??= relativeOutline(font, id))}`;
        pen += xAdvance;
      }
    }
    const scale = paint["font-size"] / EM;
    return element("path", { d, transform: `matrix(${scale} 0 0 ${-scale} ${x} ${y})` });
  }

  function convert(node: SvgElement, outer: Paint): SvgElement {
    const paint = paintOf(node, outer);
    const shown = node.children.filter(({ name }) => name !== "title");
    const children = shown.map((child) => convert(child, paint));
    if (node.name !== "text" && node.name !== "tspan") return { ...node, children };
    return element("g", node.attributes, node.text === "" ? children : [rowElement(node, paint)]);
  }
  return convert(root, DEFAULT_PAINT);
}

/** Path data that holds wherever the pen stands. */
function relativeOutline(font: Run["font"], glyph: number): string {
  let pen = [0, 0];
  // Each contour returns to its start before it is closed, so closing does not move the pen.
  const commands = font.glyphToJson(glyph).map(({ type, values }) => {
    const points = values.map(Math.round);
    const steps = points.map((value, index) => value - pen[index % 2]);
    if (points.length > 0) pen = points.slice(-2);
    return type.toLowerCase() + steps.join(" ");
  });
  return commands.join("");
}
