/** A feed's routes, their trips, and the days on which those run. */
import { modeOfRouteType } from "../../building/modes.js";
import type { Route } from "../../building/runs.js";
import { addTo, DefaultMap, getOrInsert } from "../../core/model/collections.js";
import { parseColor } from "../../core/model/color.js";
import { quote } from "../../core/model/errors.js";
import { refuseOver } from "../../core/model/limits.js";
import { type Feed, listedAgain, type Warn } from "./feed.js";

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
interface TripKind {
  /** Absent if the route is unknown. */
  route?: FeedRoute;
  shapeId: string;
  service: string;
  /** 0 unless its route is wanted and it runs on the chosen day; more than 1 by frequencies.txt. */
  departures: number;
}

export type Trips = Awaited<ReturnType<typeof readTrips>>;

const MAX_TRIPS = 10_000_000;
const TRIP_COLUMNS = { required: ["route_id", "trip_id"], optional: ["shape_id", "service_id"] };

/** Numbers the trips, and lists their `kinds` by number. `date` is the only day whose trips run, if it is given. */
export async function readTrips(feed: Feed, date: string | undefined) {
  const routes = await readRoutes(feed);
  const calendar = await readCalendar(feed, date);
  const repeats = await readFrequencies(feed);
  const numberOf = new Map<string, number>();
  const kinds: TripKind[] = [];
  const known = new Map<string, TripKind>();
  await feed.read("trips.txt", TRIP_COLUMNS, ([routeId, id, shapeId, service], warn) => {
    if (numberOf.has(id)) {
      warn("repeated trip", listedAgain("trip", id));
      return;
    }
    refuseOver(MAX_TRIPS, kinds.length + 1, "trips", "trips.txt");
    const route = routes.get(routeId);
    if (!route)
      warn("unknown route", `route ${quote(routeId)} is not in routes.txt, so the trip is left out.`);
    const departures = route && calendar.runs(service) ? (repeats.get(id) ?? 1) : 0;
    const key = `${routeId}\n${shapeId}\n${service}\n${departures}`;
    const kind = getOrInsert(known, key, () => ({ route, shapeId, service, departures }));
    numberOf.set(id, kinds.push(kind) - 1);
  });
  return { routes: [...routes.values()], numberOf, kinds, calendar };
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
    addTo(repeats, trip, isSound ? Math.max(1, count) : 1);
  });
  return repeats;
}

interface Service {
  periods: { start: number; end: number; weekdays: string[] }[];
  added: number[];
  removed: number[];
}

/** From that of 1 January 1970, which is day 0. */
const WEEKDAYS = ["thursday", "friday", "saturday", "sunday", "monday", "tuesday", "wednesday"];
const WEEKS = { required: ["service_id", "start_date", "end_date"], optional: WEEKDAYS };
const EXCEPTIONS = { required: ["service_id", "date", "exception_type"] };
const DAY_MS = 86_400_000;
/** A period "until 2099" weighs no more than a year. */
const MAX_DAYS = 371;

function parseDay(text: string): number {
  const parts = /^(\d{4})(\d\d)(\d\d)$/.exec(text) ?? /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?!\d)/.exec(text);
  return parts ? Date.UTC(Number(parts[1]), Number(parts[2]) - 1, Number(parts[3])) / DAY_MS : NaN;
}

/**
 * Gives whether a service `runs` on the chosen day, which each does if none is chosen; the `daysOf` it, by which its
 * trips are weighed, numbered from 1970; and the feed's first and last `days` as `YYYY-MM-DD`, if it names any.
 */
async function readCalendar(feed: Feed, date: string | undefined) {
  const services = new DefaultMap<string, Service>(() => ({ periods: [], added: [], removed: [] }));
  const numbers = new DefaultMap(parseDay);
  let [first, last] = [Infinity, -Infinity];
  const areDays = (texts: string[], warn: Warn): boolean => {
    const bad = texts.find((text) => Number.isNaN(numbers.of(text)));
    if (bad !== undefined)
      warn("date", `the date ${quote(bad)} is not written as YYYYMMDD, so the row is left out.`);
    return bad === undefined;
  };
  await feed.read("calendar.txt", WEEKS, ([service, startText, endText, ...weekdays], warn) => {
    if (!areDays([startText, endText], warn)) return;
    const [start, end] = [numbers.of(startText), numbers.of(endText)];
    services.of(service).periods.push({ start, end, weekdays });
    if (weekdays.includes("1")) [first, last] = [Math.min(first, start), Math.max(last, end)];
  });
  await feed.read("calendar_dates.txt", EXCEPTIONS, ([service, text, type], warn) => {
    if (!areDays([text], warn)) return;
    const day = numbers.of(text);
    if (type === "1") [first, last] = [Math.min(first, day), Math.max(last, day)];
    (type === "1" ? services.of(service).added : services.get(service)?.removed)?.push(day);
  });

  const days =
    first > last ? [] : [first, last].map((day) => new Date(day * DAY_MS).toISOString().slice(0, 10));
  const [from, to] = date ? [parseDay(date), parseDay(date)] : [-Infinity, Infinity];
  // A service of which nothing is known may run on any day, but is not taken to run on a chosen one.
  const everyDay = { start: first, end: last, weekdays: WEEKDAYS.map(() => "1") };
  const unknown = { periods: date ? [] : [everyDay], added: [], removed: [] };
  const daysByService = new DefaultMap((service: Service) => {
    const found = daysWithin(service, from, to);
    return found.length > 0 || date ? found : [0];
  });
  const daysOf = (id: string) => daysByService.of(services.get(id) ?? unknown);
  return { runs: (id: string) => !date || daysOf(id).length > 0, daysOf, days };
}

function daysWithin({ periods, added, removed }: Service, from: number, to: number): number[] {
  const days = new Set<number>();
  for (const { start, end, weekdays } of periods) {
    const first = Math.max(start, from);
    for (let day = first; day <= Math.min(end, to, first + MAX_DAYS - 1); day++)
      if (weekdays.at(day % 7) === "1") days.add(day);
  }
  for (const day of removed) days.delete(day);
  for (const day of added) if (from <= day && day <= to) days.add(day);
  return [...days];
}
