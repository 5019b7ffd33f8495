// The table of output formats. It loads no writer until one is used, so it is cheap to import.
import type { Instance } from "../core/model/instance.js";
import type { Layout } from "../core/model/layout.js";
import { inLanguage } from "../drawing/labels/stationNames.js";
import type { Writer, Written } from "./writer.js";

export { type MapStyle, type OutputOptions, type Result, STYLES, type Written } from "./writer.js";

function format(ending: string, mediaType: string, traits: ("binary" | "styled")[], write: Writer) {
  // A styled format comes in both styles.
  return {
    ending,
    mediaType,
    isBinary: traits.includes("binary"),
    isStyled: traits.includes("styled"),
    write,
  };
}

/** For data, which has its names in the first language. */
function asData(contentOf: (instance: Instance, tracks: Layout) => Promise<Written["content"]>): Writer {
  return async (given, { tracks }, { schematic, language }) => {
    const { instance, warnings } = inLanguage(schematic?.network ?? given, language);
    return { content: await contentOf(instance, tracks), warnings };
  };
}

const geojson = asData(async (...map) =>
  JSON.stringify((await import("../formats/lineGraphWriter.js")).toLineGraph(...map)),
);
const webmap = asData(async (...map) =>
  JSON.stringify((await import("../webmap/webmap.js")).toWebMap(...map)),
);
const pmtiles = asData(async (...map) => (await import("../webmap/pmtiles.js")).toPmtiles(...map));
const json: Writer = (_, result) => ({ content: JSON.stringify(result), warnings: [] });
const png: Writer = async (...request) => (await import("./print/png.js")).png(...request);
const pdf: Writer = async (...request) => (await import("./print/pdf.js")).pdf(...request);
const html: Writer = async (...request) => (await import("./html.js")).html(...request);

const svg: Writer = async (instance, { tracks }, options) => {
  const { svg: content, warnings } = (await import("../drawing/drawSvg.js")).drawPicture(
    instance,
    tracks,
    options,
  );
  return { content, warnings };
};

const strips: Writer = async (instance, _, options) => {
  const { stripFiles, zipOf } = await import("./strips.js");
  return zipOf(stripFiles(instance, OUTPUT_FORMATS[options.stripFormat ?? "svg"], options));
};

export const OUTPUT_FORMATS = {
  json: format(".json", "application/json", [], json),
  svg: format(".svg", "image/svg+xml", ["styled"], svg),
  geojson: format(".geojson", "application/geo+json", ["styled"], geojson),
  png: format(".png", "image/png", ["binary", "styled"], png),
  pdf: format(".pdf", "application/pdf", ["binary", "styled"], pdf),
  html: format(".html", "text/html", ["styled"], html),
  webmap: format(".webmap.geojson", "application/geo+json", [], webmap),
  pmtiles: format(".pmtiles", "application/vnd.pmtiles", ["binary"], pmtiles),
  strips: format(".strips.zip", "application/zip", ["binary"], strips),
};

export type OutputFormat = keyof typeof OUTPUT_FORMATS;

/** A drawing of the whole map. */
export const isPicture = (format: OutputFormat): boolean =>
  OUTPUT_FORMATS[format].isStyled && format !== "geojson";

export const FORMAT_NAMES = Object.keys(OUTPUT_FORMATS) as OutputFormat[];

/**
 * The format that a file's name ends in, by its ending or by its own name. The longest match wins.
 *
 * @example
 * import { formatOfFile } from "uncross";
 *
 * console.log(formatOfFile("map.pdf"), formatOfFile("map.jpg")); // pdf undefined
 */
export function formatOfFile(name: string): OutputFormat | undefined {
  const matches = FORMAT_NAMES.flatMap((format) =>
    [OUTPUT_FORMATS[format].ending, `.${format}`]
      .filter((ending) => name.toLowerCase().endsWith(ending))
      .map(({ length }) => ({ format, length })),
  );
  return matches.sort((a, b) => b.length - a.length).at(0)?.format;
}
