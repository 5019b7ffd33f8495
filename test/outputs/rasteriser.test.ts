import { expect, test } from "@jest/globals";
import { Resvg } from "@resvg/resvg-js";
import { element, markupOf } from "../../src/drawing/svg/xml.js";
import { figuresOf } from "../../src/outputs/print/figures.js";
import { scanlinesOf } from "../../src/outputs/print/scanlines.js";
import { builtInFontFile } from "../../src/text/fonts.js";

const [SIDE, ZOOM] = [100, 3];
// Like every line of a map, it has no corner.
const CURVE = "M10 20L30 20C60 20 70 40 70 70L70 85";
const stroke = (d, more = {}) =>
  element("path", {
    d,
    fill: "none",
    stroke: "#1565c0",
    "stroke-width": 5,
    "stroke-linejoin": "round",
    ...more,
  });
const plate = { x: 20, y: 30, width: 60, height: 20, rx: 10, fill: "#f2a900", stroke: "#000000" };

const FIGURES = {
  "round ends": stroke(CURVE, { "stroke-linecap": "round" }),
  "square ends": stroke("M20 20L50 20L80 50", { "stroke-width": 12 }),
  dashes: stroke(CURVE, { "stroke-dasharray": "10 5" }),
  "an odd number of dashes": stroke(CURVE, { "stroke-dasharray": "9 3 5" }),
  // In straight pieces, since resvg measures a curve only to half a pixel.
  dots: stroke("M10 20L30 20L48 24L62 36L69 52L70 88", {
    "stroke-dasharray": "0 7",
    "stroke-linecap": "round",
  }),
  "a leader, which inherits a fill": stroke("M10 10L90 70", { fill: "#000000", "stroke-width": 0.75 }),
  "a stroke that leaves the page": stroke("M-50 -20L150 130M-20 90L120 90"),
  "an arrow": stroke("M10 50L60 20L50 50L60 80Z", { fill: "#000000", "stroke-width": 2 }),
  "a shape that leaves the page": element("path", { d: "M-30 50L50 -20L130 50L50 120Z" }),
  "a turned mark": element("rect", { ...plate, transform: "rotate(30 50 40)" }),
  "a mark that is seen through": element("g", {}, [
    stroke(CURVE),
    element("rect", { ...plate, "fill-opacity": 0.3 }),
  ]),
  "a ring": element("circle", { cx: 40, cy: 50, r: 25, fill: "none", stroke: "#e6007e", "stroke-width": 2 }),
  "a faded line": element("g", { opacity: 0.5 }, [stroke(CURVE)]),
  "slanted text in a legend": element("g", { transform: "translate(10 20) scale(1.5)" }, [
    element("text", { x: 30, y: 25, "text-anchor": "middle", transform: "rotate(-45 30 25)" }, "Königs 8"),
  ]),
};

test.each(Object.keys(FIGURES).flatMap((name) => ["#ffffff", "none"].map((paper) => [name, paper])))(
  "%s on paper %s has the pixels that resvg gives",
  async (name, fill) => {
    const attributes = {
      xmlns: "http://www.w3.org/2000/svg",
      viewBox: `0 0 ${SIDE} ${SIDE}`,
      "font-family": "Arimo",
      "font-size": 12,
    };
    const root = element("svg", attributes, [
      element("rect", { width: SIDE, height: SIDE, fill }),
      FIGURES[name],
    ]);
    const side = ZOOM * SIDE;
    const [rows] = scanlinesOf(await figuresOf(root, side, {}), side, side);
    const font = { loadSystemFonts: false, fontFiles: [builtInFontFile(false)] };
    const { pixels } = new Resvg(markupOf(root), { font, fitTo: { mode: "zoom", value: ZOOM } }).render();
    let [ink, error, worst] = [0, 0, 0];
    for (let at = 0; at < pixels.length; at++) {
      const own = at + 1 + Math.floor(at / (4 * side));
      // resvg gives colours times their opacity.
      const value = at % 4 === 3 ? rows[own] : (rows[own] * rows[own + 3 - (at % 4)]) / 255;
      ink += Math.abs(pixels[at] - (fill === "none" ? 0 : 255));
      error += Math.abs(pixels[at] - value);
      worst = Math.max(worst, Math.abs(pixels[at] - value));
    }
    expect(error / ink).toBeLessThan(0.08);
    expect(worst).toBeLessThan(128);
  },
);
