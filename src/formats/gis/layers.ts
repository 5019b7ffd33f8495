/** What every GIS format is read into: layers of features, each with its properties, lines and points. */
import type { Projection } from "./projections.js";
import { fromMercator, isBeyondDegrees, type Position } from "../../core/model/projection.js";
import { countOf, invalidInput, quote, UncrossError } from "../../core/model/errors.js";
import { refuseOver } from "../../core/model/limits.js";
import { isPosition } from "../../core/model/validateInstance.js";
import { listOr, objectOr, textOf } from "../../core/json/jsonValues.js";
import { decodeText } from "../decodeText.js";
import type { ReadOptions } from "../reading.js";
import { MAX_POINTS, MAX_TEXT_BYTES } from "../textLimits.js";
import { readMember, refuseAbove, type StoredFile } from "../archives.js";

export interface Feature {
  /** Without the empty ones. */
  properties: Map<string, string>;
  lines: Position[][];
  points: Position[];
}

export interface Layer {
  name?: string;
  credit?: string;
  /** In degrees. */
  features: Feature[];
  warnings: string[];
}

/** A layer from each of these files of a zip or a folder. */
export async function layersOf(
  files: StoredFile[],
  { encoding, signal }: ReadOptions,
  toLayer: (text: string, path: string) => Promise<Layer>,
): Promise<Layer[]> {
  refuseAbove(MAX_TEXT_BYTES, files, "The GIS data");
  const layers: Layer[] = [];
  for (const file of files) {
    signal?.throwIfAborted();
    const read = async (bytes: Buffer) => toLayer(await decodeText(bytes, encoding), file.path);
    layers.push(await readMember(file, read));
  }
  return layers;
}

/** A feature's properties as its file has them: keys and values. */
export type Entries = (readonly [string, string])[];

interface Shapes {
  lines: unknown[][];
  points: unknown[];
}

/** Of a geometry of GeoJSON, or of an ArcGIS server. */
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

export const noPosition = (place: string, given: unknown): UncrossError =>
  invalidInput(`expected two coordinates, found ${quote(given)}`, place);

/** Checks the coordinates. `place` names the feature in a fault. */
export function featureOf(place: string, entries: Entries, shapes: Shapes): Feature {
  const tidied = entries.map(([key, value]) => [key, value.replace(/\s+/g, " ").trim()] as const);
  const properties = new Map(tidied.filter(([, value]) => value !== "" && !/^<?null>?$/i.test(value)));
  const checked = (given: unknown): Position => {
    if (isPosition(given)) return listOr(given).length === 2 ? given : [given[0], given[1]];
    // A spreadsheet on the way turns numbers into text.
    const [x, y] = listOr(given).map((value) => Number(textOf(value)));
    if (isPosition([x, y])) return [x, y];
    throw noPosition(place, given);
  };
  const lines = shapes.lines.filter(({ length }) => length > 1).map((line) => line.map(checked));
  return { properties, lines, points: shapes.points.map(checked) };
}

/**
 * Leaves out the features without lines or points, such as areas. `system` is the file's projection, as
 * `toDegreesFrom` takes it. Unless it is known, the coordinates are judged by their size.
 */
export async function layerOf(all: Feature[], system = "", warnings: string[] = []): Promise<Layer> {
  const isPlain = /(^|CRS84|4326)$/.test(system);
  const toDegrees = isPlain ? undefined : (await import("./projections.js")).toDegreesFrom(system, warnings);
  const features = all.filter(({ lines, points }) => lines.length + points.length > 0);
  const skipped = all.length - features.length;
  if (skipped > 0) warnings.push(`Left out: ${countOf(skipped, "feature")} with neither a line nor a point.`);
  const lists = features.flatMap(({ lines, points }) => [...lines, points]);
  const pointCount = lists.reduce((sum, { length }) => sum + length, 0);
  refuseOver(MAX_POINTS, pointCount, "points");
  const convert = toDegrees ?? guessProjection(lists, warnings);
  if (convert) for (const list of lists) convertInPlace(list, convert);
  return { features, warnings };
}

function convertInPlace(list: Position[], toDegrees: Projection): void {
  list.forEach((position, at) => {
    list[at] = toDegrees(position);
    if (!isPosition(list[at]) || isBeyondDegrees(list[at]))
      throw invalidInput(`The point ${quote(position)} is not on the Earth in the file's projection.`);
  });
}

function guessProjection(lists: Position[][], warnings: string[]): Projection | undefined {
  const allAre = (test: (position: Position) => boolean) => lists.every((list) => list.every(test));
  if (allAre((position) => !isBeyondDegrees(position))) return undefined;
  if (allAre(([x, y]) => Math.abs(x) <= 360 && Math.abs(y) <= 90))
    return ([x, y]) => [x - 360 * Math.round(x / 360), y];
  if (allAre(([x, y]) => !isBeyondDegrees([y, x]))) {
    warnings.push("The coordinates have the latitude first, and were swapped.");
    return ([x, y]) => [y, x];
  }
  warnings.push(
    "The coordinates are not degrees, and their projection is not stated or not known. They were taken for Web Mercator metres, " +
      "so the map may lie in the wrong place. Export the file in WGS 84 (EPSG:4326) to be sure.",
  );
  return fromMercator;
}
