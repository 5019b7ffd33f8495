import { withoutNulls } from "../core/model/collections.js";
import { invalidInput } from "../core/model/errors.js";
import type { Instance } from "../core/model/instance.js";
import { ANY_VALUE, checkOptions, oneOf } from "../core/model/optionRules.js";
import { unsolvedLayout } from "../core/solvers/unsolvedLayout.js";
import { resolveDrawOptions } from "../drawing/drawOptions.js";
import { FORMAT_NAMES, OUTPUT_FORMATS, type OutputFormat } from "./formats.js";
import type { Strip } from "./strips.js";
import { type OutputOptions, PICTURE_RULES, type Result, type Written } from "./writer.js";

/** These are checked where a schematic is laid out. */
const RULES = { ...PICTURE_RULES, timeLimitSeconds: ANY_VALUE, signal: ANY_VALUE, onProgress: ANY_VALUE };

export interface Output extends Written {
  mediaType: string;
}

/**
 * A result as the content of a file. A network in the schematic style is laid out first, which takes seconds,
 * unless `options.schematic` holds one that was made earlier.
 *
 * @example
 * import { writeFile } from "node:fs/promises";
 * import { readInstanceFile, solve, writeResult } from "uncross";
 *
 * const { instance } = await readInstanceFile("examples/harbour-city.geojson");
 * const { content, warnings } = await writeResult(instance, await solve(instance), "pdf", { paper: "A3" });
 * await writeFile("map.pdf", content);
 * console.log(warnings);
 */
export async function writeResult(
  instance: Instance,
  result: Result,
  format: OutputFormat,
  options: OutputOptions = {},
): Promise<Output> {
  checkOutputOptions(instance, format, options);
  const { mediaType, isStyled, write } = OUTPUT_FORMATS[format];
  const schematic = isStyled ? await schematicFor(instance, options) : undefined;
  const lettering = await letteringFor(format, options);
  const { content, warnings } = await write(instance, result, { ...options, schematic, lettering });
  return { content, mediaType, warnings: [...(schematic?.warnings ?? []), ...warnings] };
}

/**
 * A strip for each line, one after the other: its stations in order, with its branches and loops, and the badges of
 * the lines to change to. The format `strips` is a zip of the same files.
 *
 * @example
 * import { readInstanceFile, writeStrips } from "uncross";
 *
 * const { instance } = await readInstanceFile("examples/harbour-city.geojson");
 * for await (const { fileName, content } of writeStrips(instance, { stripFormat: "pdf", paper: "900x150mm" }))
 *   console.log(fileName, content.length);
 */
export async function* writeStrips(instance: Instance, options: OutputOptions = {}): AsyncGenerator<Strip> {
  checkOutputOptions(instance, "strips", options);
  await checkLetters(instance, "strips", options);
  const { stripFiles } = await import("./strips.js");
  const lettering = await letteringFor("strips", options);
  yield* stripFiles(instance, OUTPUT_FORMATS[options.stripFormat ?? "svg"], { ...options, lettering });
}

const PRINTED: unknown[] = ["png", "pdf"];
const WITHOUT_TYPE: OutputFormat[] = ["json", "geojson", "webmap", "pmtiles"];

async function letteringFor(format: OutputFormat, { typeface }: OutputOptions) {
  if (!typeface?.length || WITHOUT_TYPE.includes(format)) return undefined;
  return (await import("../text/typeface.js")).letteringOf(typeface);
}

/** Throws if PNG or PDF would find no font for a name, so that a caller can ask before a long solve. */
export async function checkLetters(instance: Instance, format: OutputFormat, options: OutputOptions) {
  if (!PRINTED.includes(format === "strips" ? options.stripFormat : format)) return;
  const { stationNames } = await import("../drawing/labels/stationNames.js");
  const { fontsFor } = await import("../text/fonts.js");
  const { names, secondNames } = stationNames(instance, options);
  const shown = [
    options.labels === false ? [] : [names, secondNames],
    options.legend === false
      ? []
      : [options.title ?? instance.name, instance.lines.map(({ longName }) => longName)],
    instance.kind === "network" ? instance.credit : [],
  ];
  await fontsFor(shown.flat(2).join(""), options);
}

/** Throws if a PNG would have too many pixels. A picture has the same size in every layout. */
export async function checkPixels(instance: Instance, options: OutputOptions): Promise<void> {
  const { drawPicture } = await import("../drawing/drawSvg.js");
  const { pixelRatioOf } = await import("./print/png.js");
  const lettering = await letteringFor("png", options);
  pixelRatioOf(drawPicture(instance, unsolvedLayout(instance), { ...options, lettering }), options);
}

async function schematicFor(instance: Instance, options: OutputOptions) {
  if (instance.kind === "corridor" || options.style === "geographic") return undefined;
  if (options.schematic || options.style !== "schematic") return options.schematic;
  const { schematize } = await import("../schematic/schematize.js");
  const { paper, minFontSize, timeLimitSeconds, signal, onProgress } = withoutNulls(options);
  return schematize(instance, { paper, minFontSize, timeLimitSeconds, signal, onProgress });
}

/** Throws what `writeResult` would throw about its options, so that a caller can ask before a long solve. */
export function checkOutputOptions(instance: Instance, format: OutputFormat, options: OutputOptions): void {
  checkOptions({ format }, { format: oneOf(FORMAT_NAMES) }, ["format"]);
  checkOptions(withoutNulls(options), RULES);
  const { style, truePositions } = options;
  if (truePositions && style === "schematic")
    throw invalidInput("a schematic has no true positions", "truePositions");
  resolveDrawOptions(instance, style === "geographic" ? { ...options, schematic: undefined } : options);
}
