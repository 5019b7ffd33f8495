import type { Instance } from "../core/model/instance.js";
import type { Layout } from "../core/model/layout.js";
import { refuseUnknownOptions } from "../core/model/optionRules.js";
import { validateInstance } from "../core/model/validateInstance.js";
import { measuringBy } from "../text/measure.js";
import { stripScene } from "./corridor/stripScene.js";
import { DRAW_OPTION_RULES, type DrawOptions, type LetteredOptions } from "./drawOptions.js";
import { mapScene } from "./geographic/mapScene.js";
import { refuseOversizedPicture } from "../core/model/limits.js";
import type { Scene } from "./scene.js";
import { schematicScene } from "./schematic/schematicScene.js";
import { type Subject, subjectOf } from "./subject.js";
import { type Picture, svgDocument } from "./svg/svgDocument.js";

/** The options that only `writeResult` has. */
const MISPLACED = {
  style:
    'pass { schematic: await schematize(instance) }, or call writeResult(instance, result, "svg", { style })',
  pixelRatio: 'it belongs to writeResult(instance, result, "png", options)',
  fonts: "writeResult takes fonts for PNG and PDF",
  typeface: 'it belongs to writeResult(instance, result, "svg", options)',
  timeLimitSeconds: "it belongs to schematize",
  signal: "it belongs to schematize",
  onProgress: "it belongs to schematize",
};

/**
 * A standalone SVG file: a corridor as a strip map, a network at its geographic positions or as the `schematic`
 * that is given. The layout need not keep any model's rules, as long as each port lists its track's lines.
 *
 * @example
 * import { drawSvg, readInstanceFile, solve } from "uncross";
 *
 * const { instance } = await readInstanceFile("examples/harbour-city.geojson");
 * console.log(drawSvg(instance, (await solve(instance)).tracks, { theme: "dark" }));
 */
export function drawSvg(instance: Instance, layout: Layout, options: DrawOptions = {}): string {
  refuseUnknownOptions(options, Object.keys(DRAW_OPTION_RULES), MISPLACED);
  return drawPicture(instance, layout, options).svg;
}

export interface OfStrip {
  /** Draws one line's strip, in place of the map. */
  strip?: () => Picture;
}

/** As `drawSvg`, with the picture's size and what a reader of it should be told. */
export function drawPicture(
  instance: Instance,
  layout: Layout,
  options: LetteredOptions & OfStrip = {},
): Picture {
  if (options.strip) return measuringBy(options.lettering, options.strip);
  validateInstance(instance);
  refuseOversizedPicture(instance);
  return measuringBy(options.lettering, () => {
    const subject = subjectOf(instance, layout, options, instance.kind === "corridor" ? "strip" : "map");
    const scene = sceneOf(instance, subject);
    return svgDocument({ ...subject, style: scene.onSheet?.style ?? subject.style }, scene, instance);
  });
}

function sceneOf(instance: Instance, subject: Subject): Scene {
  if (instance.kind === "corridor") return stripScene(instance, subject);
  const { schematic } = subject.style;
  return schematic ? schematicScene(instance, schematic.network, subject) : mapScene(instance, subject);
}
