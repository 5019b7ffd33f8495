// The table of output formats. It loads no writer until one is used, so it is cheap to import.
import { inLanguage } from "../drawing/labels/stationNames.js";
import type { Writer, Written } from "./writer.js";

export { type MapStyle, type OutputOptions, type Result, STYLES, type Written } from "./writer.js";

function format(ending: string, mediaType: string, traits: ("binary" | "styled")[], write: Writer) {
  return {
    ending,
    mediaType,
    isBinary: traits.includes("binary"),
    /** It comes in both styles. */
    isStyled: traits.includes("styled"),
    write,
  };
}

const asJson = (value: unknown) => ({ content: JSON.stringify(value), warnings: [] });

export const OUTPUT_FORMATS = {
  json: format(".json", "application/json", [], (_, result) => asJson(result)),
  svg: format(".svg", "image/svg+xml", ["styled"], async (instance, { tracks }, options) => {
    const { drawPicture } = await import("../drawing/drawSvg.js");
    const { svg: content, warnings } = drawPicture(instance, tracks, options);
    return { content, warnings };
  }),
  geojson: format(".geojson", "application/geo+json", ["styled"], async (instance, { tracks }, options) => {
    const { toLineGraph } = await import("../formats/lineGraphWriter.js");
    const named = inLanguage(options.schematic?.network ?? instance, options.language);
    return { ...asJson(toLineGraph(named.instance, tracks)), warnings: named.warnings };
  }),
  png: format(".png", "image/png", ["binary", "styled"], async (...request) =>
    (await import("./print/png.js")).png(...request),
  ),
  pdf: format(".pdf", "application/pdf", ["binary", "styled"], async (...request) =>
    (await import("./print/pdf.js")).pdf(...request),
  ),
  html: format(".html", "text/html", ["styled"], async (...request) =>
    (await import("./html.js")).html(...request),
  ),
  webmap: format(
    ".webmap.geojson",
    "application/geo+json",
    [],
    async (instance, { tracks }, { language }) => {
      const { toWebMap } = await import("../webmap/webmap.js");
      const named = inLanguage(instance, language);
      return { ...asJson(toWebMap(named.instance, tracks)), warnings: named.warnings };
    },
  ),
  pmtiles: format(
    ".pmtiles",
    "application/vnd.pmtiles",
    ["binary"],
    async (instance, { tracks }, { language }) => {
      const { toPmtiles } = await import("../webmap/pmtiles.js");
      const named = inLanguage(instance, language);
      return { content: toPmtiles(named.instance, tracks), warnings: named.warnings };
    },
  ),
  strips: format(
    ".strips.zip",
    "application/zip",
    ["binary"],
    async (instance, _, options): Promise<Written> => {
      const { stripFiles, zipOf } = await import("./strips.js");
      return zipOf(stripFiles(instance, OUTPUT_FORMATS[options.stripFormat ?? "svg"], options));
    },
  ),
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
