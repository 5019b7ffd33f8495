import { buffer } from "node:stream/consumers";
import yazl from "yazl";

export function zipOf(files, options = {}) {
  const zip = new yazl.ZipFile();
  for (const [path, content] of Object.entries(files)) zip.addBuffer(Buffer.from(content), path, options);
  zip.end();
  return buffer(zip.outputStream);
}

const METRES_PER_DEGREE = 111_320;

/** Latitude and longitude of a point that lies so many metres east and north of 50° N, 10° E. */
export function degrees([east, north]) {
  const longitude = 10 + east / METRES_PER_DEGREE / Math.cos((50 * Math.PI) / 180);
  return [(50 + north / METRES_PER_DEGREE).toFixed(6), longitude.toFixed(6)];
}

export const positionAt = (metres) => degrees(metres).map(Number).reverse();

export const metresOf = ([longitude, latitude]) => [
  (longitude - 10) * METRES_PER_DEGREE * Math.cos((50 * Math.PI) / 180),
  (latitude - 50) * METRES_PER_DEGREE,
];

const csv = (header, rows) => [header, ...rows.map((row) => row.join(","))].join("\n") + "\n";

/**
 * The files of a feed. A stop is `id: [east, north, name?, parent?]` in metres. A route has `trips`, each a text
 * of stop ids; they run both ways unless it is `oneWay`. Its `shape` is a list of points, for all of them.
 */
export function feedOf(stops, routes) {
  const trips = Object.entries(routes).flatMap(([route, { trips: texts, oneWay, shape }]) =>
    texts
      .map((text) => text.split(" "))
      .flatMap((calls) => (oneWay ? [calls] : [calls, calls.toReversed()]))
      .map((calls, index) => ({ route, id: `${route}-${index}`, calls, shape: shape ? route : "" })),
  );
  return {
    "routes.txt": csv(
      "route_id,route_short_name,route_long_name,route_type,route_color",
      Object.entries(routes).map(([id, { name = id, longName, type = 1, color }]) => [
        id,
        name,
        longName,
        type,
        color,
      ]),
    ),
    "stops.txt": csv(
      "stop_id,stop_name,stop_lat,stop_lon,parent_station",
      Object.entries(stops).map(([id, [east, north, name = id, parent]]) => [
        id,
        name,
        ...degrees([east, north]),
        parent,
      ]),
    ),
    "trips.txt": csv(
      "route_id,trip_id,shape_id",
      trips.map(({ route, id, shape }) => [route, id, shape]),
    ),
    "stop_times.txt": csv(
      "trip_id,stop_id,stop_sequence",
      trips.flatMap(({ id, calls }) => calls.map((stop, step) => [id, stop, 5 * step])),
    ),
    "shapes.txt": csv(
      "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence",
      Object.entries(routes).flatMap(([id, { shape = [] }]) =>
        shape.map((point, step) => [id, ...degrees(point), step]),
      ),
    ),
  };
}

/** As `{ "a-b": "L X>b" }`: each track's lines, with the station that a one-way line runs towards. */
export function tracksOf({ tracks }) {
  const describe = ({ id, direction }) => (direction ? `${id}>${direction}` : id);
  return Object.fromEntries(
    tracks.map(({ from, to, lines }) => [[from, to].sort().join("-"), lines.map(describe).sort().join(" ")]),
  );
}
