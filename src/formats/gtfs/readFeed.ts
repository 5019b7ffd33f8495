/** One or more GTFS feeds to one timetable. */
import { nameOf } from "../../building/lines/directions.js";
import type { Route, Run } from "../../building/runs.js";
import { countOf, invalidInput, listOf, quote, UncrossError } from "../../core/model/errors.js";
import { FEED_FILES, type FeedFiles, feedsIn } from "../archives.js";
import { chooseRoutes, listOfRoutes } from "../chooseRoutes.js";
import type { Read, ReadOptions } from "../reading.js";
import { totalSize } from "../zip.js";
import { readCalendar } from "./calendar.js";
import { Feed } from "./feed.js";
import { readRoutes } from "./routes.js";
import { readRuns } from "./runs.js";
import { readTrips } from "./trips.js";

export const read: Read = async ({ archives }, options) => {
  const given = archives.flatMap(feedsIn);
  const onBytes = progressOf(given, options);
  const feeds = given.map(
    ({ name, files }) => new Feed(given.length > 1 ? name : "", files, options, onBytes),
  );
  const notes: string[] = [];
  const { runs, walks, barredWalks, tripCounts, days } = await readTimetables(feeds, options, notes);
  const name = feeds.length === 1 ? await readName(feeds[0]) : undefined;
  const credit = await readCredit(feeds, runs);
  return {
    source: { name, credit, runs, walks, barredWalks, isScheduled: true },
    warnings: [...notes, ...feeds.flatMap((feed) => feed.notes.all()), ...shapeWarnings(runs)],
    schedule: { tripCounts, days: { firstDate: days.at(0), lastDate: days.at(-1) } },
  };
};

function progressOf(feeds: FeedFiles[], { onProgress }: ReadOptions): (bytes: number) => void {
  const total = totalSize(
    feeds.flatMap(({ files }) => [...FEED_FILES, "shapes.txt"].flatMap((name) => files.get(name) ?? [])),
  );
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
    const routes = await readRoutes(feed);
    const calendar = await readCalendar(feed, options.date);
    const trips = await readTrips(feed, routes, calendar);
    for (const route of routes.values()) tripCounts.set(route, 0);
    for (const { route, departures } of trips.kinds)
      if (route) tripCounts.set(route, (tripCounts.get(route) ?? 0) + departures);
    const running = [...routes.values()].filter((route) => tripCounts.get(route));
    sources.push({ feed, trips, days: calendar.days, running });
  }
  const days = sources.flatMap((source) => source.days).sort();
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
    if (drawn.length > 0) parts.push(await readRuns(feed, trips, chosen));
  }
  const rankOf = new Map([...chosen].map((route, index): [Route, number] => [route, index]));
  const runs = parts
    .flatMap((source) => source.runs)
    .sort((a, b) => (rankOf.get(a.route) ?? 0) - (rankOf.get(b.route) ?? 0));
  if (runs.length === 0) {
    const causes = [...feeds.flatMap((feed) => feed.notes.all()), ...warnings];
    throw invalidInput(
      ["no trip of the chosen routes calls at two stations.", ...causes].join(" "),
      "stop_times.txt",
    );
  }
  const withRuns = new Set(runs.map(({ route }) => route));
  const withoutRuns = [...chosen].filter((route) => !withRuns.has(route));
  warnings.push(...leftOut(withoutRuns, "on which no trip calls at two stations"));
  return {
    runs,
    walks: parts.flatMap((source) => source.walks),
    barredWalks: parts.flatMap((source) => source.barredWalks),
    tripCounts,
    days,
  };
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
  const bare = new Set(
    runs.filter(({ route }) => !shaped.has(route)).map(({ route }) => quote(nameOf(route))),
  );
  if (bare.size === 0) return [];
  const subject =
    shaped.size === 0 ? "The trips have no shapes" : `The trips of ${listOf([...bare])} have no shapes`;
  return [`${subject}, so tracks run straight between stops, and which of them are shared is a guess.`];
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
