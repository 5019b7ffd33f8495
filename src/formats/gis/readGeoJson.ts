/** GeoJSON with routes in it, and the JSON of an ArcGIS server, which says the same in other words. */
import { modeOfRouteTag, MODES } from "../../building/modes.js";
import { isObject, type JsonObject, listOr, objectOr, textOf } from "../../core/json/jsonValues.js";
import { countOf } from "../../core/model/errors.js";
import type { Position } from "../../core/model/projection.js";
import { isStopFor, isStopRole, OSM_CREDIT } from "../osm/osmData.js";
import { parseJson } from "../parseJson.js";
import type { Read } from "../reading.js";
import { type Entries, type Feature, featureOf, type Layer, layerOf, layersOf, shapesOf } from "./layers.js";
import { readLayers } from "./readLayers.js";

const STYLE_KEY = /^(stroke|fill|marker|colou?r)/i;

export const read: Read = async ({ json, files }, options) => {
  const layerOfFile = async (text: string, path: string) =>
    geoJsonLayer(objectOr(await parseJson(text)), path.replace(/.*\/|\.\w+$/g, ""));
  const layers = files.length > 0 ? await layersOf(files, options, layerOfFile) : [await geoJsonLayer(json)];
  return readLayers(layers, options, layers[0].name);
};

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
    return featureOf(`features[${index}]`, entries, shapesOf(geometry));
  });
  const warnings: string[] = [];
  const isExport = given.some(isOsmFeature);
  const features = isExport ? routesAndStops(all, given, warnings) : all;
  const { latestWkid, wkid } = objectOr(value.spatialReference);
  const system = textOf(objectOr(objectOr(value.crs).properties).name ?? latestWkid ?? wkid);
  const isFromOsm = isExport || /openstreetmap/i.test(textOf(value.copyright) ?? "");
  return {
    ...(await layerOf(features, system, warnings)),
    name: textOf(value.name) ?? fileName,
    credit: textOf(value.credit) ?? (isFromOsm ? OSM_CREDIT : undefined),
  };
}

function isOsmFeature({ id, properties }: JsonObject): boolean {
  const tags = objectOr(properties);
  return /^(node|way|relation)\/\d+$/.test(textOf(tags["@id"] ?? id ?? tags.id) ?? "");
}

/**
 * GeoJSON that was exported from OpenStreetMap, as by Overpass Turbo, has a feature for all that has tags: beside the
 * routes and their stops, each way of track, switch, signal and entrance.
 *
 * The routes and stops among `features`, which were made of `given`. A stop gets the property `lines`.
 */
function routesAndStops(features: Feature[], given: JsonObject[], warnings: string[]): Feature[] {
  const isRoute = ({ lines, properties }: Feature) =>
    lines.length > 0 && modeOfRouteTag(properties.get("route"));
  const routes = features.filter(isRoute);
  if (routes.length === 0) return features;
  const callers = given.map(({ properties }) =>
    listOr(objectOr(properties)["@relations"])
      .map(objectOr)
      .filter(({ role }) => isStopRole({ role: textOf(role) }))
      .map(({ reltags }) => objectOr(reltags))
      .flatMap(({ route, ref, name }) => (route ? (textOf(ref ?? name) ?? []) : [])),
  );
  // Where each route lists its stops, a station that none lists is one that they pass.
  const listing = new Set(callers.flat());
  const allList = routes.every(({ properties }) => listing.has(properties.get("ref") ?? ""));
  // A route's geometry has all of its ways, also the outlines of its platforms.
  const platforms = new Set(
    given.flatMap(({ geometry }, at) =>
      callers[at].length > 0 && features[at].points.length === 0
        ? listOr(objectOr(geometry).coordinates).flat(2).slice(0, 2).join()
        : [],
    ),
  );
  const isTrack = (course: Position[]) =>
    ![course[0], course[course.length - 1]].some((end) => platforms.has(end.join()));
  const kept = features.flatMap((feature, at) => {
    if (isRoute(feature))
      return { ...feature, lines: feature.lines.length > 1 ? feature.lines.filter(isTrack) : feature.lines };
    const tags = Object.fromEntries(feature.properties);
    const isStop = callers[at].length > 0 || (!allList && MODES.some((mode) => isStopFor(tags, mode)));
    if (feature.points.length === 0 || !isStop) return [];
    // A stop's "ref" is its platform's number, and would be taken for a line.
    feature.properties.delete("ref");
    const lines = callers[at].length > 0 ? [["lines", [...new Set(callers[at])].join(";")] as const] : [];
    return { ...feature, properties: new Map([...lines, ...feature.properties]) };
  });
  const others = features.length - kept.length;
  if (others > 0) warnings.push(`Left out: ${countOf(others, "feature")} other than routes and their stops.`);
  return kept;
}
