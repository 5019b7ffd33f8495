import { DefaultMap, getOrInsert, withoutNulls } from "../model/collections.js";
import { translationsIn } from "../model/translations.js";
import { parseColor } from "../model/color.js";
import { type Fault, invalidInput, quote, reportTo, throwIfAny } from "../model/errors.js";
import type { Line, Network, NetworkNode, Position, Track, TrackLine } from "../model/instance.js";
import { LIMITS, refuseOver } from "../model/limits.js";
import { instanceFaults } from "../model/validateInstance.js";
import {
  isBlank,
  isObject,
  itemsOf,
  type JsonObject,
  listOr,
  objectOr,
  refuseDeepNesting,
  textOf,
} from "./jsonValues.js";
import { Notes } from "./notes.js";
import { readLineStyle, readSide, readWishes } from "./sharedFields.js";

/** The nodes, and as many tracks. */
const MAX_FEATURES = 2 * LIMITS.nodes;

type Report = (message: string) => void;
type Warn = (kind: string, message: string) => void;

export const SIDE_WORDS = { TOP: "left", BOTTOM: "right" };

/** The id of an entry of a track's `lines`. */
export function lineIdOf(entry: unknown): string | undefined {
  return isObject(entry) ? (textOf(entry.id) ?? textOf(entry.label) ?? textOf(entry.color)) : textOf(entry);
}

export const featureIdOf = (feature: JsonObject): string | undefined =>
  textOf(objectOr(feature.properties).id) ?? textOf(feature.id);

export const nameOfFile = ({ name, properties }: JsonObject) =>
  textOf(name) ?? textOf(objectOr(properties).name);

/** The line and the two nodes of an entry of `excluded_conn`. */
export const idsOfConnection = (entry: unknown) =>
  ["line", "node_from", "node_to"].map((key) => textOf(objectOr(entry)[key]));

/** Of a track, or of the whole file, which may list its lines at its head. */
export const lineEntriesOf = (feature: unknown): unknown[] =>
  listOr(objectOr(objectOr(feature).properties).lines);

const typeOf = (feature: unknown) => objectOr(objectOr(feature).geometry).type;
export const isNode = (feature: unknown): boolean => typeOf(feature) === "Point";
export const isTrack = (feature: unknown): boolean =>
  typeOf(feature) === "LineString" && lineEntriesOf(feature).length > 0;
export const isIdleTrack = (feature: unknown): boolean =>
  typeOf(feature) === "LineString" && !isTrack(feature);

/** A line that is listed twice, once for each direction, gets one entry with the properties of both. */
export function entriesByLine(entries: unknown[]): Map<string | undefined, JsonObject> {
  const byLine = new Map<string | undefined, JsonObject>();
  for (const entry of entries) {
    const id = lineIdOf(entry);
    byLine.set(id, { ...(isObject(entry) ? entry : { id }), ...byLine.get(id) });
  }
  return byLine;
}

/**
 * Reads LOOM's line-graph GeoJSON. Throws `INVALID_INPUT` with every fault, each naming its feature.
 *
 * @example
 * import { corridorFromJson, networkFromGeoJson, toLineGraph } from "uncross";
 * const corridor = corridorFromJson({ stations: 3, lines: [{ id: "A", from: 1, to: 3 }] });
 * console.log(networkFromGeoJson(toLineGraph(corridor)).tracks);
 */
export function networkFromGeoJson(value: unknown): Network {
  refuseDeepNesting(value);
  return read({ json: objectOr(value) }).source;
}

export function read({ json: value }: { json: JsonObject }): { source: Network; warnings: string[] } {
  const { type, features: givenFeatures } = value;
  if (type !== "FeatureCollection" || !Array.isArray(givenFeatures))
    throw invalidInput(`a line graph is a FeatureCollection with "features"; found type ${quote(type)}`);
  refuseOver(MAX_FEATURES, givenFeatures.length, "features", "features");
  const faults: Fault[] = [];
  const [reportAt, notes] = [reportTo(faults), new Notes()];
  const nodes: NetworkNode[] = [];
  const tracks: Track[] = [];
  const places = { nodes: [] as string[], tracks: [] as string[] };
  const lines = new LineTable(value);

  // With its nodes' first places at hand, the writer can tell whether tracks without lines still fit them.
  const keepsPlaces = givenFeatures.some(isIdleTrack);

  const features = givenFeatures.map((given: unknown, index) => {
    const feature = withPlainGeometry(objectOr(given));
    const properties = objectOr(feature.properties);
    const { coordinates, ...geometry } = objectOr(feature.geometry);
    const id = featureIdOf(feature);
    const place = id === undefined ? `features[${index}]` : `features[${index}] (id ${quote(id)})`;
    const report: Report = (message) => reportAt(place, message);
    const warn: Warn = (kind, message) => notes.add(kind, `${place}: ${message}.`);
    if (isBlank(feature.geometry)) {
      warn("geometry", "this feature has no geometry, and was skipped");
      return feature;
    } else if (geometry.type === "Point") {
      nodes.push(readNode(id ?? "", properties, coordinates, report));
      places.nodes.push(place);
      if (keepsPlaces) return feature;
    } else if (geometry.type === "MultiLineString") {
      report(`a track is one line, and this MultiLineString has ${listOr(coordinates).length} parts`);
    } else if (geometry.type !== "LineString") {
      report(`expected a Point (a node) or a LineString (a track), found ${quote(geometry.type)}`);
    } else if (listOr(properties.lines).length > 0) {
      tracks.push(readTrack(properties, coordinates, lines, report, warn));
      places.tracks.push(place);
    } else if (isBlank(properties.lines) || Array.isArray(properties.lines)) {
      return feature;
    } else {
      report(`"lines" must be a list, found ${quote(properties.lines)}`);
    }
    // The network holds the coordinates already, unless they have a height.
    const hasHeight = (geometry.type === "Point" ? [coordinates] : listOr(coordinates)).some(isSolid);
    return hasHeight ? feature : { ...feature, geometry };
  });
  for (const node of nodes) {
    // LOOM's tools leave the ids of lines that they have dropped.
    node.notServing &&= node.notServing.filter((id) => lines.has(id));
    if (!node.notServing?.length) delete node.notServing;
  }

  if (tracks.length === 0)
    reportAt("features", 'this is no line graph: no LineString has "from", "to" and "lines"');
  const network = withoutNulls<Network>({
    kind: "network",
    nodes,
    tracks,
    lines: [...lines.values()],
    source: { ...value, features },
    name: nameOfFile(value),
    credit: textOf(value.credit),
    inventedPositions: value.invented_positions === true || undefined,
    wishes: readWishes(value.wishes, (station) => textOf(station) ?? "", reportAt),
  });
  const modelFaults = instanceFaults(network, {
    node: (at) => places.nodes[at],
    track: (at) => places.tracks[at],
  });
  throwIfAny([...faults, ...modelFaults.filter(({ place }) => place !== "")]);
  return { source: network, warnings: notes.all() };
}

/** A GIS saves each line of a layer as a MultiLineString, and each point as a MultiPoint, even of one part. */
function withPlainGeometry(feature: JsonObject): JsonObject {
  const geometry = objectOr(feature.geometry);
  const type = /^Multi(LineString|Point)$/.exec(textOf(geometry.type) ?? "")?.[1];
  const parts = listOr(geometry.coordinates);
  if (!type || parts.length !== 1) return feature;
  return { ...feature, geometry: { ...geometry, type, coordinates: parts[0] } };
}

const isSolid = (position: unknown) => Array.isArray(position) && position.length > 2;

const asNumber = (value: unknown) =>
  typeof value === "string" && /^\s*-?\d+(\.\d+)?\s*$/.test(value) ? Number(value) : value;

/** What is no position is passed on as it is, for the validator to name. */
function flat(position: unknown): Position {
  const isPlain = !Array.isArray(position) || (position.length === 2 && position.every(Number.isFinite));
  return (isPlain ? position : position.slice(0, 2).map(asNumber)) as Position;
}

/** Collects the lines from their entries on tracks, and from a list at the head of the file if there is one. */
export class LineTable extends DefaultMap<string, Line> {
  private readonly declared: Map<string | undefined, JsonObject>;

  constructor(file: unknown) {
    super((id) => ({ id }));
    this.declared = entriesByLine(lineEntriesOf(file));
  }

  add(id: string, entry: JsonObject, warn?: Warn): void {
    const line = this.of(id);
    for (const given of [entry, this.declared.get(id) ?? {}]) {
      line.label ??= textOf(given.label);
      line.color ??= parseColor(textOf(given.color) ?? "");
      const { width, dashes } = readLineStyle(given, (message) => warn?.("style", message));
      if (width) line.width ??= width;
      if (dashes) line.dashes ??= dashes;
      const [longName, mode] = [textOf(given.long_name), textOf(given.mode)];
      if (longName) line.longName ??= longName;
      if (mode) line.mode ??= mode;
      if (typeof given.sort_order === "number") line.sortOrder ??= given.sort_order;
    }
  }
}

function readNode(id: string, properties: JsonObject, coordinates: unknown, report: Report): NetworkNode {
  const node: NetworkNode = { id, position: flat(coordinates) };
  const station = { id: textOf(properties.station_id), label: textOf(properties.station_label) };
  if (station.id !== undefined || station.label !== undefined)
    node.station = { ...station, ...translationsIn(properties, "station_label:") };
  const interchange = textOf(properties.interchange);
  if (node.station && interchange !== undefined) node.station.interchange = interchange;
  node.notServing = [...new Set(itemsOf(properties.not_serving).flatMap((entry) => lineIdOf(entry) ?? []))];
  for (const id of itemsOf(properties.reversing).map(lineIdOf)) if (id) (node.reversing ??= []).push(id);
  itemsOf(properties.excluded_conn).forEach((entry, index) => {
    const [line, from, to] = idsOfConnection(entry);
    if (line && from && to) (node.excludedConnections ??= []).push({ line, from, to });
    else report(`excluded_conn[${index}] needs "line", "node_from" and "node_to"`);
  });
  return node;
}

function readTrack(
  properties: JsonObject,
  coordinates: unknown,
  table: LineTable,
  report: Report,
  warn: Warn,
): Track {
  const [from, to] = [textOf(properties.from) ?? "", textOf(properties.to) ?? ""];
  const lines = new Map<string, TrackLine>();
  listOr(properties.lines).forEach((given, index) => {
    const id = lineIdOf(given);
    if (id === undefined) {
      report(`lines[${index}] needs an id, a label or a colour`);
      return;
    }
    const entry = objectOr(given);
    table.add(id, entry, warn);
    let direction = textOf(entry.direction);
    if (direction !== undefined && direction !== from && direction !== to) {
      const cause = `line ${quote(id)} runs towards ${quote(direction)}, which is no end of this track`;
      warn("direction", `${cause}, and was taken to run both ways`);
      direction = undefined;
    }
    const line = getOrInsert(lines, id, () => (direction === undefined ? { id } : { id, direction }));
    // Listed once for each direction, a line runs both ways.
    if (line.direction !== direction) delete line.direction;
    for (const end of ["from", "to"] as const) {
      const reportSide: Report = (cause) => report(`lines[${index}].${end}_side: ${cause}`);
      const side = readSide(entry[`${end}_side`], SIDE_WORDS, reportSide);
      if (side) line[`${end}Side`] = side;
    }
  });
  const course = listOr(coordinates).map(flat);
  // The file lists the lines from right to left.
  const track: Track = { from, to, course, lines: [...lines.values()].reverse() };
  const atTo = listOr(properties.lines_at_to).map((entry) => lineIdOf(entry) ?? "");
  if (!isBlank(properties.lines_at_to)) track.orderAtTo = atTo.reverse();
  return track;
}
