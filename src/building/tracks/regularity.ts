/** Tells a line's regular service from its depot runs and its diversions. */
import { DefaultMap, mapOfSets } from "../../core/model/collections.js";
import { sum } from "../../core/model/numbers.js";
import type { Service } from "../journeys.js";
import type { Way } from "../ways.js";
import type { Walk } from "./graph.js";

/** A rare way is taken all through the timetable, but by few trips. A temporary one is taken only for a while. */
export type Regularity = "regular" | "rare" | "temporary";

/** In percent. Trams and buses carry riders to and from their depots, while nearly each train is one to plan by. */
export const STREET_SHARE = 10;
const MIN_SHARES: Partial<Record<Way, number>> = { rail: 2, subway: 5, monorail: 5, water: 5 };
/** So many trains on most days are regular service, however busy the line is. */
const DAILY_TRAINS: Partial<Record<Way, number>> = { rail: 2, subway: 4, monorail: 4 };
/** Bound to rails or wires, they take riders along to the depot, and such runs can be this share of a line's trips. */
const DEPOT_RUNS = { modes: ["tram", "trolleybus"], share: 20 };
/** What runs in no more weeks than this, and those have under this part of the line's trips, is temporary. */
const TEMPORARY = { weeks: 8, part: 1 / 3 };

/**
 * Judges each place, such as a track, by those of one line's walks that use it. A `minShare` is a percentage of all
 * the line's trips; by default, trips are compared on the days on which the place is used.
 */
export function regularityOf<Place>(
  walks: Walk[],
  placesOf: (walk: Walk) => Place[],
  minShare: number | undefined,
): Map<Place, Regularity> {
  const users = mapOfSets<Place, number>();
  walks.forEach((walk, index) => {
    for (const place of placesOf(walk)) users.of(place).add(index);
  });
  const all = walks.map(({ service }) => service);
  const [total, tripsByDay] = [tripsOf(all), byDay(all)];
  const tripsOn = (isIn: (day: number) => boolean) =>
    sum([...tripsByDay].map(([day, trips]) => (isIn(day) ? trips : 0)));
  const { way } = walks[0].arcs[0].track;
  const usualShare = MIN_SHARES[way] ?? STREET_SHARE;
  const depotRuns = depotRunsAmong(walks);

  const judge = (services: Service[]): Regularity => {
    const trips = tripsOf(services);
    if (minShare !== undefined) return 100 * trips < minShare * total ? "rare" : "regular";
    if (trips >= TEMPORARY.part * total) return "regular";
    const days = byDay(services);
    const weeks = new Set([...days.keys()].map(weekOf));
    if (weeks.size <= TEMPORARY.weeks && tripsOn((day) => weeks.has(weekOf(day))) < TEMPORARY.part * total)
      return "temporary";
    const isDaily = 2 * days.size > tripsByDay.size && trips >= (DAILY_TRAINS[way] ?? Infinity) * days.size;
    if (isDaily) return "regular";
    const share = services.every((service) => depotRuns.has(service)) ? DEPOT_RUNS.share : usualShare;
    return 100 * trips < share * tripsOn((day) => days.has(day)) ? "rare" : "regular";
  };
  // Most places have the same users as their neighbours.
  const verdicts = new DefaultMap((key: string) => judge(key.split(",").map((index) => all[Number(index)])));
  return new Map([...users].map(([place, indices]) => [place, verdicts.of([...indices].join())]));
}

/** At a terminus vehicles turn round. A depot run ends where no trip of its line starts, or starts where none ends. */
function depotRunsAmong(walks: Walk[]): Set<Service> {
  if (!DEPOT_RUNS.modes.includes(walks[0].service.line.mode ?? "")) return new Set();
  const startOf = ({ arcs }: Walk) => arcs[0].tail;
  const endOf = ({ arcs }: Walk) => arcs[arcs.length - 1].head;
  const [starts, ends] = [startOf, endOf].map((nodeOf) => new Set(walks.map(nodeOf)));
  const open = walks.filter((walk) => !ends.has(startOf(walk)) || !starts.has(endOf(walk)));
  return new Set(open.map(({ service }) => service).filter(({ oneWay }) => oneWay));
}

/** On all their days together. */
const tripsOf = (services: Service[]): number =>
  sum(services.flatMap(({ schedule = [] }) => [...schedule].map(([days, trips]) => days.length * trips)));

/** From Monday to Sunday. */
const weekOf = (day: number): number => Math.floor((day + 3) / 7);

function byDay(services: Service[]): Map<number, number> {
  const byDays = new Map<number[], number>();
  for (const { schedule = [] } of services)
    for (const [days, trips] of schedule) byDays.set(days, (byDays.get(days) ?? 0) + trips);
  const result = new Map<number, number>();
  for (const [days, trips] of byDays) for (const day of days) result.set(day, (result.get(day) ?? 0) + trips);
  return result;
}
