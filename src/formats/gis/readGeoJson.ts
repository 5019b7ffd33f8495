/** GeoJSON with routes in it, and the JSON of an ArcGIS server, which says the same in other words. */
import { isObject, type JsonObject, listOr, objectOr, textOf } from "../../core/json/jsonValues.js";
import { OSM_CREDIT } from "../osm/osmData.js";
import { parseJson } from "../parseJson.js";
import type { Read } from "../reading.js";
import {
  type Entries,
  featureOf,
  type Layer,
  layerOf,
  layersOf,
  propertiesOf,
  type Shapes,
} from "./layers.js";
import { isOsmFeature, routesAndStops } from "./osmFeatures.js";
import { readLayers } from "./readLayers.js";

const STYLE_KEY = /^(stroke|fill|marker|colou?r)/i;

export const read: Read = async ({ json, files }, options) => {
  const layerOfFile = async (text: string, path: string) =>
    geoJsonLayer(objectOr(await parseJson(text)), path.replace(/.*\/|\.\w+$/g, ""));
  const layers = files.length > 0 ? await layersOf(files, options, layerOfFile) : [await geoJsonLayer(json)];
  return readLayers(layers, options, layers[0].name);
};

export function shapesOf(geometry: unknown): Shapes {
  const { type, coordinates, geometries, paths, x, y } = objectOr(geometry);
  const list = listOr(coordinates);
  if (type === "LineString") return { lines: [list], points: [] };
  if (type === "MultiLineString" || paths) return { lines: listOr(paths ?? list).map(listOr), points: [] };
  if (type === "Point") return { lines: [], points: list.length > 0 ? [list] : [] };
  if (type === "MultiPoint") return { lines: [], points: list };
  if (typeof x === "number") return { lines: [], points: [[x, y]] };
  const parts = listOr(geometries).map(shapesOf);
  return { lines: parts.flatMap(({ lines }) => lines), points: parts.flatMap(({ points }) => points) };
}

/** A list becomes one text with semicolons, and an object gives a property for each of its keys. */
function entriesOf(properties: JsonObject, prefix = ""): Entries {
  return Object.entries(properties).flatMap(([key, value]): Entries => {
    if (isObject(value)) return prefix ? [] : entriesOf(value, `${key}.`);
    const texts = [value]
      .flat()
      .flatMap((item) => textOf(isObject(item) ? (item.name ?? item.ref ?? item.id) : item) ?? []);
    return [[prefix + key, [...new Set(texts)].join(";")]];
  });
}

async function geoJsonLayer(value: JsonObject, fileName?: string): Promise<Layer> {
  const single = value.type === "Feature" ? value : { geometry: value };
  const given = (Array.isArray(value.features) ? value.features : [single]).map(objectOr);
  const all = given.map(({ id, properties, attributes, geometry }, index) => {
    const entries = entriesOf(objectOr(properties ?? attributes));
    // Most ids are only keys, so one is a name only for want of any other.
    if (entries.every(([key]) => STYLE_KEY.test(key))) entries.push(["id", textOf(id) ?? ""]);
    return featureOf(`features[${index}]`, propertiesOf(entries), shapesOf(geometry));
  });
  const warnings: string[] = [];
  const isExport = given.some(isOsmFeature);
  const features = isExport ? routesAndStops(all, given, warnings) : all;
  const { latestWkid, wkid } = objectOr(value.spatialReference);
  const system = textOf(objectOr(objectOr(value.crs).properties).name ?? latestWkid ?? wkid);
  const isPlain = system === undefined || /(CRS84|4326)$/.test(system);
  const toDegrees = isPlain ? undefined : (await import("./projections.js")).toDegreesFrom(system, warnings);
  const isFromOsm = isExport || /openstreetmap/i.test(textOf(value.copyright) ?? "");
  return {
    ...layerOf(features, toDegrees, warnings),
    name: textOf(value.name) ?? fileName,
    credit: textOf(value.credit) ?? (isFromOsm ? OSM_CREDIT : undefined),
  };
}
