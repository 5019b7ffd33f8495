/**
 * The formats that Uncross reads. To add one, write a module that exports a `Read` as `read`, and list it here.
 * The first that recognises an input reads it, and only its module is loaded.
 */
import { isBlank, isObject, type JsonObject, objectOr, textOf } from "../core/json/jsonValues.js";
import { invalidInput, listOf, quote } from "../core/model/errors.js";
import { FEED_FILES, feedsIn, isWorkbook, type StoredFile } from "./archives.js";
import type { Input, Read, ReadOptions } from "./reading.js";

interface Reader {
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

// Files that we know and do not read. Each is named, with the way to make of it one that we do.

const TO_GEOJSON =
  "Export its lines and points as GeoJSON or a zipped shapefile, in QGIS or with: ogr2ogr -f GeoJSON -t_srs EPSG:4326 routes.geojson FILE LAYER";
const TO_XLSX = "Save it as .xlsx or CSV";
const UNPACK = "Unpack it first, or pack its files as a zip";
const NO_DATA = "A map is made from data: a table of lines and stations, a GTFS feed or a GIS file";

const WITH_OSMIUM =
  "Take its routes out as XML with: osmium tags-filter FILE r/type=route,route_master r/public_transport=stop_area -o routes.osm";
const TO_GTFS = "Convert it to GTFS, or look for its publisher's GTFS feed";
const FROM_WORD = "Copy its table into a spreadsheet, and save that as .xlsx or CSV";
const FROM_PAGE =
  "If it was meant to be a download, fetch the file itself; if it has a table, copy that into a spreadsheet";

type Known = [pattern: RegExp, what: string, advice: string];

/** By their first bytes, read as Latin-1. */
/* eslint-disable no-control-regex */
const BY_START: Known[] = [
  [/^SQLite format 3\0[^]{52}GP/, "a GeoPackage", TO_GEOJSON],
  [/^SQLite format 3\0/, "an SQLite database or a GeoPackage", TO_GEOJSON],
  [/^\0\0[^]{2}\n\tOSMHeader/, "OpenStreetMap data in the .osm.pbf format", WITH_OSMIUM],
  [
    /^\xd0\xcf\x11\xe0/,
    "an old Excel workbook (.xls), or an Office file with a password",
    `${TO_XLSX}, without a password`,
  ],
  [/^\0\0'\n/, "the .shp part of a shapefile", "Pack it into a zip with its .dbf and .prj"],
  [/^fgb\x03/, "a FlatGeobuf file", TO_GEOJSON],
  [/^PAR1[\0-\x1f]/, "a Parquet file", "Export it as CSV or GeoJSON"],
  [/^\x1f\x8b/, "a gzip file", UNPACK],
  [/^BZh\d1AY/, "a bzip2 file", UNPACK],
  [/^(7z\xbc\xaf|Rar!\x1a|\xfd7zXZ)/, "a 7z, RAR or xz archive", UNPACK],
  [/^%PDF-/, "a PDF", NO_DATA],
  [/^(\x89PNG|\xff\xd8\xff|GIF8[79]a)/, "a picture", NO_DATA],
];
/* eslint-enable no-control-regex */

/** By the paths in a zip. */
const BY_PATH: Known[] = [
  [/^content\.xml$/, "an OpenDocument file, such as an .ods spreadsheet", TO_XLSX],
  [/^xl\/workbook\.bin$/, "a binary Excel workbook (.xlsb)", TO_XLSX],
  [/^Index\/Document\.iwa$/, "a Numbers spreadsheet", "Export it as Excel or CSV"],
  [/^word\/document\.xml$/, "a Word document", FROM_WORD],
  [/\.gdbtable$/i, "a file geodatabase", TO_GEOJSON],
  [/\.gpkg$/i, "a GeoPackage in a zip", TO_GEOJSON],
  [/\.(tab|mif)$/i, "a MapInfo layer", TO_GEOJSON],
];

/** By the root element of XML, or the `type` of JSON. */
const BY_ROOT: Known[] = [
  [/^gpx$/, "a GPX file", "Convert it with: ogr2ogr -f GeoJSON routes.geojson FILE tracks"],
  [/^FeatureCollection$/, "a GML file", TO_GEOJSON],
  [/^Topology$/, "a TopoJSON file", TO_GEOJSON],
  [/^(PublicationDelivery|TransXChange)$/, "a NeTEx or TransXChange timetable", TO_GTFS],
  [/^(Workbook|document)$/, "a spreadsheet in XML", TO_XLSX],
  [/^osmChange$/, "a file of changes to OpenStreetMap", "Give the data itself, as .osm"],
  [/^html$/i, "a web page", FROM_PAGE],
  [/^svg$/, "an SVG picture", NO_DATA],
];

function refuse(known: Known[], texts: string[]): void {
  const found = known.find(([pattern]) => texts.some((text) => pattern.test(text)));
  if (found) throw invalidInput(`This is ${found[1]}, which Uncross does not read. ${found[2]}.`);
}

export const refuseByStart = (start: Buffer): void => refuse(BY_START, [start.toString("latin1", 0, 100)]);

/** Of an input that no reader recognises, the one file that one might. Otherwise throws, and says what the input is. */
export function soleMemberOf({ syntax, archives, files, json, xmlRoot }: Input): StoredFile {
  const paths = archives.flatMap((archive) => archive.files.map(({ path }) => path));
  refuse(BY_PATH, paths);
  refuse(BY_ROOT, [json.type === "Topology" ? json.type : xmlRoot]);
  const members = files.filter(({ path }) => READERS.some((reader: Reader) => reader.members?.test(path)));
  if (members.length === 1) return members[0];
  const found = {
    files: `It holds ${listOf(files.map(({ path }) => quote(path))) || "no files"}`,
    JSON: `It is JSON with ${listOf(Object.keys(json).map(quote)) || "no keys"}`,
    XML: `Its root element is ${quote(xmlRoot)}`,
    text: "It is text",
  }[syntax];
  const formats = READERS.map(({ title, sign }: Reader) => (sign ? `${title} (with ${sign})` : title)).join(
    ", ",
  );
  throw invalidInput(`Uncross cannot read this. ${found}. It must be one of: ${formats}.`);
}
