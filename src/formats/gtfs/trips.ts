import { quote } from "../../core/model/errors.js";
import { refuseOver } from "../../core/model/limits.js";
import type { Calendar } from "./calendar.js";
import { type Feed, listedAgain } from "./feed.js";
import type { FeedRoute } from "./routes.js";

/** What trips have in common. A feed has millions of trips but few of these, so a trip is only a reference to one. */
export interface TripKind {
  /** Absent if the route is unknown. */
  route?: FeedRoute;
  shapeId: string;
  service: string;
  /** 0 if it does not run on the chosen day; more than 1 by frequencies.txt. */
  departures: number;
}

export interface Trips {
  numberOf: Map<string, number>;
  /** By a trip's number. */
  kinds: TripKind[];
  calendar: Calendar;
}

const MAX_TRIPS = 10_000_000;
const COLUMNS = { required: ["route_id", "trip_id"], optional: ["shape_id", "service_id"] };

export async function readTrips(
  feed: Feed,
  routes: Map<string, FeedRoute>,
  calendar: Calendar,
): Promise<Trips> {
  const repeats = await readFrequencies(feed);
  const trips: Trips = { numberOf: new Map(), kinds: [], calendar };
  const kinds = new Map<string, TripKind>();
  await feed.read("trips.txt", COLUMNS, ([routeId, id, shapeId, service], warn) => {
    if (trips.numberOf.has(id)) {
      warn("repeated trip", listedAgain("trip", id));
      return;
    }
    refuseOver(MAX_TRIPS, trips.kinds.length + 1, "trips", "trips.txt");
    const route = routes.get(routeId);
    if (!route)
      warn("unknown route", `route ${quote(routeId)} is not in routes.txt, so the trip is left out.`);
    const departures = calendar.runs(service) ? (repeats.get(id) ?? 1) : 0;
    const key = `${routeId}\n${shapeId}\n${service}\n${departures}`;
    const kind = kinds.get(key) ?? { route, shapeId, service, departures };
    kinds.set(key, kind);
    trips.numberOf.set(id, trips.kinds.push(kind) - 1);
  });
  return trips;
}

const FREQUENCY_COLUMNS = { required: ["trip_id", "start_time", "end_time", "headway_secs"] };

/** How often each trip goes that stands for many. */
async function readFrequencies(feed: Feed): Promise<Map<string, number>> {
  const repeats = new Map<string, number>();
  const secondsOf = (time: string) =>
    time.split(":").reduce((sum, part, index) => sum + Number(part) * 60 ** (2 - index), 0);
  await feed.read("frequencies.txt", FREQUENCY_COLUMNS, ([trip, start, end, headway], warn) => {
    const count = Math.ceil((secondsOf(end) - secondsOf(start)) / Number(headway));
    const isSound = Number.isFinite(count) && count >= 0;
    if (!isSound) warn("frequency", "these times and headway make no sense, and count as one trip.");
    repeats.set(trip, (repeats.get(trip) ?? 0) + (isSound ? Math.max(1, count) : 1));
  });
  return repeats;
}
