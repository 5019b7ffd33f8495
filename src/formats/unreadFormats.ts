/** Files that we know and do not read. Each is named, with the way to make of it one that we do. */
import { invalidInput, listOf, quote, UncrossError } from "../core/model/errors.js";
import type { Reader } from "./readers.js";
import type { Input } from "./reading.js";

const TO_GEOJSON =
  "Export its lines and points as GeoJSON or a zipped shapefile, in QGIS or with: ogr2ogr -f GeoJSON -t_srs EPSG:4326 routes.geojson FILE LAYER";
const TO_XLSX = "Save it as .xlsx or CSV";
const UNPACK = "Unpack it first, or pack its files as a zip";
const NO_DATA = "A map is made from data: a table of lines and stations, a GTFS feed or a GIS file";

type Known = [pattern: RegExp, what: string, advice: string];

/** By their first bytes, read as Latin-1. */
/* eslint-disable no-control-regex */
const BY_START: Known[] = [
  [/^SQLite format 3\0[^]{52}GP/, "a GeoPackage", TO_GEOJSON],
  [/^SQLite format 3\0/, "an SQLite database or a GeoPackage", TO_GEOJSON],
  [
    /^\0\0[^]{2}\n\tOSMHeader/,
    "OpenStreetMap data in the .osm.pbf format",
    "Take its routes out as XML with: osmium tags-filter FILE r/type=route,route_master r/public_transport=stop_area -o routes.osm",
  ],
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
  [
    /^word\/document\.xml$/,
    "a Word document",
    "Copy its table into a spreadsheet, and save that as .xlsx or CSV",
  ],
  [/\.gdbtable$/i, "a file geodatabase", TO_GEOJSON],
  [/\.gpkg$/i, "a GeoPackage in a zip", TO_GEOJSON],
  [/\.(tab|mif)$/i, "a MapInfo layer", TO_GEOJSON],
];

/** By the root element of XML, or the `type` of JSON. */
const BY_ROOT: Known[] = [
  [/^gpx$/, "a GPX file", "Convert it with: ogr2ogr -f GeoJSON routes.geojson FILE tracks"],
  [/^FeatureCollection$/, "a GML file", TO_GEOJSON],
  [/^Topology$/, "a TopoJSON file", TO_GEOJSON],
  [
    /^(PublicationDelivery|TransXChange)$/,
    "a NeTEx or TransXChange timetable",
    "Convert it to GTFS, or look for its publisher's GTFS feed",
  ],
  [/^(Workbook|document)$/, "a spreadsheet in XML", TO_XLSX],
  [/^osmChange$/, "a file of changes to OpenStreetMap", "Give the data itself, as .osm"],
  [
    /^html$/i,
    "a web page",
    "If it was meant to be a download, fetch the file itself; if it has a table, copy that into a spreadsheet",
  ],
  [/^svg$/, "an SVG picture", NO_DATA],
];

function refuse(known: Known[], texts: string[]): void {
  const found = known.find(([pattern]) => texts.some((text) => pattern.test(text)));
  if (found) throw invalidInput(`This is ${found[1]}, which Uncross does not read. ${found[2]}.`);
}

export const refuseByStart = (start: Buffer): void => refuse(BY_START, [start.toString("latin1", 0, 100)]);

export function refuseKnown({ archives, json, xmlRoot }: Input): void {
  const paths = archives.flatMap(({ files }) => files.map(({ path }) => path));
  refuse(BY_PATH, paths);
  refuse(BY_ROOT, [json.type === "Topology" ? json.type : xmlRoot]);
}

/** For an input that none of the `readers` recognises. */
export function unreadInput(
  { syntax, files, json, xmlRoot }: Input,
  readers: readonly Reader[],
): UncrossError {
  const found = {
    files: `It holds ${listOf(files.map(({ path }) => quote(path))) || "no files"}`,
    JSON: `It is JSON with ${listOf(Object.keys(json).map(quote)) || "no keys"}`,
    XML: `Its root element is ${quote(xmlRoot)}`,
    text: "It is text",
  }[syntax];
  const formats = readers.map(({ title, sign }) => (sign ? `${title} (with ${sign})` : title)).join(", ");
  return invalidInput(`Uncross cannot read this. ${found}. It must be one of: ${formats}.`);
}
