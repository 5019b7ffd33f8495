import { parseColor } from "../model/color.js";
import { type Fault, quote, throwIfAny, UncrossError } from "../model/errors.js";
import type { Line, Network, NetworkNode, Position, Side, Track, TrackLine } from "../model/instance.js";
import { instanceFaults } from "../model/validateInstance.js";
import { isBlank, isObject, type JsonObject, listOr, objectOr, textOf } from "./jsonValues.js";

type Report = (message: string) => void;

/** The id of an entry of a track's `lines`. */
export function lineIdOf(entry: unknown): string | undefined {
  return isObject(entry) ? (textOf(entry.id) ?? textOf(entry.label) ?? textOf(entry.color)) : textOf(entry);
}

/** Reads LOOM's line-graph GeoJSON. Throws `INVALID_INPUT` with every fault, each naming its feature. */
export function networkFromGeoJson(value: unknown): Network {
  if (!isObject(value) || value.type !== "FeatureCollection" || !Array.isArray(value.features)) {
    const found = quote(objectOr(value).type);
    throw new UncrossError(
      "INVALID_INPUT",
      `a line graph is a FeatureCollection with "features"; found type ${found}`,
    );
  }
  const faults: Fault[] = [];
  const nodes: NetworkNode[] = [];
  const tracks: Track[] = [];
  const places = { nodes: [] as string[], tracks: [] as string[] };
  const lines = new LineTable(listOr(objectOr(value.properties).lines));

  const features = value.features.map((given: unknown, index) => {
    const feature = objectOr(given);
    const properties = objectOr(feature.properties);
    const { coordinates, ...geometry } = objectOr(feature.geometry);
    const id = textOf(properties.id) ?? textOf(feature.id);
    const place = id === undefined ? `features[${index}]` : `features[${index}] (id ${quote(id)})`;
    const report: Report = (message) => faults.push({ place, message });
    if (geometry.type === "Point") {
      nodes.push(readNode(id ?? "", properties, coordinates, report));
      places.nodes.push(place);
    } else if (geometry.type !== "LineString") {
      report(`expected a Point (a node) or a LineString (a track), found ${quote(geometry.type)}`);
    } else if (listOr(properties.lines).length > 0) {
      tracks.push(readTrack(properties, coordinates, lines, report));
      places.tracks.push(place);
    } else {
      if (!isBlank(properties.lines) && !Array.isArray(properties.lines)) {
        report(`"lines" must be a list, found ${quote(properties.lines)}`);
      }
      return feature;
    }
    // The network holds the coordinates already, unless they have a height.
    const hasHeight = (geometry.type === "Point" ? [coordinates] : listOr(coordinates)).some(isSolid);
    return hasHeight ? feature : { ...feature, geometry };
  });

  if (tracks.length === 0) {
    faults.push({
      place: "features",
      message: 'this is no line graph: no LineString has "from", "to" and "lines"',
    });
  }
  const name = textOf(value.name) ?? textOf(objectOr(value.properties).name);
  const network: Network = {
    kind: "network",
    nodes,
    tracks,
    lines: lines.all(),
    source: { ...value, features },
  };
  if (name !== undefined) network.name = name;
  const modelFaults = instanceFaults(network, {
    node: (at) => places.nodes[at],
    track: (at) => places.tracks[at],
  });
  throwIfAny([...faults, ...modelFaults.filter(({ place }) => place !== "")]);
  return network;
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
class LineTable {
  private readonly lines = new Map<string, Line>();
  private readonly declared: Map<string | undefined, JsonObject>;

  constructor(declared: unknown[]) {
    this.declared = new Map(declared.map((entry) => [lineIdOf(entry), objectOr(entry)]));
  }

  add(id: string, entry: JsonObject): void {
    const line = this.lines.get(id) ?? { id };
    this.lines.set(id, line);
    for (const { label, color } of [entry, this.declared.get(id) ?? {}]) {
      line.label ??= textOf(label);
      line.color ??= parseColor(textOf(color) ?? "");
    }
  }

  all(): Line[] {
    return [...this.lines.values()];
  }
}

function readNode(id: string, properties: JsonObject, coordinates: unknown, report: Report): NetworkNode {
  const node: NetworkNode = { id, position: flat(coordinates) };
  const station = { id: textOf(properties.station_id), label: textOf(properties.station_label) };
  if (station.id !== undefined || station.label !== undefined) node.station = station;
  const excluded = properties.excluded_conn;
  if (isBlank(excluded)) return node;
  node.excludedConnections = (Array.isArray(excluded) ? excluded : [excluded]).flatMap(
    (entry: unknown, index) => {
      const [line, from, to] = ["line", "node_from", "node_to"].map((key) => textOf(objectOr(entry)[key]));
      if (line !== undefined && from !== undefined && to !== undefined) return [{ line, from, to }];
      report(`excluded_conn[${index}] needs "line", "node_from" and "node_to"`);
      return [];
    },
  );
  return node;
}

function readTrack(properties: JsonObject, coordinates: unknown, table: LineTable, report: Report): Track {
  const lines = new Map<string, TrackLine>();
  listOr(properties.lines).forEach((given, index) => {
    const id = lineIdOf(given);
    if (id === undefined) {
      report(`lines[${index}] needs an id, a label or a colour`);
      return;
    }
    const entry = objectOr(given);
    table.add(id, entry);
    const direction = textOf(entry.direction);
    const line = lines.get(id) ?? (direction === undefined ? { id } : { id, direction });
    lines.set(id, line);
    // Listed once for each direction, a line runs both ways.
    if (line.direction !== direction) delete line.direction;
    for (const end of ["from", "to"] as const) {
      const side = readSide(entry[`${end}_side`], `lines[${index}].${end}_side`, report);
      if (side) line[`${end}Side`] = side;
    }
  });
  const track: Track = {
    from: textOf(properties.from) ?? "",
    to: textOf(properties.to) ?? "",
    course: listOr(coordinates).map(flat),
    // The file lists them right to left.
    lines: [...lines.values()].reverse(),
  };
  if (!isBlank(properties.lines_at_to)) {
    track.orderAtTo = listOr(properties.lines_at_to)
      .map((entry) => lineIdOf(entry) ?? "")
      .reverse();
  }
  return track;
}

function readSide(value: unknown, place: string, report: Report): Side | undefined {
  const side = textOf(value)?.normalize("NFKC").trim().toLowerCase();
  if (side === "left" || side === "right") return side === "left" ? "TOP" : "BOTTOM";
  if (!isBlank(value)) report(`${place}: expected "left" or "right", found ${quote(value)}`);
  return undefined;
}
