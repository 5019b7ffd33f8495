/** One or more GTFS feeds to one timetable. */
import { nameOf, type Route, type Run } from "../../building/runs.js";
import { addTo, groupBy } from "../../core/model/collections.js";
import { countOf, invalidInput, listOf, quote, UncrossError } from "../../core/model/errors.js";
import { sumOf } from "../../core/model/numbers.js";
import { FEED_FILES, feedsIn, totalSize } from "../archives.js";
import { chooseRoutes, listOfRoutes } from "../chooseRoutes.js";
import type { Read, ReadOptions } from "../reading.js";
import { Feed } from "./feed.js";
import { type Pattern, readPatterns, stopsOf } from "./patterns.js";
import { readShapes } from "./shapes.js";
import { placeStops, readStops, readWalks } from "./stops.js";
import { readTrips, type Trips } from "./trips.js";

/** If this share of a route's trips lack their first or last stop, they may be the way back of the others. */
const CUT_SHARE = 0.25;

export const read: Read = async ({ archives }, options) => {
  const given = archives.flatMap(feedsIn);
  const onBytes = progressOf(given, options);
  const feeds = given.map(
    ({ name, files }) => new Feed(given.length > 1 ? name : "", files, options, onBytes),
  );
  const notes: string[] = [];
  const { runs, walks, barredWalks, schedule } = await readTimetables(feeds, options, notes);
  const name = feeds.length === 1 ? await readName(feeds[0]) : undefined;
  const credit = await readCredit(feeds, runs);
  const warnings = [...notes, ...feeds.flatMap((feed) => feed.notes.all()), ...shapeWarnings(runs)];
  return { source: { name, credit, runs, walks, barredWalks }, warnings, schedule };
};

function progressOf(feeds: ReturnType<typeof feedsIn>, { onProgress }: ReadOptions): (bytes: number) => void {
  const large = [...FEED_FILES, "shapes.txt"];
  const total = totalSize(feeds.flatMap(({ files }) => large.flatMap((name) => files.get(name) ?? [])));
  let [read, told] = [0, -1];
  return (bytes) => {
    const percent = Math.min(99, Math.floor((100 * (read += bytes)) / total));
    if (percent > told) onProgress?.(percent / 100);
    told = percent;
  };
}

/** The trips are by far the largest thing held, and are let go when this returns. */
async function readTimetables(feeds: Feed[], options: ReadOptions, warnings: string[]) {
  const tripCounts = new Map<Route, number>();
  const sources = [];
  for (const feed of feeds) {
    const trips = await readTrips(feed, options.date);
    for (const route of trips.routes) tripCounts.set(route, 0);
    for (const { route, departures } of trips.kinds) if (route) addTo(tripCounts, route, departures);
    const running = trips.routes.filter((route) => tripCounts.get(route));
    sources.push({ feed, trips, running });
  }
  const days = sources.flatMap(({ trips }) => trips.calendar.days).sort();
  if (sources.every(({ running }) => running.length === 0)) throw nothingRuns(options.date, days);
  const offered = sources.map(({ running }) => running);
  const chosen = chooseRoutes(offered, options, warnings);
  const modes = new Set([...chosen].map(({ mode }) => mode));
  const idle = [...tripCounts.keys()].filter((route) => !tripCounts.get(route) && modes.has(route.mode));
  warnings.push(...leftOut(idle, `without trips${options.date ? ` on ${options.date}` : ""}`));

  const parts = [];
  for (const { feed, trips, running } of sources) {
    const drawn = running.filter((route) => chosen.has(route));
    for (const { row, text } of drawn.flatMap(({ badColor }) => badColor ?? []))
      feed.warnAt("routes.txt", row, "colour", `route_color ${quote(text)} is no colour, and is left out.`);
    for (const kind of trips.kinds) if (kind.route && !chosen.has(kind.route)) kind.departures = 0;
    if (drawn.length > 0) parts.push(await readRuns(feed, trips));
  }
  const unsorted = parts.flatMap((source) => source.runs);
  const runsOf = groupBy(unsorted, ({ route }) => route);
  const runs = [...chosen].flatMap((route) => runsOf.get(route) ?? []);
  if (runs.length === 0) {
    const causes = [...feeds.flatMap((feed) => feed.notes.all()), ...warnings];
    const message = ["no trip of the chosen routes calls at two stations.", ...causes].join(" ");
    throw invalidInput(message, "stop_times.txt");
  }
  const withoutRuns = [...chosen].filter((route) => !runsOf.has(route));
  warnings.push(...leftOut(withoutRuns, "on which no trip calls at two stations"));
  const walks = parts.flatMap((source) => source.walks);
  const barredWalks = parts.flatMap((source) => source.barredWalks);
  const schedule = { tripCounts, days: { firstDate: days.at(0), lastDate: days.at(-1) } };
  return { runs, walks, barredWalks, schedule };
}

function nothingRuns(date: string | undefined, days: string[]): UncrossError {
  if (date === undefined) return invalidInput("No route of this feed has any trips.");
  const calendar =
    days.length > 0
      ? `The feed's calendar goes from ${days[0]} to ${days.at(-1)}`
      : "The feed has no calendar";
  return invalidInput(`no trip runs on ${date}. ${calendar}.`, "date");
}

function leftOut(routes: Route[], reason: string): string[] {
  const names = listOfRoutes(routes);
  return routes.length > 0 ? [`Left out: ${countOf(routes.length, "route")} ${reason} (${names}).`] : [];
}

function shapeWarnings(runs: Run[]): string[] {
  const shaped = new Set(runs.filter(({ course }) => course).map(({ route }) => route));
  const bare = runs.filter(({ route }) => !shaped.has(route)).map(({ route }) => quote(nameOf(route)));
  if (bare.length === 0) return [];
  const subject = shaped.size === 0 ? "The trips" : `The trips of ${listOf([...new Set(bare)])}`;
  return [
    `${subject} have no shapes, so tracks run straight between stops, and which of them are shared is a guess.`,
  ];
}

const ATTRIBUTION_COLUMNS = { required: ["organization_name"], optional: ["agency_id", "route_id"] };

/** Those whom attributions.txt names for the routes that are drawn. */
async function readCredit(feeds: Feed[], runs: Run[]): Promise<string | undefined> {
  const agencies = new Set(runs.map(({ route }) => route.agency));
  const routes = new Set(runs.map(({ route }) => route.id));
  const names = new Set<string>();
  for (const feed of feeds) {
    const isAmong = (drawn: Set<string>, id: string) => id === "" || drawn.has(feed.qualified(id));
    await feed.read("attributions.txt", ATTRIBUTION_COLUMNS, ([name, agency, route]) => {
      const isOfAgency = isAmong(agencies, agency) || agencies.has(feed.qualified(""));
      if (name && isOfAgency && isAmong(routes, route)) names.add(name);
    });
  }
  return names.size > 0 ? `Data: ${listOf([...names])}` : undefined;
}

async function readName(feed: Feed): Promise<string | undefined> {
  const agencies: string[] = [];
  await feed.read("agency.txt", { required: [], optional: ["agency_name"] }, ([name]) => {
    if (agencies.length < 2) agencies.push(name);
  });
  return agencies.length === 1 && agencies[0] ? agencies[0] : undefined;
}

async function readRuns(feed: Feed, trips: Trips) {
  const rows = await readStops(feed);
  const patterns = await readPatterns(feed, trips, rows);
  const used = new Set(patterns.flatMap(({ calls }) => calls.flatMap(({ stop }) => stop ?? [])));
  placeStops(feed, rows, used);
  const shapes = await readShapes(feed, patterns, new Set(trips.kinds.map(({ shapeId }) => shapeId)));

  const lacksFirst = ({ calls }: Pattern) => !calls[0].stop?.placed;
  const lacksLast = ({ calls }: Pattern) => !calls[calls.length - 1].stop?.placed;
  const twoWay = new Set<Pattern>();
  for (const all of groupBy(patterns, ({ route }) => route).values()) {
    const [withFirst, withLast] = [lacksFirst, lacksLast].map((lacks) => all.filter((one) => !lacks(one)));
    // A terminus that both directions lack shortens them alike.
    if (withFirst.some(lacksLast) && withLast.some(lacksFirst)) continue;
    const whole = withFirst.filter((pattern) => !lacksLast(pattern));
    if (whole.length === 0 || tripsOf(whole) > (1 - CUT_SHARE) * tripsOf(all)) continue;
    for (const pattern of whole) twoWay.add(pattern);
  }
  const guessed = listOfRoutes([...new Set([...twoWay].map(({ route }) => route))]);
  if (guessed)
    feed.notes.add("both ways", `Taken to run both ways, as many of their trips lack stops: ${guessed}.`);

  const runs = patterns.flatMap((pattern): Run[] => {
    const { route, shapeId, tripCount, schedule } = pattern;
    const known = pattern.calls.filter(({ stop }) => stop?.placed);
    // Before its first call and after its last, a trip carries nobody.
    const calls = known.slice(
      known.findIndex(({ isPassing }) => !isPassing),
      known.findLastIndex(({ isPassing }) => !isPassing) + 1,
    );
    if (calls.length < 2) return [];
    const stops = stopsOf(calls);
    const passing = [...calls.keys()].filter((index) => calls[index].isPassing);
    const course = shapes.get(shapeId);
    return [{ route, stops, passing, course, trips: tripCount, schedule, oneWay: !twoWay.has(pattern) }];
  });
  return { runs, ...(await readWalks(feed, rows)) };
}

const tripsOf = (patterns: Pattern[]): number => sumOf(patterns, ({ tripCount }) => tripCount);
