import { DefaultMap } from "../../core/model/collections.js";
import { quote } from "../../core/model/errors.js";
import type { Feed, Warn } from "./feed.js";

export interface Calendar {
  /** Whether a service runs on the chosen day; with no day chosen, each does. */
  runs: (service: string) => boolean;
  /** The days by which its trips are weighed, numbered from 1970. There is at least one. */
  daysOf: (service: string) => number[];
  /** The first and the last day of service, as `YYYY-MM-DD`. Empty if the feed names none. */
  days: string[];
}

interface Service {
  periods: { start: number; end: number; weekdays: string[] }[];
  added: number[];
  removed: number[];
}

/** From that of day 0. */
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

export async function readCalendar(feed: Feed, date: string | undefined): Promise<Calendar> {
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
  if (date !== undefined) {
    const day = parseDay(date);
    const chosen = [day];
    const running = new DefaultMap((id: string) => daysWithin(services.of(id), day, day).length > 0);
    return { runs: (id) => running.of(id), daysOf: () => chosen, days };
  }
  // A service of which nothing is known may run on any day.
  const everyDay = { start: first, end: last, weekdays: WEEKDAYS.map(() => "1") };
  const always = { periods: [everyDay], added: [], removed: [] };
  const daysByService = new DefaultMap((service: Service) => {
    const found = daysWithin(service, -Infinity, Infinity);
    return found.length > 0 ? found : [0];
  });
  return { runs: () => true, daysOf: (id) => daysByService.of(services.get(id) ?? always), days };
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
