/**
 * GeoJSON that was exported from OpenStreetMap, as by Overpass Turbo, has a feature for all that has tags: beside the
 * routes and their stops, each way of track, switch, signal and entrance.
 */
import { MODES } from "../../building/runs.js";
import { countOf } from "../../core/model/errors.js";
import { type JsonObject, listOr, objectOr, textOf } from "../../core/json/jsonValues.js";
import type { Position } from "../../core/model/projection.js";
import { isStopFor, isStopRole, MODE_OF_ROUTE_TAG } from "../osm/osmData.js";
import type { Feature } from "./layers.js";

export function isOsmFeature({ id, properties }: JsonObject): boolean {
  const tags = objectOr(properties);
  return /^(node|way|relation)\/\d+$/.test(textOf(tags["@id"] ?? id ?? tags.id) ?? "");
}

/** The routes and stops among `features`, which were made of `given`. A stop gets the property `lines`. */
export function routesAndStops(features: Feature[], given: JsonObject[], warnings: string[]): Feature[] {
  const isRoute = ({ lines, properties }: Feature) =>
    lines.length > 0 && MODE_OF_ROUTE_TAG.has(properties.get("route") ?? "");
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
