import type { Instance } from "../core/model/instance.js";
import type { Layout } from "../core/model/layout.js";
import { portsOfTrack } from "../core/model/ports.js";
import { type Position, roundDegrees } from "../core/model/projection.js";
import { halfWidthAt, offsetIn, offsetsAt, outwardOrder } from "../drawing/linework/bundles.js";
import { coveringPorts } from "../drawing/marks/stationMarks.js";
import { callingGroups } from "../drawing/subject.js";
import { outwardHeading } from "../geometry/network.js";
import { ease } from "../geometry/point.js";
import { lengthOf } from "../geometry/polyline.js";
import { slice } from "../geometry/reshape.js";
import {
  boundsOf,
  type Geography,
  geographyOf,
  HEADING_METRES,
  onGlobe,
  type Properties,
  type Station,
  stationsOf,
  toDegrees,
} from "./geography.js";

export interface WebMapFeature {
  type: "Feature";
  geometry: { type: "LineString"; coordinates: Position[] } | { type: "Point"; coordinates: Position };
  properties: Properties;
}

export interface WebMap {
  type: "FeatureCollection";
  name?: string;
  /** The data's credit, as HTML. */
  attribution?: string;
  /** The lines in the order of a legend, each with the properties of its features and a `caption`. */
  legend: Properties[];
  /** Across the 180th meridian, east is less than west. */
  bbox: [west: number, south: number, east: number, north: number];
  features: WebMapFeature[];
}

/** A line that changes sides does so in the middle of its track, over at most this share and this many metres. */
const CHANGE_SHARE = 0.5;
const CHANGE_METRES = 400;
/** A feature has one offset, so the change goes in steps: this many to a line width, and no more than the most. */
const STEPS_PER_WIDTH = 6;
const MOST_STEPS = 24;

/**
 * GeoJSON for a web map, in degrees and at true positions. Each line on each track is a `LineString` along the
 * track's middle, with an `offset` in line widths as MapLibre's `line-offset` takes it. A line that changes sides
 * along a track is a row of them, whose offsets lead from the one side to the other. Stations are points.
 *
 * @example
 * import { readInstanceFile, solve, toWebMap } from "uncross";
 *
 * const { instance } = await readInstanceFile("examples/harbour-city.geojson");
 * const map = toWebMap(instance, (await solve(instance)).tracks);
 * console.log(map.features[0].properties);
 */
export function toWebMap(instance: Instance, layout: Layout, options: Record<string, never> = {}): WebMap {
  const geography = geographyOf(instance, layout, 1, options);
  const lines = geography.plan.courses.flatMap((_, track) => lineFeatures(geography, track));
  const stations = stationsOf(geography).flatMap((group) =>
    group.map((one) => stationFeature(geography, one)),
  );
  const [west, south, east, north] = boundsOf(geography.box);
  return {
    type: "FeatureCollection",
    ...geography.about,
    bbox: east - west < 360 ? [onGlobe(west), south, onGlobe(east), north] : [-180, south, 180, north],
    features: [...lines, ...stations],
  };
}

const rounded = (value: number) => Math.round(value * 1000) / 1000 + 0;

function lineFeatures({ subject, nodes, plan, lines }: Geography, track: number): WebMapFeature[] {
  const course = plan.courses[track];
  const length = lengthOf(course);
  const change = Math.min(CHANGE_SHARE * length, CHANGE_METRES);
  const { from, to } = subject.topology.tracks[track];
  const [atFrom, atTo] = portsOfTrack(track).map((port) => offsetsAt(subject, port));

  return [...atFrom.keys()].flatMap((line) => {
    // To the right, looking from `from` to `to`.
    const [first, last] = [-offsetIn(atFrom, line), offsetIn(atTo, line)];
    const steps = Math.min(MOST_STEPS, Math.ceil(rounded(Math.abs(last - first)) * STEPS_PER_WIDTH));
    const cutAt = (step: number) => (length - change) / 2 + (change * (step + 0.5)) / steps;
    return Array.from({ length: steps + 1 }, (_, step) => {
      const points =
        steps === 0
          ? course
          : slice(course, step > 0 ? cutAt(step - 1) : 0, step < steps ? cutAt(step) : length);
      const offset = rounded(first + (last - first) * ease(step / (steps || 1)));
      return cutAtAntimeridian(points.map(toDegrees)).map((coordinates): WebMapFeature => ({
        type: "Feature",
        geometry: { type: "LineString", coordinates },
        properties: { ...lines[line], offset, track, from: nodes[from].id, to: nodes[to].id },
      }));
    }).flat();
  });
}

/** A line whose longitudes go on past 180, in the parts that RFC 7946 asks for. */
function cutAtAntimeridian(positions: Position[]): Position[][] {
  if (positions.every(([longitude]) => Math.abs(longitude) <= 180)) return [positions];
  const turnsAt = (longitude: number) => Math.round(longitude / 360);
  const parts: Position[][] = [[]];
  positions.forEach(([longitude, latitude], at) => {
    const [before, latitudeBefore] = positions[Math.max(0, at - 1)];
    const side = turnsAt(longitude) - turnsAt(before);
    if (side !== 0) {
      const share = (360 * turnsAt(before) + 180 * side - before) / (longitude - before);
      const crossing = roundDegrees(latitudeBefore + share * (latitude - latitudeBefore));
      parts[parts.length - 1].push([180 * side, crossing]);
      parts.push([[-180 * side, crossing]]);
    }
    parts[parts.length - 1].push([roundDegrees(longitude - 360 * turnsAt(longitude)), latitude]);
  });
  // A line that only touches the meridian has no part beyond it.
  return parts.filter((part) =>
    part.some(([longitude, latitude]) => longitude !== part[0][0] || latitude !== part[0][1]),
  );
}

/** Its mark lies across its main bundle. `bars` are the parts of it that lie over the lines that call. */
function stationFeature({ subject, plan }: Geography, { node, properties }: Station): WebMapFeature {
  const [port] = coveringPorts(subject, node);
  const { x, y } = outwardHeading(plan, port, HEADING_METRES);
  const bearing = Math.round((Math.atan2(x, -y) * 180) / Math.PI + 360) % 360;
  const offsets = offsetsAt(subject, port);
  const edgeOf = (line: number, side: number) =>
    (side * subject.style.lines[line].width) / 2 - offsetIn(offsets, line);
  const edges = callingGroups(subject, node, outwardOrder(subject, port))
    .flatMap((lines) => [edgeOf(lines[0], -1), edgeOf(lines[lines.length - 1], 1)])
    .map((edge) => rounded(bearing < 180 ? edge : -edge))
    .sort((a, b) => a - b);
  const [longitude, latitude] = toDegrees(plan.nodes[node]);
  const span = rounded(2 * halfWidthAt(subject, port));
  return {
    type: "Feature",
    geometry: { type: "Point", coordinates: [onGlobe(longitude), latitude] },
    properties: { ...properties, span, bars: edges.join(" "), bearing: bearing % 180 },
  };
}
