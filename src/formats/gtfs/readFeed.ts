import { countOf, listOf, quote, UncrossError } from "../../model/errors.js";
import type { ReadOptions, ReadResult } from "../reading.js";
import { mergeStops } from "../tracks/mergeStops.js";
import { networkFromRuns } from "../tracks/networkFromRuns.js";
import { planeAround } from "../tracks/plane.js";
import type { Run } from "../tracks/run.js";
import type { StoredFile } from "../zip.js";
import { Feed } from "./feed.js";
import { hopKey, linesOf } from "./lines.js";
import type { Mode } from "./modes.js";
import { readPatterns } from "./patterns.js";
import { chooseRoutes, nameOf, readRoutes, type Route } from "./routes.js";
import { readShapes } from "./shapes.js";
import { placesOf, readStops } from "./stops.js";
import { readTrips } from "./trips.js";

/** `files` by name, in lower case. */
export async function readFeed(files: Map<string, StoredFile>, options: ReadOptions): Promise<ReadResult> {
  const feed = new Feed(files, options);
  const { routes, stops, patterns } = await readTimetable(feed, options);
  const shapes = await readShapes(feed, new Set(patterns.flatMap(({ shapeId }) => shapeId || [])));

  const placeOf = placesOf(feed, stops, new Set(patterns.flatMap((pattern) => pattern.stops)));
  const placeLists = patterns.map((pattern) => pattern.stops.flatMap((stop) => placeOf.get(stop) ?? []));
  const plane = planeAround([...placeOf.values()].map(({ positions }) => positions[0]));
  const { stations, sequences } = mergeStops(placeLists, plane);

  const hops = new Map(routes.map((route) => [route, new Set<string>()]));
  sequences.forEach((sequence, index) => {
    const ofRoute = hops.get(patterns[index].route);
    sequence.slice(1).forEach((to, step) => ofRoute?.add(hopKey(sequence[step], to)));
  });
  leaveOutIdle(feed, hops);
  const lines = linesOf(hops);

  const runs = patterns.flatMap(({ route, shapeId, tripCount }, index): Run[] => {
    const line = lines.get(route);
    if (!line || sequences[index].length < 2) return [];
    const way = wayOf(route.mode);
    return [{ line: line.id, way, stations: sequences[index], shape: shapes.get(shapeId), tripCount }];
  });
  const name = await readName(feed);
  const { network } = networkFromRuns({
    name,
    stations,
    lines: [...new Set(lines.values())],
    runs,
    plane,
    oneWay: true,
  });
  options.onProgress?.(1);
  return { instance: network, format: "gtfs", warnings: feed.warnings() };
}

/** The trips are by far the largest thing held, and are let go when this returns. */
async function readTimetable(feed: Feed, options: ReadOptions) {
  const allRoutes = await readRoutes(feed);
  const stops = await readStops(feed);
  const trips = await readTrips(feed, allRoutes);
  const withTrips = new Set(trips.kinds.map(({ route }) => route));
  const running = [...allRoutes.values()].filter((route) => withTrips.has(route));
  const chosen = chooseRoutes(feed, running, options);
  const withoutTrips = [...allRoutes.values()].filter((route) => !withTrips.has(route));
  warnOfRoutes(feed, withoutTrips, "without trips");
  return { routes: [...chosen], stops, patterns: await readPatterns(feed, trips, stops, chosen) };
}

function leaveOutIdle(feed: Feed, hops: Map<Route, Set<string>>): void {
  const idle = [...hops].filter(([, ofRoute]) => ofRoute.size === 0).map(([route]) => route);
  if (idle.length === hops.size) {
    const message = "no trip of the chosen routes calls at two stations with coordinates";
    throw new UncrossError("INVALID_INPUT", [{ place: "stop_times.txt", message }]);
  }
  for (const route of idle) hops.delete(route);
  warnOfRoutes(feed, idle, "on which no trip calls at two stations");
}

function warnOfRoutes(feed: Feed, routes: Route[], reason: string): void {
  const names = listOf(routes.map((route) => quote(nameOf(route))));
  if (routes.length > 0) feed.warn(`Left out: ${countOf(routes.length, "route")} ${reason} (${names}).`);
}

function wayOf(mode: Mode): Run["way"] {
  if (mode === "subway" || mode === "rail" || mode === "tram" || mode === "monorail") return mode;
  return ["bus", "coach", "trolleybus", "taxi"].includes(mode) ? "road" : "other";
}

async function readName(feed: Feed): Promise<string | undefined> {
  const agencies: string[] = [];
  await feed.read("agency.txt", { required: [], optional: ["agency_name"] }, ([name]) => {
    if (agencies.length < 2) agencies.push(name);
  });
  return agencies.length === 1 && agencies[0] ? agencies[0] : undefined;
}
