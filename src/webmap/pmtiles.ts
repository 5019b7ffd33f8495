import { GeoJSONVT, type GeoJSONVTTile } from "@maplibre/geojson-vt";
import { fromGeojsonVt } from "@maplibre/vt-pbf";
import type { Feature, Geometry } from "geojson";
import RBush from "rbush";
import type { Instance } from "../core/model/instance.js";
import type { Layout } from "../core/model/layout.js";
import { tiesOf } from "../drawing/marks/ties.js";
import { type Box, boxOf, disc, pillAround } from "../geometry/capsule.js";
import { clamp, median, sum } from "../core/model/numbers.js";
import { between, distance, moved, type Point } from "../geometry/point.js";
import { lengthOf } from "../geometry/polyline.js";
import { type Coverage, type Tile, writeArchive } from "./archive.js";
import {
  boundsOf,
  type Geography,
  geographyOf,
  onGlobe,
  type Properties,
  type Station,
  stationsOf,
  toDegrees,
  WORLD,
} from "./geography.js";
import { SPACING, zoomedLines } from "./zoomedLines.js";

const TILE_PIXELS = 512;
const TILE_UNITS = 4096;
/** What lies this near a tile is in it too, so that a wide stroke is not cut at its edge. */
const BUFFER_UNITS = 128;
/** Street level. */
const HIGHEST_ZOOM = 16;
/** The highest zoom is lowered until the tracks are at most this many tiles long. It keeps a country's file small. */
const MOST_TILES_OF_TRACK = 2000;
/** At the lowest zoom the network is at least this many pixels across, and at the first view at most that many. */
const SMALLEST_PIXELS = 64;
const FIRST_VIEW_PIXELS = 800;
/** The first zoom with room for most stations is the one at which neighbours are typically this many pixels apart. */
const DENSE_PIXELS = 3 * SPACING;
/** Below it, a station is left out if a more important one is this near; at it, if one is within `DENSE_PIXELS`. */
const SPARSE_PIXELS = 40;
const MOST_LATITUDE = 85.051128;
/** A renderer drops a stroke without length, and this is two units of a tile. */
const DOT = { x: 0.25, y: 0 };

const LAYERS = ["lines", "marks", "stations"] as const;
type Layers = Record<(typeof LAYERS)[number], Feature<Geometry, Properties>[]>;

const scaleAt = (zoom: number) => (TILE_PIXELS * 2 ** zoom) / WORLD;
/** The zoom, with its fraction, at which so many metres take so many pixels. */
const zoomFor = (metres: number, pixels: number) => Math.log2(pixels / (metres * scaleAt(0)));

/**
 * Vector tiles for a web map, as one PMTiles file, with the layers `lines`, `marks` and `stations`. Each zoom has
 * lines of its own, 4 pixels apart and joined smoothly through junctions, so a style needs no offsets. The time
 * grows with the length of the lines: a second or two for a city's railways.
 *
 * @example
 * import { writeFile } from "node:fs/promises";
 * import { readInstanceFile, solve, toPmtiles } from "uncross";
 *
 * const { instance } = await readInstanceFile("examples/harbour-city.geojson");
 * await writeFile("map.pmtiles", toPmtiles(instance, (await solve(instance)).tracks));
 */
export function toPmtiles(
  instance: Instance,
  layout: Layout,
  options: Record<string, never> = {},
): Uint8Array {
  const geography = geographyOf(instance, layout, SPACING, options);
  const stations = stationsOf(geography);
  const coverage = coverageOf(geography);
  const { minZoom, maxZoom } = coverage;
  const denseZoom = clamp(Math.ceil(zoomFor(usualGap(geography, stations), DENSE_PIXELS)), minZoom, maxZoom);

  const tiles: Tile[][] = [];
  const fields = { lines: {}, marks: {}, stations: {} } as Record<keyof Layers, Record<string, string>>;
  for (let zoom = minZoom; zoom <= maxZoom; zoom++) {
    const apart = zoom < denseZoom ? SPARSE_PIXELS : DENSE_PIXELS;
    const hasRoom = zoom > denseZoom || zoom === maxZoom;
    const shown = hasRoom ? stations : thinned(geography, stations, apart / scaleAt(zoom));
    const layers = layersAt(geography, shown, zoom);
    tiles.push(cutIntoTiles(layers, zoom));
    for (const name of LAYERS) {
      for (const [key, value] of layers[name].flatMap(({ properties }) => Object.entries(properties))) {
        fields[name][key] = typeof value === "number" ? "Number" : "String";
      }
    }
  }
  return writeArchive(tiles.flat(), coverage, {
    ...geography.about,
    type: "overlay",
    spacing: SPACING,
    widths: [...new Set(geography.lines.map(({ width }) => width))],
    vector_layers: LAYERS.map((id) => ({ id, fields: fields[id], minzoom: minZoom, maxzoom: maxZoom })),
  });
}

function coverageOf({ box, plan }: Geography): Coverage {
  const across = Math.max(box.maxX - box.minX, box.maxY - box.minY);
  const length = sum(plan.courses.map(lengthOf));
  const maxZoom = clamp(Math.floor(zoomFor(length, MOST_TILES_OF_TRACK * TILE_PIXELS)), 0, HIGHEST_ZOOM);
  const minZoom = clamp(Math.ceil(zoomFor(across, SMALLEST_PIXELS)), 0, maxZoom);
  const firstZoom = clamp(Math.floor(zoomFor(across, FIRST_VIEW_PIXELS)), minZoom, maxZoom);
  const [longitude, latitude] = toDegrees({ x: (box.minX + box.maxX) / 2, y: (box.minY + box.maxY) / 2 });
  // Readers ask for no tile outside the bounds, and lines lie beside their tracks.
  const [west, south, east, north] = boundsOf(box, Math.max(across / 50, 100));
  const onMap = (degrees: number) => clamp(degrees, -MOST_LATITUDE, MOST_LATITUDE);
  // Bounds cannot lie across the 180th meridian.
  const isAcross = west < -180 || east > 180;
  return {
    bounds: [isAcross ? -180 : west, onMap(south), isAcross ? 180 : east, onMap(north)],
    centre: [onGlobe(longitude), onMap(latitude), firstZoom],
    minZoom,
    maxZoom,
  };
}

/** The median distance from a station to the next along a track, in metres. */
function usualGap({ subject, plan }: Geography, stations: Station[][]): number {
  const isStation = new Set(stations.flat().map(({ node }) => node));
  const gaps = subject.topology.tracks.flatMap(({ from, to }, track) =>
    isStation.has(from) && isStation.has(to) ? lengthOf(plan.courses[track]) : [],
  );
  return median(gaps) ?? Infinity;
}

function thinned({ plan: { nodes } }: Geography, stations: Station[][], metres: number): Station[][] {
  const kept = new RBush<Box>();
  return stations.filter(([{ node }]) => {
    if (kept.collides(boxOf(disc(nodes[node], metres)))) return false;
    kept.insert(boxOf(disc(nodes[node], 0)));
    return true;
  });
}

/** Their coordinates run from 0 to 1 over the world. */
function layersAt(geography: Geography, stations: Station[][], zoom: number): Layers {
  const { strokes, marks } = zoomedLines(geography, scaleAt(zoom));
  const world = TILE_PIXELS * 2 ** zoom;
  const place = ({ x, y }: Point) => [x / world + 0.5, y / world + 0.5];
  const layers: Layers = { lines: [], marks: [], stations: [] };
  const add = (layer: keyof Layers, geometry: Geometry, properties: Properties) =>
    layers[layer].push({ type: "Feature", geometry, properties });

  strokes.forEach((ofLine, line) => {
    for (const points of ofLine)
      add("lines", { type: "LineString", coordinates: points.map(place) }, geography.lines[line]);
  });
  for (const group of stations) {
    const members = group.flatMap(({ node }) => marks.get(node) ?? []);
    const { station, rank } = group[0].properties;
    const slim = Number(members.some(({ isSlim }) => isSlim));
    const segmentsByKind = {
      tie: tiesOf(geography.subject.style, members).map(({ points: [from, to] }) => ({ from, to })),
      stop: members.flatMap(({ shapes }) => shapes),
    };
    for (const [kind, segments] of Object.entries(segmentsByKind)) {
      if (segments.length === 0) continue;
      const coordinates = segments.map(({ from, to }) =>
        [from, distance(from, to) < DOT.x ? moved(from, DOT) : to].map(place),
      );
      add("marks", { type: "MultiLineString", coordinates }, { kind, station, rank, slim });
    }
    members.forEach(({ shapes }, member) => {
      const ends = shapes.flatMap((shape) => [shape.from, shape.to]);
      const { from, to } = pillAround(ends, [], 0);
      const span = Math.round(1 + distance(from, to) / SPACING);
      const properties = { ...group[member].properties, span };
      add("stations", { type: "Point", coordinates: place(between(from, to)) }, properties);
    });
  }
  return layers;
}

function cutIntoTiles(layers: Layers, zoom: number): Tile[] {
  const options = {
    coordinates: "unitSquare",
    maxZoom: zoom,
    extent: TILE_UNITS,
    buffer: BUFFER_UNITS,
    // At `maxZoom` nothing is simplified. The tiles above it are only passed through, so they need no lines.
    tolerance: Infinity,
  } as const;
  const indexes = LAYERS.map((name) => ({
    name,
    index: new GeoJSONVT({ type: "FeatureCollection", features: layers[name] }, options),
  }));

  function tilesWithin(level: number, x: number, y: number): Tile[] {
    // There is no tile within an empty one.
    const tiles = indexes.flatMap(({ name, index }) => {
      const tile = index.getTile(level, x, y);
      return tile ? [[name, tile] as const] : [];
    });
    if (tiles.length === 0) return [];
    if (level < zoom)
      return [0, 1, 2, 3].flatMap((quarter) =>
        tilesWithin(level + 1, 2 * x + (quarter % 2), 2 * y + (quarter >> 1)),
      );
    const filled = tiles.filter(([, { features }]) => features.length > 0);
    if (filled.length === 0) return [];
    const valid = Object.fromEntries(filled.map(([name, tile]) => [name, withoutStandstills(tile)]));
    return [{ zoom, x, y, bytes: fromGeojsonVt(valid, { version: 2, extent: TILE_UNITS }) }];
  }
  return tilesWithin(0, 0, 0);
}

const POINT_FEATURE = 1;

/** Rounding to a tile's units makes neighbouring points equal, and the specification forbids a move of length 0. */
function withoutStandstills(tile: GeoJSONVTTile): GeoJSONVTTile {
  const features = tile.features.flatMap((feature): typeof tile.features => {
    if (feature.type === POINT_FEATURE) return [feature];
    const geometry = feature.geometry
      .map((run) => run.filter(([x, y], at) => at === 0 || x !== run[at - 1][0] || y !== run[at - 1][1]))
      .filter((run) => run.length > 1);
    return geometry.length > 0 ? [{ ...feature, geometry }] : [];
  });
  return { ...tile, features };
}
