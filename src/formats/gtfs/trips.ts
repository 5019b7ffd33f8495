/** A feed's routes and their trips. */
import { modeOfRouteType } from "../../building/modes.js";
import type { Route } from "../../building/runs.js";
import { parseColor } from "../../core/model/color.js";
import { quote } from "../../core/model/errors.js";
import { refuseOver } from "../../core/model/limits.js";
import { type Calendar, readCalendar } from "./calendar.js";
import { type Feed, listedAgain } from "./feed.js";

export interface FeedRoute extends Route {
  type: number;
  /** Riders may get on or off between its stops. */
  isHailed: boolean;
  /** Told only if the route is drawn. */
  badColor?: { row: number; text: string };
}

export const CONTINUOUS_COLUMNS = ["continuous_pickup", "continuous_drop_off"];
export const allowsHailing = (value: string): boolean => value === "0" || value === "2" || value === "3";

const MAX_ROUTES = 100_000;
const DESCRIPTION = ["agency_id", "route_short_name", "route_long_name", "route_color", "route_sort_order"];
const ROUTE_COLUMNS = {
  required: ["route_id", "route_type"],
  optional: [...DESCRIPTION, ...CONTINUOUS_COLUMNS],
};

/** By `route_id`. */
async function readRoutes(feed: Feed): Promise<Map<string, FeedRoute>> {
  const routes = new Map<string, FeedRoute>();
  await feed.read("routes.txt", ROUTE_COLUMNS, (values, warn, row) => {
    const [id, typeText, agency, shortName, longName, colorText, orderText, ...continuous] = values;
    refuseOver(MAX_ROUTES, routes.size + 1, "routes", "routes.txt");
    if (id === "") warn("route id", "route_id is empty, so the route is left out.");
    else if (routes.has(id)) warn("repeated route", listedAgain("route", id));
    if (id === "" || routes.has(id)) return;
    const type = /^\d+$/.test(typeText) ? Number(typeText) : NaN;
    if (Number.isNaN(type))
      warn("route type", `route_type ${quote(typeText)} is no number; its mode is "other".`);
    const color = parseColor(colorText);
    const badColor = colorText && !color ? { row, text: colorText } : undefined;
    const names = { id: feed.qualified(id), agency: feed.qualified(agency), shortName, longName };
    const sortOrder = /^\d{1,15}$/.test(orderText) ? Number(orderText) : undefined;
    const isHailed = continuous.some(allowsHailing);
    routes.set(id, { ...names, type, mode: modeOfRouteType(type), color, badColor, sortOrder, isHailed });
  });
  return routes;
}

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
  routes: FeedRoute[];
  numberOf: Map<string, number>;
  /** By a trip's number. */
  kinds: TripKind[];
  calendar: Calendar;
}

const MAX_TRIPS = 10_000_000;
const TRIP_COLUMNS = { required: ["route_id", "trip_id"], optional: ["shape_id", "service_id"] };

/** `date` is the only day whose trips run, if it is given. */
export async function readTrips(feed: Feed, date: string | undefined): Promise<Trips> {
  const routes = await readRoutes(feed);
  const calendar = await readCalendar(feed, date);
  const repeats = await readFrequencies(feed);
  const trips: Trips = { routes: [...routes.values()], numberOf: new Map(), kinds: [], calendar };
  const kinds = new Map<string, TripKind>();
  await feed.read("trips.txt", TRIP_COLUMNS, ([routeId, id, shapeId, service], warn) => {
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
