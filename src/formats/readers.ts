/**
 * The formats that Uncross reads. To add one, write a module that exports a `Read` as `read`, and list it here.
 * The first that recognises an input reads it, and only its module is loaded.
 */
import { isBlank, isObject, type JsonObject, objectOr, textOf } from "../core/json/jsonValues.js";
import { FEED_FILES, feedsIn, isWorkbook } from "./archives.js";
import type { Input, Read, ReadOptions } from "./reading.js";

export interface Reader {
  /** As `ReadResult.format` gives it. */
  format: string;
  /** For the help, and for the error that lists what is read. */
  title: string;
  /** What it is known by, for that error. */
  sign?: string;
  /** The options that it uses and some other reader does not. */
  uses: readonly (keyof ReadOptions)[];
  /** Its files in a zip or a folder. If no reader recognises the whole, a single such file is read by itself. */
  members?: RegExp;
  recognises: (input: Input) => boolean;
  load: () => Promise<{ read: Read }>;
}

const FIELDS = ["lineField", "colorField", "stationField"] as const;
const FOR_ROUTES = ["modes", "routes", ...FIELDS] as const;
const FOR_TABLES = ["shape", "ignoreColumns", ...FIELDS] as const;

// Portals offer the same data in several formats in one zip, of which the first here is read.
export const READERS = [
  {
    format: "gtfs",
    title: "a GTFS feed",
    sign: FEED_FILES.join(", "),
    uses: ["modes", "routes", "date"],
    recognises: ({ archives }) => archives.flatMap(feedsIn).length > 0,
    load: () => import("./gtfs/readFeed.js"),
  },
  {
    format: "table",
    title: "an xlsx workbook",
    uses: [...FOR_TABLES, "sheet"],
    recognises: ({ archives }) => archives.some(isWorkbook),
    load: () => import("./tables/readWorkbook.js"),
  },
  {
    format: "shapefile",
    title: "a zipped shapefile",
    uses: FOR_ROUTES,
    members: /\.shp$/i,
    recognises: ({ files }) => files.length > 0,
    load: () => import("./gis/readShapefile.js"),
  },
  {
    format: "line-graph",
    title: "a line graph",
    uses: [],
    members: /\.(geo)?json$/i,
    recognises: ({ json }) => isLineGraph(json),
    load: () => import("../core/json/lineGraphReader.js"),
  },
  {
    format: "geojson",
    title: "GeoJSON",
    sign: '"features"',
    uses: FOR_ROUTES,
    members: /\.(geo)?json$/i,
    recognises: ({ json, files }) =>
      files.length > 1 ||
      "features" in json ||
      /^(Feature|(Multi)?LineString|GeometryCollection)$/.test(textOf(json.type) ?? ""),
    load: () => import("./gis/readGeoJson.js"),
  },
  {
    format: "kml",
    title: "KML or KMZ",
    uses: FOR_ROUTES,
    members: /\.kml$/i,
    recognises: ({ xmlRoot, files }) => files.length > 0 || /^(kml|Document|Folder)$/.test(xmlRoot),
    load: () => import("./gis/readKml.js"),
  },
  {
    format: "corridor",
    title: "corridor JSON",
    sign: '"stations" and "lines"',
    uses: [],
    members: /\.json$/i,
    recognises: ({ json }) =>
      ("stations" in json || "lines" in json) && ![json.stations, json.lines].some(isObject),
    load: () => import("../core/json/corridorJson.js"),
  },
  {
    format: "osm",
    title: "OpenStreetMap data",
    sign: '<osm> or "elements"',
    uses: FOR_ROUTES,
    members: /\.(osm|xml|json)$/i,
    recognises: ({ xmlRoot, json }) => xmlRoot === "osm" || "elements" in json,
    load: () => import("./osm/readOsm.js"),
  },
  {
    format: "table",
    title: "CSV with WKT",
    uses: FOR_ROUTES,
    recognises: ({ syntax, text }) => syntax === "text" && WKT_CELL.test(text.slice(0, 2 ** 20)),
    load: () => import("./gis/readWkt.js"),
  },
  {
    format: "table",
    title: "a CSV table",
    uses: FOR_TABLES,
    members: /\.[ct]sv$/i,
    recognises: ({ syntax }) => syntax === "text",
    load: () => import("./tables/readCsv.js"),
  },
] as const satisfies Reader[];

export type Format = (typeof READERS)[number]["format"];

export function unusedOptionWarnings({ title, uses }: Reader, options: ReadOptions): string[] {
  return [...new Set(READERS.flatMap((reader) => reader.uses))]
    .filter((name) => !uses.includes(name) && (options[name]?.length ?? 0) > 0)
    .map((name) => `The option ${name} does not apply to ${title}, and was not used.`);
}

const WKT_CELL = /(^|[,;:|\t"]) *(MULTI)?LINESTRING ?[ZM]* ?\(/im;

/** Its tracks name their ends and their lines. Routes from a GIS may have one or the other, or their lines as text. */
function isLineGraph({ features }: JsonObject): boolean {
  if (!Array.isArray(features)) return features !== undefined;
  return features.some((feature) => {
    const { from, to, lines } = objectOr(objectOr(feature).properties);
    return !isBlank(lines) && !textOf(lines) && !isBlank(from ?? to);
  });
}
