/**
 * The distinct stop patterns of stop_times.txt, in memory that does not grow with its rows.
 *
 * Most feeds keep a trip's rows together, so that one pass does. A trip whose rows are scattered gets a
 * fingerprint that ignores their order, and a second pass collects one trip for each fingerprint.
 */
import type { Schedule, Stop } from "../../building/runs.js";
import { addTo, getOrInsert, mapOfLists } from "../../core/model/collections.js";
import { quote } from "../../core/model/errors.js";
import { refuseOver } from "../../core/model/limits.js";
import { parseDecimal } from "../cells.js";
import type { Feed } from "./feed.js";
import { allowsHailing, CONTINUOUS_COLUMNS, type FeedRoute, type Trips } from "./trips.js";
import type { StopRow, StopRows } from "./stops.js";

/** The trips of a route that make the same calls along the same shape. */
export interface Pattern {
  route: FeedRoute;
  calls: Call[];
  shapeId: string;
  tripCount: number;
  schedule: Schedule;
}

interface Call {
  sequence: number;
  /** Absent if stops.txt lacks it. */
  stop?: StopRow;
  /** Nobody may get on or off. */
  isPassing: boolean;
}

const MAX_CALLS = 10_000;
/** Some feeds give every trip a shape of its own. */
const MAX_SHAPES_OF_PATTERN = 8;
const FILE = "stop_times.txt";
const COLUMNS = {
  required: ["trip_id", "stop_sequence", "stop_id"],
  optional: ["location_id", "location_group_id", "pickup_type", "drop_off_type", ...CONTINUOUS_COLUMNS],
};
/** A feed of on-demand zones needs no column of stops. */
const ZONE_COLUMNS = { required: COLUMNS.required.slice(0, 2), optional: ["stop_id", ...COLUMNS.optional] };

export async function readPatterns(feed: Feed, trips: Trips, stops: StopRows): Promise<Pattern[]> {
  const stopLists = new Map<string, Call[]>();
  const stopsOfTrip = new Array<Call[] | undefined>(trips.kinds.length);
  const fingerprints = new Float64Array(trips.kinds.length);
  const callCounts = new Int32Array(trips.kinds.length);
  const scattered = new Set<number>();

  const intern = (calls: Call[]): Call[] => {
    const list = calls.sort((a, b) => a.sequence - b.sequence);
    return getOrInsert(stopLists, list.map(codeOf).join(), () => list);
  };

  let current = -1;
  let calls: Call[] = [];
  const closeTrip = () => {
    if (calls.length === 0) return;
    if (stopsOfTrip[current]) scattered.add(current);
    else stopsOfTrip[current] = intern(calls);
    calls = [];
  };
  await readCalls(feed, trips, stops, (trip, call) => {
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
    await readCalls(feed, trips, stops, (trip, call) => callsOf.get(trip)?.push(call));
    const listOf = new Map([...callsOf].map(([trip, all]) => [fingerprints[trip], intern(all)]));
    for (const trip of scattered) stopsOfTrip[trip] = listOf.get(fingerprints[trip]);
  }
  return patternsOf(trips, stopsOfTrip);
}

function readCalls(feed: Feed, trips: Trips, stops: StopRows, onCall: (trip: number, call: Call) => void) {
  let [lastId, trip]: [string?, number?] = [];
  return feed.read(FILE, feed.hasZones ? ZONE_COLUMNS : COLUMNS, (values, warn, row) => {
    if (values[0] !== lastId) trip = trips.numberOf.get((lastId = values[0]));
    if (trip === undefined)
      warn("unknown trip", `trip ${quote(lastId)} is not in trips.txt, and is left out.`);
    if (trip === undefined || trips.kinds[trip].departures === 0) return;
    const [, sequenceText, stopId, zone, group, pickUp, dropOff, hailOn, hailOff] = values;
    const stop = stops.get(stopId);
    const sequence = Number(sequenceText) || parseDecimal(sequenceText);
    if (stopId === "" && (zone || group)) {
      warn("on demand", "a call in an on-demand zone has no place on a map, and is left out.");
    } else if (!stop) {
      const call = `this call of trip ${quote(lastId)} is left out.`;
      warn("unknown stop", `stop_id ${quote(stopId)} is not in stops.txt, so ${call}`);
      if (Number.isFinite(sequence)) onCall(trip, { sequence, isPassing: false });
    } else if (!Number.isFinite(sequence)) {
      feed.fault(FILE, row, `stop_sequence ${quote(sequenceText)} is no number`);
    } else {
      const isHailed =
        hailOn || hailOff ? [hailOn, hailOff].some(allowsHailing) : trips.kinds[trip].route?.isHailed;
      onCall(trip, { sequence, stop, isPassing: pickUp === "1" && dropOff === "1" && !isHailed });
    }
  });
}

export const stopsOf = (calls: Call[]): Stop[] => calls.flatMap(({ stop }) => stop?.placed ?? []);

const codeOf = ({ stop, isPassing }: Call): number => 2 * (stop?.row ?? 0) + Number(isPassing);

/** 52 bits, so that the sum of two is exact. */
function hashOf(call: Call): number {
  const code = codeOf(call);
  return (mix(mix(call.sequence) ^ code) >>> 12) * 2 ** 32 + (mix(mix(~code) + call.sequence) >>> 0);
}

function mix(value: number): number {
  const once = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/** In the order of trips.txt, so that the order of the rows of stop_times.txt does not show in the result. */
function patternsOf(trips: Trips, callsOfTrip: (Call[] | undefined)[]): Pattern[] {
  const patterns = mapOfLists<Call[], Pattern>();
  trips.kinds.forEach(({ route, shapeId, service, departures }, trip) => {
    const calls = callsOfTrip[trip];
    if (!route || !calls) return;
    const alike = patterns.of(calls);
    const ofRoute = alike.filter((other) => other.route === route);
    let pattern = ofRoute.find((other) => other.shapeId === shapeId) ?? ofRoute.at(MAX_SHAPES_OF_PATTERN - 1);
    if (!pattern) alike.push((pattern = { route, calls, shapeId, tripCount: 0, schedule: new Map() }));
    const days = trips.calendar.daysOf(service);
    pattern.tripCount += departures;
    addTo(pattern.schedule, days, departures);
  });
  return [...patterns.values()].flat();
}
