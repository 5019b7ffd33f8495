import { featuresOf, featuresOfTracks, newFeature, withDeclaredLines } from "../core/json/lineGraphSource.js";
import { withoutNulls } from "../core/model/collections.js";
import type { Instance, Network, NetworkNode, Position, Track, TrackLine } from "../core/model/instance.js";
import type { Layout, TrackOrder } from "../core/model/layout.js";
import { lineColors } from "../colors/lineColors.js";
import { inputLayout } from "../core/model/portOrders.js";
import { isPosition } from "../core/model/validateInstance.js";
import { topologyOf } from "../core/model/topology.js";
import { isBlank, isObject, type JsonObject, listOr, objectOr, textOf } from "../core/json/jsonValues.js";
import {
  entriesByLine,
  featureIdOf,
  idsOfConnection,
  isIdleTrack,
  isNode,
  isTrack,
  lineEntriesOf,
  lineIdOf,
  LineTable,
  nameOfFile,
  SIDE_WORDS,
} from "../core/json/lineGraphReader.js";

export interface LineGraph extends JsonObject {
  type: "FeatureCollection";
  features: JsonObject[];
}

/**
 * LOOM's line-graph GeoJSON with the layout's orders, or else the incoming ones. A file that was read keeps
 * all its properties, but for those to which the instance has since been given other values. `lines` is the
 * order at `from`; `lines_at_to` is added where that at `to` differs.
 *
 * @example
 * import { corridorFromJson, solve, toLineGraph } from "uncross";
 * const corridor = corridorFromJson({ stations: 3, lines: [{ id: "A", from: 1, to: 3 }] });
 * console.log(toLineGraph(corridor, (await solve(corridor)).tracks).features);
 */
export function toLineGraph(instance: Instance, layout?: Layout): LineGraph {
  const orders = (layout ?? inputLayout(instance, topologyOf(instance))).filter(
    (order) => order.atFrom.length > 0,
  );
  const network = asNetwork(instance);
  const { source = {} } = network;
  const given = featuresOf(network);
  const givenNodes = new Map(given.filter(isNode).map((feature) => [featureIdOf(feature), feature]));
  const takenIds = new Set(given.map(featureIdOf));
  const lines = new LineEntries(network, lineColors(instance));

  const nodes = network.nodes.map((node) => writeNode(node, givenNodes.get(node.id)));
  let number = 0;
  const newTrack = ({ from, to }: Track) => {
    while (takenIds.has(`track-${++number}`));
    return newFeature("LineString", { id: `track-${number}`, from, to });
  };
  const tracks = [...featuresOfTracks(network)].map(([track, feature], index) =>
    writeTrack(track, feature ?? newTrack(track), orders[index], lines),
  );

  const hasMoved = network.nodes.some(({ id, position }) => {
    const { coordinates } = objectOr(givenNodes.get(id)?.geometry);
    return coordinates !== undefined && !isAt(coordinates, position);
  });
  // Nodes and tracks take the file's places for their kind in turn, so that both orders are kept.
  let [nextNode, nextTrack] = [0, 0];
  const inPlace = given.flatMap<JsonObject>((feature) => {
    if (isNode(feature)) return nodes.at(nextNode++) ?? [];
    if (isTrack(feature)) return tracks.at(nextTrack++) ?? [];
    return hasMoved && isIdleTrack(feature) ? [] : feature;
  });
  const features = [...inPlace, ...nodes.slice(nextNode), ...tracks.slice(nextTrack)];
  const head = withDeclaredLines({ type: "FeatureCollection", ...source }, (entry) => lines.restyled(entry));
  const { name, credit, wishes = [], inventedPositions } = network;
  if (name !== nameOfFile(source)) put(head, "name", name);
  putText(head, "credit", credit);
  putList(head, "wishes", wishes, (wish) => {
    const { between, left, right } = objectOr(wish);
    return keyOf(...listOr(between), left, right);
  });
  if (inventedPositions ?? head.invented_positions === true)
    put(head, "invented_positions", inventedPositions);
  return { ...head, type: "FeatureCollection", features };
}

const keyOf = (...ids: unknown[]) => JSON.stringify(ids.map(textOf));

function isAt(given: unknown, place: Position | Position[]): boolean {
  const parts = listOr(given);
  if (isPosition(place)) return Number(parts[0]) === place[0] && Number(parts[1]) === place[1];
  return parts.length === place.length && place.every((position, at) => isAt(parts[at], position));
}

function put(object: JsonObject, key: string, value: unknown): void {
  if (value !== undefined) object[key] = value;
  else if (key in object) Reflect.deleteProperty(object, key);
}

/** A value that reads as `text` stays as the file has it: a number, say, or null. */
function putText(object: JsonObject, key: string, text: string | undefined): void {
  if (textOf(object[key]) !== text) put(object, key, text);
}

/** An item that the file has already stays as it is there, with any properties of the user's own. */
function putList(
  object: JsonObject,
  key: string,
  items: unknown[],
  identify: (item: unknown) => unknown,
): void {
  if (items.length === 0 && isBlank(object[key])) return;
  const given = new Map([object[key]].flat().map((item) => [identify(item), item]));
  object[key] = items.map((item) => given.get(identify(item)) ?? item);
}

/** The file's own coordinates may have a height. They stay while they are those of the instance. */
function featureAt(feature: JsonObject, place: Position | Position[], properties: JsonObject): JsonObject {
  const geometry = objectOr(feature.geometry);
  const coordinates = isAt(geometry.coordinates, place) ? geometry.coordinates : place;
  return { ...feature, geometry: { ...geometry, coordinates }, properties };
}

function writeNode(node: NetworkNode, given: JsonObject | undefined): JsonObject {
  const { id, position, station, notServing = [], excludedConnections = [] } = node;
  const feature = given ?? newFeature("Point", { id });
  const properties = { ...objectOr(feature.properties) };
  // A station needs one of the two to be read as one again, and a new one gets both.
  const isNamed = given && (station?.id ?? station?.label) !== undefined;
  const standIn = station && !isNamed ? (station.id ?? id) : undefined;
  putText(properties, "station_id", station?.id ?? standIn);
  putText(properties, "station_label", station?.label ?? standIn);
  for (const [code, name] of Object.entries(station?.translations ?? {}))
    properties[`station_label:${code}`] = name;
  if (station) putText(properties, "interchange", station.interchange);
  putList(properties, "not_serving", notServing, lineIdOf);
  putList(properties, "reversing", node.reversing ?? [], lineIdOf);
  const barred = excludedConnections.map(({ line, from, to }) => ({ line, node_from: from, node_to: to }));
  putList(properties, "excluded_conn", barred, (entry) => keyOf(...idsOfConnection(entry)));
  return featureAt(feature, position, properties);
}

function writeTrack(track: Track, feature: JsonObject, order: TrackOrder, lines: LineEntries): JsonObject {
  const { lines_at_to: _, ...properties } = objectOr(feature.properties);
  const entries = entriesByLine(lineEntriesOf(feature));
  const onTrack = new Map(track.lines.map((line) => [line.id, line]));
  properties.lines = order.atFrom
    .toReversed()
    .map((id) => lines.write(onTrack.get(id) ?? { id }, entries.get(id)));
  if (order.atFrom.some((id, at) => id !== order.atTo[at])) properties.lines_at_to = order.atTo.toReversed();
  return featureAt(feature, track.course, properties);
}

const STYLE_KEYS = ["label", "color", "width", "dashes"] as const;

/** Writes the entries of a track's `lines`. A file may style a line by the track, so only what has changed is set. */
class LineEntries {
  private readonly lines;
  private readonly changes = new Map<string | undefined, JsonObject>();

  constructor(
    network: Network,
    private readonly colors: Map<string, string>,
  ) {
    this.lines = new Map(network.lines.map((line) => [line.id, line]));
    const table = new LineTable(network.source);
    for (const entry of featuresOf(network).filter(isTrack).flatMap(lineEntriesOf))
      table.add(lineIdOf(entry) ?? "", objectOr(entry));
    for (const asRead of table.values()) {
      const line = this.lines.get(asRead.id) ?? asRead;
      const changed = STYLE_KEYS.filter((key) => String(line[key]) !== String(asRead[key]));
      const style = this.styleOf(line.id);
      this.changes.set(line.id, Object.fromEntries(changed.map((key) => [key, style[key]])));
    }
  }

  private styleOf(id: string) {
    const { label, width, dashes } = this.lines.get(id) ?? {};
    return { label, color: this.colors.get(id)?.slice(1), width, dashes };
  }

  restyled(given: unknown): unknown {
    if (!isObject(given)) return given;
    const entry = { ...given };
    const id = lineIdOf(given);
    for (const [key, value] of Object.entries(this.changes.get(id) ?? {})) put(entry, key, value);
    // An entry without an id goes by its label or colour, which may have changed.
    return lineIdOf(entry) === id ? entry : { ...entry, id };
  }

  write({ id, direction, fromSide, toSide }: TrackLine, given?: JsonObject): JsonObject {
    const { label = id, color, width, dashes } = this.styleOf(id);
    const { longName, mode, sortOrder } = this.lines.get(id) ?? {};
    const entry: JsonObject = given
      ? objectOr(this.restyled(given))
      : withoutNulls({ id, label, color, width, dashes, long_name: longName, mode, sort_order: sortOrder });
    if (isBlank(entry.color)) entry.color = color;
    putText(entry, "direction", direction);
    put(entry, "from_side", fromSide && SIDE_WORDS[fromSide]);
    put(entry, "to_side", toSide && SIDE_WORDS[toSide]);
    return entry;
  }
}

/** A corridor has no geography: it is laid along the equator, with stations about a kilometre apart. */
export function asNetwork(instance: Instance): Network {
  if (instance.kind === "network") return instance;
  const { name, stations, lines, otherKeys } = instance;
  const step = Math.min(0.01, 170 / stations.length);
  const nodes = stations.map((label, index): NetworkNode => {
    return { id: String(index + 1), position: [index * step, 0], station: { label } };
  });
  for (const { id, skips = [] } of lines)
    for (const position of skips) (nodes[position - 1].notServing ??= []).push(id);
  const tracks = topologyOf(instance).tracks.map(({ from, to, lines: onTrack, pins }) => ({
    from: nodes[from].id,
    to: nodes[to].id,
    course: [nodes[from].position, nodes[to].position],
    lines: onTrack.map((line) => ({
      id: lines[line].id,
      fromSide: pins?.[0].get(line),
      toSide: pins?.[1].get(line),
    })),
  }));
  const wishes = instance.wishes?.map(({ between: [first, second], left, right }) => ({
    between: [String(first), String(second)] as [string, string],
    left,
    right,
  }));
  return { kind: "network", name, nodes, tracks, lines, wishes, source: otherKeys };
}
