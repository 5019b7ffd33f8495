import type { Corridor, Instance, Network, NetworkNode, Track, TrackLine } from "../model/instance.js";
import type { Layout, TrackOrder } from "../model/layout.js";
import { lineColors } from "../model/lineColors.js";
import { inputOrders, layoutOf } from "../model/portOrders.js";
import { topologyOf } from "../model/topology.js";
import { isBlank, isObject, type JsonObject, listOr, objectOr } from "./jsonValues.js";
import { lineIdOf } from "./lineGraphReader.js";

export interface LineGraph extends JsonObject {
  type: "FeatureCollection";
  features: JsonObject[];
}

/**
 * LOOM's line-graph GeoJSON with the layout's orders, or else the incoming ones. A file that was read keeps
 * all its properties. `lines` is the order at `from`; `lines_at_to` is added where that at `to` differs.
 */
export function toLineGraph(instance: Instance, layout?: Layout): LineGraph {
  const topology = topologyOf(instance);
  const orders = (layout ?? layoutOf(topology, inputOrders(instance, topology))).filter(
    (order) => order.atFrom.length > 0,
  );
  const network = instance.kind === "corridor" ? corridorAsNetwork(instance) : instance;
  const colors = lineColors(instance);
  const tracks = network.tracks.filter((track) => track.lines.length > 0);
  const source = network.source ?? describeNetwork(network, tracks);
  let [nextNode, nextTrack] = [0, 0];
  const features = listOr(source.features).map((given) => {
    const feature = objectOr(given);
    const [geometry, properties] = [objectOr(feature.geometry), objectOr(feature.properties)];
    const placed = (points: unknown) => ({ ...geometry, coordinates: geometry.coordinates ?? points });
    if (geometry.type === "Point")
      return { ...feature, geometry: placed(network.nodes[nextNode++].position) };
    if (listOr(properties.lines).length === 0) return feature;
    const [track, order] = [tracks[nextTrack], orders[nextTrack++]];
    return {
      ...feature,
      geometry: placed(track.course),
      properties: reorder(properties, track, order, colors),
    };
  });
  return { ...source, type: "FeatureCollection", features };
}

function reorder(
  properties: JsonObject,
  track: Track,
  order: TrackOrder,
  colors: Map<string, string>,
): JsonObject {
  const { lines_at_to: _, ...kept } = properties;
  const entries = new Map(
    listOr(properties.lines)
      .toReversed()
      .map((entry) => [lineIdOf(entry), entry]),
  );
  const lines = new Map(track.lines.map((line) => [line.id, line]));
  kept.lines = order.atFrom
    .toReversed()
    .map((id) => writeEntry(entries.get(id), lines.get(id) ?? { id }, colors));
  const differs = order.atFrom.some((id, at) => id !== order.atTo[at]);
  return differs ? { ...kept, lines_at_to: order.atTo.toReversed() } : kept;
}

function writeEntry(given: unknown, line: TrackLine, colors: Map<string, string>): JsonObject {
  const {
    from_side: _from,
    to_side: _to,
    ...entry
  } = isObject(given) ? given : ({ id: line.id } as JsonObject);
  if (isBlank(entry.color)) entry.color = colors.get(line.id)?.slice(1);
  if (line.direction === undefined && !isBlank(entry.direction)) delete entry.direction;
  if (line.fromSide) entry.from_side = line.fromSide === "TOP" ? "left" : "right";
  if (line.toSide) entry.to_side = line.toSide === "TOP" ? "left" : "right";
  return entry;
}

/** The document, less its coordinates, for a network that came from another format. */
function describeNetwork({ name, nodes, lines }: Network, tracks: Track[]): JsonObject {
  const linesById = new Map(lines.map((line) => [line.id, line]));
  const feature = (type: string, properties: JsonObject) => ({
    type: "Feature",
    geometry: { type },
    properties,
  });
  const describeLine = ({ id, direction }: TrackLine) => ({
    id,
    label: linesById.get(id)?.label ?? id,
    ...(direction !== undefined && { direction }),
  });
  return {
    type: "FeatureCollection",
    ...(name !== undefined && { name }),
    features: [
      ...nodes.map((node) => feature("Point", describeNode(node))),
      ...tracks.map(({ from, to, lines: entries }, index) =>
        feature("LineString", { id: `track-${index + 1}`, from, to, lines: entries.map(describeLine) }),
      ),
    ],
  };
}

function describeNode({ id, station, excludedConnections }: NetworkNode): JsonObject {
  const excluded = excludedConnections?.map(({ line, from, to }) => ({ line, node_from: from, node_to: to }));
  return {
    id,
    ...(station && { station_id: station.id ?? id, station_label: station.label ?? station.id ?? id }),
    ...(excluded && { excluded_conn: excluded }),
  };
}

/** A corridor has no geography: it is laid along the equator, with stations about a kilometre apart. */
function corridorAsNetwork(corridor: Corridor): Network {
  const { name, stations, lines } = corridor;
  const step = Math.min(0.01, 170 / stations.length);
  const nodes = stations.map((label, index): NetworkNode => {
    return { id: String(index + 1), position: [index * step, 0], station: { label } };
  });
  const tracks = topologyOf(corridor).tracks.map(({ from, to, lines: onTrack, pins }) => ({
    from: nodes[from].id,
    to: nodes[to].id,
    course: [nodes[from].position, nodes[to].position],
    lines: onTrack.map((line) => ({
      id: lines[line].id,
      fromSide: pins?.[0].get(line),
      toSide: pins?.[1].get(line),
    })),
  }));
  return { kind: "network", name, nodes, tracks, lines };
}
