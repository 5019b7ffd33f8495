/**
 * The distinct stop patterns of stop_times.txt, in memory that does not grow with its rows.
 *
 * Most feeds keep a trip's rows together, so that one pass does. A trip whose rows are scattered gets a
 * fingerprint that ignores their order, and a second pass collects one trip for each fingerprint.
 */
import { quote } from "../../model/errors.js";
import { refuseOver } from "../../model/limits.js";
import { parseDecimal } from "../cells.js";
import type { Feed } from "./feed.js";
import type { Route } from "./routes.js";
import type { Stop } from "./stops.js";
import type { Trips } from "./trips.js";

export interface Pattern {
  route: Route;
  stops: Stop[];
  /** The shape of the first trip that has one. */
  shapeId: string;
  tripCount: number;
}

interface Call {
  sequence: number;
  stop: Stop;
}

const MAX_CALLS = 10_000;
const FILE = "stop_times.txt";
const COLUMNS = {
  required: ["trip_id", "stop_id", "stop_sequence"],
  optional: ["location_id", "location_group_id"],
};

export async function readPatterns(
  feed: Feed,
  trips: Trips,
  stops: Map<string, Stop>,
  chosen: Set<Route>,
): Promise<Pattern[]> {
  const stopLists = new Map<string, Stop[]>();
  const stopsOfTrip = new Array<Stop[] | undefined>(trips.kinds.length);
  const fingerprints = new Float64Array(trips.kinds.length);
  const callCounts = new Int32Array(trips.kinds.length);
  const scattered = new Set<number>();
  const isChosen = trips.kinds.map(({ route }) => route !== undefined && chosen.has(route));

  const intern = (calls: Call[]): Stop[] => {
    const list = calls.sort((a, b) => a.sequence - b.sequence).map(({ stop }) => stop);
    const key = list.map(({ row }) => row).join();
    const known = stopLists.get(key);
    if (!known) stopLists.set(key, list);
    return known ?? list;
  };

  let current = -1;
  let calls: Call[] = [];
  const closeTrip = () => {
    if (calls.length === 0) return;
    if (stopsOfTrip[current]) scattered.add(current);
    else stopsOfTrip[current] = intern(calls);
    calls = [];
  };
  await readCalls(feed, trips, stops, feed.warnAt.bind(feed, FILE), (trip, call) => {
    if (!isChosen[trip]) return;
    if (trip !== current) closeTrip();
    current = trip;
    calls.push(call);
    refuseOver(MAX_CALLS, ++callCounts[trip], "calls of one trip", FILE);
    fingerprints[trip] = (fingerprints[trip] + hashOf(call)) % 2 ** 52;
  });
  closeTrip();

  if (scattered.size > 0) {
    const sampleOf = new Map([...scattered].map((trip) => [fingerprints[trip], trip]));
    const callsOf = new Map([...sampleOf.values()].map((trip): [number, Call[]] => [trip, []]));
    const alreadyWarned = () => undefined;
    await readCalls(feed, trips, stops, alreadyWarned, (trip, call) => callsOf.get(trip)?.push(call));
    const listOf = new Map([...callsOf].map(([trip, all]) => [fingerprints[trip], intern(all)]));
    for (const trip of scattered) stopsOfTrip[trip] = listOf.get(fingerprints[trip]);
  }
  return patternsOf(trips, stopsOfTrip);
}

function readCalls(
  feed: Feed,
  trips: Trips,
  stops: Map<string, Stop>,
  warn: (row: number, kind: string, message: string) => void,
  onCall: (trip: number, call: Call) => void,
): Promise<void> {
  return feed.read(FILE, COLUMNS, ([tripId, stopId, sequenceText, zone, group], row) => {
    if (stopId === "" && (zone || group)) {
      warn(row, "on demand", "a call in an on-demand zone has no place on a map, and is left out.");
      return;
    }
    const stop = stops.get(stopId);
    if (!stop) {
      feed.fault(FILE, row, `stop_id ${quote(stopId)} is not in stops.txt`);
      return;
    }
    const trip = trips.numberOf.get(tripId);
    if (trip === undefined) {
      warn(row, "unknown trip", `trip ${quote(tripId)} is not in trips.txt, and is left out.`);
      return;
    }
    const sequence = Number(sequenceText) || parseDecimal(sequenceText);
    if (Number.isFinite(sequence)) onCall(trip, { sequence, stop });
    else feed.fault(FILE, row, `stop_sequence ${quote(sequenceText)} is no number`);
  });
}

/** 52 bits, so that the sum of two is exact. */
function hashOf({ sequence, stop }: Call): number {
  return (mix(mix(sequence) ^ stop.row) >>> 12) * 2 ** 32 + (mix(mix(~stop.row) + sequence) >>> 0);
}

function mix(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/** In the order of trips.txt, so that the order of the rows of stop_times.txt does not show in the result. */
function patternsOf(trips: Trips, stopsOfTrip: (Stop[] | undefined)[]): Pattern[] {
  const patterns = new Map<Stop[], Map<Route, Pattern>>();
  trips.kinds.forEach(({ route, shapeId }, trip) => {
    const stops = stopsOfTrip[trip];
    if (!route || !stops) return;
    const byRoute = patterns.get(stops) ?? new Map<Route, Pattern>();
    const pattern = byRoute.get(route) ?? { route, stops, shapeId, tripCount: 0 };
    patterns.set(stops, byRoute.set(route, pattern));
    pattern.shapeId ||= shapeId;
    pattern.tripCount++;
  });
  return [...patterns.values()].flatMap((byRoute) => [...byRoute.values()]);
}
