import { describe, expect, test } from "@jest/globals";
import { VectorTile } from "@mapbox/vector-tile";
import { PbfReader } from "pbf";
import { PMTiles } from "pmtiles";
import { corridorFromJson } from "../../src/core/json/corridorJson.js";
import { portsOfTrack } from "../../src/core/model/ports.js";
import { distance, dot, headingOf } from "../../src/geometry/point.js";
import { nearestOnPolyline } from "../../src/geometry/polyline.js";
import { toMercator } from "../../src/core/model/projection.js";
import { inputOrders, layoutOf } from "../../src/core/model/portOrders.js";
import { linesCallingAt } from "../../src/drawing/subject.js";
import { resample } from "../../src/geometry/reshape.js";
import { topologyOf } from "../../src/core/model/topology.js";
import { writeArchive } from "../../src/webmap/archive.js";
import { geographyOf, WORLD } from "../../src/webmap/geography.js";
import { toPmtiles } from "../../src/webmap/pmtiles.js";
import { toWebMap } from "../../src/webmap/webmap.js";
import { SPACING, zoomedLines } from "../../src/webmap/zoomedLines.js";
import { randomNetwork } from "../support/randomNetwork.js";
import { COLORS, forkedCity } from "./networks.js";

const { network, layout } = forkedCity();
const scaleAt = (zoom) => (512 * 2 ** zoom) / WORLD;

const openArchive = (bytes) =>
  new PMTiles({
    getKey: () => String(Math.random()),
    getBytes: async (offset, length) => ({
      data: new Uint8Array(bytes.subarray(offset, offset + length)).buffer,
    }),
  });

/** The layers of the tile that holds a position, in pixels from that position. */
async function around(archive, position, zoom) {
  const [east, north] = toMercator(position);
  const [x, y] = [east / WORLD + 0.5, 0.5 - north / WORLD].map((share) => share * 2 ** zoom);
  const { data } = await archive.getZxy(zoom, Math.floor(x), Math.floor(y));
  const layers = Object.entries(new VectorTile(new PbfReader(data)).layers).map(([name, layer]) => [
    name,
    Array.from({ length: layer.length }, (_, index) => ({
      ...layer.feature(index).properties,
      parts: layer
        .feature(index)
        .loadGeometry()
        .map((part) =>
          part.map((point) => ({ x: point.x / 8 - (x % 1) * 512, y: point.y / 8 - (y % 1) * 512 })),
        ),
    })),
  ]);
  return Object.fromEntries(layers);
}

/** How many pixels south of the position each line passes, to the half pixel. */
async function southOf(archive, position, zoom) {
  const { lines } = await around(archive, position, zoom);
  const south = (points) => Math.round(2 * nearestOnPolyline({ x: 0, y: 0 }, points).y) / 2 + 0;
  return Object.fromEntries(lines.map(({ line, parts }) => [line, south(parts[0])]));
}

describe("GeoJSON", () => {
  const map = toWebMap(network, layout);
  const piecesOf = (track, line, { features } = map) =>
    features.filter(({ properties }) => properties.track === track && properties.line === line);
  const offsetsOf = (...where) => piecesOf(...where).map(({ properties }) => properties.offset);

  test("each line on each track runs along its true course, with its offset to the right", () => {
    expect(["A", "B", "C"].map((line) => offsetsOf(1, line))).toEqual([[1], [0], [-1]]);
    expect(piecesOf(3, "B")).toMatchObject([
      {
        geometry: { type: "LineString", coordinates: network.tracks[3].course },
        properties: { color: COLORS.B, offset: -0.5 },
      },
    ]);
    expect(map).toMatchObject({
      bbox: [7.8, 48, 7.86, 48.012],
      attribution: "© &#60;b&#62;Surveyors&#60;/b&#62; &#38; Co",
    });
  });

  test("a line that changes sides does so in small steps, without a gap", () => {
    const offsets = offsetsOf(0, "C");
    expect([offsets[0], offsets.at(-1)]).toEqual([0, 1]);
    offsets
      .slice(1)
      .forEach((offset, index) => expect(Math.abs(offset - offsets[index] - 0.15)).toBeLessThan(0.15));
    const courses = piecesOf(0, "C").map(({ geometry }) => geometry.coordinates);
    expect([...courses.map((course) => course[0]), [7.82, 48]]).toEqual([
      [7.8, 48],
      ...courses.map((course) => course.at(-1)),
    ]);
  });

  test("a wide line takes its room", () => {
    const lines = network.lines.map((line) =>
      line.id === "C" ? { ...line, width: 3, dashes: [2, 1] } : line,
    );
    const wide = toWebMap({ ...network, lines }, layout);
    expect(["C", "B", "A"].flatMap((line) => offsetsOf(1, line, wide))).toEqual([-1, 1, 2]);
    expect(piecesOf(1, "C", wide)[0].properties).toMatchObject({ width: 3, dashes: "2 1" });
  });

  test("stations name the lines that call, and an interchange has one main station", () => {
    const nodes = network.nodes.map((node) =>
      ["west", "north"].includes(node.id)
        ? { ...node, station: { ...node.station, interchange: "x" } }
        : node,
    );
    const stations = toWebMap({ ...network, nodes }, layout).features.filter(
      ({ geometry }) => geometry.type === "Point",
    );
    expect(stations.map(({ properties }) => properties)).toMatchObject([
      {
        name: "<west>",
        lines: "A, B, C",
        interchange: "x",
        main: 1,
        rank: 0,
        span: 3,
        bearing: 90,
        anchor: "right",
      },
      { name: "<north>", lines: "A", interchange: "x", main: 0, rank: 0, span: 1, bearing: 0 },
      { name: "<east>", main: 1, rank: 1, anchor: "left" },
      {
        name: "<centre>",
        lines: "A, C",
        bars: "-1.5 -0.5 0.5 1.5",
        rank: 2,
        anchor: expect.stringMatching(/^bottom/),
      },
    ]);
  });

  test("a network in Mercator metres comes out in degrees", () => {
    const nodes = network.nodes.map((node) => ({ ...node, position: toMercator(node.position) }));
    const tracks = network.tracks.map((track) => ({ ...track, course: track.course.map(toMercator) }));
    expect(toWebMap({ ...network, nodes, tracks }, layout)).toEqual(map);
  });
});

describe("tiles", () => {
  const archive = openArchive(toPmtiles(network, layout));

  test("the file says what it holds", async () => {
    expect(await archive.getHeader()).toMatchObject({
      specVersion: 3,
      tileType: 1,
      minZoom: 10,
      maxZoom: 16,
      centerLon: 7.83,
    });
    expect(await archive.getMetadata()).toMatchObject({
      name: "Forked",
      attribution: toWebMap(network, layout).attribution,
      vector_layers: [
        { id: "lines", fields: { line: "String", width: "Number" } },
        { id: "marks" },
        { id: "stations" },
      ],
    });
  });

  test.each([13, 14, 15, 16])("at zoom %d, lines lie 4 pixels apart in the solved order", async (zoom) => {
    expect(await southOf(archive, [7.802, 48], zoom)).toEqual({ A: -4, C: 0, B: 4 });
    expect(await southOf(archive, [7.83, 48], zoom)).toEqual({ A: -4, B: 0, C: 4 });
    expect(await southOf(archive, [7.855, 48], zoom)).toMatchObject({ B: -2, C: 2 });
  });

  test("a station lies at its true position, and its mark leaves out a line that does not call", async () => {
    const { stations, marks } = await around(archive, [7.82, 48], 15);
    const [[point]] = stations.find(({ name }) => name === "<centre>").parts;
    expect(distance(point, { x: 0, y: 0 })).toBeLessThan(0.2);
    const [mark, ...others] = marks.filter(({ station }) => station === "centre");
    expect([mark.kind, mark.slim, others]).toEqual(["stop", 1, []]);
    expect(mark.parts.map((part) => part.map(({ y }) => Math.round(y))).sort()).toEqual([
      [-4, -4],
      [4, 4],
    ]);
  });

  test("a corridor's express has no mark where it passes, in tiles as in GeoJSON", async () => {
    const lines = [
      { id: "Local", from: 1, to: 3 },
      { id: "Express", from: 1, to: 3, skips: [2] },
    ];
    const corridor = { kind: "corridor", stations: ["a", "b", "c"], lines };
    const order = { atFrom: ["Local", "Express"], atTo: ["Local", "Express"] };
    const tracks = [
      { from: "a", to: "b", ...order },
      { from: "b", to: "c", ...order },
    ];
    const { marks } = await around(openArchive(toPmtiles(corridor, tracks)), [0.01, 0], 15);
    const atMiddle = marks.filter(({ station }) => station === "2");
    expect(atMiddle.flatMap(({ parts }) => parts.flat().map(({ y }) => Math.round(y)))).toEqual([-2, -2]);
    const stations = toWebMap(corridor, tracks).features.filter(({ properties }) => properties.station);
    expect(stations.map(({ properties }) => properties)).toMatchObject([
      { name: "a", lines: "Local, Express", bars: "-1 1" },
      { name: "c", lines: "Local, Express", bars: "-1 1" },
      { name: "b", lines: "Local", bars: "-1 0", bearing: 90 },
    ]);
  });

  test("no stroke in a tile has a move of length 0", async () => {
    const wiggly = structuredClone(network);
    for (const track of wiggly.tracks)
      track.course.splice(1, 0, [track.course[0][0] + 2e-7, track.course[0][1]]);
    const tiles = openArchive(toPmtiles(wiggly, layout));
    const { minZoom, maxZoom } = await tiles.getHeader();
    const moves = [];
    for (let zoom = minZoom; zoom <= maxZoom; zoom++) {
      for (const { position } of network.nodes) {
        const { lines, marks = [] } = await around(tiles, position, zoom);
        for (const part of [...lines, ...marks].flatMap(({ parts }) => parts))
          moves.push(...part.slice(1).map((point, at) => distance(part[at], point)));
      }
    }
    expect(Math.min(...moves)).toBeGreaterThan(0);
  });

  test("a city across the 180th meridian stays in one piece", async () => {
    const across = forkedCity(172.17);
    const tiles = openArchive(toPmtiles(across.network, layout));
    for (const longitude of [179.996, -179.996])
      expect(await southOf(tiles, [longitude, 48], 15)).toEqual({ A: -4, B: 0, C: 4 });
    const { bbox, features } = toWebMap(across.network, layout);
    expect(bbox).toEqual([179.97, 48, -179.97, 48.012]);
    const longitudes = features.map(({ geometry }) =>
      geometry.coordinates.flat().filter((_, at) => at % 2 === 0),
    );
    expect(longitudes.flat().filter((longitude) => Math.abs(longitude) > 180)).toEqual([]);
    expect(longitudes.filter((run) => Math.max(...run) - Math.min(...run) > 1)).toEqual([]);
    expect(longitudes.flat()).toEqual(expect.arrayContaining([180, -180]));
  });

  test("a corridor lies along the equator, and a network without extent or lines gives a file too", async () => {
    const corridor = corridorFromJson({
      stations: 2,
      lines: ["A", "B"].map((id) => ({ id, from: 1, to: 2 })),
    });
    const tiles = toPmtiles(corridor, [{ from: "1", to: "2", atFrom: ["B", "A"], atTo: ["B", "A"] }]);
    expect(await southOf(openArchive(tiles), [0.005, 0], 14)).toEqual({ B: -2, A: 2 });

    const nodes = network.nodes.map((node) => ({ ...node, position: [7, 48] }));
    const tracks = network.tracks.map((track) => ({
      ...track,
      course: [
        [7, 48],
        [7, 48],
      ],
    }));
    expect(
      (await around(openArchive(toPmtiles({ ...network, nodes, tracks }, layout)), [7, 48], 16)).stations,
    ).toHaveLength(4);
    const empty = toPmtiles({ ...network, tracks: [], lines: [] }, []);
    expect(await openArchive(empty).getHeader()).toMatchObject({ numAddressedTiles: 0 });
  });

  test("a layout of another network is refused", () => {
    const wrong = layout.with(2, { ...layout[2], atTo: ["B"] });
    for (const write of [toPmtiles, toWebMap])
      expect(() => write(network, wrong)).toThrow('tracks[2].atTo: line "B" does not run');
  });

  test("a picture's options are refused", () => {
    for (const write of [toPmtiles, toWebMap])
      expect(() => write(network, layout, { lineWidth: 3 })).toThrow("lineWidth: there is no such option");
  });

  test("an archive with too many tiles for one directory gives each back", async () => {
    const tiles = Array.from({ length: 1100 }, (_, index) => {
      return { zoom: 12, x: (index * 37) % 4096, y: index, bytes: Buffer.from(`tile ${index}`) };
    });
    const big = openArchive(
      writeArchive(tiles, { bounds: [-180, -85, 180, 85], centre: [0, 0, 12], minZoom: 12, maxZoom: 12 }, {}),
    );
    expect((await big.getHeader()).leafDirectoryLength).toBeGreaterThan(0);
    for (const { x, y, bytes } of tiles.filter((_, index) => index % 37 === 0)) {
      expect(Buffer.from((await big.getZxy(12, x, y)).data).toString()).toBe(bytes.toString());
    }
    expect(await big.getZxy(12, 1, 0)).toBeUndefined();
  });
});

describe("lines through junctions", () => {
  const turnsOf = (points) =>
    points.slice(2).map((point, index) => {
      const cosine = dot(headingOf(points[index], points[index + 1]), headingOf(points[index + 1], point));
      return (Math.acos(Math.min(1, cosine)) * 180) / Math.PI;
    });

  test.each([11, 13, 16])(
    "at zoom %d each is one stroke without a corner, also where it changes sides",
    (zoom) => {
      const { strokes } = zoomedLines(geographyOf(network, layout, SPACING), scaleAt(zoom));
      expect(strokes.map(({ length }) => length)).toEqual([1, 1, 1]);
      expect(Math.max(...strokes.flat().flatMap(turnsOf))).toBeLessThan(25);
    },
  );

  test("on random networks with forks and loops, each branch ends on its line, and marks lie on the lines that call", () => {
    const [gaps, misses] = [[], []];
    for (let seed = 0; seed < 40; seed++) {
      const random = randomNetwork(seed, { columns: 4, rows: 4, lines: 5, length: 9, oddities: 0.3 });
      const topology = topologyOf(random);
      const geography = geographyOf(random, layoutOf(topology, inputOrders(random, topology)), SPACING);
      const endCounts = topology.lineIds.map(() => 0);
      topology.tracks.forEach(({ lines }, track) => {
        for (const line of lines)
          endCounts[line] += portsOfTrack(track).filter(
            (port) => topology.exitsOf(port, line).length === 0,
          ).length;
      });
      for (const pixels of [150, 2000]) {
        const { strokes, marks } = zoomedLines(geography, pixels / (geography.box.maxX - geography.box.minX));
        const gapTo = (point, others) =>
          Math.min(...others.map((other) => distance(point, nearestOnPolyline(point, other))));
        strokes.forEach((ofLine, line) => {
          // A stroke may end in itself. The widest gaps are those at the line's true ends.
          const atEnds = ofLine.flatMap((points, index) => [
            gapTo(points[0], ofLine.with(index, points.slice(1))),
            gapTo(points.at(-1), ofLine.with(index, points.slice(0, -1))),
          ]);
          gaps.push(...atEnds.sort((a, b) => b - a).slice(endCounts[line]));
        });
        for (const [node, { shapes }] of marks) {
          const covered = shapes.flatMap(({ from, to }) => resample([from, to], 40));
          for (const line of linesCallingAt(geography.subject, node))
            misses.push(Math.min(...covered.map((point) => gapTo(point, strokes[line]))));
        }
      }
    }
    expect([gaps.length > 50, misses.length > 50]).toEqual([true, true]);
    // On a tiny loop of track the two may lie a little apart, but their strokes still overlap.
    expect(Math.max(...gaps)).toBeLessThan(3);
    expect(gaps.filter((gap) => gap > 0.5).length).toBeLessThan(gaps.length / 20);
    // A mark reaches 3 pixels from its middle, and a line 1.6.
    expect(Math.max(...misses)).toBeLessThan(4.6);
  });
});
